/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/camera/camera.h"

#include "command/base/pipeline.h"
#include "command/base/report.h"

char *
camera_find (void)
{
  for (int i = 0; i < 64; i++) {
    char *path = g_strdup_printf ("/dev/video%d", i);

    if (g_file_test (path, G_FILE_TEST_EXISTS))
      return path;
    g_free (path);
  }
  return g_strdup ("/dev/video0");
}

GstElement *
camera_sink_new (const char *to)
{
  GstElement *sink;

  if (!to)
    return element_new ("autovideosink", "sync", "false", NULL);
  if (g_str_equal (to, "pipewire"))
    return element_new ("pipewiresink", "sync", "false", "async", "false", "mode", "provide",
        "client-name", "bokehblur", "stream-properties",
        "properties, media.class=Video/Source, media.role=Camera, node.name=bokehblur, "
        "node.description=bokehblur",
        NULL);

  /* The sink would write over a plain file. */
  if (!g_file_test (to, G_FILE_TEST_EXISTS) || g_file_test (to, G_FILE_TEST_IS_REGULAR))
    report_failure ("%s is no video device. Make one with \"modprobe v4l2loopback "
                    "exclusive_caps=1\", or use to=pipewire.",
        to);
  g_object_set (sink = element_new ("v4l2sink", "sync", "false", NULL), "device", to, NULL);
  return sink;
}

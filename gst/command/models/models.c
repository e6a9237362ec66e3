/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/models/models.h"

#include "command/base/elements.h"
#include "command/base/error.h"
#include "command/base/staging.h"
#include "command/models/hub.h"
#include "common/gstbokehmodels.h"
#include "common/gstbokehpreprocessing.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <unistd.h>

#define REPOSITORY "onnx-community/depth-anything-v2-small"

/* As other projects that use the model have published it. It serves where a mirror states none. */
#define MODEL_DIGEST "afb6a5c28f3b6bf1618c6e43f02073ef9dfdc70e937502d51603e57b0a1df10c"

void
models_list (void)
{
  g_autofree char *path = gst_bokeh_depth_model_path (GST_BOKEH_MODEL_FILE);

  g_print ("person  MediaPipe Selfie Segmentation, by Google, under Apache 2.0\n        %s\n",
      element_find_class ("bokehmap") ? "installed with the plugin bokehmap"
                                      : "not installed; it comes with the plugin bokehmap");
  g_print ("depth   Depth Anything V2 Small, by Yang and others, under Apache 2.0\n        %s\n",
      g_file_test (path, G_FILE_TEST_EXISTS)
          ? path
          : "not installed; \"bokehblur models depth\" fetches its 99 MB");
}

static gboolean
check_config (int descriptor, GError **error)
{
  g_autoptr (GMappedFile) file = g_mapped_file_new_from_fd (descriptor, FALSE, error);
  GstBokehPreprocessing preprocessing;

  if (!file)
    return FALSE;

  g_autofree char *fault = gst_bokeh_preprocessing_parse (
      &preprocessing, g_mapped_file_get_contents (file), g_mapped_file_get_length (file));
  return !fault || FAIL (error, "Cannot use the hub's " GST_BOKEH_MODEL_CONFIG ": %s.", fault);
}

static gboolean
fetch (Staging *staging, gboolean is_model, GError **error)
{
  g_autofree char *path =
      gst_bokeh_depth_model_path (is_model ? GST_BOKEH_MODEL_FILE : GST_BOKEH_MODEL_CONFIG);
  int descriptor = staging_add (staging, path, error);

  if (descriptor < 0)
    return FALSE;

  gboolean is_good = hub_fetch (REPOSITORY, is_model ? "onnx/model.onnx" : GST_BOKEH_MODEL_CONFIG,
                         is_model ? MODEL_DIGEST : NULL, descriptor, path, error)
      && (is_model || check_config (descriptor, error));
  close (descriptor);
  return is_good;
}

gboolean
models_fetch (const char *name, GError **error)
{
  g_autofree char *folder = gst_bokeh_depth_model_path (NULL);
  g_auto (Staging) staging = { .overwrites = TRUE };

  if (!g_str_equal (name, "depth"))
    return FAIL (
        error, "There is no model \"%s\" to fetch. There is: bokehblur models depth", name);
  if (g_mkdir_with_parents (folder, 0777) != 0)
    return FAIL (error, "Could not write %s: %s.", folder, g_strerror (errno));
  if (!fetch (&staging, FALSE, error) || !fetch (&staging, TRUE, error)
      || !staging_commit (&staging, error)) {
    staging_clear (&staging);
    g_rmdir (folder);
    return FALSE;
  }
  g_print ("The depth model is in %s. Use it with depth=auto.\n", folder);
  return TRUE;
}

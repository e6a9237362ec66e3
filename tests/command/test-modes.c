/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The choice among the modes that cameras offer. */

#include "command/camera/mode.h"
#include "support/rig.h"

#define RAW(format, size, rates) "video/x-raw,format=" format "," size ",framerate=" rates ";"
#define JPEG(size, rates) "image/jpeg," size ",framerate=" rates ";"
#define VGA "width=640,height=480"
#define HD "width=1280,height=720"
#define FULL "width=1920,height=1080"

/* USB 2 is too slow for large raw frames. */
#define WEBCAM RAW ("YUY2", FULL, "5/1") RAW ("YUY2", HD, "{10/1,5/1}") RAW ("YUY2", VGA, "30/1")

static void
test_choices (void)
{
  static const struct {
    const char *offered;
    int width, height;
    const char *wanted;
  } cases[] = {
    { WEBCAM JPEG (FULL, "30/1") JPEG (HD, "{60/1,30/1}"), 0, 0, JPEG (HD, "30/1") },
    { WEBCAM, 0, 0, RAW ("YUY2", VGA, "30/1") },
    { WEBCAM, 1920, 1080, RAW ("YUY2", FULL, "5/1") },
    { JPEG (HD, "30/1") RAW ("NV12", HD, "30/1"), 0, 0, RAW ("NV12", HD, "30/1") },
    { RAW ("{GRAY8,YUY2}", "width=[32,4096],height=[32,4096]", "[1/1,120/1]"), 0, 0,
        RAW ("YUY2", HD, "30/1") },
    { "video/x-bayer," HD, 0, 0, NULL },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GstCaps) offered = gst_caps_from_string (cases[i].offered);
    g_autoptr (GstCaps) chosen = mode_choose (offered, cases[i].width, cases[i].height),
                        wanted = cases[i].wanted ? gst_caps_from_string (cases[i].wanted) : NULL;

    g_test_message ("%s", cases[i].offered);
    g_assert_true (wanted ? chosen && gst_caps_is_equal (chosen, wanted) : !chosen);
  }
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/modes/choices", test_choices);
  return g_test_run ();
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The choice among cameras and their modes, and what is said when one fails. */

#include "command/camera/camera.h"
#include "command/camera/devices.h"
#include "command/camera/mode.h"
#include "support/rig.h"

#include <errno.h>

#define RAW(format, size, rates) "video/x-raw,format=" format "," size ",framerate=" rates ";"
#define JPEG(size, rates) "image/jpeg," size ",framerate=" rates ";"
#define VGA "width=640,height=480"
#define HD "width=1280,height=720"
#define FULL "width=1920,height=1080"

/* USB 2 is too slow for large raw frames. */
#define WEBCAM RAW ("YUY2", FULL, "5/1") RAW ("YUY2", HD, "{10/1,5/1}") RAW ("YUY2", VGA, "30/1")

static void
test_modes (void)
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

static GstDevice *
new_device (const char *facts, const char *modes)
{
  static GType type;
  g_autoptr (GstStructure) properties = gst_structure_from_string (facts, NULL);
  g_autoptr (GstCaps) caps = gst_caps_from_string (modes);

  if (!type)
    type = g_type_register_static_simple (
        GST_TYPE_DEVICE, "TestDevice", sizeof (GstDeviceClass), NULL, sizeof (GstDevice), NULL, 0);
  return gst_object_ref_sink (g_object_new (type, "display-name", "Sensor", "device-class",
      "Video/Source", "caps", caps, "properties", properties, NULL));
}

#define NODE(number, abilities)                                                                    \
  "v4l2,device.path=/dev/video" #number ",v4l2.device.device_caps=(uint)" #abilities

/* Each device that is added is better than all before it, or is never chosen. */
static void
test_devices (void)
{
  static const struct {
    const char *facts, *modes, *chosen;
  } cases[] = {
    { NODE (0, 0x24200001), WEBCAM, NULL }, /* An IPU6 has this node. */
    { NODE (1, 0x05200003), WEBCAM, NULL }, /* This is a loopback device. */
    { NODE (2, 0x04200001), "video/x-bayer," HD, NULL },
    { "pipewire,node.name=bokehblur", WEBCAM, NULL },
    { "pipewire,object.path=\"v4l2:/dev/video0\"", WEBCAM, NULL },
    { NODE (3, 0x04200001), RAW ("GRAY8", VGA, "30/1"), "/dev/video3" },
    { NODE (10, 0x04200001), WEBCAM, "/dev/video10" },
    { NODE (4, 0x04200001), WEBCAM, "/dev/video4" },
  };
  g_autolist (GstDevice) devices = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    devices = g_list_append (devices, new_device (cases[i].facts, cases[i].modes));

    GstDevice *chosen = devices_choose (devices);
    g_autofree char *name = chosen ? devices_get_name (chosen) : NULL;
    g_assert_cmpstr (name, ==, cases[i].chosen);
  }
}

/* The messages have the form of v4l2src's. */
static void
test_failures (void)
{
  static const struct {
    const char *device;
    GstResourceError code;
    int cause;
    const char *wanted;
  } cases[] = {
    { "/dev/null", GST_RESOURCE_ERROR_BUSY, 0, "another program" },
    { "/dev/null", GST_RESOURCE_ERROR_SETTINGS, EBUSY, "another program" },
    { "/dev/null", GST_RESOURCE_ERROR_READ, ENODEV, "unplugged" },
    { "/dev/null/gone", GST_RESOURCE_ERROR_FAILED, 0, "unplugged" },
    { "/dev/null", GST_RESOURCE_ERROR_OPEN_READ_WRITE, EACCES, "group" },
    { "/dev/null", GST_RESOURCE_ERROR_READ, EIO, "Its own words" },
  };
  g_autoptr (GstElement) source = gst_object_ref_sink (gst_bin_new (NULL));

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;
    g_autoptr (GError) cause =
        g_error_new_literal (GST_RESOURCE_ERROR, (int) cases[i].code, "Its own words");
    g_autofree char *detail =
        g_strconcat ("v4l2_calls.c:\nsystem error: ", g_strerror (cases[i].cause), NULL);
    g_autoptr (GstMessage) message = gst_message_new_error (GST_OBJECT (source), cause, detail);

    g_assert_false (camera_fail_with (message, cases[i].device, &error));
    g_assert_true (g_str_has_prefix (error->message, cases[i].device));
    g_assert_nonnull (strstr (error->message, cases[i].wanted));
  }
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/cameras/modes", test_modes);
  g_test_add_func ("/cameras/devices", test_devices);
  g_test_add_func ("/cameras/failures", test_failures);
  return g_test_run ();
}

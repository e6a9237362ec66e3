/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/camera/devices.h"

#include "command/camera/mode.h"
#include "command/camera/pipewire.h"

/* Video4Linux gives this capability to a device that takes frames, as a loopback device does, */
#define V4L2_CAP_VIDEO_OUTPUT 0x00000002
/* and this one to a node that gives nothing until its media controller has been set up. */
#define V4L2_CAP_IO_MC 0x20000000

typedef enum {
  RANK_UNUSABLE,
  RANK_GREY, /* It is most likely an infrared sensor. */
  RANK_COLOUR,
} Rank;

static gboolean
is_offered (const GstStructure *facts)
{
  const char *path = gst_structure_get_string (facts, "object.path");
  guint abilities = 0;

  gst_structure_get_uint (facts, "v4l2.device.device_caps", &abilities);
  /* PipeWire lists the Video4Linux nodes again, and has this command's own camera too. */
  return !(abilities & (V4L2_CAP_VIDEO_OUTPUT | V4L2_CAP_IO_MC))
      && !(path && g_str_has_prefix (path, "v4l2:"))
      && g_strcmp0 (gst_structure_get_string (facts, "node.name"), PIPEWIRE_NODE_NAME) != 0;
}

static Rank
find_rank (GstDevice *device)
{
  g_autoptr (GstStructure) facts = gst_device_get_properties (device);
  g_autoptr (GstCaps) offered = gst_device_get_caps (device);
  g_autoptr (GstCaps) mode = offered ? mode_choose (offered, 0, 0) : NULL;

  if (!mode || !facts || !gst_device_has_classes (device, "Video/Source") || !is_offered (facts))
    return RANK_UNUSABLE;
  return mode_is_grey (gst_caps_get_structure (mode, 0)) ? RANK_GREY : RANK_COLOUR;
}

char *
devices_get_name (GstDevice *device)
{
  g_autoptr (GstStructure) facts = gst_device_get_properties (device);
  const char *path = facts ? gst_structure_get_string (facts, "device.path") : NULL;

  return path ? g_strdup (path) : gst_device_get_display_name (device);
}

/* The lower number comes first, so that /dev/video2 is before /dev/video10. */
static gboolean
comes_before (GstDevice *device, GstDevice *other)
{
  g_autofree char *name = devices_get_name (device), *other_name = devices_get_name (other);

  return strlen (name) == strlen (other_name) ? strcmp (name, other_name) < 0
                                              : strlen (name) < strlen (other_name);
}

GstDevice *
devices_choose (const GList *devices)
{
  GstDevice *best = NULL;
  Rank best_rank = RANK_UNUSABLE;

  for (const GList *link = devices; link; link = link->next) {
    Rank rank = find_rank (link->data);

    GST_DEBUG_OBJECT (link->data, "its rank as a camera is %d", rank);
    if (rank > best_rank || (best && rank == best_rank && comes_before (link->data, best))) {
      best = link->data;
      best_rank = rank;
    }
  }
  return best;
}

/* A GstDeviceMonitor would hide the Video4Linux devices behind PipeWire's. */
static GList *
list_devices (const char *provider_name)
{
  g_autoptr (GstDeviceProvider) provider = gst_device_provider_factory_get_by_name (provider_name);

  return provider ? gst_device_provider_get_devices (provider) : NULL;
}

GstDevice *
devices_find_camera (gboolean *has_others)
{
  g_autolist (GstDevice) nodes = list_devices ("v4l2deviceprovider");
  GstDevice *best = devices_choose (nodes);
  g_autolist (GstDevice) shared = best ? NULL : list_devices ("pipewiredeviceprovider");

  *has_others = nodes != NULL;
  best = best ? best : devices_choose (shared);
  return best ? gst_object_ref (best) : NULL;
}

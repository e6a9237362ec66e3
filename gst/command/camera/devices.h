/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses among the machine's cameras. Many a Video4Linux node is none: a laptop has an infrared
 * sensor too, and one with Intel's IPU6 has dozens of nodes that only libcamera can drive. */

#pragma once

#include <gst/gst.h>

/* Gives the best of these devices, or NULL if none of them gives frames. It is the list's own. */
GstDevice *devices_choose (const GList *devices);

/* Gives the best Video4Linux camera, or else the best of PipeWire's, which has libcamera's. If
 * there is none, `has_others` tells whether some Video4Linux node was passed over. */
GstDevice *devices_find_camera (gboolean *has_others);

/* Gives the path of a Video4Linux device, and the display name of any other. */
char *devices_get_name (GstDevice *device);

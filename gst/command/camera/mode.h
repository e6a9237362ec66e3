/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses among a camera's modes. Left to itself, v4l2src takes the largest, however slow. */

#pragma once

#include <gst/gst.h>

/* The fixed caps nearest to this size, or to 1280x720 if that is 0x0, at 30 frames a second. NULL
 * if no mode can be decoded. */
GstCaps *mode_choose (GstCaps *offered, int width, int height);

/* A laptop's infrared camera has only such modes, so they come last. */
gboolean mode_is_grey (const GstStructure *mode);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The devices at both ends of a live picture. */

#pragma once

#include <gst/gst.h>

/* The path of the first camera. */
char *camera_find (void);

/* A window if `to` is NULL, else a PipeWire camera or a loopback device. */
GstElement *camera_sink_new (const char *to);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The element in a GstHarness, with a bus for its messages. */

#pragma once

#include "support/picture.h"

#include <gst/check/gstharness.h>

typedef struct {
  GstHarness *harness;
  GstElement *element;
  GstBus *bus;
  GstHarness *depth; /* on the depth pad, once a map has been sent */
} Rig;

/* Starts GLib's test framework and GStreamer. */
void rig_init_tests (int *argc, char ***argv);

/* Around calls in which a library allocates for good. */
void rig_ignore_leaks (void);
void rig_notice_leaks (void);

/* `properties` are as on a launch line. */
Rig *rig_new (const char *properties);
void rig_free (Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

void rig_set (Rig *rig, const char *properties);

/* Makes the element write into guarded memory. */
void rig_guard_output (Rig *rig);

/* Sends the picture's caps, if they are new. */
void rig_use_caps_of (Rig *rig, const Picture *picture);

/* Requests the depth pad, with a video stream that is not live. */
void rig_add_depth (Rig *rig);

/* `pts` may be GST_CLOCK_TIME_NONE. */
GstFlowReturn rig_push_map (Rig *rig, const Picture *map, GstClockTime pts, GstClockTime duration);

/* One picture and its map, both without times. */
Picture *rig_blur_with_map (Rig *rig, const Picture *picture, const Picture *map);

/* Pushes `buffer`, laid out like `model`, and returns what comes out. */
Picture *rig_blur_buffer (Rig *rig, const Picture *model, GstBuffer *buffer);
Picture *rig_blur (Rig *rig, const Picture *picture);

/* Blurs a picture, and gives what the element logged meanwhile. */
char *rig_log_of (Rig *rig, const Picture *picture);

/* Asserts that the next message of that type on the bus contains `words`. */
void rig_assert_message (Rig *rig, GstMessageType type, const char *words);

/* Asserts that a new element answers its first frame with an error that contains `words`. */
void assert_fails (const char *properties, const char *words);

/* One picture through a new element. */
Picture *blur (const Picture *picture, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* What becomes of a point of light, out to `reach`: negative lobes included. */
Plane impulse_response (int reach, const char *caps_fields, const char *format, ...)
    G_GNUC_PRINTF (3, 4);

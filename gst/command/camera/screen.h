/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where a live picture goes: a window, a PipeWire camera or a loopback device. */

#pragma once

#include "command/camera/pipewire.h"
#include "command/camera/window.h"

/* One of the three is set. */
typedef struct {
  Window *window;
  PipewireCamera *pipewire;
  GstElement *loopback;
  Filter *filter; /* This drives the loopback device's pipeline. */
} Screen;

/* `to` is the value of to=, or NULL for a window. The frames will be like `first`. */
gboolean screen_open (Screen *self, const char *to, GstSample *first, GError **error);
void screen_clear (Screen *self);

/* Fails if the screen has gone away. */
gboolean screen_check (Screen *self, GError **error);

/* Only PipeWire tells when nobody is watching. */
gboolean screen_is_watched (Screen *self);

gboolean screen_show (Screen *self, GstSample *frame, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where a live picture goes: a window, a PipeWire camera or a loopback device. */

#pragma once

#include "command/base/filter.h"

typedef struct {
  GstElement *pipeline;
  Filter *filter;
} Screen;

/* A window if `to` is NULL. Clicks on it go to `blur`. */
gboolean screen_open (Screen *self, const char *to, Filter *blur, GError **error);
void screen_clear (Screen *self);

gboolean screen_show (Screen *self, GstSample *frame, GError **error);

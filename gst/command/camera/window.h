/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A window, which is one of GStreamer's video sinks. Its clicks and keys come back upstream as
 * navigation events, so it needs no toolkit. */

#pragma once

#include "command/base/filter.h"

typedef enum {
  INPUT_NONE,
  INPUT_CLICK,
  INPUT_KEY,
  INPUT_CLOSE,
} InputKind;

typedef struct {
  InputKind kind;
  double x, y;     /* A click was here, from 0 to 1 of the picture. */
  const char *key; /* This is the key's name in X11, such as "plus". It is interned. */
} Input;

typedef struct Window Window;

/* Tells whether there is a display to open one on, or else says what is lacking. */
gboolean window_check_display (GError **error);

/* Gives the screen's size in pixels, or a usual one if the display does not tell. */
void window_find_screen_size (int *width, int *height);

/* It appears with its first frame, at that size. With no display, GStreamer chooses the sink. */
Window *window_new (GError **error);
void window_free (Window *self);

/* It does nothing once the user has closed the window. */
gboolean window_show (Window *self, GstSample *frame, GError **error);

/* Gives the user's next input, or INPUT_NONE after so many microseconds. */
Input window_wait (Window *self, gint64 timeout);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Window, window_free)

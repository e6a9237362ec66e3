/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds each frame's map in a picture, a sequence or a video. */

#pragma once

#include "command/media/source.h"

typedef struct {
  Source maps;
  gboolean by_order;
  /* Paired by order, this map is the next of `count`. Before the first, that one is held. */
  gint64 next, count;
} Pairing;

/* `frames` is at the first that is rendered, and NULL for a camera. `end` may be none. */
gboolean pairing_start (Pairing *self, Source *frames, GstClockTime end, GError **error);

/* The next frame is so many before the first that is rendered. No map may have been found yet. */
void pairing_rewind (Pairing *self, guint64 n_frames);

/* The map is the pairing's. */
GstSample *pairing_find (Pairing *self, GstSample *frame, GError **error);

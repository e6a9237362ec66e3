/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What matte= gives: a picture, a video or a sequence of what must stay whole. */

#pragma once

#include "command/effect/pairing.h"
#include "command/effect/viewer.h"
#include "common/gstbokehmeta.h"

/* All zeros is no matte. */
typedef struct {
  Pairing pairing;
  Viewer reader;
  GstSample *read;    /* This frame of the file was read last, */
  GstBuffer *holder;  /* and this empty buffer has it as the mask in its meta. */
  gboolean has_shown; /* Some frame has had a subject, which told how white that is. */
} Matte;

gboolean matte_open (Matte *self, const char *path, AVRational rate, GError **error);
void matte_clear (Matte *self);

/* The arguments are those of pairing_start(). It fails if the matte has another shape. */
gboolean matte_start (Matte *self, Source *frames, GstClockTime end, GError **error);

/* Gives a frame's mask, which lasts until the next call. It has no buffer after an error. */
GstBokehMetaMap matte_find (Matte *self, GstSample *frame, GError **error);

/* Tells whether the alpha of `maps` is their map. A grey map of a picture in colour may have
 * transparent parts too, as a render has where nothing was hit. `frames` is NULL for a camera. */
gboolean matte_is_cut_out (const Source *maps, const Source *frames);

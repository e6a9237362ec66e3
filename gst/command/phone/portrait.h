/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The depth inside a phone's portrait photo. */

#pragma once

#include "command/picture/image.h"

/* All of it is upright. */
typedef struct {
  /* These are 16-bit grey, with white for near and for the person. Either may be NULL. */
  GstSample *disparity, *matte;
  /* This is the picture before the phone's own blur, or NULL. */
  VipsImage *original;
  double focus[2]; /* It is from 0 to 1, or NaN. */
} Portrait;

/* Fails only if the file has a map that cannot be read. A matte beside it that cannot is passed
 * over with a note. */
gboolean portrait_read (Portrait *self, const char *path, GError **error);
void portrait_clear (Portrait *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Portrait, portrait_clear)

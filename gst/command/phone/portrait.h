/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The depth inside a phone's portrait photo. */

#pragma once

#include "command/picture/image.h"

/* All of it is upright. */
typedef struct {
  /* It is 16-bit grey, with white for near or for the person. It is NULL if the file has none. */
  GstSample *map;
  gboolean is_mask;
  /* This is the picture before the phone's own blur, or NULL. */
  VipsImage *original;
  double focus[2]; /* It is from 0 to 1, or NaN. */
} Portrait;

/* Fails only if the file has a map that cannot be read. */
gboolean portrait_read (Portrait *self, const char *path, GError **error);
void portrait_clear (Portrait *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Portrait, portrait_clear)

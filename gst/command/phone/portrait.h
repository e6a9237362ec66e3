/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The depth inside a phone's portrait photo. */

#pragma once

#include "command/picture/image.h"

/* All of it is upright. */
typedef struct {
  GstSample *map; /* 16-bit grey, white for near or for the person; NULL if the file has none */
  gboolean is_mask;
  VipsImage *original; /* from before the phone's own blur, or NULL */
  double focus[2];     /* from 0 to 1, or NaN */
} Portrait;

/* Fails only if the file has a map that cannot be read. */
gboolean portrait_read (Portrait *self, const char *path, GError **error);
void portrait_clear (Portrait *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Portrait, portrait_clear)

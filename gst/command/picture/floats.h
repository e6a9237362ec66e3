/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Maps of floats, as the 16-bit codes that the element takes. */

#pragma once

#include "command/picture/image.h"

/* It lasts through a sequence, so that its frames agree. */
typedef struct {
  gboolean holds_metres;

  gboolean was_used;
  gboolean is_fixed; /* Later maps no longer widen it. */
  double metres_per_code;
  double black, white;
} FloatScale;

/* The first band of a loaded image. */
VipsImage *floats_to_codes (VipsImage *image, FloatScale *scale, const char *path, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the further pictures in a phone's JPEG, without decoding any. Nothing in it is trusted. */

#pragma once

#include <glib.h>

typedef enum {
  CODING_DISPARITY, /* white is near */
  CODING_MASK,      /* white is the person */
  CODING_INVERSE,   /* black is near, and the steps are even in 1/distance */
  CODING_LINEAR,    /* black is near, and the steps are even in distance */
} Coding;

typedef struct {
  GBytes *map, *original; /* files; either may be NULL */
  Coding coding;
  double near, far; /* for CODING_LINEAR */
  double focus[2];  /* from 0 to 1 in the stored picture, or NaN */
} Parts;

/* Apple's, GDepth's or Dynamic Depth's. */
Parts parts_find_in_jpeg (GBytes *file);

/* The focus point among the regions that Apple lists in XMP. It stays as it is if there is none. */
void parts_find_focus_region (GBytes *xmp, double focus[2]);

void parts_clear (Parts *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Parts, parts_clear)

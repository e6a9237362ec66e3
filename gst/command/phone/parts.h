/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the further pictures in a phone's JPEG, without decoding any. Nothing in it is trusted. */

#pragma once

#include <glib.h>

typedef enum {
  CODING_DISPARITY, /* White is near. */
  CODING_INVERSE,   /* Black is near, and the steps are even in 1/distance. */
  CODING_LINEAR,    /* Black is near, and the steps are even in distance. */
} Coding;

typedef struct {
  /* These are whole files, and any may be NULL. White is the person in the matte. */
  GBytes *map, *matte, *original;
  Coding coding;
  /* With CODING_LINEAR, these are the distances of black and white. */
  double near, far;
  double focus[2]; /* It is from 0 to 1 in the stored picture, or NaN. */
} Parts;

/* Apple's, GDepth's or Dynamic Depth's. */
Parts parts_find_in_jpeg (GBytes *file);

/* The focus point among the regions that Apple lists in XMP. It stays as it is if there is none. */
void parts_find_focus_region (GBytes *xmp, double focus[2]);

void parts_clear (Parts *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Parts, parts_clear)

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sprites: the aperture's shape at each size that a light is scattered in, as sparse taps whose
 * prefix sum down the columns gives the shape back. */

#pragma once

#include "aperture/aperture.h"
#include "working/kernels.h"

/* Lights are scattered between these radii, in working pixels. A smaller disc is hardly larger than
 * the light itself, and the rim of a larger one is crisp enough on the blur's own grid. */
#define BOKEH_SMALLEST_SPRITE 2.0
#define BOKEH_LARGEST_SPRITE 32.0

/* Room for all the sizes, with a fringe's larger green. */
#define BOKEH_SPRITE_SIZES 128

typedef struct {
  BokehTap *taps;
  int n_taps;
  float area; /* The sum of the weights of the whole shape. */
} BokehSprite;

typedef struct {
  BokehPoint radii;     /* Along x and y, in working pixels. */
  int reach_x, reach_y; /* No tap lies further from the light, with a cat's eye either. */
  BokehSprite sides[2]; /* Behind the focus, and turned by 180 degrees in front of it. */

  /* The aperture as a raster has it, with 1 as its largest weight and a rim of zeros. */
  float *weights;
  int half_width, half_height;
} BokehSpriteSize;

/* Drawing takes milliseconds, so a stream keeps its sprites from plan to plan for as long as the
 * shape stays the same. All zeros is a valid start. */
typedef struct {
  BokehArena arena;
  BokehSettings shape; /* What they were drawn for. */
  int step;
  double extent; /* Of the aperture, in radii. */
  int n_levels;  /* A sprite's largest weight. */
  int n_sizes;
  BokehSpriteSize sizes[BOKEH_SPRITE_SIZES];
} BokehSprites;

/* Makes sure of the sprites up to `radius` working pixels, of which one is `step` pixels of the
 * frame. The shape must have a rim. FALSE if memory runs out. */
gboolean bokeh_sprites_prepare (BokehSprites *self, const BokehFormat *frame,
    const BokehSettings *settings, int step, double radius);

/* The index of the size that is closest to `radius`. */
int bokeh_sprites_find (const BokehSprites *self, float radius);

/* The most taps that a cat's eye of this size can have, and the floats that drawing it takes. */
static inline gsize
bokeh_sprite_count_cells (const BokehSpriteSize *size)
{
  return (gsize) (2 * size->half_width + 1) * (2 * size->half_height + 2);
}

/* Draws the cat's eye of a light at `place`, in half-diagonals from the frame's centre. `sprite`
 * has room for its taps, and `scratch` for its weights. */
void bokeh_sprite_vignette (BokehSprite *sprite, const BokehSprites *self, int index,
    gboolean is_near, BokehPoint place, double cat_eye, float *scratch);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes small bright lights out of the working picture and into a list, so that they can be
 * scattered with crisp rims while the rest is blurred on a coarse grid. A blur is linear, so any
 * split of a light between the two gives the same disc. */

#pragma once

#include "base/workers.h"
#include "colour/light.h"
#include "resample/padding.h"
#include "working/sprites.h"

/* Lights are found in square blocks of this many working pixels. A block's lights share a radius.
 */
#define BOKEH_LIGHT_BLOCK 4
#define BOKEH_LIGHT_BLOCK_PIXELS (BOKEH_LIGHT_BLOCK * BOKEH_LIGHT_BLOCK)

/* What the blur knows of a block. */
typedef struct {
  float radius; /* In working pixels; negative in front of the focus. */
  float share;  /* Of its lights, how much may be scattered. It is 0 on a depth edge. */
} BokehBlockBlur;

/* `x` and `y` are the block's first working pixel. */
typedef BokehBlockBlur (*BokehBlockFunc) (gconstpointer data, int x, int y);

/* Where lights are looked for. */
typedef struct {
  const BokehTiles *tiles; /* NULL is everywhere. */
  BokehBlockFunc describe;
  gconstpointer data;
} BokehLightSearch;

/* A block that has something brighter than its surroundings. */
typedef struct {
  /* Each pixel's light, row by row. Once it is extracted, this is the part that is scattered. */
  float colours[3][BOKEH_LIGHT_BLOCK_PIXELS];
  int x;            /* In working pixels. */
  int size;         /* Of its sprite. */
  int n_lights;     /* Its pixels that are above the floor. */
  float floor;      /* What is brighter than this is a light. */
  float visibility; /* Its disc's rim, over the faintest one that shows. */
  BokehBlockBlur blur;
} BokehLightBlock;

/* Whether any light of pixel `i` is scattered. */
static inline gboolean
bokeh_light_block_has (const BokehLightBlock *block, int i)
{
  return block->colours[0][i] + block->colours[1][i] + block->colours[2][i] > 0;
}

/* The blocks of one row that have lights, from left to right. */
typedef struct {
  BokehLightBlock *blocks;
  int n_blocks;
} BokehLightRow;

typedef struct {
  const BokehLight *light; /* Of the working picture. */
  const BokehSprites *sprites;
  double cat_eye;
  float green_scales[2]; /* Green's radius over the others', behind the focus and in front. */
  gboolean extends;      /* The border's pixels repeat outwards. */
  int reach_x, reach_y;  /* Of any sprite, in working pixels. */
  float dark;            /* Light below this is never a light's. */

  int n_rows; /* Of blocks. */

  /* For the picture at hand */
  BokehLightRow *rows;
  BokehTiles reached[2]; /* By the discs behind the focus, and by those in front. */
  gboolean has_side[2];
} BokehLights;

/* The arguments are those of the working picture, and the sprites are prepared for its radius.
 * FALSE if memory runs out. */
gboolean bokeh_lights_init (BokehLights *self, BokehArena *arena, const BokehLight *light,
    const BokehSettings *settings, const BokehSprites *sprites);

/* One thread's search. It reads this many rows of the picture around those that it is asked for. */
typedef struct BokehLightFinder BokehLightFinder;

#define BOKEH_LIGHT_FINDER_ROWS (3 * BOKEH_LIGHT_BLOCK)

/* `picture` is the light on the working pixels. NULL if memory runs out. */
BokehLightFinder *bokeh_light_finder_new (
    BokehWorkspace *space, BokehLights *lights, BokehRows *picture, const BokehLightSearch *search);

/* Lists the blocks that start on those working rows. Every row must be searched once. */
void bokeh_light_finder_search (BokehLightFinder *self, BokehRowRange rows);

/* Keeps the most visible of the listed lights, as many as a frame can afford, and takes them out of
 * `boosted`. That is an image of the padded picture, reduced by a tent. `plain` is the same without
 * the highlight gain, or NULL. */
void bokeh_lights_extract (
    BokehLights *self, BokehRows *boosted, BokehRows *plain, BokehPadding padding);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the blocks of the working picture that hold a light. */

#include "working/lights.h"

#include <math.h>

#define BLOCK BOKEH_LIGHT_BLOCK

/* A block's floor is this many times the mean of the 3 by 3 blocks around, plus what is dark. */
#define CONTRAST 2.0F

/* A rim shows once its disc adds this share of the floor, which is about one 8-bit code. */
#define FAINTEST_RIM 0.006F

/* The planes of a row of blocks. Both are of each pixel's largest colour. */
enum {
  PEAKS,
  MEANS,
  N_BLOCK_PLANES
};

struct BokehLightFinder {
  BokehRows blocks;
  BokehLights *lights;
  BokehRows *picture;
  BokehLightSearch search;
  float *column, *floors;
};

static void
produce_blocks (BokehRows *rows, int index, const BokehRow *out)
{
  const BokehLightFinder *self = (const BokehLightFinder *) rows;
  BokehRows *picture = self->picture;
  BokehPlanes pixels[BLOCK];

  for (BokehRun run = { 0 }; bokeh_rows_next_run (picture, index * BLOCK, &run);) {
    for (int k = 0; k < BLOCK; k++) {
      pixels[k] = bokeh_rows_get_planes (
          picture, MIN (index * BLOCK + k, picture->grid.y.count - 1), run.x);
      pixels[k].count = self->lights->light->n_colours;
    }
    bokeh_working_kernels (rows->kernels)
        ->measure_blocks (out->plane[PEAKS] + run.x / BLOCK, out->plane[MEANS] + run.x / BLOCK,
            pixels, bokeh_round_up (run.n, BLOCK) / BLOCK);
  }
  out->plane[MEANS][-1] = out->plane[MEANS][0];
  out->plane[MEANS][rows->grid.x.count] = out->plane[MEANS][rows->grid.x.count - 1];
}

BokehLightFinder *
bokeh_light_finder_new (
    BokehWorkspace *space, BokehLights *lights, BokehRows *picture, const BokehLightSearch *search)
{
  BokehGrid grid =
      bokeh_pixel_grid (bokeh_round_up (picture->grid.x.count, BLOCK) / BLOCK, lights->n_rows);
  BokehLightFinder *self =
      bokeh_rows_new (space, sizeof *self, produce_blocks, &grid, N_BLOCK_PLANES);

  if (!self || !bokeh_rows_keep (&self->blocks, space, 3))
    return NULL;
  self->lights = lights;
  self->picture = picture;
  self->search = *search;
  self->column = bokeh_row_new (&space->arena, grid.x.count + 2);
  self->floors = bokeh_row_new (&space->arena, grid.x.count);
  return self->column && self->floors ? self : NULL;
}

/* Lights fade out of the list towards both ends of the sprites' range of sizes. */
static float
share_of_size (float radius)
{
  float smallest = (radius - (float) BOKEH_SMALLEST_SPRITE) * 1.5F,
        largest = ((float) BOKEH_LARGEST_SPRITE - radius) * 0.5F;

  return CLAMP (MIN (smallest, largest), 0, 1);
}

/* Alpha is not scattered, so a light needs an opaque block for its colour to go on matching it. */
static float
share_of_opacity (const BokehPlanes pixels[BLOCK], int x, int alpha)
{
  float least = 1;

  for (int i = 0; i < BOKEH_LIGHT_BLOCK_PIXELS; i++)
    least = MIN (least, pixels[i / BLOCK].first[alpha * pixels->stride + x + i % BLOCK]);
  return CLAMP (10 * least - 8.9F, 0, 1);
}

/* Leaves out what lies past the picture's end. With `border=extend`, a light on the very edge is
 * left out too, since it is a line that goes on outside. */
static void
clear_outside (const BokehLights *lights, BokehLightBlock *block, int top)
{
  const BokehFormat *format = lights->light->format;
  int rim = lights->extends;

  for (int i = 0; i < BOKEH_LIGHT_BLOCK_PIXELS; i++) {
    int x = block->x + i % BLOCK, y = top + i / BLOCK;

    if (x < rim || y < rim || x >= format->width - rim || y >= format->height - rim)
      block->colours[0][i] = block->colours[1][i] = block->colours[2][i] = 0;
  }
}

static void
copy_pixels (
    const BokehLights *lights, BokehLightBlock *block, const BokehPlanes pixels[BLOCK], int top)
{
  const BokehLight *light = lights->light;
  int n_lights = 0;

  for (int c = 0; c < 3; c++) {
    for (gssize k = 0; k < BLOCK; k++) {
      if (c < light->n_colours)
        memcpy (block->colours[c] + k * BLOCK, pixels[k].first + c * pixels->stride + block->x,
            BLOCK * sizeof (float));
      else
        memset (block->colours[c] + k * BLOCK, 0, BLOCK * sizeof (float));
    }
  }
  if (block->x == 0 || top == 0 || block->x + BLOCK >= light->format->width
      || top + BLOCK >= light->format->height)
    clear_outside (lights, block, top);
  for (int i = 0; i < BOKEH_LIGHT_BLOCK_PIXELS; i++)
    n_lights += (block->colours[0][i] > block->floor) | (block->colours[1][i] > block->floor)
        | (block->colours[2][i] > block->floor);
  block->n_lights = n_lights;
}

/* `excess` is about how much light the block has above its floor. */
static void
judge_block (const BokehLightFinder *self, const BokehPlanes pixels[BLOCK], int x, int index,
    float floor, float excess)
{
  const BokehLights *lights = self->lights;
  BokehLightRow *row = &lights->rows[index];
  BokehBlockBlur blur = self->search.describe (self->search.data, x, index * BLOCK);
  float rim = FAINTEST_RIM * (float) G_PI * blur.radius * blur.radius * floor;

  blur.share *= share_of_size (fabsf (blur.radius));
  if (lights->light->has_alpha)
    blur.share *= share_of_opacity (pixels, x, lights->light->n_colours);
  if (blur.share <= 0 || excess <= rim)
    return;

  BokehLightBlock *block = &row->blocks[row->n_blocks++];
  block->x = x;
  block->size = bokeh_sprites_find (lights->sprites, fabsf (blur.radius));
  block->floor = floor;
  block->visibility = excess / rim;
  block->blur = blur;
  copy_pixels (lights, block, pixels, index * BLOCK);
}

static void
search_row (BokehLightFinder *self, int index)
{
  static const float ninths[] = { 1.0F / 9, 1.0F / 9, 1.0F / 9 },
                     contrasts[] = { CONTRAST, CONTRAST, CONTRAST };
  const BokehKernels *kernels = self->blocks.kernels;
  const int width = self->blocks.grid.x.count;
  const float dark = self->lights->dark, *means[3], *floors = self->floors;
  BokehPlanes pixels[BLOCK];

  for (int k = 0; k < 3; k++)
    means[k] = bokeh_rows_get (&self->blocks, CLAMP (index + k - 1, 0, self->lights->n_rows - 1))
                   .plane[MEANS]
        - 1;
  kernels->weighted_sum (self->column, means, ninths, 3, width + 2);
  kernels->weighted_sum (self->floors,
      (const float *[]){ self->column, self->column + 1, self->column + 2 }, contrasts, 3, width);
  for (int k = 0; k < BLOCK; k++)
    pixels[k] = bokeh_rows_get_planes (
        self->picture, MIN (index * BLOCK + k, self->picture->grid.y.count - 1), 0);

  const float *peaks = bokeh_rows_get (&self->blocks, index).plane[PEAKS];
  for (BokehRun run = { 0 };
       bokeh_tiles_next_run (self->search.tiles, index * BLOCK, BLOCK, width, &run);) {
    for (int x = run.x; x < run.x + run.n; x++) {
      float floor = floors[x] + dark;

      if (peaks[x] > floor)
        judge_block (self, pixels, x * BLOCK, index, floor,
            MAX (peaks[x], (means[1][x + 1] - floors[x] / CONTRAST) * BOKEH_LIGHT_BLOCK_PIXELS)
                - floor);
    }
  }
}

void
bokeh_light_finder_search (BokehLightFinder *self, BokehRowRange rows)
{
  for (int index = bokeh_round_up (MAX (rows.top, 0), BLOCK) / BLOCK;
       index * BLOCK < rows.bottom && index < self->lights->n_rows; index++) {
    self->lights->rows[index].n_blocks = 0;
    if (bokeh_tiles_touch_rows (self->search.tiles, index * BLOCK, index * BLOCK))
      search_row (self, index);
  }
}

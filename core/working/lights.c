/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/lights.h"

#include "colour/fringe.h"

#include <math.h>

#define BLOCK BOKEH_LIGHT_BLOCK

/* Light below that of this coded value is never a light's. */
#define DARK_CODE 0.25F

/* A frame may spend this many taps for each working pixel. Glitter then takes less than twice the
 * usual time. Listing a light and setting its taps up costs as much as so many more. */
#define TAPS_PER_PIXEL 4
#define TAPS_PER_LIGHT 40
#define TAPS_PER_VIGNETTED_CELL 3

/* The budget is shared out by a histogram of the logarithm of the blocks' visibility. */
#define BINS_PER_OCTAVE 4
#define N_BINS 96

/* The two samples of a reduced axis that a pixel gives its light to. */
typedef struct {
  int samples[2];
  float weights[2];
} Footprint;

gboolean
bokeh_lights_init (BokehLights *self, BokehArena *arena, const BokehLight *light,
    const BokehSettings *settings, const BokehSprites *sprites)
{
  const BokehFormat *format = light->format;
  int n_across = bokeh_round_up (format->width, BLOCK) / BLOCK,
      n_down = bokeh_round_up (format->height, BLOCK) / BLOCK;
  float green =
      (float) MAX (bokeh_fringe_scale (settings, FALSE), bokeh_fringe_scale (settings, TRUE));
  const BokehSpriteSize *largest =
      &sprites->sizes[bokeh_sprites_find (sprites, green * (float) light->radius)];
  float dark[BOKEH_BLOCK] = { DARK_CODE };

  if (light->curves)
    bokeh_curve_apply (&light->curves->to_linear, bokeh_plain_kernels (), dark, dark, 1);
  *self = (BokehLights){ .light = light,
    .sprites = sprites,
    .cat_eye = settings->cat_eye,
    .green_scales = { (float) bokeh_fringe_scale (settings, FALSE),
        (float) bokeh_fringe_scale (settings, TRUE) },
    .extends = settings->border == BOKEH_BORDER_EXTEND,
    .reach_x = largest->reach_x,
    .reach_y = largest->reach_y,
    .dark = dark[0],
    .n_rows = n_down,
    .rows = bokeh_arena_new (arena, BokehLightRow, n_down) };

  BokehLightBlock *blocks = bokeh_arena_alloc (arena, (gsize) n_across * n_down, sizeof *blocks);
  if (!self->rows || !blocks)
    return FALSE;
  for (gssize i = 0; i < n_down; i++)
    self->rows[i].blocks = blocks + i * n_across;
  return bokeh_tiles_init (&self->reached[0], arena, format->height)
      && bokeh_tiles_init (&self->reached[1], arena, format->height);
}

/* What scattering a block's lights costs, in taps. */
static float
count_taps (const BokehLights *self, const BokehLightBlock *block)
{
  const BokehSpriteSize *size = &self->sprites->sizes[block->size];
  float taps = (float) block->n_lights * (float) (size->sides[0].n_taps + TAPS_PER_LIGHT);

  if (self->cat_eye > 0)
    taps += TAPS_PER_VIGNETTED_CELL * (float) bokeh_sprite_count_cells (size);
  return self->green_scales[0] != 1 ? 2 * taps : taps;
}

/* The visibility above which all blocks together are within the budget. It moves evenly with the
 * picture, so that no disc pops when a scene has too many. */
static float
find_least_visibility (const BokehLights *self)
{
  const BokehFormat *format = self->light->format;
  float costs[N_BINS] = { 0 },
        left = TAPS_PER_PIXEL * (float) format->width * (float) format->height;

  for (const BokehLightRow *row = self->rows; row < self->rows + self->n_rows; row++) {
    for (int i = 0; i < row->n_blocks; i++) {
      float bin = log2f (row->blocks[i].visibility) * BINS_PER_OCTAVE;

      costs[(int) MIN (bin, N_BINS - 1)] += count_taps (self, &row->blocks[i]);
    }
  }
  for (int bin = N_BINS - 1; bin >= 0; left -= costs[bin--]) {
    if (costs[bin] > left)
      return exp2f (((float) bin + 1 - left / costs[bin]) / BINS_PER_OCTAVE);
  }
  return 1;
}

/* Leaves each pixel of a block `share` of its light, if that is well above the floor, and none if
 * it is under it. About the light of the surroundings stays in the picture. */
static void
take_light (BokehLightBlock *block, float share)
{
  const float floor = block->floor;

  for (int i = 0; i < BOKEH_LIGHT_BLOCK_PIXELS; i++) {
    float peak = MAX (block->colours[0][i], block->colours[1][i]);

    peak = MAX (peak, block->colours[2][i]);
    peak = MAX (peak, floor);

    float rising = 2 * (peak - floor), whole = peak - 0.25F * floor,
          taken = share * MIN (rising, whole) / peak;
    for (int c = 0; c < 3; c++)
      block->colours[c][i] *= taken;
  }
}

static Footprint
find_footprint (const BokehAxis *axis, int pixel)
{
  float place = ((float) pixel - (float) axis->origin) / (float) axis->step + 1;
  int after = (int) place;
  float part = place - (float) after;

  return (Footprint){ { CLAMP (after - 1, 0, axis->count - 1), MIN (after, axis->count - 1) },
    { (1 - part) / (float) axis->step, part / (float) axis->step } };
}

static void
subtract_pixel (const BokehLightBlock *block, int i, int n_colours, BokehRows *const images[2],
    const Footprint *across, const Footprint *down)
{
  for (int k = 0; k < 4; k++) {
    float weight = across->weights[k % 2] * down->weights[k / 2];
    BokehPlanes boosted = bokeh_image_row (images[0], down->samples[k / 2]);
    float *own = boosted.first + across->samples[k % 2],
          *plain = images[1]
        ? bokeh_image_row (images[1], down->samples[k / 2]).first + across->samples[k % 2]
        : own;

    for (int c = 0; c < n_colours; c++, own += boosted.stride, plain += boosted.stride) {
      float left = *own - block->colours[c][i] * weight;

      *own = MAX (left, 0);
      *plain = MIN (*plain, *own);
    }
  }
}

static void
subtract_block (const BokehLights *self, const BokehLightBlock *block, BokehRows *const images[2],
    int left, const Footprint down[BLOCK])
{
  for (int x = 0; x < BLOCK; x++) {
    Footprint across = find_footprint (&images[0]->grid.x, left + x);

    for (int y = 0; y < BLOCK; y++) {
      if (bokeh_light_block_has (block, y * BLOCK + x))
        subtract_pixel (block, y * BLOCK + x, self->light->n_colours, images, &across, &down[y]);
    }
  }
}

/* Adds the tiles that the discs of a row of blocks reach. */
static void
mark_reached (BokehLights *self, int index)
{
  const BokehLightRow *row = &self->rows[index];
  BokehBlocks reached[2] = { 0 };

  for (const BokehLightBlock *block = row->blocks; block < row->blocks + row->n_blocks; block++) {
    int left = MAX (block->x - self->reach_x, 0), is_near = block->blur.radius < 0,
        right = MIN (block->x + BLOCK + self->reach_x, self->light->format->width);

    bokeh_blocks_add_run (&reached[is_near], (BokehRun){ left, right - left });
    self->has_side[is_near] = TRUE;
  }
  for (int side = 0; row->n_blocks > 0 && side < 2; side++) {
    const BokehTiles *tiles = &self->reached[side];

    for (BokehBlocks *blocks = bokeh_tiles_on_row (tiles, index * BLOCK - self->reach_y);
         blocks <= bokeh_tiles_on_row (tiles, (index + 1) * BLOCK + self->reach_y); blocks++)
      bokeh_blocks_add (blocks, &reached[side]);
  }
}

void
bokeh_lights_extract (BokehLights *self, BokehRows *boosted, BokehRows *plain, BokehPadding padding)
{
  /* Blocks fade in from this visibility to twice it. */
  const float least = find_least_visibility (self);

  for (int side = 0; side < 2; side++) {
    bokeh_tiles_clear (&self->reached[side]);
    self->has_side[side] = FALSE;
  }
  for (int index = 0; index < self->n_rows; index++) {
    BokehLightRow *row = &self->rows[index];
    Footprint down[BLOCK];
    int n_kept = 0;

    for (int y = 0; y < BLOCK; y++)
      down[y] = find_footprint (&boosted->grid.y, padding.y + index * BLOCK + y);
    for (BokehLightBlock *block = row->blocks; block < row->blocks + row->n_blocks; block++) {
      if (block->visibility <= least)
        continue;
      take_light (block, block->blur.share * MIN (block->visibility / least - 1, 1));
      subtract_block (self, block, (BokehRows *[]){ boosted, plain }, padding.x + block->x, down);
      row->blocks[n_kept++] = *block;
    }
    row->n_blocks = n_kept;
    mark_reached (self, index);
  }
}

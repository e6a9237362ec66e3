/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/scatter.h"

#include <math.h>

#define BLOCK BOKEH_LIGHT_BLOCK
#define GREEN 1

/* The sums hold this many times the brightest light, since discs of different sizes overlap. */
#define HEADROOM 4

/* The discs on one side of the focus. */
typedef struct {
  BokehScattered *ring, *sums;
  int next_row;    /* The row that the sums are about to reach, or -1 before the first. */
  int next_blocks; /* The first row of blocks whose lights are not in the ring yet. */
} Accumulator;

typedef struct {
  BokehRows rows;
  const BokehLights *lights;
  BokehRows *blurred, *radii, *near_cover;
  int sharpness;

  Accumulator sides[2];
  int n_ring_rows;
  gssize ring_stride;
  BokehScattered **targets; /* For the row of blocks at hand, the ring's row for each offset. */
  float *insets;
  float unit;

  BokehSprite vignetted; /* The cat's eye of the block at hand. */
  float *scratch;
} Scatterer;

static BokehScattered *
ring_row (const Scatterer *self, const Accumulator *side, int y)
{
  return side->ring + y % self->n_ring_rows * self->ring_stride + self->lights->reach_x;
}

static const BokehSprite *
choose_sprite (Scatterer *self, const BokehLightBlock *block, int top, gboolean is_green)
{
  const BokehLights *lights = self->lights;
  const BokehFormat *format = lights->light->format;
  gboolean is_near = block->blur.radius < 0;
  int size = is_green ? bokeh_sprites_find (
                 lights->sprites, fabsf (block->blur.radius) * lights->green_scales[is_near])
                      : block->size;

  if (lights->cat_eye == 0)
    return &lights->sprites->sizes[size].sides[is_near];

  double unit = 2 / hypot (format->width * format->pixel_aspect, format->frame_height);
  BokehPoint place = { (block->x + (BLOCK - format->width) / 2.0) * unit * format->pixel_aspect,
    (top + (BLOCK - format->height) / 2.0) * unit * format->row_height };

  bokeh_sprite_vignette (
      &self->vignetted, lights->sprites, size, is_near, place, lights->cat_eye, self->scratch);
  return &self->vignetted;
}

/* Scatters the colours of a block that have their bit in `colours`. */
static void
splat_block (
    const Scatterer *self, const BokehLightBlock *block, const BokehSprite *sprite, guint colours)
{
  const BokehWorkingKernels *kernels = bokeh_working_kernels (self->rows.kernels);
  const float scale = 1 / (MAX (sprite->area, 1) * self->unit),
              per_radius = BOKEH_UNIT_SPRITE_RADIUS / fabsf (block->blur.radius);

  for (int i = 0; i < BOKEH_LIGHT_BLOCK_PIXELS; i++) {
    BokehScattered light = { 0 };

    if (!bokeh_light_block_has (block, i))
      continue;
    for (int c = 0; c < 3; c++) {
      light.channels[c] = colours >> c & 1 ? (guint32) (block->colours[c][i] * scale + 0.5F) : 0;
      light.channels[3] += light.channels[c];
    }
    light.channels[3] = (guint32) ((float) light.channels[3] * per_radius + 0.5F);
    kernels->splat (self->targets + self->lights->reach_y + i / BLOCK, block->x + i % BLOCK, &light,
        sprite->taps, sprite->n_taps);
  }
}

/* Taps above row `first` go into that row, where the sums start. */
static void
splat_blocks (Scatterer *self, gboolean is_near, int index, int first)
{
  const BokehLights *lights = self->lights;
  const BokehLightRow *row = &lights->rows[index];
  const guint green = lights->green_scales[0] != 1 ? 1U << GREEN : 0;

  for (int i = 0; row->n_blocks > 0 && i < BLOCK + 2 * lights->reach_y; i++)
    self->targets[i] =
        ring_row (self, &self->sides[is_near], MAX (index * BLOCK - lights->reach_y + i, first));
  for (const BokehLightBlock *block = row->blocks; block < row->blocks + row->n_blocks; block++) {
    if ((block->blur.radius < 0) != is_near)
      continue;
    splat_block (self, block, choose_sprite (self, block, index * BLOCK, FALSE), ~green);
    if (green)
      splat_block (self, block, choose_sprite (self, block, index * BLOCK, TRUE), green);
  }
}

/* Brings the ring up to row `y`. It starts afresh unless that follows on from the row before. */
static void
advance (Scatterer *self, gboolean is_near, int y)
{
  const BokehLights *lights = self->lights;
  Accumulator *side = &self->sides[is_near];

  if (y != side->next_row) {
    memset (side->ring, 0, (self->n_ring_rows + 1) * self->ring_stride * sizeof *side->ring);
    side->next_blocks = MAX (y - lights->reach_y + 1, 0) / BLOCK;
  }
  for (; side->next_blocks < lights->n_rows && side->next_blocks * BLOCK - lights->reach_y <= y;
       side->next_blocks++)
    splat_blocks (self, is_near, side->next_blocks, y);
  side->next_row = y + 1;
}

static void
add_side (Scatterer *self, gboolean is_near, int y, const BokehRow *out)
{
  const BokehLights *lights = self->lights;
  const BokehFormat *format = lights->light->format;
  BokehOccluders occluders = { .sharpness = out->plane[self->sharpness] };
  BokehScatterRow row = { .sums = self->sides[is_near].sums,
    .differences = ring_row (self, &self->sides[is_near], y),
    .unit = self->unit,
    .occluders = self->radii && !is_near ? &occluders : NULL,
    .insets = self->insets,
    .row_inset = lights->extends
        ? BOKEH_MAX_SIZE
        : ((float) MIN (y, format->height - 1 - y) + 0.5F) * (float) format->row_height };

  advance (self, is_near, y);
  for (BokehRun run = { 0 };
       bokeh_tiles_next_run (&lights->reached[is_near], y, 1, format->width, &run);) {
    if (self->radii && !is_near) {
      occluders.radii = bokeh_rows_get (self->radii, y).plane[0];
      occluders.near_cover =
          self->near_cover ? bokeh_rows_get (self->near_cover, y).plane[0] : NULL;
    }
    bokeh_working_kernels (self->rows.kernels)
        ->resolve (bokeh_row_planes (out, 0, lights->light->n_colours), &row, run.x, run.n);
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Scatterer *self = (Scatterer *) rows;

  bokeh_rows_read (self->blurred, y, out);
  for (int is_near = 0; is_near < 2; is_near++) {
    if (self->lights->has_side[is_near])
      add_side (self, is_near, y, out);
  }
}

static gboolean
allocate (Scatterer *self, BokehArena *arena)
{
  const BokehLights *lights = self->lights;
  const BokehSprites *sprites = lights->sprites;
  gsize n_cells =
      lights->cat_eye > 0 ? bokeh_sprite_count_cells (&sprites->sizes[sprites->n_sizes - 1]) : 1;

  /* The ring is as small as the largest radius allows, so that it stays in the cache. */
  self->n_ring_rows = 2 * lights->reach_y + BLOCK;
  self->ring_stride = (gssize) bokeh_row_stride (BOKEH_SCATTER_CHANNELS
                          * (self->rows.grid.x.count + BOKEH_VECTOR + 2 * lights->reach_x))
      / BOKEH_SCATTER_CHANNELS;
  for (int is_near = 0; is_near < 2; is_near++) {
    Accumulator *side = &self->sides[is_near];

    side->next_row = -1;
    if (!lights->has_side[is_near])
      continue;
    if (!(side->ring = bokeh_arena_alloc (
              arena, (self->n_ring_rows + 1) * self->ring_stride, sizeof *side->ring)))
      return FALSE;
    side->sums = side->ring + self->n_ring_rows * self->ring_stride;
  }
  self->vignetted.taps = bokeh_arena_new (arena, BokehTap, n_cells);
  self->scratch = bokeh_arena_new (arena, float, n_cells);
  self->targets = bokeh_arena_new (arena, BokehScattered *, self->n_ring_rows);
  self->insets = bokeh_row_new (arena, self->rows.grid.x.count);
  return self->vignetted.taps && self->scratch && self->targets && self->insets;
}

BokehRows *
bokeh_scatter_open (BokehWorkspace *space, const BokehLights *lights, BokehRows *blurred,
    BokehRows *radii, BokehRows *near_cover, int sharpness)
{
  if (!blurred || !lights || !(lights->has_side[0] || lights->has_side[1]))
    return blurred;

  Scatterer *self =
      bokeh_rows_new (space, sizeof *self, produce, &blurred->grid, blurred->n_planes);
  if (!self)
    return NULL;
  self->rows.wanted = blurred->wanted;
  self->lights = lights;
  self->blurred = blurred;
  self->radii = radii;
  self->near_cover = near_cover;
  self->sharpness = sharpness;
  /* The fourth channel adds up three. */
  self->unit = (float) (lights->light->range.peak * HEADROOM * 3 / G_MAXINT32);
  if (!allocate (self, &space->arena))
    return NULL;

  const BokehPoint radii_of_any = lights->sprites->sizes[lights->sprites->n_sizes - 1].radii;
  int width = self->rows.grid.x.count;
  float squeeze = (float) (radii_of_any.y * lights->light->format->row_height / radii_of_any.x);
  for (int x = 0; x < bokeh_whole_blocks (width); x++)
    self->insets[x] = lights->extends || x >= width
        ? BOKEH_MAX_SIZE
        : ((float) MIN (x, width - 1 - x) + 0.5F) * squeeze;
  return &self->rows;
}

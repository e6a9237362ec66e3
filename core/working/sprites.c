/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/sprites.h"

#include "aperture/character.h"
#include "methods/geometry.h"

#include <math.h>
#include <string.h>

/* Sizes lie an eighth of a pixel apart, and from EVEN_SIZES on 2% apart. A disc that grows then
 * shows no steps. */
#define SIZE_STEP 0.125
#define SIZE_GROWTH 1.02
#define EVEN_SIZES 34
#define LARGEST_EVEN_SIZE (BOKEH_SMALLEST_SPRITE + EVEN_SIZES * SIZE_STEP)

/* Weights are rounded to so many levels. A flat shape needs them only to antialias its rim. */
#define FLAT_LEVELS 12
#define SHADED_LEVELS 64

static double
radius_of (int size)
{
  return size <= EVEN_SIZES ? BOKEH_SMALLEST_SPRITE + size * SIZE_STEP
                            : LARGEST_EVEN_SIZE * pow (SIZE_GROWTH, size - EVEN_SIZES);
}

static int
size_of (float radius)
{
  float size = radius <= LARGEST_EVEN_SIZE
      ? (radius - (float) BOKEH_SMALLEST_SPRITE) / (float) SIZE_STEP
      : EVEN_SIZES + logf (radius / (float) LARGEST_EVEN_SIZE) / logf ((float) SIZE_GROWTH);

  return CLAMP ((int) (size + 0.5F), 0, BOKEH_SPRITE_SIZES - 1);
}

int
bokeh_sprites_find (const BokehSprites *self, float radius)
{
  int size = size_of (radius);

  return MIN (size, self->n_sizes - 1);
}

/* Lists the steps down each column of `weights`, which are in levels and whose middle lies at
 * `centre`. They are a raster's, so a light behind the focus takes them turned by 180 degrees.
 * With no room for taps, it only counts them. */
static void
list_taps (BokehSprite *sprite, const BokehSpriteSize *size, const float *weights, float n_levels,
    const int centre[2], gboolean is_near)
{
  const int width = 2 * size->half_width + 1, height = 2 * size->half_height + 1;
  int n_taps = 0, area = 0;

  /* The first row is all zeros, and so is the one after the last. */
  for (int y = 1; y <= height; y++) {
    const float *row = weights + (gssize) y * width;

    for (int x = 0; x < width; x++) {
      int level = (int) (row[x] * n_levels + 0.5F),
          step = level - (int) (row[x - width] * n_levels + 0.5F);
      int dx = x - size->half_width + centre[0], dy = y - size->half_height + centre[1];

      area += level;
      if (step != 0 && sprite->taps)
        sprite->taps[n_taps] = is_near ? (BokehTap){ (gint16) dx, (gint16) dy, step }
                                       : (BokehTap){ (gint16) -dx, (gint16) (1 - dy), -step };
      n_taps += step != 0;
    }
  }
  sprite->n_taps = n_taps;
  sprite->area = (float) area;
}

static gboolean
copy_raster (BokehSpriteSize *size, BokehArena *arena, const BokehRaster *raster)
{
  double largest = 0;

  /* Moving the shape by part of a pixel reads one more cell on each side. */
  size->half_width = raster->reach_x + 2;
  size->half_height = raster->reach_y + 2;
  if (!(size->weights = bokeh_arena_new (arena, float, bokeh_sprite_count_cells (size) + 1)))
    return FALSE;
  for (gsize i = 0; i < bokeh_raster_size (raster); i++)
    largest = MAX (largest, raster->weights[i]);
  for (int dy = -raster->reach_y; dy <= raster->reach_y; dy++) {
    float *row = size->weights + (gssize) (dy + size->half_height) * (2 * size->half_width + 1)
        + size->half_width;

    for (int dx = -raster->reach_x; dx <= raster->reach_x; dx++)
      row[dx] = (float) (MAX (*bokeh_raster_at (raster, dx, dy), 0) / largest);
  }
  return TRUE;
}

static gboolean
draw_size (BokehSprites *self, BokehSpriteSize *size, const BokehAperture *aperture)
{
  BokehRaster raster;

  if (!bokeh_aperture_draw (aperture, &self->arena, &raster)
      || !copy_raster (size, &self->arena, &raster))
    return FALSE;
  size->radii = (BokehPoint){ aperture->radius_x, aperture->radius_y };
  /* A cat's eye moves the aperture by up to three quarters of its radius. */
  size->reach_x = MAX (size->half_width, (int) ceil (self->extent * size->radii.x) + 2) + 1;
  size->reach_y = MAX (size->half_height, (int) ceil (self->extent * size->radii.y) + 2) + 1;
  for (int is_near = 0; is_near < 2; is_near++) {
    BokehSprite *sprite = &size->sides[is_near];

    *sprite = (BokehSprite){ 0 };
    list_taps (sprite, size, size->weights, (float) self->n_levels, (int[2]){ 0 }, is_near);
    if (!(sprite->taps = bokeh_arena_new (&self->arena, BokehTap, sprite->n_taps)))
      return FALSE;
    list_taps (sprite, size, size->weights, (float) self->n_levels, (int[2]){ 0 }, is_near);
  }
  return TRUE;
}

/* A profile or a picture may be a new one at the same address, so it never counts as the same. */
static gboolean
is_same_shape (const BokehSettings *a, const BokehSettings *b)
{
  return a->shape == b->shape && a->shape != BOKEH_SHAPE_PROFILE && a->shape != BOKEH_SHAPE_IMAGE
      && a->blades == b->blades && a->roundness == b->roundness && a->rotation == b->rotation
      && a->aspect == b->aspect;
}

gboolean
bokeh_sprites_prepare (BokehSprites *self, const BokehFormat *frame, const BokehSettings *settings,
    int step, double radius)
{
  gboolean is_shaded =
      settings->shape == BOKEH_SHAPE_PROFILE || settings->shape == BOKEH_SHAPE_IMAGE;

  g_assert (!bokeh_shape_is_phased (settings->shape));
  if (step != self->step || !is_same_shape (&self->shape, settings)) {
    bokeh_arena_rewind (&self->arena);
    self->shape = *settings;
    self->step = step;
    self->extent = bokeh_aperture_extent (settings);
    self->n_levels = is_shaded ? SHADED_LEVELS : FLAT_LEVELS;
    self->n_sizes = 0;
  }
  for (; self->n_sizes <= size_of ((float) radius); self->n_sizes++) {
    BokehAperture aperture =
        bokeh_aperture_for (frame, settings, radius_of (self->n_sizes) * step, step, step);

    if (!draw_size (self, &self->sizes[self->n_sizes], &aperture))
      return FALSE;
  }
  return TRUE;
}

/* The barrel of a cat's eye, in the cells of a sprite's weights. */
typedef struct {
  float x, y;         /* Its centre. */
  float per_x, per_y; /* The inverse of its radii. */
  float rim;          /* Pixels in one radius, which is how steep its antialiased rim is. */
} Barrel;

/* Moves one row of the aperture by part of a pixel, bilinearly, and clips it by the barrel. */
static void
vignette_row (float *restrict dst, const float *src, int width, const float part[2],
    const Barrel *barrel, int y)
{
  const float v = ((float) y - barrel->y) * barrel->per_y, across = part[0], down = part[1];

  for (int x = 0; x < width - 1; x++) {
    float u = ((float) x - barrel->x) * barrel->per_x,
          inside = 0.5F + (1 - sqrtf (u * u + v * v)) * barrel->rim,
          above = src[x] + (src[x + 1] - src[x]) * across,
          below = src[x + width] + (src[x + width + 1] - src[x + width]) * across;

    inside = inside > 0 ? inside : 0;
    dst[x] = (above + (below - above) * down) * (inside < 1 ? inside : 1);
  }
  dst[width - 1] = 0;
}

void
bokeh_sprite_vignette (BokehSprite *sprite, const BokehSprites *self, int index, gboolean is_near,
    BokehPoint place, double cat_eye, float *scratch)
{
  const BokehSpriteSize *size = &self->sizes[index];
  const int width = 2 * size->half_width + 1, height = 2 * size->half_height + 1;
  double apart = cat_eye * hypot (place.x, place.y),
         opening = 1 + (self->extent - 1) * MAX (1 - apart / BOKEH_BARREL_CLOSED, 0);
  BokehPoint shift = { cat_eye / 2 * place.x * size->radii.x,
    cat_eye / 2 * place.y * size->radii.y };
  /* The aperture moves by `-shift` and the barrel by `shift`; see aperture/character.h. */
  const int centre[] = { -(int) floor (shift.x), -(int) floor (shift.y) };
  const float part[] = { (float) (shift.x + centre[0]), (float) (shift.y + centre[1]) };
  const Barrel barrel = { .x = (float) (size->half_width - centre[0] + shift.x),
    .y = (float) (size->half_height - centre[1] + shift.y),
    .per_x = (float) (1 / (opening * size->radii.x)),
    .per_y = (float) (1 / (opening * size->radii.y)),
    .rim = (float) (opening * sqrt (size->radii.x * size->radii.y)) };

  for (gssize y = 0; y < height; y++)
    vignette_row (scratch + y * width, size->weights + y * width, width, part, &barrel, (int) y);
  memset (scratch + (gssize) height * width, 0, width * sizeof *scratch);
  list_taps (sprite, size, scratch, (float) self->n_levels, centre, is_near);
}

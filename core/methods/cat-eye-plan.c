/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "aperture/character.h"
#include "aperture/phased.h"
#include "methods/cat-eye.h"

#include <math.h>

/* Neighbouring weights count as equal within this share. */
#define TOLERANCE 1e-6

/* Padding lies further out than the corners, but aperture and barrel must not part. */
#define FARTHEST 1.25

/* A side, however much of it is padding. */
#define MOST_CELLS 16.0

/* Moving a drawing by part of a sample softens its rim, so a small aperture is drawn finer. */
#define FINENESS 3
#define LARGEST_FINE_RADIUS 40

typedef struct {
  const BokehGeometry *geometry;
  BokehRaster aperture; /* each weight is that of a whole sample around its cell */
  int fineness;
  double extent; /* of the aperture, in radii */
} Drawing;

static double
sample (const BokehRaster *raster, double x, double y)
{
  int left = (int) floor (x), top = (int) floor (y);
  double sum = 0;

  for (int j = MAX (top, -raster->reach_y); j <= MIN (top + 1, raster->reach_y); j++) {
    for (int i = MAX (left, -raster->reach_x); i <= MIN (left + 1, raster->reach_x); i++)
      sum += *bokeh_raster_at (raster, i, j) * (1 - fabs (x - i)) * (1 - fabs (y - j));
  }
  return sum;
}

static gboolean
draw_aperture (Drawing *drawing, BokehArena *arena)
{
  BokehAperture aperture = drawing->geometry->aperture;
  BokehRaster fine, *whole = &drawing->aperture;

  if (bokeh_shape_is_phased (aperture.settings->shape)) {
    BokehPhasedSet set = bokeh_phased_for (&aperture);

    return bokeh_phased_draw (&set, &aperture, arena, whole);
  }
  if (MAX (aperture.radius_x, aperture.radius_y) > LARGEST_FINE_RADIUS)
    return bokeh_aperture_draw (&aperture, arena, whole);

  drawing->fineness = FINENESS;
  aperture.radius_x *= FINENESS;
  aperture.radius_y *= FINENESS;
  if (!bokeh_aperture_draw (&aperture, arena, &fine)
      || !bokeh_raster_init (whole, arena, fine.reach_x + 1, fine.reach_y + 1))
    return FALSE;
  for (int dy = -fine.reach_y; dy <= fine.reach_y; dy++) {
    for (int dx = -fine.reach_x; dx <= fine.reach_x; dx++) {
      for (int k = 0; k < FINENESS * FINENESS; k++)
        *bokeh_raster_at (whole, dx + k % FINENESS - 1, dy + k / FINENESS - 1) +=
            *bokeh_raster_at (&fine, dx, dy);
    }
  }
  return TRUE;
}

/* The share of the sample at (x, y) that lies in a circle of `size` radii. */
static double
inside_circle (const BokehAperture *aperture, double x, double y, double size)
{
  double u = x / aperture->radius_x, v = y / aperture->radius_y, distance = sqrt (u * u + v * v);
  double slope = sqrt (pow (u / aperture->radius_x, 2) + pow (v / aperture->radius_y, 2));

  return slope > 0 ? CLAMP (0.5 + (size - distance) * distance / slope, 0, 1) : 1;
}

/* What the sample that is (dx, dy) from (x, y) gives to the result there. */
static double
weigh (const Drawing *drawing, int x, int y, int dx, int dy)
{
  const BokehGeometry *geometry = drawing->geometry;
  const BokehAperture *aperture = &geometry->aperture;
  BokehPoint place = { geometry->place.first.x + (x + dx) * geometry->place.step.x,
    geometry->place.first.y + (y + dy) * geometry->place.step.y };
  double distance = sqrt (place.x * place.x + place.y * place.y),
         half = aperture->settings->cat_eye / 2 / MAX (distance / FARTHEST, 1);
  BokehPoint shift = { half * place.x * aperture->radius_x, half * place.y * aperture->radius_y };
  double size = 1 + (drawing->extent - 1) * MAX (1 - 2 * half * distance / BOKEH_BARREL_CLOSED, 0);
  double barrel = inside_circle (aperture, dx - shift.x, dy - shift.y, size);

  /* Where two soft rims cross the same sample, the inner one alone counts. */
  if (barrel > 0 && barrel < 1)
    barrel /= MAX (barrel, inside_circle (aperture, dx + shift.x, dy + shift.y, drawing->extent));
  return barrel > 0 ? barrel
          * sample (&drawing->aperture, drawing->fineness * (dx + shift.x),
              drawing->fineness * (dy + shift.y))
                    : 0;
}

static void
draw (const Drawing *drawing, int x, int y, BokehRaster *shape)
{
  for (int dy = -shape->reach_y; dy <= shape->reach_y; dy++) {
    for (int dx = -shape->reach_x; dx <= shape->reach_x; dx++)
      *bokeh_raster_at (shape, dx, dy) = weigh (drawing, x, y, dx, dy);
  }
  bokeh_raster_normalise (shape);
}

/* How many samples from `dx` on have the same weights, or 0 if that one has none. */
static int
measure_run (const BokehRaster *const corners[4], int dx, int dy)
{
  int length = corners[0]->reach_x + 1 - dx;
  gboolean is_lit = FALSE;

  for (int c = 0; c < 4; c++) {
    const double *weights = bokeh_raster_at (corners[c], dx, dy);
    int same = 1;

    is_lit |= fabs (weights[0]) * (double) bokeh_raster_size (corners[c]) > TOLERANCE;
    while (same < length && fabs (weights[same] - weights[0]) <= TOLERANCE * fabs (weights[0]))
      same++;
    length = same;
  }
  return is_lit ? length : 0;
}

/* Only counts the taps, unless the cell has room for them. */
static void
list_taps (BokehCatEyes *self, BokehEyeCell *cell, const BokehRaster *const corners[4])
{
  cell->count = 0;
  for (int dy = -corners[0]->reach_y; dy <= corners[0]->reach_y; dy++) {
    for (int dx = -corners[0]->reach_x, length = 0, taken; dx <= corners[0]->reach_x;
         dx += taken, length -= taken) {
      int table = 0;

      length = length > 0 ? length : measure_run (corners, dx, dy);
      for (taken = 1; table + 1 < BOKEH_RUN_TABLES && taken * BOKEH_RUN_GROWTH <= length; table++)
        taken *= BOKEH_RUN_GROWTH;
      for (int c = 0; length > 0 && cell->taps && c < 4; c++) {
        cell->taps[cell->count] = (BokehRunTap){ (gint16) dx, (gint16) dy, (gint16) table };
        cell->weights[c / 2][c % 2][cell->count] = (float) *bokeh_raster_at (corners[c], dx, dy);
      }
      cell->count += length > 0;
      self->n_tables = MAX (self->n_tables, table + 1);
    }
  }
}

static gboolean
fill_cell (
    BokehCatEyes *self, BokehArena *arena, BokehEyeCell *cell, const BokehRaster *const corners[4])
{
  list_taps (self, cell, corners);

  /* Kernels read on to the end of a block. */
  float *weights = bokeh_arena_new (arena, float, (gsize) 4 * cell->count + BOKEH_BLOCK);
  if (!weights || !(cell->taps = bokeh_arena_new (arena, BokehRunTap, cell->count + 1)))
    return FALSE;
  for (gssize c = 0; c < 4; c++)
    cell->weights[c / 2][c % 2] = weights + c * cell->count;
  list_taps (self, cell, corners);
  self->most_taps = MAX (self->most_taps, cell->count);
  return TRUE;
}

/* A blur as large as the frame needs few cells, and could not afford to draw many. */
static int
choose_cell_size (double step, int count, double radius, int multiple)
{
  double least = fmax (fmax (count / MOST_CELLS, radius / 2), 2),
         size = fmin (fmax (BOKEH_CAT_EYE_SPACING / fabs (step), least), MAX (count, 2));

  return size < multiple ? (int) size : multiple * (int) lrint (size / multiple);
}

BokehFilter *
bokeh_cat_eye_filter_new (BokehArena *arena, const BokehGeometry *geometry)
{
  const BokehGrid *grid = &geometry->grid;
  Drawing drawing = { .geometry = geometry,
    .fineness = 1,
    .extent = bokeh_aperture_extent (geometry->aperture.settings) };
  int width = choose_cell_size (
          geometry->place.step.x, grid->x.count, geometry->aperture.radius_x, BOKEH_VECTOR),
      height =
          choose_cell_size (geometry->place.step.y, grid->y.count, geometry->aperture.radius_y, 1);
  int n_across = (grid->x.count + width - 1) / width,
      n_down = (grid->y.count + height - 1) / height;
  BokehCatEyes *self = bokeh_arena_new (arena, BokehCatEyes, 1);
  BokehEyeCell *cells = bokeh_arena_new (arena, BokehEyeCell, (gsize) n_across * n_down);
  BokehRaster *shapes =
      bokeh_arena_new (arena, BokehRaster, n_down + 3); /* the latest, down each column in turn */

  if (!self || !cells || !shapes || !draw_aperture (&drawing, arena))
    return NULL;
  for (int i = 0; i < n_down + 3; i++) {
    if (!bokeh_raster_init (&shapes[i], arena,
            MIN (drawing.extent * geometry->aperture.radius_x, grid->x.count),
            MIN (drawing.extent * geometry->aperture.radius_y, grid->y.count)))
      return NULL;
  }
  *self = (BokehCatEyes){ { shapes->reach_x, shapes->reach_y, bokeh_cat_eyes_open, NULL,
                              "cat's eyes", TRUE },
    cells, width, height, n_across, n_down, 1, 1 };

  for (int node = 0; node < (n_across + 1) * (n_down + 1); node++) {
    int column = node / (n_down + 1), row = node % (n_down + 1), n_kept = n_down + 3;
    const BokehRaster *const corners[] = { &shapes[(node + 1) % n_kept],
      &shapes[(node + n_kept - 1) % n_kept], &shapes[(node + 2) % n_kept], &shapes[node % n_kept] };

    draw (&drawing, column * width, row * height, &shapes[node % n_kept]);
    if (column > 0 && row > 0
        && !fill_cell (self, arena, &cells[(row - 1) * n_across + column - 1], corners))
      return NULL;
  }
  return &self->filter;
}

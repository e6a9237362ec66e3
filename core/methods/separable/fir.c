/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/separable/filters.h"

#include <string.h>

/* Columns at a time, so that the rows are still in the cache for the next factor. */
#define TILE 128

/* The taps of every factor along one axis. */
typedef struct {
  int reach, length;
  float *taps;
  double sums[BOKEH_MAX_FACTORS];
} Taps;

typedef struct {
  BokehFilter filter;
  int count;
  Taps across, down;
} FirFilter;

typedef struct {
  BokehRows rows;
  const FirFilter *filter;
  BokehRows *source;
  BokehPlane lines;      /* each factor's vertical result, between zeros */
  const float **inputs;  /* the rows under the vertical taps */
  const float **shifted; /* the lines under the horizontal ones */
} FirRows;

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  FirRows *self = (FirRows *) rows;
  const Taps *across = &self->filter->across, *down = &self->filter->down;
  int width = rows->grid.x.count, count = self->filter->count;
  int top = MAX (y - down->reach, 0), n_rows = MIN (y + down->reach + 1, rows->grid.y.count) - top;

  for (int p = 0; p < rows->n_planes; p++) {
    for (int i = 0; i < n_rows; i++)
      self->inputs[i] = bokeh_rows_get (self->source, top + i).plane[p];

    for (int x = 0; x < width; x += TILE) {
      for (int k = 0; k < count; k++) {
        rows->kernels->weighted_sum (bokeh_plane_row (&self->lines, k) + across->reach + x,
            self->inputs, down->taps + (gssize) k * down->length + top - y + down->reach, n_rows,
            MIN (TILE, width - x));
      }
      for (int i = 0; x + TILE < width && i < n_rows; i++)
        self->inputs[i] += TILE;
    }

    for (int k = 0; k < count; k++)
      memset (bokeh_plane_row (&self->lines, k) + across->reach + width, 0,
          BOKEH_BLOCK * sizeof (float));
    rows->kernels->weighted_sum (
        out->plane[p], self->shifted, across->taps, count * across->length, width);
  }
}

static BokehRows *
open_filter (const BokehFilter *filter, BokehWorkspace *space, BokehRows *source, BokehRange range)
{
  const FirFilter *fir = (const FirFilter *) filter;
  int length = fir->across.length;

  if (!bokeh_rows_keep (source, space, fir->down.length))
    return NULL;

  FirRows *self = bokeh_rows_new (space, sizeof *self, produce, &source->grid, source->n_planes);
  if (!self)
    return NULL;
  self->filter = fir;
  self->source = source;
  self->lines = bokeh_plane_new (&space->arena, source->grid.x.count + length, fir->count);
  self->inputs = bokeh_arena_new (&space->arena, const float *, fir->down.length);
  self->shifted = bokeh_arena_new (&space->arena, const float *, fir->count *length);
  if (!self->lines.samples || !self->inputs || !self->shifted)
    return NULL;
  for (int i = 0; i < fir->count * length; i++)
    self->shifted[i] = bokeh_plane_row (&self->lines, i / length) + i % length;
  return &self->rows;
}

static gboolean
sample_taps (
    Taps *taps, BokehArena *arena, const BokehFactors *factors, double radius, int n_samples)
{
  taps->reach = MIN (bokeh_phased_reach (factors->set, radius), n_samples - 1);
  taps->length = 2 * taps->reach + 1;
  taps->taps = bokeh_arena_new (arena, float, factors->count * taps->length);

  for (int i = 0; taps->taps && i < taps->length; i++) {
    double values[BOKEH_MAX_FACTORS];

    bokeh_factors_at (factors, (i - taps->reach) * factors->set->radius / radius, values);
    for (int k = 0; k < factors->count; k++) {
      taps->taps[k * taps->length + i] = (float) values[k];
      taps->sums[k] += values[k];
    }
  }
  return taps->taps != NULL;
}

BokehFilter *
bokeh_fir_filter_new (BokehArena *arena, const BokehFactors *factors, const BokehAperture *aperture,
    const BokehGrid *grid)
{
  FirFilter *self = bokeh_arena_new (arena, FirFilter, 1);
  double total = 0;

  if (!self || !sample_taps (&self->across, arena, factors, aperture->radius_x, grid->x.count)
      || !sample_taps (&self->down, arena, factors, aperture->radius_y, grid->y.count))
    return NULL;
  self->filter =
      (BokehFilter){ self->across.reach, self->down.reach, open_filter, NULL, "fir", FALSE };
  self->count = factors->count;

  for (int k = 0; k < self->count; k++)
    total += factors->weights[k] * self->across.sums[k] * self->down.sums[k];

  /* A profile can be dark on all of the few samples that a tiny radius or frame leaves. With no
   * weight at all, the picture stays as it is. */
  for (int i = 0; i < self->count * self->down.length; i++)
    self->down.taps[i] *=
        total > 0.1 ? (float) (factors->weights[i / self->down.length] / total) : 0;
  return &self->filter;
}

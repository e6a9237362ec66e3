/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/sifter.h"

#include "resample/taps.h"

#include <string.h>

/* Blocks that go through the first-level cache together. */
#define LONGEST_RUN 6

typedef struct {
  BokehRows rows;
  BokehRows *source;
  BokehRamp share;
  float least;
  BokehTaps across; /* of sample 0 */
  BokehPlane sifted;
} Sifter;

/* Source samples `x` to `x + n - 1` go into their half. The ones before are in the margin, and a
 * run that `ends` is followed by zeros. */
static void
sift_run (const Sifter *self, BokehSieve sieve, const BokehRow *out, int x, int n, gboolean ends)
{
  const BokehKernels *kernels = self->rows.kernels;
  int lead = -self->across.first,
      count = ends ? MIN ((n + lead + 1) / 2, self->rows.grid.x.count - x / 2) : n / 2;

  for (int k = 0; k < BOKEH_SIEVE_ROWS; k++) {
    sieve.rows[k].first += x;
    sieve.radii[k] += x;
  }
  kernels->sift (
      (BokehPlanes){ self->sifted.samples, self->sifted.stride, self->rows.n_planes }, &sieve, n);

  for (int p = 0; p < self->rows.n_planes; p++) {
    float *row = bokeh_plane_row (&self->sifted, p);

    memset (row + n, 0, 4 * sizeof (float));
    kernels->halve_row (out->plane[p] + x / 2, row - lead, self->across.weights, count);
    memcpy (row - 4, row + (ends ? n : n - 4), 4 * sizeof (float));
  }
}

static void
clear (const Sifter *self, const BokehRow *out, int first, int end)
{
  for (int p = 0; first < end && p < self->rows.n_planes; p++)
    memset (out->plane[p] + first, 0, (end - first) * sizeof (float));
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Sifter *self = (const Sifter *) rows;
  const BokehGrid *from = &self->source->grid;
  const BokehRadii wanted = bokeh_ramp_radii (self->share), *bounds[BOKEH_SIEVE_ROWS];
  int n_blocks = (int) bokeh_whole_blocks (from->x.count) / BOKEH_BLOCK, done = 0;
  BokehSieve sieve = { .share = self->share, .least = self->least };
  gboolean takes[BOKEH_MAX_SIZE / BOKEH_BLOCK + 1];
  BokehTaps taps;

  bokeh_taps_at (&taps, &from->y, &rows->grid.y, y, BOKEH_RESAMPLE_TENT);
  for (int k = 0; k < BOKEH_SIEVE_ROWS; k++) {
    int inside = CLAMP (taps.first + k, 0, from->y.count - 1);
    BokehRow row = bokeh_rows_get (self->source, inside);

    sieve.rows[k] = bokeh_row_planes (&row, 0, rows->n_planes);
    sieve.radii[k] = bokeh_source_radii (self->source, &row);
    sieve.weights[k] = inside == taps.first + k ? taps.weights[k] : 0;
    bounds[k] = bokeh_source_bounds (self->source, &row);
  }
  for (int b = 0; b <= n_blocks; b++) {
    takes[b] = FALSE;
    for (int k = 0; b < n_blocks && k < BOKEH_SIEVE_ROWS; k++)
      takes[b] |= self->least > 0 || bokeh_radii_overlap (bounds[k][b], wanted);
  }

  for (int first = 0, end; first < n_blocks; first = MAX (end, first + 1)) {
    for (end = first; end < first + LONGEST_RUN && takes[end];)
      end++;
    if (end == first)
      continue;

    int x = first * BOKEH_BLOCK, n = MIN (end * BOKEH_BLOCK, from->x.count) - x;
    clear (self, out, done, x / 2);
    sift_run (self, sieve, out, x, n, !takes[end]);
    done = (x + n + (takes[end] ? 0 : 1 - self->across.first)) / 2;
  }
  clear (self, out, done, rows->grid.x.count);
}

BokehRows *
bokeh_sift (BokehWorkspace *space, BokehRows *source, const BokehGrid *half, int n_planes,
    BokehRamp share, float least)
{
  Sifter *self = bokeh_rows_new (space, sizeof *self, produce, half, n_planes);

  if (!self)
    return NULL;
  self->source = source;
  self->share = share;
  self->least = least;
  self->sifted = bokeh_plane_new (&space->arena, LONGEST_RUN * BOKEH_BLOCK, n_planes);
  bokeh_taps_at (&self->across, &source->grid.x, &half->x, 0, BOKEH_RESAMPLE_TENT);
  return self->sifted.samples ? &self->rows : NULL;
}

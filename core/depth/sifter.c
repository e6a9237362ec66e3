/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/sifter.h"

#include "resample/taps.h"

#include <string.h>

/* Samples that go through the first-level cache together. */
#define PIECE (6 * BOKEH_BLOCK)

/* Samples that halving reads on either side of a piece. */
#define HALO 4

struct BokehSifter {
  BokehRows rows;
  BokehRows *source;
  BokehSifting sifting;
  BokehRamp share;
  BokehTaps across;    /* of sample 0 */
  BokehPlanes sifted;  /* a piece */
  BokehPlanes moments; /* halved */
};

/* Makes `count` samples from a piece of the source. The piece before is in the margin. */
static void
sift_piece (const BokehSifter *self, const BokehSieve *sieve, BokehRun piece, int count)
{
  const BokehKernels *kernels = self->rows.kernels;
  BokehPlanes halved = sieve->halved;
  float *radii = halved.first + (sieve->n_light + 1) * halved.stride + piece.x / 2;

  halved.first += piece.x / 2;
  halved.count = sieve->n_light + 1;
  kernels->sift (self->sifted, sieve, piece.x, piece.n);
  for (int p = 0; p < self->sifted.count; p++) {
    float *row = self->sifted.first + p * self->sifted.stride;
    const float *first = row + self->across.first;

    memset (row + piece.n, 0, HALO * sizeof (float));
    if (p < halved.count)
      kernels->halve_row (halved.first + p * halved.stride, first, self->across.weights, count);
    else if (self->sifting == BOKEH_SIFT_NEAREST)
      kernels->halve_by_least (radii, first, count);
    else
      kernels->halve_row (self->moments.first + (p - halved.count) * self->moments.stride, first,
          self->across.weights, count);
    memmove (row - HALO, row + piece.n - HALO, HALO * sizeof (float));
  }
  if (self->sifting == BOKEH_SIFT_MOMENTS)
    kernels->mean_radii (radii, halved, self->moments, count);
}

/* Returns the samples that it made. */
static BokehRun
sift_run (const BokehSifter *self, const BokehSieve *sieve, BokehRun run)
{
  int end = run.x + run.n,
      made_end = MIN ((end + 1 - self->across.first) / 2, self->rows.grid.x.count);

  for (int p = 0; p < self->sifted.count; p++)
    memset (self->sifted.first + p * self->sifted.stride - HALO, 0, HALO * sizeof (float));
  for (int x = run.x; x < end; x += PIECE)
    sift_piece (self, sieve, (BokehRun){ x, MIN (PIECE, end - x) },
        x + PIECE < end ? PIECE / 2 : made_end - x / 2);
  return (BokehRun){ run.x / 2, made_end - run.x / 2 };
}

static void
clear (const BokehSifter *self, const BokehRow *out, const BokehBlocks *stale, int first, int end)
{
  for (BokehRun run = { first, 0 }; bokeh_blocks_next_run (stale, &run, end);) {
    for (int p = 0; p < self->rows.n_planes; p++)
      memset (out->plane[p] + run.x, 0, run.n * sizeof (float));
  }
}

/* Also finds the blocks of the source that have any share. */
static BokehSieve
make_sieve (const BokehSifter *self, int y, const BokehRow *out, BokehBlocks *takes)
{
  const BokehGrid *from = &self->source->grid;
  const BokehAxis *to = &self->rows.grid.y;
  BokehSieve sieve = { .n_light = self->source->n_planes - BOKEH_N_EXTRA_PLANES,
    .is_whole = from->x.step == 1,
    .share = self->share,
    .sifting = self->sifting,
    .halved = bokeh_row_planes (out, 0, self->rows.n_planes) };
  BokehTaps taps;

  /* The box is the middle half of the tent. */
  gboolean is_box = to->step > 2 * from->y.step;
  bokeh_taps_at (&taps, &from->y, to, y, BOKEH_RESAMPLE_TENT);
  for (int k = 0, first = taps.first + (taps.count - BOKEH_SIEVE_ROWS) / 2; k < BOKEH_SIEVE_ROWS;
       k++) {
    int inside = CLAMP (first + k, 0, from->y.count - 1);
    BokehRow row = bokeh_rows_get (self->source, inside);

    sieve.rows[k] = row.plane[0];
    sieve.stride = row.plane[1] - row.plane[0];
    sieve.weights[k] = inside != first + k ? 0 : is_box ? 1.0F / BOKEH_SIEVE_ROWS : taps.weights[k];
    if (self->sifting != BOKEH_SIFT_BACKGROUND)
      bokeh_blocks_add_overlapping (takes, bokeh_source_bounds (self->source, &row),
          bokeh_ramp_radii (self->share), from->x.count);
  }
  if (self->sifting == BOKEH_SIFT_BACKGROUND)
    *takes = bokeh_all_blocks ();
  return sieve;
}

void
bokeh_sifter_overwrite (BokehSifter *self, int y, const BokehRow *out, BokehBlocks *holds)
{
  BokehBlocks takes = { 0 }, stale = *holds;
  BokehSieve sieve = make_sieve (self, y, out, &takes);
  int done = 0;

  *holds = (BokehBlocks){ 0 };
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&takes, &run, self->source->grid.x.count);) {
    clear (self, out, &stale, done, run.x / 2);

    BokehRun made = sift_run (self, &sieve, run);
    bokeh_blocks_add_run (holds, made);
    bokeh_blocks_add_run (&stale, (BokehRun){ made.x, (int) bokeh_whole_blocks (made.n) });
    done = made.x + made.n;
  }
  clear (self, out, &stale, done, (int) bokeh_whole_blocks (self->rows.grid.x.count));
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  BokehBlocks all = bokeh_all_blocks ();
  bokeh_sifter_overwrite ((BokehSifter *) rows, y, out, &all);
}

BokehSifter *
bokeh_sifter_new (BokehWorkspace *space, BokehRows *source, const BokehGrid *grid,
    BokehSifting sifting, BokehRamp share)
{
  int n_light = source->n_planes - BOKEH_N_EXTRA_PLANES,
      n_planes = n_light + 1 + (sifting != BOKEH_SIFT_BACKGROUND),
      n_sifted = bokeh_count_sifted_planes (n_light, sifting);
  BokehPlane scratch = bokeh_plane_new (&space->arena, PIECE, n_sifted + 2);
  BokehSifter *self = bokeh_rows_new (space, sizeof *self, produce, grid, n_planes);

  if (!self || !scratch.samples)
    return NULL;
  self->source = source;
  self->share = share;
  self->sifting = sifting;
  self->sifted = (BokehPlanes){ scratch.samples, scratch.stride, n_sifted };
  self->moments = (BokehPlanes){ bokeh_plane_row (&scratch, n_sifted), scratch.stride, 2 };
  bokeh_taps_at (&self->across, &source->grid.x, &grid->x, 0, BOKEH_RESAMPLE_TENT);
  return self;
}

BokehRows *
bokeh_sifter_rows (BokehSifter *sifter)
{
  return (BokehRows *) sifter;
}

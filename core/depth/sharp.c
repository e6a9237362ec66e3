/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/sharp.h"

#include "depth/stack.h"
#include "depth/veil.h"
#include "resample/resample.h"

#include <string.h>

/* What a pixel counts for by itself, in case nothing else reaches it. */
#define OWN_WEIGHT 1e-7F

/* A ramp this steep is a step. */
#define STEEP 1e4F

enum {
  SHARE_ROW,
  SPARE_ROW,
  ONES_ROW,
  N_SCRATCH_ROWS
};

typedef struct {
  BokehRows rows;
  const BokehRung *rung;
  BokehRows *source, *blurred;
  BokehVeil *veil;
  float *scratch[N_SCRATCH_ROWS];
} Sharpener;

static const float *
find_least_around (const Sharpener *self, int y, BokehRun run)
{
  const float *radii[3];

  for (int k = 0; k < 3; k++) {
    BokehRow row = bokeh_rows_get (self->source, CLAMP (y - 1 + k, 0, self->rows.grid.y.count - 1));

    radii[k] = bokeh_source_radii (self->source, &row) + run.x;
  }
  self->rows.kernels->least_around (self->scratch[SPARE_ROW], radii, run.n);
  return self->scratch[SPARE_ROW];
}

static void
produce_inserted (BokehRows *rows, int y, const BokehRow *out)
{
  const Sharpener *self = (const Sharpener *) rows;
  int width = rows->grid.x.count, n_light = rows->n_planes - 1;
  float *kept = out->plane[n_light];
  BokehBlocks blocks = { 0 };

  bokeh_rows_read (self->blurred, y, out);
  memset (kept, 0, width * sizeof (float));

  BokehRow own = bokeh_rows_get (self->source, y);
  bokeh_blocks_add_overlapping (
      &blocks, bokeh_source_bounds (self->source, &own), self->rung->radii, width);
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&blocks, &run, width);) {
    /* Behind a pixel that is partly foreground, the best guess is that pixel. */
    BokehInsertion insertion = { bokeh_row_planes (&own, run.x, n_light),
      bokeh_veil_get (self->veil, y, run), bokeh_source_radii (self->source, &own) + run.x,
      find_least_around (self, y, run), self->rung->radii.least, self->rung->behind };

    bokeh_source_decode (self->source, y, run);
    rows->kernels->insert (bokeh_row_planes (out, run.x, n_light), kept + run.x, &insertion, run.n);
  }
}

/* Those that are sharp, and that nothing covers. */
static void
find_kept (const Sharpener *self, float *kept, const float *radii, const float *cover, int n)
{
  const BokehKernels *kernels = self->rows.kernels;
  float *uncovered = self->scratch[SPARE_ROW];

  kernels->multiply (kept, radii, radii, n);
  kernels->ramp (kept, kept, -STEEP, 1 + STEEP * BOKEH_SHARP_RADIUS * BOKEH_SHARP_RADIUS, n);
  kernels->ramp (uncovered, cover, -1 / BOKEH_NO_COVER, 2, n);
  kernels->multiply (kept, kept, uncovered, n);
}

static void
produce_added (BokehRows *rows, int y, const BokehRow *out)
{
  const Sharpener *self = (const Sharpener *) rows;
  const BokehKernels *kernels = rows->kernels;
  int width = rows->grid.x.count, n_light = rows->n_planes - 1;
  BokehRow own = bokeh_rows_get (self->source, y), sum = bokeh_rows_get (self->blurred, y);
  const float *radii = bokeh_source_radii (self->source, &own), *ones = self->scratch[ONES_ROW];
  float *share = self->scratch[SHARE_ROW], *total = self->scratch[SPARE_ROW];

  bokeh_source_decode (self->source, y, (BokehRun){ 0, width });
  bokeh_ramp_apply (kernels, self->rung->here_or_behind, share, radii, width);
  bokeh_ramp_apply (kernels, self->rung->behind, total, radii, width);
  kernels->weighted_sum (
      share, (const float *[]){ share, total, ones }, (float[]){ 1, -1, OWN_WEIGHT }, 3, width);
  kernels->weighted_sum (
      total, (const float *[]){ share, sum.plane[n_light] }, (float[]){ 1, 1 }, 2, width);
  for (int p = 0; p < n_light; p++) {
    kernels->combine (out->plane[p], sum.plane[p], ones, own.plane[p], share, width);
    kernels->divide (out->plane[p], out->plane[p], total, OWN_WEIGHT, width);
  }
  find_kept (self, out->plane[n_light], radii, sum.plane[n_light], width);
}

static Sharpener *
sharpener_new (BokehWorkspace *space, BokehProduceFunc produce, const BokehLadder *ladder,
    BokehRows *source, BokehRows *blurred)
{
  Sharpener *self = bokeh_rows_keep (source, space, 3) ? bokeh_rows_new (space, sizeof *self,
                        produce, &source->grid, source->n_planes - BOKEH_N_EXTRA_PLANES + 1)
                                                       : NULL;

  for (int i = 0; self && i < N_SCRATCH_ROWS; i++) {
    if (!(self->scratch[i] = bokeh_ones_new (&space->arena, source->grid.x.count)))
      return NULL;
  }
  if (!self
      || !(self->blurred = bokeh_resample (space, blurred, &source->grid, BOKEH_RESAMPLE_CUBIC)))
    return NULL;
  self->rung = &ladder->sharp;
  self->source = source;
  return self;
}

BokehRows *
bokeh_sharp_insert (BokehWorkspace *space, const BokehLadder *ladder, BokehRows *source,
    BokehRows *blurred, BokehRows *near)
{
  Sharpener *self = blurred ? sharpener_new (space, produce_inserted, ladder, source,
                        bokeh_make_opaque (space, blurred, BOKEH_NO_COVER, blurred->n_planes - 1))
                            : NULL;

  return self && (self->veil = bokeh_veil_new (space, near, &source->grid)) ? &self->rows : NULL;
}

BokehRows *
bokeh_sharp_add (
    BokehWorkspace *space, const BokehLadder *ladder, BokehRows *source, BokehRows *blurred)
{
  Sharpener *self = sharpener_new (space, produce_added, ladder, source, blurred);

  return self && bokeh_rows_keep (self->blurred, space, 1) ? &self->rows : NULL;
}

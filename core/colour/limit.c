/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The means are taken on a coarse grid, as sums that carry the samples' weights. The formula is a
 * ratio of two such sums, so it needs no division by those weights. */

#include "colour/limit.h"

#include "aperture/character.h"
#include "resample/resample.h"

#include <math.h>

/* The Gaussian is at least this many coarse samples wide, so that a moving lamp does not flicker,
 * and less than twice that. It is cut off at so many deviations. */
#define LEAST_DEVIATION 1.5
#define TAIL 2.2
#define MOST_REACH 7

/* Keeps the ratio defined where there is neither room nor gain. */
#define LEAST_SUM 1e-6F

enum {
  ADDED,
  ROOM,
  N_SUMS
};

typedef struct {
  int reach;
  float weights[2 * MOST_REACH + 1];
} Bell;

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  BokehRows *source, *cuts;
  const BokehTiles *counted;
  Bell across, down;
  float *spare[N_SUMS + 1];
  float *column_coverage, *row_coverage; /* the share of each that is inside the picture */
} Stage;

static void
produce_sums (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  const BokehLight *light = self->light;
  int width = rows->grid.x.count, last = self->source->n_planes - 1;

  for (int p = 0; self->counted && p < N_SUMS; p++)
    memset (out->plane[p], 0, width * sizeof (float));
  for (BokehRun run = { 0 }; bokeh_tiles_next_run (
           self->counted, y * rows->grid.y.step, rows->grid.x.step, width, &run);) {
    BokehRow in = bokeh_rows_get (self->source, y);
    gboolean is_weighted = light->has_alpha || last > light->n_planes;
    const float *whole = is_weighted ? in.plane[light->has_alpha ? light->n_colours : last]
                                     : self->column_coverage,
                *added = in.plane[light->n_planes] + run.x;

    bokeh_light_find_peaks (light, rows->kernels, self->spare[0], &in, run.x, run.n);
    rows->kernels->weighted_sum (self->spare[0],
        (const float *[]){ self->spare[0], added, whole + run.x },
        (float[]){ -1, 1, is_weighted ? 1 : self->row_coverage[y] }, 3, run.n);
    memcpy (out->plane[ADDED] + run.x, added, run.n * sizeof (float));
    memcpy (out->plane[ROOM] + run.x, self->spare[0], run.n * sizeof (float));
  }
}

/* The share of the gain that is taken back. */
static void
produce_cuts (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  const BokehKernels *kernels = rows->kernels;
  const float *inputs[2 * MOST_REACH + 1];
  float *column = self->spare[N_SUMS], *const *means = self->spare;
  int width = rows->grid.x.count;

  for (int p = 0; p < N_SUMS; p++) {
    for (int k = 0; k <= 2 * self->down.reach; k++)
      inputs[k] =
          bokeh_rows_get (self->source, CLAMP (y + k - self->down.reach, 0, rows->grid.y.count - 1))
              .plane[p];
    kernels->weighted_sum (column, inputs, self->down.weights, 2 * self->down.reach + 1, width);
    bokeh_row_extend (column, width, self->across.reach);
    for (int k = 0; k <= 2 * self->across.reach; k++)
      inputs[k] = column + k - self->across.reach;
    kernels->weighted_sum (
        means[p], inputs, self->across.weights, 2 * self->across.reach + 1, width);
  }
  kernels->ramp (means[ROOM], means[ROOM], (float) self->light->highlight_limit, 0, width);
  kernels->weighted_sum (
      column, (const float *[]){ means[ADDED], means[ROOM] }, (float[]){ 1, 1 }, 2, width);
  kernels->divide (out->plane[0], means[ADDED], column, LEAST_SUM, width);
}

/* All of a sample's colours lose the same share. */
static void
take_back (const Stage *self, int y, const BokehRow *in, const BokehRow *out, BokehRun run)
{
  const BokehKernels *kernels = self->rows.kernels;
  float *shares = self->spare[0];

  bokeh_light_find_peaks (self->light, kernels, shares, in, run.x, run.n);
  kernels->divide (shares, in->plane[self->light->n_planes] + run.x, shares, 1e-20F, run.n);
  kernels->multiply (shares, shares, bokeh_rows_get (self->cuts, y).plane[0] + run.x, run.n);
  kernels->ramp (shares, shares, -1, 1, run.n);
  for (int c = 0; c < self->light->n_colours; c++)
    kernels->multiply (out->plane[c] + run.x, in->plane[c] + run.x, shares, run.n);
}

static void
produce_limited (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  int width = rows->grid.x.count, n_light = self->light->n_planes;
  BokehInterval bounds[BOKEH_MAX_BLOCKS];
  BokehBlocks boosted = { 0 };

  /* First, since it moves the source's ring on. */
  bokeh_rows_get (self->cuts, y);

  BokehRow in = bokeh_rows_get (self->source, y);
  for (int p = 0; p < rows->n_planes; p++)
    memcpy (out->plane[p], in.plane[p + (p >= n_light)], width * sizeof (float));
  rows->kernels->bound (bounds, in.plane[n_light], width);
  bokeh_blocks_add_overlapping (&boosted, bounds, (BokehInterval){ 0, G_MAXFLOAT }, width);
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&boosted, &run, width);)
    take_back (self, y, &in, out, run);
}

/* Chooses the coarse axis, and the Gaussian on it. */
static BokehAxis
plan_axis (const BokehAxis *fine, double radius, Bell *bell)
{
  double deviation = BOKEH_LIMIT_SPREAD * radius / fine->step, total = 0;
  int ratio = 1;

  while (2 * ratio * LEAST_DEVIATION <= deviation)
    ratio *= 2;
  deviation = MAX (deviation / ratio, 0.1);
  bell->reach = (int) ceil (TAIL * deviation);
  g_assert (bell->reach <= MOST_REACH);
  for (int k = -bell->reach; k <= bell->reach; k++)
    total += bell->weights[k + bell->reach] = (float) exp (-k * k / (2 * deviation * deviation));
  for (int k = 0; k <= 2 * bell->reach; k++)
    bell->weights[k] /= (float) total;
  return (BokehAxis){ (fine->count + ratio - 1) / ratio, fine->step * ratio,
    fine->origin + (ratio - 1) * fine->step / 2.0 };
}

static BokehAxis
step_towards (const BokehAxis *from, const BokehAxis *to)
{
  int ratio = MIN (to->step / from->step, 4);

  return (BokehAxis){ (from->count + ratio - 1) / ratio, from->step * ratio,
    from->origin + (ratio - 1) * from->step / 2.0 };
}

static Stage *
stage_new (BokehWorkspace *space, BokehProduceFunc produce, const Stage *how, int n_planes)
{
  Stage *self = how->source
      ? bokeh_rows_new (space, sizeof *self, produce, &how->source->grid, n_planes)
      : NULL;

  if (!self)
    return NULL;

  BokehRows rows = self->rows;
  *self = *how;
  self->rows = rows;
  for (gsize i = 0; i < G_N_ELEMENTS (self->spare); i++) {
    if (!(self->spare[i] = bokeh_row_new (&space->arena, rows.grid.x.count)))
      return NULL;
  }
  return self;
}

int
bokeh_limit_measure_lead (const BokehLight *light)
{
  /* The Gaussian's tail, and a coarse sample each for rounding it up, the tents and enlarging. */
  double radii = BOKEH_LIMIT_SPREAD * (TAIL + 4 / LEAST_DEVIATION);

  return bokeh_light_is_limited (light)
      ? (int) ceil (radii * light->radius / light->format->row_height)
      : 0;
}

BokehRows *
bokeh_limit_open (BokehWorkspace *space, const BokehLight *light, BokehRows *source,
    const BokehGrid *pixels, const BokehTiles *counted)
{
  if (!source
      || !bokeh_rows_keep (
          source, space, bokeh_limit_measure_lead (light) / source->grid.y.step + 4))
    return NULL;

  Stage how = { .light = light,
    .source = source,
    .counted = counted,
    .column_coverage = bokeh_ones_new (&space->arena, source->grid.x.count),
    .row_coverage = bokeh_ones_new (&space->arena, source->grid.y.count) };
  if (!how.column_coverage || !how.row_coverage)
    return NULL;
  if (pixels) {
    bokeh_axis_coverage (&source->grid.x, &pixels->x, NULL, how.column_coverage);
    bokeh_axis_coverage (&source->grid.y, &pixels->y, NULL, how.row_coverage);
  }

  BokehGrid coarse = { plan_axis (&source->grid.x, light->radius / light->format->pixel_aspect,
                           &how.across),
    plan_axis (&source->grid.y, light->radius / light->format->row_height, &how.down) };
  BokehRows *sums = (BokehRows *) stage_new (space, produce_sums, &how, N_SUMS);

  while (sums && (sums->grid.x.step < coarse.x.step || sums->grid.y.step < coarse.y.step))
    sums = bokeh_resample (space, sums,
        &(BokehGrid){
            step_towards (&sums->grid.x, &coarse.x), step_towards (&sums->grid.y, &coarse.y) },
        BOKEH_RESAMPLE_WHOLE_TENT);
  how.source = bokeh_rows_keep (sums, space, 2 * how.down.reach + 1) ? sums : NULL;
  how.cuts = bokeh_resample (space, (BokehRows *) stage_new (space, produce_cuts, &how, 1),
      &source->grid, BOKEH_RESAMPLE_LINEAR);
  how.source = bokeh_rows_keep (how.cuts, space, 1) ? source : NULL;
  return (BokehRows *) stage_new (space, produce_limited, &how, source->n_planes - 1);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Samples beside an edge are summed by side. A pyramid then spreads the sums, so that each place
 * has a mean in which the closest count the most. */

#include "dof/prepare/estimate.h"

#include "dof/prepare/light.h"

/* A sample of the colour estimate is this many cells wide. */
#define CELLS 2

/* The back is sampled this many samples of the colour estimate outside an edge. */
#define BACK_OFFSET 1.5F

typedef struct {
  const BokehColourEstimate *estimate;
  const BokehScene *scene;
  const BokehPrepass *prepass;
} Job;

typedef struct {
  BokehRows rows;
  const BokehPrepass *prepass;
  BokehRows *light, *radii;
} Weigher;

gboolean
bokeh_estimate_init (BokehColourEstimate *self, BokehWorkspace *space, const BokehPrepass *prepass)
{
  const BokehGrid *pixels = &prepass->pixels;

  self->n_levels = 0;
  for (int step = CELLS * prepass->plans->cell_step; prepass->plans->finds_edges; step *= 2) {
    BokehGrid grid = bokeh_grid_of_blocks (pixels->x.count, pixels->y.count, step);

    g_assert (self->n_levels < BOKEH_ESTIMATE_LEVELS);
    if (!(self->levels[self->n_levels++] =
                bokeh_image_new (space, &grid, BOKEH_ESTIMATE_LIGHT + 2 * prepass->plans->n_light)))
      return FALSE;
    /* Beyond the largest blur, nothing asks. */
    if (MAX (grid.x.count, grid.y.count) == 1
        || (self->n_levels > 2
            && (float) step > prepass->plans->bins.largest * prepass->plans->stretch))
      break;
  }
  return TRUE;
}

static void
clear_samples (const BokehRow *row, int n_planes, int first, int end)
{
  for (int p = 0; first < end && p < n_planes; p++)
    memset (row->plane[p] + first, 0, (end - first) * sizeof (float));
}

static void
produce_sums (BokehRows *rows, int y, const BokehRow *out)
{
  const Weigher *self = (const Weigher *) rows;
  const BokehGrid *grid = &self->light->grid;
  int step = grid->y.step, top = y * rows->grid.y.step / step, done = 0,
      n_rows = MIN (rows->grid.y.step / step, grid->y.count - top);
  BokehMixture mixtures[CELLS * BOKEH_SQUARE / 2];
  BokehBlocks edgy = *bokeh_tiles_on_row (&self->prepass->edgy.tiles, top * step);

  /* Only the largest cells make a sample taller than a tile, and its upper one then stands for it.
   */
  n_rows = MIN (n_rows, BOKEH_SQUARE / step);
  for (int k = 0; k < n_rows; k++) {
    BokehRow light = bokeh_rows_get (self->light, top + k);

    mixtures[k] = (BokehMixture){ bokeh_row_planes (&light, 0, self->light->n_planes),
      bokeh_rows_get (self->radii, top + k).plane[0],
      .cells = bokeh_coarse_row (self->prepass->cells, top + k, step) };
  }
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&edgy, &run, grid->x.count * step);
       done = (run.x + run.n) / step) {
    clear_samples (out, rows->n_planes, done, run.x / step);
    mixtures->x = run.x / step;
    bokeh_dof_kernels (rows->kernels)
        ->weigh_sides (bokeh_row_planes (out, 0, rows->n_planes), mixtures, n_rows, run.n / step);
  }
  clear_samples (out, rows->n_planes, done, grid->x.count);
}

static gboolean
weigh_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehPrepass *prepass = job->prepass;
  BokehRows *image = job->estimate->levels[0];
  int step = MIN (prepass->plans->cell_step, 2);
  BokehRows *light = bokeh_dof_light_open (
      space, job->scene, prepass, step, FALSE, &prepass->edgy.tiles, &prepass->edgy.around);
  Weigher *self = bokeh_rows_keep (light, space, image->grid.y.step / step)
      ? bokeh_rows_new (space, sizeof *self, produce_sums,
          &(BokehGrid){ light->grid.x, image->grid.y }, image->n_planes)
      : NULL;

  if (!self
      || !bokeh_rows_keep (self->radii = bokeh_radii_open (space, prepass, job->scene, step), space,
          image->grid.y.step / step))
    return FALSE;
  self->prepass = prepass;
  self->light = light;

  BokehRows *sums = bokeh_resample (space, &self->rows, &image->grid, BOKEH_RESAMPLE_WHOLE_TENT);
  for (int y; sums && bokeh_band_take (band, &y);) {
    BokehRow row = bokeh_rows_get (image, y);
    int top = y * image->grid.y.step;

    if (bokeh_tiles_touch_rows (&prepass->edgy.tiles, top, top))
      bokeh_image_fill_row (image, sums, y);
    else
      clear_samples (&row, image->n_planes, 0, (int) bokeh_whole_blocks (image->grid.x.count));
  }
  return sums != NULL;
}

static gboolean
add_coarser (BokehWorkspace *space, BokehRows *image, BokehRows *coarser)
{
  BokehRows *enlarged = bokeh_resample (space, coarser, &image->grid, BOKEH_RESAMPLE_LINEAR);

  if (!bokeh_rows_keep (enlarged, space, 1))
    return FALSE;
  for (int y = 0; y < image->grid.y.count; y++) {
    BokehRow row = bokeh_rows_get (image, y), added = bokeh_rows_get (enlarged, y);

    for (int p = 0; p < image->n_planes; p++)
      space->kernels->weighted_sum (row.plane[p], (const float *[]){ row.plane[p], added.plane[p] },
          (float[]){ 1, BOKEH_ESTIMATE_FALLOFF }, 2, image->grid.x.count);
  }
  return TRUE;
}

/* Too little work to share. */
static gboolean
spread_sums (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const BokehColourEstimate *self = ((const Job *) data)->estimate;
  BokehRows *image = self->levels[0];
  int item;

  if (!bokeh_band_take (band, &item))
    return TRUE;
  for (int i = 1; i < self->n_levels; i++) {
    BokehRows *halved = bokeh_resample (
        space, self->levels[i - 1], &self->levels[i]->grid, BOKEH_RESAMPLE_WHOLE_TENT);

    if (!halved)
      return FALSE;
    for (int y = 0; y < halved->grid.y.count; y++)
      bokeh_image_fill_row (self->levels[i], halved, y);
  }
  for (int i = self->n_levels - 1; i > 0; i--) {
    if (!add_coarser (space, self->levels[i - 1], self->levels[i]))
      return FALSE;
  }
  for (int y = 0; y < image->grid.y.count; y++) {
    BokehRow row = bokeh_rows_get (image, y);

    bokeh_dof_kernels (space->kernels)
        ->finish_estimate (bokeh_row_planes (&row, 0, image->n_planes), image->grid.x.count);
    for (int p = 0; p < image->n_planes; p++)
      bokeh_row_extend (row.plane[p], image->grid.x.count, BOKEH_VECTOR);
  }
  return TRUE;
}

gboolean
bokeh_estimate_find (const BokehColourEstimate *self, BokehWorkers *workers,
    const BokehScene *scene, const BokehPrepass *prepass)
{
  Job job = { self, scene, prepass };

  return !prepass->has_edges
      || (bokeh_workers_run (workers, self->levels[0]->grid.y.count, weigh_band, &job)
          && bokeh_workers_run (workers, 1, spread_sums, &job));
}

BokehMixture
bokeh_mixture_on_row (
    const BokehPrepass *prepass, const BokehColourEstimate *estimate, BokehRows *radii, int y)
{
  int step = radii->grid.y.step;
  const BokehDofPlan *plan = prepass->plans;
  BokehMixture mixture = { .radii = bokeh_rows_get (radii, y).plane[0] };

  if (!prepass->has_edges)
    return mixture;

  float per_sample = 1 / (float) estimate->levels[0]->grid.x.step;
  mixture.estimate = bokeh_coarse_row (estimate->levels[0], y, step);
  mixture.reach = (BokehRamp){ -plan->stretch * per_sample, 2 * per_sample + BACK_OFFSET };
  if (plan->mattes_edges) {
    mixture.cells = bokeh_coarse_row (prepass->cells, y, step);
    mixture.even = bokeh_coarse_row (prepass->halved, y, step);
    mixture.unit = prepass->unit;
    /* Two pixels from a hard edge, the smoothed place has come to 0.93. Upsampling reads one more
     * half of a working pixel, and there it has come to 0.72 even in a corner. */
    mixture.purity = prepass->working ? bokeh_ramp (0.64, 0.71) : bokeh_ramp (0.85, 0.93);
    mixture.is_coarse = plan->working_step > 2 && plan->cell_step == 1;
    mixture.is_halved = step > 1;
    mixture.outline_width = (float) (plan->cell_step + 2) + 2 * (float) (step - 1);
  }
  return mixture;
}

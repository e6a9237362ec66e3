/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/upsample.h"

#include "colour/component.h"
#include "colour/encode.h"
#include "colour/grain.h"
#include "colour/writer.h"
#include "resample/resample.h"
#include "working/doubling.h"

/* Rows of working pixels that the components of one row of the frame can span between them. */
#define SHARED_ROWS 6

/* Colours are weighted by alpha plus this much, so that what is transparent and sharp keeps its
 * bytes too. */
#define LEAST_ALPHA (1.0F / 4096)

typedef struct {
  BokehRows rows;
  const BokehWorking *working;
  const BokehDetail *detail;
  BokehRows *source, *input;
  float *ones, *weights;
} Stage;

/* The enlarged fit on the grid of one component. */
typedef struct {
  BokehRows *offsets, *gains, *original;
  /* With alpha: its offsets and the frame's own, on the same grid. */
  BokehRows *alpha_offsets, *alpha;
} Component;

typedef struct {
  const BokehKernels *kernels;
  const BokehLight *light;
  const BokehDetail *detail;
  Component components[BOKEH_MAX_PLANES];
  float *ones, *original, *weights, *results[BOKEH_MAX_PLANES];
} Upsampler;

gboolean
bokeh_detail_init (BokehDetail *self, BokehArena *arena, const BokehWorking *working)
{
  int height = working->frame->format->height;

  return bokeh_tiles_init (&self->spare, arena, working->format.height)
      && bokeh_tiles_init (&self->gain_tiles, arena, working->format.height)
      && bokeh_tiles_init (&self->frame_changed, arena, height)
      && bokeh_tiles_init (&self->frame_detailed, arena, height)
      && bokeh_tiles_init (&self->frame_spare, arena, height);
}

void
bokeh_detail_update (BokehDetail *self, const BokehWorking *working)
{
  /* An unchanged tile has a gain of 1, which enlarging spreads into the tiles beside it. */
  for (int y = 0; y < self->spare.n_rows; y++) {
    self->spare.rows[y] = (BokehBlocks){ 0 };
    bokeh_blocks_add_run (&self->spare.rows[y], (BokehRun){ 0, working->format.width });
    bokeh_blocks_remove (&self->spare.rows[y], &self->changed->rows[y]);
    bokeh_blocks_add (&self->spare.rows[y], &self->detailed->rows[y]);
  }
  bokeh_tiles_dilate (&self->gain_tiles, &self->spare);
  for (int y = 0; y < self->spare.n_rows; y++)
    bokeh_blocks_intersect (&self->gain_tiles.rows[y], &self->around->rows[y]);
  bokeh_tiles_enlarge (&self->frame_spare, &self->spare, working->size.step);
  bokeh_tiles_dilate (&self->frame_detailed, &self->frame_spare);
  bokeh_tiles_enlarge (&self->frame_changed, self->changed, working->size.step);
  for (int y = 0; y < self->frame_changed.n_rows; y++)
    bokeh_blocks_intersect (&self->frame_detailed.rows[y], &self->frame_changed.rows[y]);
}

/* Codes a run of light. With alpha, colours are then weighted by it again, because a straight
 * colour means nothing where alpha is zero, and so cannot be enlarged. */
static void
code_run (const Stage *self, const BokehRow *dst, const BokehRow *src, BokehRun run)
{
  const BokehLight *light = self->working->frame;
  const BokehKernels *kernels = self->rows.kernels;
  BokehRow out = bokeh_row_from (dst, run.x, light->n_planes);

  bokeh_code_row (light, kernels, &out, bokeh_row_from (src, run.x, light->n_planes), run.n);
  if (!light->has_alpha)
    return;
  kernels->weighted_sum (self->weights,
      (const float *[]){ out.plane[light->n_colours], self->ones }, (float[]){ 1, LEAST_ALPHA }, 2,
      run.n);
  for (int c = 0; c < light->n_colours; c++)
    kernels->multiply (out.plane[c], out.plane[c], self->weights, run.n);
}

/* Its planes are the coded result, the shares, and the coded input. */
static void
produce_coded (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  int n_light = self->working->frame->n_planes, width = rows->grid.x.count;
  BokehRow coded = { 0 };
  float *bounds = out->plane[n_light + BOKEH_SHARE_MOST_DETAIL];

  bokeh_rows_read (self->source, y, out);
  bounds[-1] = bounds[width] = -1;
  for (int p = 0; p < n_light; p++)
    coded.plane[p] = out->plane[n_light + BOKEH_N_SHARES + p];
  for (BokehRun run = { 0 }; bokeh_tiles_next_run (self->detail->changed, y, 1, width, &run);)
    code_run (self, out, out, run);
  for (BokehRun run = { 0 }; bokeh_tiles_next_run (self->detail->detailed, y, 1, width, &run);) {
    BokehRow input = bokeh_rows_get (self->input, y);

    code_run (self, &coded, &input, run);
  }
}

static BokehRegression
describe_regression (const Stage *self, int y)
{
  const BokehLight *light = self->working->frame;
  int n_light = light->n_planes;
  BokehRegression fit = {
    .n_guides = light->format->model == BOKEH_MODEL_YUV && !light->has_alpha ? 1 : n_light
  };

  for (int k = 0; k < 3; k++) {
    BokehRow row = bokeh_rows_get (self->source, CLAMP (y + k - 1, 0, self->rows.grid.y.count - 1));

    fit.results[k] = fit.inputs[k] = bokeh_row_planes (&row, 0, self->source->n_planes);
    fit.inputs[k].first = row.plane[n_light + BOKEH_N_SHARES];
    fit.bounds[k] = row.plane[n_light + BOKEH_SHARE_MOST_DETAIL];
    if (k == 1) {
      fit.prior = row.plane[n_light + BOKEH_SHARE_DETAIL];
      fit.trust = row.plane[n_light + BOKEH_SHARE_KEPT];
    }
  }
  return fit;
}

/* Its planes are the offset of each component, and then the gain. */
static void
produce_fit (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  const BokehDetail *detail = self->detail;
  int n_light = rows->n_planes - 1;

  for (BokehRun run = { 0 };
       bokeh_tiles_next_run (detail->around, y, 1, rows->grid.x.count, &run);) {
    gboolean is_changed = bokeh_tiles_cut_run (detail->changed, y, 1, &run);
    gsize bytes;

    if (is_changed && bokeh_tiles_cut_run (detail->detailed, y, 1, &run)) {
      BokehRegression fit = describe_regression (self, y);

      bokeh_working_kernels (rows->kernels)
          ->regress (bokeh_row_planes (out, 0, rows->n_planes), &fit, run.x, run.n);
      continue;
    }
    bytes = run.n * sizeof (float);
    for (int p = 0; p < n_light; p++) {
      if (is_changed)
        memcpy (out->plane[p] + run.x, bokeh_rows_get (self->source, y).plane[p] + run.x, bytes);
      else
        memset (out->plane[p] + run.x, 0, bytes);
    }
    if (is_changed)
      memset (out->plane[n_light] + run.x, 0, bytes);
    else
      memcpy (out->plane[n_light] + run.x, self->ones, bytes);
  }
}

static BokehRows *
stage_new (BokehWorkspace *space, BokehProduceFunc produce, Stage how, const BokehGrid *grid,
    int n_planes, int n_rows)
{
  Stage *self = how.source ? bokeh_rows_new (space, sizeof *self, produce, grid, n_planes) : NULL;

  if (!self)
    return NULL;
  how.rows = self->rows;
  *self = how;
  return bokeh_rows_keep (&self->rows, space, n_rows) ? &self->rows : NULL;
}

static BokehRows *
open_fit (BokehWorkspace *space, Stage how)
{
  int n_light = how.working->frame->n_planes;

  how.ones = bokeh_ones_new (&space->arena, how.working->format.width);
  how.weights = bokeh_row_new (&space->arena, how.working->format.width);
  if (!how.source || !how.ones || !how.weights)
    return NULL;
  how.source =
      stage_new (space, produce_coded, how, &how.source->grid, 2 * n_light + BOKEH_N_SHARES, 3);
  return stage_new (space, produce_fit, how, &how.working->grid, n_light + 1, SHARED_ROWS);
}

static BokehRows *
enlarge_plane (BokehWorkspace *space, BokehRows *fit, int plane, const BokehGrid *grid,
    const BokehTiles *wanted)
{
  BokehRows *rows = bokeh_resample_tiles (
      space, bokeh_rows_plane (space, fit, plane), grid, BOKEH_RESAMPLE_CUBIC, wanted);

  return bokeh_rows_keep (rows, space, 1) ? rows : NULL;
}

static gboolean
open_component (
    Upsampler *self, BokehWorkspace *space, BokehRows *fit, const BokehPicture *picture, int index)
{
  const BokehLight *light = self->light;
  const BokehGrid *grid = &light->grids[index];
  const BokehTiles *changed = &self->detail->frame_changed;
  Component *component = &self->components[index], *first = self->components;

  /* Components on one grid share their gain. */
  for (const Component *other = first; other < component; other++) {
    if (bokeh_grids_are_equal (&light->grids[other - first], grid))
      *component = *other;
  }
  if (!component->gains) {
    component->gains =
        enlarge_plane (space, fit, light->n_planes, grid, &self->detail->frame_detailed);
    if (light->has_alpha) {
      component->alpha_offsets = enlarge_plane (space, fit, light->n_colours, grid, changed);
      component->alpha = bokeh_resample (space,
          bokeh_component_open (space, light, picture, light->n_colours, NULL), grid,
          BOKEH_RESAMPLE_LINEAR);
      if (!component->alpha_offsets || !bokeh_rows_keep (component->alpha, space, 1))
        return FALSE;
    }
  }
  component->offsets = enlarge_plane (space, fit, index, grid, changed);
  component->original =
      bokeh_component_open (space, light, picture, index, index > 0 ? first->original : NULL);
  self->results[index] = bokeh_row_new (&space->arena, grid->x.count);
  return component->gains && component->offsets && component->original && self->results[index];
}

/* Adds `gain * original` to the offsets in `row`, where the gain is not zero. */
static void
add_detail (const Upsampler *self, const Component *component, int y, float *row, gboolean weighs)
{
  const BokehKernels *kernels = self->kernels;

  for (BokehRun run = { 0 }; bokeh_rows_next_run (component->gains, y, &run);) {
    bokeh_component_load (component->original, y, self->original, run);
    if (weighs) {
      g_assert (component->alpha_offsets);
      kernels->weighted_sum (self->weights,
          (const float *[]){ bokeh_rows_get (component->alpha, y).plane[0] + run.x, self->ones },
          (float[]){ 1, LEAST_ALPHA }, 2, run.n);
      kernels->multiply (self->original, self->original, self->weights, run.n);
    }
    kernels->combine (row + run.x, row + run.x, self->ones,
        bokeh_rows_get (component->gains, y).plane[0] + run.x, self->original, run.n);
  }
}

/* Divides a weighted colour by its weight, which is fitted in the same way. */
static void
unweigh (const Upsampler *self, const Component *component, int y, float *row)
{
  const BokehKernels *kernels = self->kernels;
  int width = component->offsets->grid.x.count;

  g_assert (component->alpha_offsets && component->alpha);
  kernels->weighted_sum (self->weights,
      (const float *[]){ bokeh_rows_get (component->alpha_offsets, y).plane[0], self->ones },
      (float[]){ 1, LEAST_ALPHA }, 2, width);
  for (BokehRun run = { 0 }; bokeh_rows_next_run (component->gains, y, &run);)
    kernels->combine (self->weights + run.x, self->weights + run.x, self->ones,
        bokeh_rows_get (component->gains, y).plane[0] + run.x,
        bokeh_rows_get (component->alpha, y).plane[0] + run.x, run.n);
  kernels->divide (row, row, self->weights, LEAST_ALPHA, width);
}

/* A pixel gets grain as far as it has lost its own. */
static void
add_grain (const Upsampler *self, const Component *component, int index, int y, float *row)
{
  const BokehGrid *grid = &component->gains->grid;

  memset (self->weights, 0, grid->x.count * sizeof (float));
  for (BokehRun run = { 0 }; bokeh_rows_next_run (component->gains, y, &run);)
    self->kernels->ramp (
        self->weights + run.x, bokeh_rows_get (component->gains, y).plane[0] + run.x, 1, 0, run.n);
  bokeh_grain_add (self->kernels, self->light, index, y * grid->y.step, row, self->weights);
}

static float *
upsample_row (const Upsampler *self, int index, int y)
{
  const BokehLight *light = self->light;
  const Component *component = &self->components[index];
  gboolean is_colour = index < light->n_colours;
  float *row = self->results[index];

  bokeh_rows_read (component->offsets, y, &(BokehRow){ { row } });
  add_detail (self, component, y, row, is_colour && light->has_alpha);
  if (is_colour && light->has_alpha)
    unweigh (self, component, y, row);
  if (is_colour && light->grain > 0)
    add_grain (self, component, index, y, row);
  return row;
}

/* For any format. */
static gboolean
upsample_in_floats (BokehWorkspace *space, const BokehDetail *detail, BokehRows *fit,
    const BokehScene *scene, BokehBand *band)
{
  const BokehLight *light = scene->light;
  int width = light->format->width;
  Upsampler self = { .kernels = space->kernels,
    .light = light,
    .detail = detail,
    .ones = bokeh_ones_new (&space->arena, width),
    .original = bokeh_row_new (&space->arena, width),
    .weights = bokeh_row_new (&space->arena, width) };
  BokehWriter *writer =
      bokeh_writer_new (space, light, scene->out, scene->in, &detail->frame_changed);

  if (!self.ones || !self.original || !self.weights || !writer)
    return FALSE;
  for (int c = 0; c < light->n_planes; c++) {
    if (!open_component (&self, space, fit, scene->in, c))
      return FALSE;
  }
  for (int y; bokeh_band_take (band, &y);) {
    int n_planes = bokeh_tiles_touch_rows (&detail->frame_changed, y, y) ? light->n_planes : 0;
    BokehRow row = { 0 };

    for (int c = 0; c < n_planes; c++) {
      if (y % light->grids[c].y.step == 0)
        row.plane[c] = upsample_row (&self, c, y / light->grids[c].y.step);
    }
    bokeh_writer_put (writer, y, &row);
  }
  return TRUE;
}

gboolean
bokeh_upsample (BokehWorkspace *space, const BokehWorking *working, const BokehDetail *detail,
    BokehRows *blurred, BokehRows *input, const BokehScene *scene, BokehBand *band)
{
  BokehRows *fit = open_fit (
      space, (Stage){ .working = working, .detail = detail, .source = blurred, .input = input });

  if (!fit)
    return FALSE;
  if (!bokeh_doubling_suits (scene))
    return upsample_in_floats (space, detail, fit, scene, band);
  return bokeh_doubling_run (space,
      &(BokehDoubling){ .coded = fit,
          .coded_tiles = detail->around,
          .gain_tiles = &detail->gain_tiles,
          .changed = &detail->frame_changed,
          .detailed = &detail->frame_detailed,
          .grain = &working->grain },
      scene, band);
}

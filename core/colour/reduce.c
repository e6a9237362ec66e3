/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fixed-point light is added up in integers. Only the blocks in which a pixel has a gain or a
 * weight other than 1 are done in floats. */

#include "colour/reduce.h"

#include "colour/decode.h"
#include "colour/fixed16.h"
#include "colour/limit.h"
#include "colour/surround.h"
#include "resample/taps.h"

#include <math.h>

/* A row of fixed-point light, and what its pixels are multiplied by. */
typedef struct {
  int y;
  BokehRow light;
  const float *weights, *factors; /* the second has the gain too */
  BokehBlocks uneven;             /* where a factor is not 1 */
  float *boosted;                 /* room for the factors */
  BokehBlocks bright;             /* where there is gain, */
  float *excess;                  /* and what it adds there, if the light is limited */
} Line;

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  BokehReduction reduction;
  BokehRows *fixed16, *surround;
  Line lines[BOKEH_MAX_TAPS];
  int n_lines;
  float *ones, *peaks, *gains;
} Reducer;

typedef struct {
  BokehRows rows;
  BokehRows *light, *weights;
} Weigher;

static void
lift (const Reducer *self, Line *line)
{
  const BokehKernels *kernels = self->rows.kernels;
  const BokehLight *light = self->light;
  const float *const peaks[] = { self->peaks, self->peaks, self->peaks };
  int width = self->rows.grid.x.count, last = light->n_colours - 1;
  const gint16 *const rgb[] = { bokeh_fixed16_plane (&line->light, 0),
    bokeh_fixed16_plane (&line->light, last / 2), bokeh_fixed16_plane (&line->light, last) };
  guint8 is_bright[BOKEH_MAX_BLOCKS];
  BokehBlocks bright = { 0 };
  float *lights = line->excess ? line->excess : self->gains;

  kernels->fixed16_peaks (lights, is_bright, rgb,
      (gint16) (light->linear_threshold * (BOKEH_FIXED16_WHITE - 1)), width);
  for (int x = 0; x < width; x += BOKEH_BLOCK)
    bright.bits[x / BOKEH_BLOCK / 64] |= (guint64) is_bright[x / BOKEH_BLOCK]
        << x / BOKEH_BLOCK % 64;
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&bright, &run, width);) {
    if (line->factors != line->boosted)
      line->factors = memcpy (line->boosted, line->weights, width * sizeof (float));
    bokeh_curve_apply (&light->curves->to_coded, kernels, self->peaks, lights + run.x, run.n);

    float *gains = (self->reduction.weights ? self->gains : line->boosted) + run.x;
    kernels->highlight (gains, peaks, &light->highlight, run.n);
    if (self->surround)
      kernels->confine_gain (gains, peaks,
          bokeh_rows_get (self->surround, line->y).plane[0] + run.x, bokeh_smallness (), run.n);
    if (self->reduction.weights)
      kernels->multiply (line->boosted + run.x, line->weights + run.x, gains, run.n);
    if (line->excess) {
      kernels->weighted_sum (self->peaks,
          (const float *[]){ line->boosted + run.x, line->weights + run.x }, (float[]){ 1, -1 }, 2,
          run.n);
      kernels->multiply (lights + run.x, lights + run.x, self->peaks, run.n);
    }
  }
  line->bright = bright;
  bokeh_blocks_add (&line->uneven, &bright);
}

static const Line *
get_line (Reducer *self, int y)
{
  Line *line = &self->lines[y % self->n_lines];
  int width = self->rows.grid.x.count;

  if (line->y == y)
    return line;
  line->y = y;
  line->light = bokeh_rows_get (self->fixed16, y);
  line->factors = line->weights =
      self->reduction.weights ? bokeh_rows_get (self->reduction.weights, y).plane[0] : self->ones;
  line->uneven = (BokehBlocks){ 0 };
  if (self->reduction.weights) {
    BokehInterval bounds[BOKEH_MAX_BLOCKS];

    self->rows.kernels->bound (bounds, line->weights, width);
    bokeh_blocks_add_overlapping (&line->uneven, bounds, (BokehInterval){ -1, 1 }, width);
  }
  if (self->light->has_highlight)
    lift (self, line);
  return line;
}

static void
sum_evenly (const Reducer *self, const Line *const *lines, const BokehTaps *taps,
    const BokehRow *out, BokehRun run)
{
  /* A tent's weights are whole numbers in this unit. */
  float total = (float) (2 * self->rows.grid.y.step * self->rows.grid.y.step);
  const gint16 *inputs[BOKEH_MAX_TAPS];
  gint16 weights[BOKEH_MAX_TAPS];

  for (int p = 0; run.n > 0 && p < self->light->n_colours; p++) {
    for (int k = 0; k < taps->count; k++) {
      inputs[k] = bokeh_fixed16_plane (&lines[k]->light, p) + run.x;
      weights[k] = (gint16) (taps->weights[k] * total + 0.5F);
    }
    self->rows.kernels->fixed16_sum (out->plane[p] + run.x, inputs, weights, taps->count,
        1 / (total * BOKEH_FIXED16_WHITE), run.n);
  }
}

static void
sum_excess (const Reducer *self, const Line *const *lines, const BokehTaps *taps, float *dst)
{
  int width = self->rows.grid.x.count;

  memset (dst, 0, width * sizeof *dst);
  for (int k = 0; k < taps->count; k++) {
    for (BokehRun run = { 0 }; bokeh_blocks_next_run (&lines[k]->bright, &run, width);)
      self->rows.kernels->weighted_sum (dst + run.x,
          (const float *[]){ dst + run.x, lines[k]->excess + run.x },
          (float[]){ 1, taps->weights[k] }, 2, run.n);
  }
}

static void
produce_reduced (BokehRows *rows, int y, const BokehRow *out)
{
  Reducer *self = (Reducer *) rows;
  int width = rows->grid.x.count, height = self->fixed16->grid.y.count,
      above = self->reduction.padding.y;
  BokehAxis padded = { height + 2 * above, 1, 0 };
  const Line *lines[BOKEH_MAX_TAPS];
  const float *weights[BOKEH_MAX_TAPS];
  BokehFixed16Term terms[BOKEH_MAX_TAPS];
  BokehBlocks uneven = { 0 };
  BokehTaps taps;

  bokeh_taps_at (&taps, &padded, &rows->grid.y, y, self->reduction.resampling);
  for (int k = 0; k < taps.count; k++) {
    if (self->reduction.resampling == BOKEH_RESAMPLE_TENT
        && (taps.first + k < 0 || taps.first + k >= padded.count))
      taps.weights[k] = 0;
    lines[k] = get_line (self, CLAMP (taps.first + k - above, 0, height - 1));
    weights[k] = lines[k]->weights;
    terms[k] = (BokehFixed16Term){ .factors = lines[k]->factors,
      .weight = taps.weights[k] / BOKEH_FIXED16_WHITE };
    for (int c = 0; c < self->light->n_colours; c++)
      terms[k].colours[c] = bokeh_fixed16_plane (&lines[k]->light, c);
    bokeh_blocks_add (&uneven, &lines[k]->uneven);
  }
  for (BokehRun wanted = { 0 }; bokeh_rows_next_run (rows, y, &wanted);) {
    int done = wanted.x, end = wanted.x + wanted.n;

    for (BokehRun run = { done, 0 }; bokeh_blocks_next_run (&uneven, &run, end);
         done = run.x + run.n) {
      sum_evenly (self, lines, &taps, out, (BokehRun){ done, run.x - done });
      rows->kernels->fixed16_weigh (
          out->plane, self->light->n_colours, terms, taps.count, run.x, run.n);
    }
    sum_evenly (self, lines, &taps, out, (BokehRun){ done, end - done });
  }
  if (bokeh_light_is_limited (self->light))
    sum_excess (self, lines, &taps, out->plane[self->light->n_colours]);
  if (self->reduction.weights)
    rows->kernels->weighted_sum (
        out->plane[rows->n_planes - 1], weights, taps.weights, taps.count, width);
}

/* Along y alone. */
static BokehRows *
open_reducer (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture,
    const BokehReduction *reduction)
{
  int width = light->format->width, n_lines = 2 * reduction->grid.y.step;
  BokehGrid grid = { { width, 1, 0 }, reduction->grid.y };
  Reducer *self = bokeh_rows_new (space, sizeof *self, produce_reduced, &grid,
      light->n_colours + bokeh_light_is_limited (light) + (reduction->weights != NULL));

  if (!self
      || !bokeh_rows_keep (
          self->fixed16 = bokeh_fixed16_open (space, light, picture, reduction->wanted), space,
          n_lines)
      || (reduction->weights && !bokeh_rows_keep (reduction->weights, space, n_lines))
      || (light->has_highlight && light->highlight_size > 0
          && !(self->surround = bokeh_surround_open (space, light, picture))))
    return NULL;
  self->light = light;
  self->rows.wanted = reduction->wanted;
  self->reduction = *reduction;
  self->n_lines = n_lines;
  for (Line *line = self->lines; line < self->lines + n_lines; line++) {
    line->y = -1;
    if ((light->has_highlight && !(line->boosted = bokeh_row_new (&space->arena, width)))
        || (bokeh_light_is_limited (light)
            && !(line->excess = bokeh_row_new (&space->arena, width))))
      return NULL;
  }
  self->ones = bokeh_ones_new (&space->arena, width);
  self->peaks = bokeh_row_new (&space->arena, width);
  self->gains = bokeh_row_new (&space->arena, width);
  return self->ones && self->peaks && self->gains ? &self->rows : NULL;
}

static void
produce_weighted (BokehRows *rows, int y, const BokehRow *out)
{
  const Weigher *self = (const Weigher *) rows;
  int n_light = self->light->n_planes;

  bokeh_rows_read (self->light, y, out);
  bokeh_rows_read (self->weights, y, &(BokehRow){ { out->plane[n_light] } });
  for (int p = 0; p < n_light; p++)
    rows->kernels->multiply (out->plane[p], out->plane[p], out->plane[n_light], rows->grid.x.count);
}

static BokehRows *
open_weigher (BokehWorkspace *space, BokehRows *light, BokehRows *weights)
{
  if (!light || !weights)
    return light;

  Weigher *self =
      bokeh_rows_new (space, sizeof *self, produce_weighted, &light->grid, light->n_planes + 1);
  if (self)
    *self = (Weigher){ self->rows, light, weights };
  return (BokehRows *) self;
}

BokehRows *
bokeh_decode_reduced (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture,
    const BokehReduction *reduction)
{
  g_assert (bokeh_resampling_is_tent (reduction->resampling));

  BokehRows *rows = reduction->grid.y.step > 1 && bokeh_fixed16_suits (light, picture)
      ? bokeh_pad (space, open_reducer (space, light, picture, reduction),
          (BokehPadding){ reduction->padding.x, 0 })
      : bokeh_pad (space,
          open_weigher (
              space, bokeh_decode (space, light, picture, reduction->wanted), reduction->weights),
          reduction->padding);

  rows = bokeh_resample (space, rows, &reduction->grid, reduction->resampling);
  if (!bokeh_light_is_limited (light))
    return rows;

  BokehGrid pixels = bokeh_padded_pixels (light->format, reduction->padding);
  return bokeh_limit_open (space, light, rows,
      reduction->resampling == BOKEH_RESAMPLE_TENT ? &pixels : NULL, reduction->counted);
}

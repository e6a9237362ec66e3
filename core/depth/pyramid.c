/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/pyramid.h"

#include "resample/resample.h"

#include <math.h>
#include <string.h>

/* A sample with less weight than this is left out of its patch's summary. */
#define LEAST_WEIGHT 1e-6F

typedef struct {
  const BokehLadder *ladder;
  const BokehScene *scene;
  const BokehSource *source, *finer; /* `finer` is NULL at full size */
  const BokehLayer *finer_layer;
} Job;

typedef struct {
  BokehRows rows;
  const Job *job;
  BokehRows *values;
  float *spare, *ones;
} Stage;

static gboolean
is_reduced (const BokehSource *source)
{
  return source->image->n_planes > source->n_light + BOKEH_WEIGHT_PLANE;
}

/* The sum of the planes of light, and a little more so that black has a radius too. */
static void
find_brightness (const BokehSource *source, const BokehRow *row, const float *weight, int x, int n,
    float *brightness)
{
  static const float shares[] = { 1e-3F, 1, 1, 1 };
  const float *addends[G_N_ELEMENTS (shares)] = { weight };
  int n_colours = source->n_light > 2 ? 3 : 1;

  for (int c = 0; c < n_colours; c++)
    addends[c + 1] = row->plane[c] + x;
  source->image->kernels->weighted_sum (brightness, addends, shares, n_colours + 1, n);
}

const float *
bokeh_source_radii (const BokehSource *source, const BokehRow *row, int x, int n, float *spare)
{
  float *const *extra = row->plane + source->n_light;

  if (!is_reduced (source))
    return extra[BOKEH_RADIUS_PLANE] + x;
  find_brightness (source, row, extra[BOKEH_WEIGHT_PLANE] + x, x, n, spare);
  source->image->kernels->divide (spare, extra[BOKEH_RADIUS_PLANE] + x, spare, 1e-20F, n);
  return spare;
}

gboolean
bokeh_source_has (
    const BokehSource *source, float least, float most, int left, int top, int right, int bottom)
{
  for (int y = MAX (top, 0) / BOKEH_PATCH; y <= MIN (bottom / BOKEH_PATCH, source->n_down - 1);
       y++) {
    for (int x = MAX (left, 0) / BOKEH_PATCH; x <= MIN (right / BOKEH_PATCH, source->n_across - 1);
         x++) {
      const BokehRadii *patch = &source->patches[y * source->n_across + x];

      if (patch->most > least && patch->least < most)
        return TRUE;
    }
  }
  return FALSE;
}

static Stage *
stage_new (BokehWorkspace *space, const Job *job, BokehProduceFunc produce, const BokehGrid *grid,
    int n_planes)
{
  Stage *self = bokeh_rows_new (space, sizeof *self, produce, grid, n_planes);

  if (!self)
    return NULL;
  self->job = job;
  self->spare = bokeh_row_new (&space->arena, grid->x.count);
  self->ones = bokeh_ones_new (&space->arena, grid->x.count);
  return self->spare && self->ones ? self : NULL;
}

/* Plane 0 is the signed radius, and plane 1 the share of the highlight gain, which a sharp pixel
 * does not get. */
static void
produce_radii (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  const BokehMapReader *maps = self->job->scene->maps;
  const float *values = bokeh_rows_get (self->values, y).plane[0];
  const float *sides[] = { out->plane[1], self->spare };
  float span = MAX (1 - maps->sharp_range, 1e-6F), radius = self->job->ladder->radius * span;
  int width = rows->grid.x.count;

  rows->kernels->ramp (
      out->plane[1], values, maps->slope / span, (maps->offset - maps->sharp_range) / span, width);
  rows->kernels->ramp (
      self->spare, values, -maps->slope / span, (-maps->offset - maps->sharp_range) / span, width);
  rows->kernels->weighted_sum (out->plane[0], sides, (float[]){ radius, -radius }, 2, width);
  if (self->job->scene->light->has_highlight) {
    rows->kernels->weighted_sum (out->plane[1], sides, (float[]){ radius, radius }, 2, width);
    rows->kernels->ramp (out->plane[1], out->plane[1], 0.5F, -0.5F * BOKEH_SHARP_RADIUS, width);
  }
}

typedef struct {
  BokehRows rows;
  BokehRows *light, *radii;
} FullSize;

static void
produce_full_size (BokehRows *rows, int y, const BokehRow *out)
{
  const FullSize *self = (const FullSize *) rows;

  bokeh_rows_read (self->light, y, out);
  memcpy (out->plane[self->light->n_planes + BOKEH_RADIUS_PLANE],
      bokeh_rows_get (self->radii, y).plane[0], rows->grid.x.count * sizeof (float));
}

static BokehRows *
open_full_size (BokehWorkspace *space, const Job *job)
{
  const BokehRows *image = job->source->image;
  FullSize *self =
      bokeh_rows_new (space, sizeof *self, produce_full_size, &image->grid, image->n_planes);
  Stage *radii = stage_new (space, job, produce_radii, &image->grid, 2);

  if (!self || !radii
      || !bokeh_rows_keep (radii->values = bokeh_map_stretch (space, job->scene), space, 1)
      || !bokeh_rows_keep (&radii->rows, space, 1))
    return NULL;
  self->radii = &radii->rows;

  BokehRows *gain_shares = bokeh_rows_plane (space, self->radii, 1);
  self->light =
      gain_shares ? bokeh_decode (space, job->scene->light, job->scene->in, gain_shares) : NULL;
  return self->light ? &self->rows : NULL;
}

/* The part of the finer source that the next layer outwards gets. */
static void
produce_passed_on (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  const BokehSource *finer = self->job->finer;
  const BokehKernels *kernels = rows->kernels;
  BokehRow in = bokeh_rows_get (finer->image, y);
  int width = rows->grid.x.count, n = finer->n_light;
  float *share = out->plane[n + BOKEH_WEIGHT_PLANE];
  const float *weight = is_reduced (finer) ? in.plane[n + BOKEH_WEIGHT_PLANE] : self->ones;

  bokeh_ramp_apply (kernels, self->job->finer_layer->passed_on, share,
      bokeh_source_radii (finer, &in, 0, width, self->spare), width);
  for (int p = 0; p <= n + BOKEH_RADIUS_PLANE; p++)
    kernels->multiply (out->plane[p], in.plane[p], share, width);
  if (is_reduced (finer)) {
    kernels->multiply (share, share, weight, width);
  } else {
    find_brightness (finer, &in, weight, 0, width, self->spare);
    kernels->multiply (
        out->plane[n + BOKEH_RADIUS_PLANE], out->plane[n + BOKEH_RADIUS_PLANE], self->spare, width);
  }
  if (rows->n_planes > n + BOKEH_BEHIND_PLANE) {
    kernels->weighted_sum (out->plane[n + BOKEH_BEHIND_PLANE],
        (const float *[]){ weight, share, in.plane[n + BOKEH_BEHIND_PLANE] }, (float[]){ 1, -1, 1 },
        is_reduced (finer) ? 3 : 2, width);
  }
}

/* Widens the range of each column to hold the radii that have any weight. */
static void
widen_ranges (
    float *restrict least, float *restrict most, const float *radii, const float *weights, int n)
{
  for (int x = 0; x < n; x++) {
    float radius = radii[x], low = weights[x] > LEAST_WEIGHT ? radius : INFINITY,
          high = weights[x] > LEAST_WEIGHT ? radius : -INFINITY;

    least[x] = MIN (least[x], low);
    most[x] = MAX (most[x], high);
  }
}

static void
fill_patch_row (const BokehSource *source, BokehRows *rows, int index, const BokehPlane *scratch,
    const float *ones)
{
  float *least = bokeh_plane_row (scratch, 0), *most = bokeh_plane_row (scratch, 1);
  BokehRadii *patches = source->patches + (gssize) index * source->n_across;
  int width = rows->grid.x.count;

  for (int x = 0; x < width; x++) {
    least[x] = INFINITY;
    most[x] = -INFINITY;
  }
  for (int y = index * BOKEH_PATCH; y < MIN ((index + 1) * BOKEH_PATCH, rows->grid.y.count); y++) {
    BokehRow row = bokeh_rows_get (source->image, y);

    bokeh_image_fill (source->image, rows, y, y + 1);
    widen_ranges (least, most,
        bokeh_source_radii (source, &row, 0, width, bokeh_plane_row (scratch, 2)),
        is_reduced (source) ? row.plane[source->n_light + BOKEH_WEIGHT_PLANE] : ones, width);
  }
  for (int x = 0; x < width; x++) {
    BokehRadii *patch = &patches[x / BOKEH_PATCH];

    patch->least = x % BOKEH_PATCH ? MIN (patch->least, least[x]) : least[x];
    patch->most = x % BOKEH_PATCH ? MAX (patch->most, most[x]) : most[x];
  }
}

static gboolean
fill_patch_rows (gpointer data, BokehWorkspace *space, int first, int end)
{
  const Job *job = data;
  const BokehRows *image = job->source->image;
  BokehPlane scratch = bokeh_plane_new (&space->arena, image->grid.x.count, 3);
  const float *ones = bokeh_ones_new (&space->arena, image->grid.x.count);
  BokehRows *rows = job->finer ? (BokehRows *) stage_new (
                        space, job, produce_passed_on, &job->finer->image->grid, image->n_planes)
                               : open_full_size (space, job);

  rows = bokeh_resample (space, rows, &image->grid, BOKEH_RESAMPLE_TENT);
  if (!rows || !scratch.samples || !ones)
    return FALSE;
  for (int index = first; index < end; index++)
    fill_patch_row (job->source, rows, index, &scratch, ones);
  return TRUE;
}

gboolean
bokeh_pyramid_build (const BokehPyramid *pyramid, BokehWorkers *workers, const BokehLadder *ladder,
    const BokehScene *scene)
{
  for (int side = 0; side < BOKEH_N_SIDES; side++) {
    for (int octave = side == BOKEH_NEAR; octave < ladder->n_octaves; octave++) {
      const BokehSource *source = &pyramid->sources[side][octave];
      Job job = { ladder, scene, source, octave ? source - 1 : NULL,
        octave ? &ladder->layers[side][octave - 1] : NULL };

      if (octave > 0 && !bokeh_pyramid_reaches (pyramid, ladder, side, octave))
        break;
      if (!bokeh_workers_run (workers, source->n_down, fill_patch_rows, &job))
        return FALSE;
    }
  }
  return TRUE;
}

gboolean
bokeh_pyramid_reaches (
    const BokehPyramid *pyramid, const BokehLadder *ladder, BokehSide side, int octave)
{
  gboolean reaches = octave < ladder->n_octaves;

  for (int finer = 0; reaches && finer < octave; finer++) {
    BokehRamp ramp = ladder->layers[side][finer].passed_on;
    float start = -ramp.offset / ramp.slope;

    reaches =
        bokeh_source_has (&pyramid->sources[side][finer], side == BOKEH_FAR ? start : -INFINITY,
            side == BOKEH_FAR ? INFINITY : start, 0, 0, G_MAXINT, G_MAXINT);
  }
  return reaches;
}

gboolean
bokeh_pyramid_init (
    BokehPyramid *pyramid, BokehWorkspace *space, const BokehLadder *ladder, int n_light)
{
  for (int side = 0; side < BOKEH_N_SIDES; side++) {
    for (int octave = side == BOKEH_NEAR; octave < ladder->n_octaves; octave++) {
      BokehSource *source = &pyramid->sources[side][octave];
      const BokehGrid *grid = &ladder->layers[side][octave].grid;
      int last_plane = octave == 0 ? BOKEH_RADIUS_PLANE
          : side == BOKEH_FAR      ? BOKEH_WEIGHT_PLANE
                                   : BOKEH_BEHIND_PLANE;

      source->n_light = n_light;
      source->n_across = (grid->x.count + BOKEH_PATCH - 1) / BOKEH_PATCH;
      source->n_down = (grid->y.count + BOKEH_PATCH - 1) / BOKEH_PATCH;
      source->image = bokeh_image_new (space, grid, n_light + last_plane + 1);
      source->patches =
          bokeh_arena_new (&space->arena, BokehRadii, source->n_across * source->n_down);
      if (!source->image || !source->patches)
        return FALSE;
    }
  }
  pyramid->sources[BOKEH_NEAR][0] = pyramid->sources[BOKEH_FAR][0];
  return TRUE;
}

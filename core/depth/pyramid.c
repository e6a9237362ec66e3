/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/pyramid.h"

#include "depth/sifter.h"
#include "resample/resample.h"

/* Rows of a source under a row of the patches of its half. */
#define PATCH_ROWS (2 * BOKEH_PATCH_HEIGHT)

/* One image to make from a source. */
typedef struct {
  BokehRows *image;
  const BokehPatches *patches; /* NULL if it has no radii */
  BokehRamp share;
  float least;
} Target;

typedef struct {
  const BokehLadder *ladder;
  const BokehScene *scene;
  const BokehLevel *finer;
  Target targets[BOKEH_N_SIDES + 1];
  int n_targets;
} Job;

static void
fill_target_row (const Target *target, BokehRows *half, int y)
{
  BokehRow row = bokeh_rows_get (target->image, y);

  bokeh_image_fill (target->image, half, y, y + 1);
  if (!target->patches)
    return;
  bokeh_source_find_radii (target->image, &row);
  if ((y + 1) % BOKEH_PATCH_HEIGHT == 0 || y + 1 == half->grid.y.count)
    bokeh_patches_fill_row (target->patches, target->image, y / BOKEH_PATCH_HEIGHT);
}

/* An item is a row of the targets' patches, and the two rows of a full-size source's under it. */
static gboolean
halve_band (gpointer data, BokehWorkspace *space, int first, int end)
{
  const Job *job = data;
  const BokehLevel *finer = job->finer;
  gboolean summarises = !finer->image && finer->is_built;
  BokehRows *source = finer->image
      ? finer->image
      : bokeh_source_open (space, job->scene, job->ladder->radius,
          job->ladder->n_octaves > 1 ? BOKEH_PARTS_MOMENTS : BOKEH_PARTS_LIGHT);
  BokehRows *halves[G_N_ELEMENTS (job->targets)];

  if (!bokeh_rows_keep (source, space, BOKEH_SIEVE_ROWS + (summarises ? PATCH_ROWS : 0)))
    return FALSE;
  for (int t = 0; t < job->n_targets; t++) {
    const Target *target = &job->targets[t];
    int last = target->patches ? BOKEH_MOMENT_PLANE : BOKEH_WEIGHT_PLANE;
    int n_planes = source->n_planes - BOKEH_N_EXTRA_PLANES + last + 1;

    if (!(halves[t] = bokeh_sift (
              space, source, &target->image->grid, n_planes, target->share, target->least)))
      return FALSE;
  }

  for (int index = first; index < end; index++) {
    for (int y = index * BOKEH_PATCH_HEIGHT; y < (index + 1) * BOKEH_PATCH_HEIGHT; y++) {
      for (int t = 0; t < job->n_targets && y < halves[t]->grid.y.count; t++)
        fill_target_row (&job->targets[t], halves[t], y);
    }
    for (int i = 2 * index; summarises && i < MIN (2 * index + 2, finer->patches.n_down); i++)
      bokeh_patches_fill_row (&finer->patches, source, i);
  }
  return TRUE;
}

static gboolean
halve (Job *job, BokehWorkers *workers, int octave)
{
  int n_rows = job->ladder->layers[BOKEH_FAR][octave].grid.y.count;

  return bokeh_workers_run (
      workers, (n_rows + BOKEH_PATCH_HEIGHT - 1) / BOKEH_PATCH_HEIGHT, halve_band, job);
}

static Target
target_for (BokehPyramid *pyramid, const BokehLadder *ladder, BokehSide side, int octave)
{
  BokehLevel *level = &pyramid->levels[side][octave];

  level->is_built = TRUE;
  return (Target){ level->image, &level->patches, ladder->layers[side][octave - 1].passed_on, 0 };
}

static gboolean
build_outwards (
    BokehPyramid *pyramid, BokehWorkers *workers, const BokehLadder *ladder, BokehSide side)
{
  for (int octave = 2; octave < ladder->n_octaves; octave++) {
    const BokehLevel *finer = &pyramid->levels[side][octave - 1];
    BokehRadii passed_on = bokeh_ramp_radii (ladder->layers[side][octave - 1].passed_on);

    pyramid->levels[side][octave].is_built = FALSE;
    if (finer->is_built && bokeh_patches_have (&finer->patches, passed_on)
        && !halve (&(Job){ ladder, NULL, finer, { target_for (pyramid, ladder, side, octave) }, 1 },
            workers, octave))
      return FALSE;
  }
  return TRUE;
}

gboolean
bokeh_pyramid_build (BokehPyramid *pyramid, BokehWorkers *workers, const BokehLadder *ladder,
    const BokehScene *scene, const BokehFill *fill)
{
  Job job = { .ladder = ladder, .scene = scene, .finer = &pyramid->levels[BOKEH_FAR][0] };

  pyramid->levels[BOKEH_NEAR][1].is_built = FALSE;
  if (ladder->n_octaves > 1)
    job.targets[job.n_targets++] = target_for (pyramid, ladder, BOKEH_FAR, 1);
  if (ladder->n_octaves > 1 && bokeh_map_can_be_near (scene->maps))
    job.targets[job.n_targets++] = target_for (pyramid, ladder, BOKEH_NEAR, 1);
  if (fill)
    job.targets[job.n_targets++] = (Target){ fill->levels[0], NULL, fill->share, fill->least };

  return halve (&job, workers, 1) && build_outwards (pyramid, workers, ladder, BOKEH_FAR)
      && build_outwards (pyramid, workers, ladder, BOKEH_NEAR)
      && (!fill || bokeh_fill_build (fill, workers));
}

/* `finer` is NULL at full size. */
static float *
coverage_new (
    BokehArena *arena, const BokehAxis *axis, const BokehAxis *finer, const float *finer_coverage)
{
  float *coverage = bokeh_ones_new (arena, axis->count);

  if (coverage && finer)
    bokeh_axis_coverage (axis, finer, finer_coverage, coverage);
  return coverage;
}

gboolean
bokeh_pyramid_init (
    BokehPyramid *pyramid, BokehWorkspace *space, const BokehLadder *ladder, int n_light)
{
  BokehArena *arena = &space->arena;
  BokehLevel *full_size = &pyramid->levels[BOKEH_FAR][0];
  const BokehLayer *layers = ladder->layers[BOKEH_FAR];

  full_size->is_built = layers->n_rungs > 0;
  full_size->across = coverage_new (arena, &layers->grid.x, NULL, NULL);
  full_size->down = coverage_new (arena, &layers->grid.y, NULL, NULL);
  if (!full_size->across || !full_size->down
      || (full_size->is_built && !bokeh_patches_init (&full_size->patches, arena, &layers->grid)))
    return FALSE;
  pyramid->levels[BOKEH_NEAR][0] = *full_size;

  for (int i = BOKEH_N_SIDES; i < BOKEH_N_SIDES * ladder->n_octaves; i++) {
    int octave = i / BOKEH_N_SIDES;
    BokehLevel *level = &pyramid->levels[i % BOKEH_N_SIDES][octave];
    const BokehGrid *grid = &layers[octave].grid, *finer = &layers[octave - 1].grid;

    level->image = bokeh_image_new (space, grid, n_light + BOKEH_N_EXTRA_PLANES);
    level->across = coverage_new (arena, &grid->x, &finer->x, level[-1].across);
    level->down = coverage_new (arena, &grid->y, &finer->y, level[-1].down);
    if (!level->image || !level->across || !level->down
        || !bokeh_patches_init (&level->patches, arena, grid))
      return FALSE;
  }
  return TRUE;
}

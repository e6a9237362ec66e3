/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/pyramid.h"

#include "depth/sifter.h"
#include "resample/resample.h"

/* Rows of a source under a row of the patches of its half. */
#define PATCH_ROWS (2 * BOKEH_PATCH_HEIGHT)

/* A level to make from the one before. */
typedef struct {
  const BokehLevel *level;
  BokehSifting sifting;
  BokehRamp share;
} Target;

typedef struct {
  const BokehLadder *ladder;
  const BokehScene *scene;
  const BokehLevel *finer;
  Target targets[BOKEH_N_SIDES];
  int n_targets;
  const BokehFill *fill; /* NULL unless its first level is made too */
} Job;

/* The stages of one band. */
typedef struct {
  BokehRows *source, *fill;
  BokehSifter *sifters[BOKEH_N_SIDES];
} Stages;

/* Adds the blocks that the row holds to `held`. */
static void
fill_level_row (const BokehLevel *level, BokehSifter *sifter, int y, BokehBlocks *held)
{
  BokehRows *image = level->image;
  BokehRow row = bokeh_rows_get (image, y);
  BokehBlocks *holds = &level->holds[y], changed = *holds;

  bokeh_sifter_overwrite (sifter, y, &row, holds);
  bokeh_blocks_add (&changed, holds);
  bokeh_blocks_add (held, holds);
  for (BokehRun run = { 0 }; bokeh_blocks_next_run (&changed, &run, image->grid.x.count);) {
    image->kernels->bound (bokeh_source_bounds (image, &row) + run.x / BOKEH_BLOCK,
        bokeh_source_radii (image, &row) + run.x, run.n);
  }
}

/* Makes a row of the targets' patches, and all that lies there. */
static void
halve_patch_row (const Job *job, const Stages *stages, int index, int n_rows)
{
  BokehBlocks held[BOKEH_N_SIDES] = { 0 };

  for (int y = index * BOKEH_PATCH_HEIGHT; y < (index + 1) * BOKEH_PATCH_HEIGHT; y++) {
    for (int t = 0; t < job->n_targets && y < n_rows; t++)
      fill_level_row (job->targets[t].level, stages->sifters[t], y, &held[t]);

    int ratio = stages->fill ? stages->fill->grid.y.step / 2 : 1;
    if (stages->fill && y % ratio == 0 && y / ratio < stages->fill->grid.y.count)
      bokeh_image_fill_row (job->fill->levels[0], stages->fill, y / ratio);
  }
  for (int t = 0; t < job->n_targets && index * BOKEH_PATCH_HEIGHT < n_rows; t++) {
    const BokehLevel *level = job->targets[t].level;

    bokeh_patches_fill_row (&level->patches, level->image, index, &held[t]);
  }
}

/* An item is a row of the targets' patches, and the two rows of a full-size source's under it. */
static gboolean
halve_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehLevel *finer = job->finer;
  const BokehBlocks all = bokeh_all_blocks ();
  gboolean summarises = !finer->image && finer->is_built;
  Stages stages = { .source = finer->image
        ? finer->image
        : bokeh_source_open (space, job->scene, job->ladder->radius, FALSE) };

  /* The fill's rows may start one earlier. */
  if (!bokeh_rows_keep (
          stages.source, space, BOKEH_SIEVE_ROWS + (summarises ? PATCH_ROWS : !!job->fill))
      || (job->fill && !(stages.fill = bokeh_fill_sift (space, job->fill, stages.source))))
    return FALSE;
  for (int t = 0; t < job->n_targets; t++) {
    const Target *target = &job->targets[t];

    if (!(stages.sifters[t] = bokeh_sifter_new (
              space, stages.source, &target->level->image->grid, target->sifting, target->share)))
      return FALSE;
  }

  for (int index; bokeh_band_take (band, &index);) {
    halve_patch_row (
        job, &stages, index, job->n_targets ? job->targets->level->image->grid.y.count : 0);
    for (int i = 2 * index; summarises && i < MIN (2 * index + 2, finer->patches.n_down); i++)
      bokeh_patches_fill_row (&finer->patches, stages.source, i, &all);
  }
  return TRUE;
}

static gboolean
halve (Job *job, BokehWorkers *workers, int octave)
{
  int n_rows = job->ladder->layers[BOKEH_FAR][octave].grid.y.count;

  /* A coarser grid reaches further past the picture. */
  if (job->fill)
    n_rows = MAX (n_rows, job->fill->levels[0]->grid.y.count << (job->fill->octave - 1));

  return bokeh_workers_run (
      workers, (n_rows + BOKEH_PATCH_HEIGHT - 1) / BOKEH_PATCH_HEIGHT, halve_band, job);
}

/* A sample across an edge has one radius for two things. In front of the focus it is the nearer
 * one's, which would otherwise leave a sharper outline in its own blur. Behind, that would leave a
 * rim of sharp background, so the nearer thing needs much of the weight, or of the light. */
static Target
target_for (BokehPyramid *pyramid, const BokehLadder *ladder, BokehSide side, int octave)
{
  BokehLevel *level = &pyramid->levels[side][octave];

  level->is_built = TRUE;
  return (Target){ level, side == BOKEH_FAR ? BOKEH_SIFT_MOMENTS : BOKEH_SIFT_NEAREST,
    ladder->layers[side][octave - 1].passed_on };
}

static gboolean
build_outwards (
    BokehPyramid *pyramid, BokehWorkers *workers, const BokehLadder *ladder, BokehSide side)
{
  for (int octave = 2; octave < ladder->n_octaves; octave++) {
    const BokehLevel *finer = &pyramid->levels[side][octave - 1];
    BokehInterval passed_on = bokeh_ramp_radii (ladder->layers[side][octave - 1].passed_on);

    pyramid->levels[side][octave].is_built = FALSE;
    if (finer->is_built && bokeh_patches_have (&finer->patches, passed_on)
        && !halve (
            &(Job){ ladder, NULL, finer, { target_for (pyramid, ladder, side, octave) }, 1, NULL },
            workers, octave))
      return FALSE;
  }
  return TRUE;
}

gboolean
bokeh_pyramid_build (BokehPyramid *pyramid, BokehWorkers *workers, const BokehLadder *ladder,
    const BokehScene *scene, const BokehFill *fill)
{
  Job job = {
    .ladder = ladder, .scene = scene, .finer = &pyramid->levels[BOKEH_FAR][0], .fill = fill
  };

  pyramid->levels[BOKEH_NEAR][1].is_built = FALSE;
  if (ladder->n_octaves > 1)
    job.targets[job.n_targets++] = target_for (pyramid, ladder, BOKEH_FAR, 1);
  if (ladder->n_octaves > 1 && bokeh_map_can_be_near (scene->maps))
    job.targets[job.n_targets++] = target_for (pyramid, ladder, BOKEH_NEAR, 1);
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
    level->holds = bokeh_arena_new (arena, BokehBlocks, grid->y.count);
    if (!level->image || !level->holds || !level->across || !level->down
        || !bokeh_patches_init (&level->patches, arena, grid))
      return FALSE;
    for (int y = 0; y < grid->y.count; y++)
      level->holds[y] = bokeh_all_blocks ();
  }
  return TRUE;
}

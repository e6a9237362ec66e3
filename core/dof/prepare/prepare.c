/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each pass takes the rows of a field in rows of patches, and bins them while they are cached. */

#include "dof/prepare/prepare.h"

#include "dof/prepare/reduce.h"
#include "dof/prepare/surfaces.h"

typedef struct {
  const BokehPreparer *preparer;
  const BokehScene *scene;
  const BokehField *field;
} Job;

gboolean
bokeh_preparer_init (BokehPreparer *self, BokehWorkspace *space, const BokehDofPlan *plan)
{
  BokehPrepared *prepared = &self->prepared;

  self->plan = plan;
  for (int i = 0; i < plan->n_levels; i++) {
    const BokehGrid *grid = &plan->levels[i].grid;
    BokehField *field = &prepared->fields[i];

    field->image = bokeh_image_new (space, grid, bokeh_count_field_planes (plan->n_light));
    field->n_across = bokeh_round_up (grid->x.count, BOKEH_VECTOR) / BOKEH_PATCH_WIDTH;
    field->n_down = bokeh_round_up (grid->y.count, BOKEH_PATCH_HEIGHT) / BOKEH_PATCH_HEIGHT;
    field->patches = bokeh_arena_alloc (
        &space->arena, (gsize) field->n_across * field->n_down, sizeof (BokehPatch));
    if (!field->image || !field->patches)
      return FALSE;
  }
  prepared->sharp = bokeh_image_new (space, &plan->pixels, plan->n_light + 1);
  prepared->sharp_blocks = bokeh_arena_new (&space->arena, BokehBlocks, plan->pixels.y.count);
  return prepared->sharp && prepared->sharp_blocks
      && (plan->spread != BOKEH_SPREAD_LENS || bokeh_seeds_init (&self->seeds, space, plan));
}

static BokehRowRange
rows_of (const BokehField *field, int index)
{
  return (BokehRowRange){ index * BOKEH_PATCH_HEIGHT,
    MIN ((index + 1) * BOKEH_PATCH_HEIGHT, field->image->grid.y.count) };
}

static void
bin_patches (const Job *job, int index)
{
  const BokehField *field = job->field;
  BokehPatch *patches = field->patches + (gssize) index * field->n_across;
  BokehRowRange rows = rows_of (field, index);

  memset (patches, 0, field->n_across * sizeof *patches);
  bokeh_dof_kernels (field->image->kernels)
      ->bin (patches, bokeh_surfaces_get (field->image, rows.top, 0),
          bokeh_rows_spacing (field->image), rows.bottom - rows.top, &job->preparer->plan->bins,
          field->image->grid.x.count);
}

static BokehPatch
unite_patches (const BokehField *field, int first_row, int n_rows)
{
  const BokehPatch *patches = field->patches + (gssize) first_row * field->n_across;
  BokehPatch all = { 0 };

  for (int i = 0; i < n_rows * field->n_across; i++) {
    all.bins[BOKEH_FAR] |= patches[i].bins[BOKEH_FAR];
    all.bins[BOKEH_NEAR] |= patches[i].bins[BOKEH_NEAR];
  }
  return all;
}

static void
take_sharp (const BokehPreparer *self, BokehRows *surfaces, int y)
{
  const BokehPrepared *prepared = &self->prepared;

  if (y < 0 || y >= surfaces->grid.y.count)
    return;

  BokehRow row = bokeh_rows_get (prepared->sharp, y);
  prepared->sharp_blocks[y] = (BokehBlocks){ 0 };
  bokeh_dof_kernels (surfaces->kernels)
      ->take_sharp (bokeh_row_planes (&row, 0, prepared->sharp->n_planes),
          &prepared->sharp_blocks[y], bokeh_surfaces_get (surfaces, y, 0), self->plan->fades,
          self->plan->spread == BOKEH_SPREAD_LENS, surfaces->grid.x.count);
}

static void
fill_row (const BokehField *field, BokehRows *source, int y)
{
  BokehRow row = bokeh_rows_get (field->image, y);

  bokeh_rows_read (source, y, &row);
}

static gboolean
read_picture (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehDofPlan *plan = job->preparer->plan;
  const BokehMapReader *maps = job->scene->maps;
  gboolean halves = plan->levels->grid.x.step > 1;
  BokehRows *surfaces = bokeh_surfaces_open (space, job->scene,
      (BokehSurfacing){ plan->bins.count ? plan->bins.largest * (plan->is_halved ? 2.0F : 1) : 0,
          plan->spread == BOKEH_SPREAD_LENS && (maps->settings->depth_refine || plan->is_halved)
              && !maps->is_gradient,
          plan->is_halved });
  surfaces = bokeh_field_pad (space, surfaces, plan->padding);

  BokehRows *source = halves ? bokeh_field_halve (space, surfaces, &plan->pixels) : surfaces;

  for (int index; source && bokeh_band_take (band, &index);) {
    BokehRowRange rows = rows_of (job->field, index);

    for (int y = rows.top; y < rows.bottom; y++) {
      fill_row (job->field, source, y);
      if (halves)
        take_sharp (job->preparer, surfaces, 2 * y - 1);
      take_sharp (job->preparer, halves ? surfaces : job->field->image, halves ? 2 * y : y);
    }
    bin_patches (job, index);
  }
  return source != NULL;
}

static gboolean
inpaint (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehRows *guess = bokeh_guess_open (space, &job->preparer->seeds, job->preparer->plan);

  for (int index; guess && bokeh_band_take (band, &index);) {
    BokehRowRange rows = rows_of (job->field, index);

    if (!unite_patches (job->field, index, 1).bins[BOKEH_NEAR])
      continue;
    for (int y = rows.top; y < rows.bottom; y++)
      bokeh_inpaint_row (job->field->image, guess, job->preparer->plan, y);
    bin_patches (job, index);
  }
  return guess != NULL;
}

static gboolean
reduce (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  BokehRows *source = bokeh_field_halve (space, job->field[-1].image, &job->preparer->plan->pixels);

  for (int index; source && bokeh_band_take (band, &index);) {
    BokehRowRange rows = rows_of (job->field, index);

    for (int y = rows.top; y < rows.bottom; y++)
      fill_row (job->field, source, y);
    bin_patches (job, index);
  }
  return source != NULL;
}

static gboolean
run_pass (BokehPreparer *self, BokehWorkers *workers, const BokehScene *scene, int level,
    BokehJobFunc pass)
{
  BokehField *field = &self->prepared.fields[level];

  if (!bokeh_workers_run (workers, field->n_down, pass, &(Job){ self, scene, field }))
    return FALSE;
  field->all = unite_patches (field, 0, field->n_down);
  return TRUE;
}

/* Whether any radius of the first field needs that level, or a coarser one. */
static gboolean
needs_level (const BokehPreparer *self, int index)
{
  const BokehPatch *all = &self->prepared.fields->all;
  guint32 bins = 0;

  for (int i = index; i < self->plan->n_levels; i++)
    bins |= bokeh_level_bins (&self->plan->levels[i], BOKEH_FAR);
  return ((all->bins[BOKEH_FAR] | all->bins[BOKEH_NEAR]) & bins) != 0;
}

gboolean
bokeh_prepare (BokehPreparer *self, BokehWorkers *workers, const BokehScene *scene)
{
  BokehField *fields = self->prepared.fields;

  if (!run_pass (self, workers, scene, 0, read_picture))
    return FALSE;
  if (self->plan->spread == BOKEH_SPREAD_LENS && fields->all.bins[BOKEH_NEAR]
      && !(bokeh_seeds_find (&self->seeds, workers, self->plan, fields->image)
          && run_pass (self, workers, scene, 0, inpaint)))
    return FALSE;
  for (int i = 1; i < self->plan->n_levels; i++) {
    fields[i].all = (BokehPatch){ 0 };
    if (needs_level (self, i) && !run_pass (self, workers, scene, i, reduce))
      return FALSE;
  }
  return TRUE;
}

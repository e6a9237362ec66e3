/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A field is made in rows of patches, which are binned and halved while they are cached. Rows of a
 * coarser field that draw on two threads' bands are left for a pass of their own. */

#include "dof/prepare/prepare.h"

#include "dof/prepare/reduce.h"
#include "dof/prepare/surfaces.h"

typedef struct {
  const BokehPrepared *prepared;
  const BokehScene *scene;
  int level;
} Job;

gboolean
bokeh_prepared_init (BokehPrepared *self, BokehWorkspace *space, const BokehChart *chart)
{
  const BokehDofPlan *plan = chart->plans;

  self->chart = chart;
  for (int i = 0; i < plan->n_levels; i++) {
    const BokehGrid *grid = &plan->levels[i].grid;
    BokehField *field = &self->fields[i];

    field->image = bokeh_image_new (space, grid, bokeh_count_field_planes (plan->n_light));
    field->n_across = bokeh_round_up (grid->x.count, BOKEH_VECTOR) / BOKEH_PATCH_WIDTH;
    field->n_down = bokeh_round_up (grid->y.count, BOKEH_PATCH_HEIGHT) / BOKEH_PATCH_HEIGHT;
    field->patches = bokeh_arena_alloc (
        &space->arena, (gsize) field->n_across * field->n_down, sizeof (BokehPatch));
    field->states = bokeh_arena_new (&space->arena, BokehPatchRow, field->n_down);
    if (!field->image || !field->patches || !field->states)
      return FALSE;
  }
  return bokeh_palette_init (&self->palette, space, chart);
}

static BokehRowRange
rows_of (const BokehField *field, int index)
{
  return (BokehRowRange){ index * BOKEH_PATCH_HEIGHT,
    MIN ((index + 1) * BOKEH_PATCH_HEIGHT, field->image->grid.y.count) };
}

static void
bin_patches (const BokehField *field, const BokehBins *bins, int index)
{
  BokehPatch *patches = field->patches + (gssize) index * field->n_across;
  BokehRowRange rows = rows_of (field, index);

  memset (patches, 0, field->n_across * sizeof *patches);
  bokeh_dof_kernels (field->image->kernels)
      ->bin (patches, bokeh_surfaces_get (field->image, rows.top, 0),
          bokeh_rows_spacing (field->image), rows.bottom - rows.top, bins,
          field->image->grid.x.count);
}

static BokehPatch
unite_patches (const BokehField *field)
{
  BokehPatch all = { 0 };

  for (gssize i = 0; i < (gssize) field->n_down * field->n_across; i++) {
    all.bins[BOKEH_FAR] |= field->patches[i].bins[BOKEH_FAR];
    all.bins[BOKEH_NEAR] |= field->patches[i].bins[BOKEH_NEAR];
  }
  return all;
}

static BokehRows *
open_source (const Job *job, BokehWorkspace *space, int level)
{
  const BokehPrepared *self = job->prepared;
  const BokehDofPlan *plan = self->chart->plans;
  int step = plan->split_step;

  if (level > 0)
    return bokeh_field_halve (space, self->fields[level - 1].image, &plan->pixels);

  BokehRows *surfaces =
      bokeh_field_pad (space, bokeh_surfaces_open (space, job->scene, self->chart, &self->palette),
          (BokehPadding){ plan->padding.x / step, plan->padding.y / step });
  return plan->levels->grid.x.step > step ? bokeh_field_halve (space, surfaces, &plan->pixels)
                                          : surfaces;
}

static void
fill_patches (const BokehChart *chart, const BokehField *field, BokehRows *source, int index)
{
  BokehPatchRow *state = &field->states[index];
  BokehRowRange rows = rows_of (field, index);
  int step = field->image->grid.y.step, above = chart->plans->padding.y;
  /* All the tents that make a sample reach less than two steps from its centre. */
  gboolean is_blank = !bokeh_tiles_touch_rows (
      &chart->lit.tiles, (rows.top - 3) * step - above, (rows.bottom + 1) * step - above);

  if (!state->is_done && !(is_blank && state->is_blank)) {
    for (int y = rows.top; y < rows.bottom; y++) {
      BokehRow row = bokeh_rows_get (field->image, y);

      bokeh_rows_read (source, y, &row);
    }
    bin_patches (field, &chart->plans->bins, index);
  }
  *state = (BokehPatchRow){ TRUE, is_blank };
}

static gboolean
fill_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehPrepared *self = job->prepared;
  const BokehField *field = &self->fields[job->level];
  BokehRows *source = open_source (job, space, job->level), *halved = NULL;

  if (!source
      || (job->level + 1 < self->n_fields && !(halved = open_source (job, space, job->level + 1))))
    return FALSE;
  for (int index; bokeh_band_take (band, &index);) {
    fill_patches (self->chart, field, source, index);
    /* Coarser row j draws on the rows from 2j - 1 to 2j + 1. */
    if (halved && index % 2 == 1 && index - 2 >= band->first)
      fill_patches (self->chart, field + 1, halved, index / 2);
  }
  return TRUE;
}

/* As far as the coarsest level with a slice that has a share of some radius. */
static int
count_fields (const BokehChart *chart)
{
  const BokehDofPlan *plan = chart->plans;
  int count = 1;

  for (int i = 1; i < plan->n_levels; i++) {
    const BokehLevel *level = &plan->levels[i];

    if (level->n_slices > 0 && chart->largest > level->slices[BOKEH_NEAR]->inner)
      count = i + 1;
  }
  return count;
}

gboolean
bokeh_prepare (BokehPrepared *self, BokehWorkers *workers, const BokehScene *scene)
{
  self->n_fields = count_fields (self->chart);
  for (BokehField *field = self->fields; field < self->fields + self->chart->plans->n_levels;
       field++) {
    field->all = (BokehPatch){ 0 };
    for (int i = 0; i < field->n_down; i++)
      field->states[i].is_done = FALSE;
  }
  if (!bokeh_palette_find (&self->palette, workers, scene, self->chart))
    return FALSE;
  for (int i = 0; i < self->n_fields; i++) {
    if (!bokeh_workers_run (workers, self->fields[i].n_down, fill_band, &(Job){ self, scene, i }))
      return FALSE;
    self->fields[i].all = unite_patches (&self->fields[i]);
  }
  return TRUE;
}

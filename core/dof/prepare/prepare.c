/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Layers are made in rows of patches, which are binned and halved while they are cached. Rows of
 * coarser layers that draw on two threads' bands are left for a pass of their own. */

#include "dof/prepare/prepare.h"

#include "dof/prepare/reduce.h"
#include "dof/prepare/surfaces.h"

typedef struct {
  const BokehPrepared *prepared;
  const BokehScene *scene;
  int level;
} Job;

gboolean
bokeh_prepared_init (BokehPrepared *self, BokehWorkspace *space, const BokehPrepass *prepass)
{
  const BokehDofPlan *plan = prepass->plans;

  self->prepass = prepass;
  for (int i = 0; i < plan->n_levels; i++) {
    const BokehGrid *grid = &plan->levels[i].grid;
    BokehLayers *layers = &self->layer_images[i];

    layers->image = bokeh_image_new (space, grid, bokeh_count_layer_planes (plan->n_light));
    layers->n_across = bokeh_round_up (grid->x.count, BOKEH_VECTOR) / BOKEH_PATCH_WIDTH;
    layers->n_down = bokeh_round_up (grid->y.count, BOKEH_PATCH_HEIGHT) / BOKEH_PATCH_HEIGHT;
    layers->patches = bokeh_arena_alloc (
        &space->arena, (gsize) layers->n_across * layers->n_down, sizeof (BokehPatch));
    layers->states = bokeh_arena_new (&space->arena, BokehPatchRow, layers->n_down);
    if (!layers->image || !layers->patches || !layers->states)
      return FALSE;
  }
  return bokeh_estimate_init (&self->estimate, space, prepass);
}

static BokehRowRange
rows_of (const BokehLayers *layers, int index)
{
  return (BokehRowRange){ index * BOKEH_PATCH_HEIGHT,
    MIN ((index + 1) * BOKEH_PATCH_HEIGHT, layers->image->grid.y.count) };
}

static void
bin_patches (const BokehLayers *layers, const BokehBins *bins, int index)
{
  BokehPatch *patches = layers->patches + (gssize) index * layers->n_across;
  BokehRowRange rows = rows_of (layers, index);

  memset (patches, 0, layers->n_across * sizeof *patches);
  bokeh_dof_kernels (layers->image->kernels)
      ->bin (patches, bokeh_surfaces_get (layers->image, rows.top, 0),
          bokeh_rows_spacing (layers->image), rows.bottom - rows.top, bins,
          layers->image->grid.x.count);
}

static BokehPatch
unite_patches (const BokehLayers *layers)
{
  BokehPatch all = { 0 };

  for (gssize i = 0; i < (gssize) layers->n_down * layers->n_across; i++) {
    all.bins[BOKEH_FAR] |= layers->patches[i].bins[BOKEH_FAR];
    all.bins[BOKEH_NEAR] |= layers->patches[i].bins[BOKEH_NEAR];
  }
  return all;
}

static BokehRows *
open_source (const Job *job, BokehWorkspace *space, int level)
{
  const BokehPrepared *self = job->prepared;
  const BokehDofPlan *plan = self->prepass->plans;
  int step = plan->split_step;

  if (level > 0)
    return bokeh_layers_halve (space, self->layer_images[level - 1].image, &plan->pixels);

  BokehRows *surfaces = bokeh_layers_pad (space,
      bokeh_surfaces_open (space, job->scene, self->prepass, &self->estimate),
      (BokehPadding){ plan->padding.x / step, plan->padding.y / step });
  return plan->levels->grid.x.step > step ? bokeh_layers_halve (space, surfaces, &plan->pixels)
                                          : surfaces;
}

static void
fill_patches (const BokehPrepass *prepass, const BokehLayers *layers, BokehRows *source, int index)
{
  BokehPatchRow *state = &layers->states[index];
  BokehRowRange rows = rows_of (layers, index);
  int step = layers->image->grid.y.step, above = prepass->plans->padding.y;
  /* All the tents that make a sample reach less than two steps from its centre. */
  gboolean is_blank = !bokeh_tiles_touch_rows (
      &prepass->lit.tiles, (rows.top - 3) * step - above, (rows.bottom + 1) * step - above);

  if (!state->is_done && !(is_blank && state->is_blank)) {
    for (int y = rows.top; y < rows.bottom; y++) {
      BokehRow row = bokeh_rows_get (layers->image, y);

      bokeh_rows_read (source, y, &row);
    }
    bin_patches (layers, &prepass->plans->bins, index);
  }
  *state = (BokehPatchRow){ TRUE, is_blank };
}

static gboolean
fill_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehPrepared *self = job->prepared;
  const BokehLayers *layers = &self->layer_images[job->level];
  BokehRows *source = open_source (job, space, job->level), *halved = NULL;

  if (!source
      || (job->level + 1 < self->n_layer_images
          && !(halved = open_source (job, space, job->level + 1))))
    return FALSE;
  for (int index; bokeh_band_take (band, &index);) {
    fill_patches (self->prepass, layers, source, index);
    /* Coarser row j draws on the rows from 2j - 1 to 2j + 1. */
    if (halved && index % 2 == 1 && index - 2 >= band->first)
      fill_patches (self->prepass, layers + 1, halved, index / 2);
  }
  return TRUE;
}

/* As far as the coarsest level with a slice that has a share of some radius. */
static int
count_layer_images (const BokehPrepass *prepass)
{
  const BokehDofPlan *plan = prepass->plans;
  int count = 1;

  for (int i = 1; i < plan->n_levels; i++) {
    const BokehLevel *level = &plan->levels[i];

    if (level->n_slices > 0 && prepass->largest > level->slices[BOKEH_NEAR]->inner)
      count = i + 1;
  }
  return count;
}

gboolean
bokeh_prepare (BokehPrepared *self, BokehWorkers *workers, const BokehScene *scene)
{
  self->n_layer_images = count_layer_images (self->prepass);
  for (BokehLayers *layers = self->layer_images;
       layers < self->layer_images + self->prepass->plans->n_levels; layers++) {
    layers->all = (BokehPatch){ 0 };
    for (int i = 0; i < layers->n_down; i++)
      layers->states[i].is_done = FALSE;
  }
  if (!bokeh_estimate_find (&self->estimate, workers, scene, self->prepass))
    return FALSE;
  for (int i = 0; i < self->n_layer_images; i++) {
    if (!bokeh_workers_run (
            workers, self->layer_images[i].n_down, fill_band, &(Job){ self, scene, i }))
      return FALSE;
    self->layer_images[i].all = unite_patches (&self->layer_images[i]);
  }
  return TRUE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepare/surfaces.h"

#include "dof/prepare/light.h"
#include "map/defocus.h"
#include "map/stretch.h"

typedef struct {
  BokehRows rows;
  BokehRows *light, *boosted; /* the second only with a gain */
  const BokehPrepass *prepass;
  const BokehColourEstimate *estimate;
  BokehRows *radii;
} Splitter;

static void
split_run (const Splitter *self, int y, const BokehRow *out, BokehMixture mixture, BokehRun run)
{
  BokehPlanes boosted =
      self->boosted ? bokeh_rows_get_planes (self->boosted, y, 0) : (BokehPlanes){ 0 };

  mixture.light = bokeh_rows_get_planes (self->light, y, 0);
  mixture.x = run.x;
  bokeh_dof_kernels (self->rows.kernels)
      ->split (bokeh_surfaces_in (&self->rows, out, run.x), &mixture,
          self->boosted ? &boosted : NULL, run.n);
}

static void
produce_from_prepass (BokehRows *rows, int y, const BokehRow *out)
{
  const Splitter *self = (const Splitter *) rows;
  int step = rows->grid.x.step;

  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);) {
    if (bokeh_tiles_cut_run (&self->prepass->lit.tiles, y * step, step, &run)) {
      BokehMixture mixture = bokeh_mixture_on_row (self->prepass, self->estimate, self->radii, y);

      if (!bokeh_tiles_cut_run (&self->prepass->edgy.tiles, y * step, step, &run))
        mixture.cells = (BokehCoarseRow){ 0 };
      split_run (self, y, out, mixture, run);
    } else {
      bokeh_dof_kernels (rows->kernels)
          ->split (bokeh_surfaces_in (rows, out, run.x), NULL, NULL, run.n);
    }
  }
}

static void
produce_whole (BokehRows *rows, int y, const BokehRow *out)
{
  const Splitter *self = (const Splitter *) rows;

  split_run (self, y, out, (BokehMixture){ .radii = bokeh_rows_get (self->radii, y).plane[0] },
      (BokehRun){ 0, rows->grid.x.count });
}

static Splitter *
splitter_new (BokehWorkspace *space, BokehProduceFunc produce, const BokehScene *scene,
    const BokehPrepass *prepass)
{
  const BokehClass *lit = prepass ? &prepass->lit : NULL;
  int step = prepass ? prepass->plans->split_step : 1;
  const BokehTiles *tiles = lit ? &lit->tiles : NULL, *around = lit ? &lit->around : NULL;
  BokehRows *light = bokeh_dof_light_open (space, scene, prepass, step, FALSE, tiles, around);
  Splitter *self = bokeh_rows_keep (light, space, 1) ? bokeh_rows_new (space, sizeof *self, produce,
                       &light->grid, bokeh_count_layer_planes (light->n_planes))
                                                     : NULL;

  if (!self)
    return NULL;
  self->light = light;
  if (scene->light->has_highlight
      && !bokeh_rows_keep (
          self->boosted = bokeh_dof_light_open (space, scene, prepass, step, TRUE, tiles, around),
          space, 1))
    return NULL;
  return self;
}

BokehRows *
bokeh_surfaces_open (BokehWorkspace *space, const BokehScene *scene, const BokehPrepass *prepass,
    const BokehColourEstimate *estimate)
{
  int step = prepass->plans->split_step;
  Splitter *self = splitter_new (space, produce_from_prepass, scene, prepass);

  if (!self || !(self->radii = bokeh_radii_open (space, prepass, scene, step)))
    return NULL;
  self->prepass = prepass;
  self->estimate = estimate;
  return &self->rows;
}

BokehRows *
bokeh_surfaces_open_whole (BokehWorkspace *space, const BokehScene *scene, float radius)
{
  Splitter *self = splitter_new (space, produce_whole, scene, NULL);

  if (!self)
    return NULL;
  self->radii = bokeh_defocus_open (
      space, bokeh_map_stretch (space, scene, NULL), bokeh_defocus_for (scene, radius));
  return bokeh_rows_keep (self->radii, space, 1) ? &self->rows : NULL;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/composite/detail.h"

#include "dof/kernels.h"
#include "map/defocus.h"
#include "map/stretch.h"
#include "resample/resample.h"

typedef struct {
  BokehRows rows;
  BokehRows *radii, *clear;
} Stage;

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;

  bokeh_rows_read (self->radii, y, out);
  bokeh_dof_kernels (rows->kernels)
      ->keep_detail (out->plane[0], bokeh_rows_get (self->clear, y).plane[0], rows->grid.x.count);
}

BokehRows *
bokeh_detail_open (BokehWorkspace *space, const BokehScene *scene, BokehRows *clear, float radius)
{
  BokehRows *radii = bokeh_defocus_open (
      space, bokeh_map_stretch (space, scene), bokeh_defocus_for (scene->maps, radius));
  Stage *self = radii ? bokeh_rows_new (space, sizeof *self, produce, &radii->grid, 1) : NULL;

  if (!self)
    return NULL;
  *self = (Stage){ self->rows, radii,
    bokeh_resample (space, clear, &radii->grid, BOKEH_RESAMPLE_LINEAR) };
  return bokeh_rows_keep (self->clear, space, 1) ? &self->rows : NULL;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/defocus.h"

#include "map/stretch.h"

typedef struct {
  BokehRows rows;
  BokehRows *values;
  BokehDefocus defocus;
} Defocuser;

BokehDefocus
bokeh_defocus_for (const BokehMapReader *maps, float radius)
{
  return (BokehDefocus){ radius * maps->slope, radius * maps->offset, radius,
    radius * maps->sharp_range };
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  const Defocuser *self = (const Defocuser *) rows;

  bokeh_rows_read (self->values, y, out);
  rows->kernels->defocus (out->plane[0], out->plane[0], &self->defocus, rows->grid.x.count);
}

BokehRows *
bokeh_defocus_open (BokehWorkspace *space, const BokehScene *scene, BokehDefocus defocus)
{
  BokehRows *values = bokeh_map_stretch (space, scene);
  Defocuser *self = values ? bokeh_rows_new (space, sizeof *self, produce, &values->grid, 1) : NULL;

  if (self)
    *self = (Defocuser){ self->rows, values, defocus };
  return (BokehRows *) self;
}

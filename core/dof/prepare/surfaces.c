/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepare/surfaces.h"

#include "colour/decode.h"
#include "dof/prepare/edges.h"
#include "dof/prepare/lift.h"
#include "map/defocus.h"

#include <string.h>

typedef struct {
  BokehRows rows;
  BokehRows *light, *radii;
} Joiner;

static void
produce_whole (BokehRows *rows, int y, const BokehRow *out)
{
  const Joiner *self = (const Joiner *) rows;
  int width = rows->grid.x.count, n_light = self->light->n_planes;

  bokeh_rows_read (self->light, y, out);
  bokeh_rows_read (self->radii, y, &(BokehRow){ { out->plane[n_light + 1] } });
  for (int x = 0; x < width; x++)
    out->plane[n_light][x] = 1;
  for (int p = 0; p < n_light + 2; p++)
    bokeh_row_extend (out->plane[p], width, 0);
  memset (out->plane[2 * n_light + 2], 0, bokeh_whole_blocks (width) * sizeof (float));
}

static BokehRows *
open_whole (BokehWorkspace *space, BokehRows *light, BokehRows *radii)
{
  Joiner *self = light && radii ? bokeh_rows_new (space, sizeof *self, produce_whole, &light->grid,
                     bokeh_count_field_planes (light->n_planes))
                                : NULL;

  if (self)
    *self = (Joiner){ self->rows, light, radii };
  return (BokehRows *) self;
}

BokehRows *
bokeh_surfaces_open (BokehWorkspace *space, const BokehScene *scene, float radius, gboolean unmixes)
{
  BokehLight *unlifted = bokeh_arena_new (&space->arena, BokehLight, 1);

  if (!unlifted)
    return NULL;
  *unlifted = *scene->light;
  unlifted->has_highlight = FALSE;

  BokehRows *light = bokeh_decode (space, unlifted, scene->in);
  BokehFocusing defocus = bokeh_defocus_for (scene->maps, radius);
  BokehRows *field = unmixes
      ? bokeh_edges_unmix (space, scene, light, defocus)
      : open_whole (space, light, bokeh_defocus_open (space, scene, defocus));

  return scene->light->has_highlight ? bokeh_lift (space, scene, field) : field;
}

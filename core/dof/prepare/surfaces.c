/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepare/surfaces.h"

#include "colour/decode.h"
#include "colour/reduce.h"
#include "dof/prepare/edges.h"
#include "dof/prepare/lift.h"
#include "map/defocus.h"
#include "map/stretch.h"

typedef struct {
  BokehRows rows;
  BokehRows *light, *radii;
} Joiner;

static void
produce_whole (BokehRows *rows, int y, const BokehRow *out)
{
  const Joiner *self = (const Joiner *) rows;
  BokehRow light = bokeh_rows_get (self->light, y);

  bokeh_dof_kernels (rows->kernels)
      ->take_whole (bokeh_surfaces_in (rows, out, 0),
          bokeh_row_planes (&light, 0, self->light->n_planes),
          bokeh_rows_get (self->radii, y).plane[0], rows->grid.x.count);
}

static BokehRows *
open_whole (BokehWorkspace *space, BokehRows *light, BokehRows *radii)
{
  light = bokeh_rows_extend (space, light, 0);
  radii = bokeh_rows_extend (space, radii, 0);

  Joiner *self = bokeh_rows_keep (light, space, 1) && bokeh_rows_keep (radii, space, 1)
      ? bokeh_rows_new (space, sizeof *self, produce_whole, &light->grid,
          bokeh_count_field_planes (light->n_planes))
      : NULL;
  if (self)
    *self = (Joiner){ self->rows, light, radii };
  return (BokehRows *) self;
}

static BokehGrid
squares_of (const BokehFormat *format)
{
  return (BokehGrid){ bokeh_axis_of_blocks (format->width, 2),
    bokeh_axis_of_blocks (format->height, 2) };
}

static BokehRows *
as_pixels (BokehWorkspace *space, BokehRows *rows)
{
  BokehGrid pixels =
      rows ? bokeh_pixel_grid (rows->grid.x.count, rows->grid.y.count) : (BokehGrid){ 0 };

  return bokeh_rows_regrid (space, rows, &pixels);
}

static BokehRows *
open_halved (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture)
{
  return as_pixels (space,
      bokeh_decode_reduced (space, light, picture,
          &(BokehReduction){
              .grid = squares_of (light->format), .resampling = BOKEH_RESAMPLE_LINEAR }));
}

BokehRows *
bokeh_surfaces_open (BokehWorkspace *space, const BokehScene *scene, BokehSurfacing how)
{
  BokehLight *unlifted = bokeh_arena_new (&space->arena, BokehLight, 1);

  if (!unlifted)
    return NULL;
  *unlifted = *scene->light;
  unlifted->has_highlight = FALSE;

  BokehRows *light = how.halves ? open_halved (space, unlifted, scene->in)
                                : bokeh_decode (space, unlifted, scene->in);
  BokehRows *values = bokeh_map_stretch (space, scene);
  BokehFocusing focusing = bokeh_defocus_for (scene->maps, how.radius);

  if (!light)
    return NULL;
  if (how.halves) {
    BokehGrid squares = squares_of (unlifted->format);
    const BokehDefocus *zone = &focusing.zone;

    values = as_pixels (space, bokeh_resample (space, values, &squares, BOKEH_RESAMPLE_LINEAR));
    focusing.zone =
        (BokehDefocus){ zone->slope / 2, zone->offset / 2, zone->most / 2, zone->sharp / 2 };
    focusing.typical /= 2;
  }

  BokehRows *field = how.unmixes
      ? bokeh_edges_unmix (space, &scene->maps->grid, light, values, focusing)
      : open_whole (space, light, bokeh_defocus_open (space, values, focusing));
  if (!scene->light->has_highlight)
    return field;
  return how.halves ? bokeh_lift_to (space, field, open_halved (space, scene->light, scene->in))
                    : bokeh_lift (space, scene, field);
}

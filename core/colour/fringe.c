/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/fringe.h"

#include "aperture/character.h"

#include <string.h>

#define GREEN 1
#define N_DROPPED 2

typedef struct {
  BokehRows rows;
  BokehRows *source, *green;
  const BokehLight *light;
  BokehPlane spare; /* a row for each of green's planes */
} Stage;

double
bokeh_fringe_scale (const BokehSettings *settings, gboolean is_near)
{
  return 1 + BOKEH_FRINGE * (is_near ? -settings->fringe : settings->fringe);
}

static void
produce_split (BokehRows *rows, int y, const BokehRow *out)
{
  BokehRow in = bokeh_rows_get (((Stage *) rows)->source, y);

  for (int p = 0; p < rows->n_planes; p++)
    memcpy (
        out->plane[p], in.plane[p ? p + N_DROPPED : GREEN], rows->grid.x.count * sizeof (float));
}

BokehRows *
bokeh_fringe_split (BokehWorkspace *space, BokehRows *source)
{
  Stage *self = bokeh_rows_keep (source, space, 1) ? bokeh_rows_new (
                    space, sizeof *self, produce_split, &source->grid, source->n_planes - N_DROPPED)
                                                   : NULL;

  if (self)
    self->source = source;
  return (BokehRows *) self;
}

static void
produce_joined (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow green = { 0 };
  int width = rows->grid.x.count, alpha = self->light->n_colours, kept = self->light->n_planes;

  for (int p = 0; p < self->green->n_planes; p++)
    green.plane[p] = bokeh_plane_row (&self->spare, p);
  bokeh_rows_read (self->green, y, &green);
  bokeh_rows_read (self->source, y, out);
  if (self->light->has_alpha) {
    /* Green takes the others' alpha, so a transparent edge gets no colour cast. Where green has
     * none of its own, it stays as the others have it. */
    const float trace = 1e-3F;
    float *sums[] = { green.plane[0], green.plane[alpha - N_DROPPED] };

    for (int i = 0; i < 2; i++)
      rows->kernels->weighted_sum (sums[i],
          (const float *[]){ sums[i], out->plane[i ? alpha : GREEN] }, (float[]){ 1, trace }, 2,
          width);
    rows->kernels->divide (sums[0], sums[0], sums[1], 1e-12F, width);
    rows->kernels->multiply (out->plane[GREEN], sums[0], out->plane[alpha], width);
  } else {
    memcpy (out->plane[GREEN], green.plane[0], width * sizeof (float));
  }
  if (kept < rows->n_planes)
    rows->kernels->erode (out->plane[kept],
        (const float *[]){ out->plane[kept], green.plane[kept - N_DROPPED], out->plane[kept] }, 3,
        1, FALSE, width);
}

BokehRows *
bokeh_fringe_join (
    BokehWorkspace *space, const BokehLight *light, BokehRows *others, BokehRows *green)
{
  Stage *self = others && green
      ? bokeh_rows_new (space, sizeof *self, produce_joined, &others->grid, others->n_planes)
      : NULL;

  g_assert (light->n_colours == 3);
  if (!self)
    return NULL;
  *self = (Stage){ self->rows, others, green, light,
    bokeh_plane_new (&space->arena, others->grid.x.count, green->n_planes) };
  self->rows.wanted = others->wanted;
  return self->spare.samples ? &self->rows : NULL;
}

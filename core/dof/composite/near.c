/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/composite/near.h"

#include "resample/taps.h"

struct BokehNearView {
  BokehRows *near;
  BokehGrid pixels;
  BokehTaps even, odd; /* of pixels 0 and 1 */
  float *zeros, *mixed;
  BokehPlane enlarged; /* a row for each plane */
};

BokehNearView *
bokeh_near_view_new (BokehWorkspace *space, BokehRows *near, const BokehGrid *pixels)
{
  BokehNearView *self = bokeh_arena_new (&space->arena, BokehNearView, 1);

  if (!self)
    return NULL;
  self->near = near;
  self->pixels = *pixels;
  if (near) {
    bokeh_taps_at (&self->even, &near->grid.x, &pixels->x, 0, BOKEH_RESAMPLE_LINEAR);
    bokeh_taps_at (&self->odd, &near->grid.x, &pixels->x, 1, BOKEH_RESAMPLE_LINEAR);
  }
  self->zeros = bokeh_row_new (&space->arena, pixels->x.count);
  self->mixed = bokeh_row_new (&space->arena, pixels->x.count);
  self->enlarged = bokeh_plane_new (&space->arena, pixels->x.count, BOKEH_MAX_PLANES + 1);
  return self->zeros && self->mixed && self->enlarged.samples ? self : NULL;
}

static gboolean
is_clear (const BokehKernels *kernels, const float *cover, int n)
{
  BokehInterval bounds[BOKEH_MAX_BLOCKS];
  gboolean clear = TRUE;

  kernels->bound (bounds, cover, n);
  for (int b = 0; b * BOKEH_BLOCK < n; b++)
    clear &= bounds[b].least == 0 && bounds[b].most == 0;
  return clear;
}

BokehPlanes
bokeh_near_view_get (BokehNearView *self, int y, BokehRun run)
{
  BokehRows *near = self->near;
  const BokehPlanes nothing = { self->zeros, 0, BOKEH_MAX_PLANES + 1 };
  BokehTaps down;

  if (!near)
    return nothing;
  if (near->grid.x.step == 1) {
    BokehRow row = bokeh_rows_get (near, y);

    return bokeh_row_planes (&row, run.x, near->n_planes);
  }

  bokeh_taps_at (&down, &near->grid.y, &self->pixels.y, y, BOKEH_RESAMPLE_LINEAR);
  BokehRow above = bokeh_rows_get (near, down.first + 1),
           below = bokeh_rows_get (near, down.first + 2);
  int last = near->n_planes - 1, first = run.x / 2, count = run.n / 2 + 2;

  /* The cover goes first, since it tells whether the rest is needed. */
  for (int p = last; p >= 0; p--) {
    near->kernels->weighted_sum (self->mixed,
        (const float *[]){ above.plane[p] + first, below.plane[p] + first }, down.weights + 1, 2,
        count);
    if (p == last && is_clear (near->kernels, self->mixed, count))
      return nothing;
    bokeh_taps_double (near->kernels, bokeh_plane_row (&self->enlarged, p), self->mixed,
        &self->even, &self->odd, run.n);
  }
  return (BokehPlanes){ self->enlarged.samples, self->enlarged.stride, near->n_planes };
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A region is cut into rectangular windows. These are stacked into one tall picture of varying
 * width, for one filter to stream. */

#include "dof/blur/blur.h"

/* A window runs on over this many empty samples, besides those that the filter reads anyway. */
#define LONGEST_GAP 32

typedef struct {
  BokehRows rows;
  const BokehRegion *region;
} Windows;

static void
produce (BokehRows *rows, int row, const BokehRow *out)
{
  static const BokehShares everything = { .reached = { 0, 1 } };
  const Windows *self = (const Windows *) rows;
  const BokehPanel *panel = self->region->panel;
  int y = row + rows->top;

  bokeh_cut (panel,
      panel->plan->spread == BOKEH_SPREAD_GATHER ? &everything : &self->region->slice->shares,
      bokeh_row_planes (out, 0, rows->n_planes), 0, (BokehRun){ rows->left, rows->grid.x.count },
      (BokehRowRange){ y, y + 1 });
}

static void
lay_row (const BokehRegion *region, BokehPlanes blurred, int y, BokehRun run)
{
  const BokehPanel *panel = region->panel;
  const BokehKernels *kernels = panel->stack->kernels;
  BokehRow row = bokeh_rows_get (panel->stack, y);
  BokehPlanes stack = bokeh_row_planes (&row, run.x, blurred.count);

  if (panel->plan->spread == BOKEH_SPREAD_LENS) {
    kernels->cover (stack, blurred, stack, blurred.first + blurred.count * blurred.stride, run.n);
  } else {
    BokehSurfaces own = bokeh_surfaces_get (panel->layers->image, y, run.x);

    bokeh_dof_kernels (kernels)->accumulate (stack, blurred,
        panel->plan->spread == BOKEH_SPREAD_GATHER ? &own : NULL, &region->slice->shares, run.n);
  }
}

static void
filter_window (Windows *self, BokehRows *blurred, BokehRun run, guint32 patch_rows)
{
  const BokehPanel *panel = self->region->panel;
  int surround = self->rows.surround,
      top = panel->top + __builtin_ctz (patch_rows) * BOKEH_PATCH_HEIGHT,
      bottom = panel->top + (int) g_bit_storage (patch_rows) * BOKEH_PATCH_HEIGHT;

  self->rows.left = run.x - surround;
  self->rows.top -= BOKEH_PANEL_HEIGHT + 2 * self->region->slice->filter->reach_y + 1;
  self->rows.grid.x.count = blurred->grid.x.count = run.n + 2 * surround;
  for (int y = MAX (top, panel->wanted.top); y < MIN (bottom, panel->wanted.bottom); y++) {
    BokehRow row = bokeh_rows_get (blurred, y - self->rows.top);

    lay_row (self->region, bokeh_row_planes (&row, surround, panel->stack->n_planes), y, run);
  }
}

gboolean
bokeh_region_filter (const BokehRegion *region, BokehWorkspace *brief)
{
  const BokehPanel *panel = region->panel;
  const BokehFilter *filter = region->slice->filter;
  int width = brief->kernels->strip_width,
      surround = bokeh_round_up (filter->reach_x, MAX (width, BOKEH_VECTOR / 2));
  BokehGrid grid = bokeh_pixel_grid (panel->columns.n + 2 * surround, G_MAXINT / 2);

  bokeh_arena_rewind (&brief->arena);

  Windows *self = bokeh_rows_new (brief, sizeof *self, produce, &grid, panel->plan->n_light + 2);
  if (!self)
    return FALSE;
  self->region = region;
  self->rows.surround = surround;

  BokehRows *blurred = filter->open (filter, brief, &self->rows, panel->plan->range);
  if (!bokeh_rows_keep (blurred, brief, 1))
    return FALSE;
  for (int first = 0, last = 0; first < region->n_strips; first = ++last) {
    guint32 patch_rows = region->strips[first];

    for (int i = first;
         patch_rows && i < region->n_strips && (i - last - 1) * width <= LONGEST_GAP + surround;
         i++) {
      patch_rows |= region->strips[i];
      last = region->strips[i] ? i : last;
    }
    if (patch_rows)
      filter_window (self, blurred,
          (BokehRun){ panel->columns.x + first * width, (last + 1 - first) * width }, patch_rows);
  }
  return TRUE;
}

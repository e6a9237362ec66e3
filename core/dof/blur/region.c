/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/blur/region.h"

/* Patches from `first` up to `end`. */
typedef struct {
  int first, end;
} Span;

static Span
patches_within (int start, int count, int reach, int size, int n_patches)
{
  return (Span){ MAX (start - reach, 0) / size,
    MIN ((start + count - 1 + reach) / size + 1, n_patches) };
}

guint32
bokeh_panel_find_bins (const BokehPanel *panel)
{
  const BokehLayers *layers = panel->layers;
  int reach = panel->level->reach;
  Span across = patches_within (
      panel->columns.x, panel->columns.n, reach, BOKEH_PATCH_WIDTH, layers->n_across);
  Span down =
      patches_within (panel->top, BOKEH_PANEL_HEIGHT, reach, BOKEH_PATCH_HEIGHT, layers->n_down);
  guint32 bins = 0;

  for (int y = down.first; y < down.end; y++) {
    for (int x = across.first; x < across.end; x++)
      bins |= layers->patches[(gssize) y * layers->n_across + x].bins[panel->side];
  }
  return bins;
}

/* The panel's rows of patches that are within `reach` of its row `index`. */
static guint32
rows_around (int index, int reach)
{
  int first = CLAMP (index - reach, 0, BOKEH_PANEL_PATCH_ROWS),
      end = CLAMP (index + reach + 1, 0, BOKEH_PANEL_PATCH_ROWS);

  return (1U << end) - (1U << first);
}

gboolean
bokeh_region_find (BokehRegion *region, const BokehPanel *panel, const BokehSlice *slice)
{
  const BokehLayers *layers = panel->layers;
  gboolean spreads = panel->plan->spread != BOKEH_SPREAD_GATHER;
  int reach_x = spreads ? slice->filter->reach_x : 0,
      reach_y = spreads ? slice->filter->reach_y : 0;
  int width = panel->stack->kernels->strip_width, side = panel->side;
  Span across = patches_within (
      panel->columns.x, panel->columns.n, reach_x, BOKEH_PATCH_WIDTH, layers->n_across);
  Span down =
      patches_within (panel->top, BOKEH_PANEL_HEIGHT, reach_y, BOKEH_PATCH_HEIGHT, layers->n_down);
  guint32 columns[BOKEH_MAX_BLOCKS * BOKEH_BLOCK / BOKEH_PATCH_WIDTH], bins = slice->bins, any = 0;

  memset (columns + across.first, 0, (across.end - across.first) * sizeof *columns);
  for (int y = down.first; y < down.end; y++) {
    const BokehPatch *patches = layers->patches + (gssize) y * layers->n_across;
    guint32 rows = rows_around (y - panel->top / BOKEH_PATCH_HEIGHT,
        bokeh_round_up (reach_y, BOKEH_PATCH_HEIGHT) / BOKEH_PATCH_HEIGHT);

    for (int x = across.first; x < across.end; x++)
      columns[x] |= patches[x].bins[side] & bins ? rows : 0;
  }
  region->panel = panel;
  region->slice = slice;
  region->n_strips = panel->columns.n / width;
  for (int i = 0; i < region->n_strips; i++) {
    Span near = patches_within (
        panel->columns.x + i * width, width, reach_x, BOKEH_PATCH_WIDTH, layers->n_across);

    region->strips[i] = 0;
    for (int x = near.first; x < near.end; x++)
      region->strips[i] |= columns[x];
    any |= region->strips[i];
  }
  return any != 0;
}

static void
clear (BokehPlanes dst, int first, int end)
{
  for (int p = 0; first < end && p < dst.count; p++)
    memset (dst.first + p * dst.stride + first, 0, (end - first) * sizeof (float));
}

void
bokeh_cut (const BokehPanel *panel, const BokehShares *shares, BokehPlanes dst, gssize row_stride,
    BokehRun run, BokehRowRange rows)
{
  const BokehLevel *level = panel->level;
  BokehRows *image = panel->layers->image;
  int first = CLAMP (-run.x, 0, run.n), end = CLAMP (level->grid.x.count - run.x, first, run.n),
      top = MAX (rows.top, 0), bottom = MIN (rows.bottom, level->grid.y.count);

  g_assert (dst.count == panel->plan->n_light + 2);
  if (top < bottom && first < end) {
    BokehCut cut = { bokeh_surfaces_get (image, top, run.x + first), bokeh_rows_spacing (image),
      row_stride, bottom - top, level->across + run.x + first, level->down + top, *shares };

    bokeh_dof_kernels (image->kernels)
        ->cut ((BokehPlanes){ dst.first + (top - rows.top) * row_stride + first, dst.stride,
                   dst.count },
            &cut, end - first);
  }
  for (int y = rows.top; y < rows.bottom; y++, dst.first += row_stride) {
    clear (dst, 0, y < 0 || y >= bottom ? end : first);
    clear (dst, end, run.n);
  }
}

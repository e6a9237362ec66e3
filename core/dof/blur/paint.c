/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Small discs go straight onto the stack, in narrow strips that each have their own rows. */

#include "dof/blur/blur.h"

#define MARGIN BOKEH_MOST_DISC_REACH

G_STATIC_ASSERT (MARGIN % BOKEH_PATCH_HEIGHT == 0 && MARGIN <= BOKEH_VECTOR);

/* Strips of a region that share the canvas. */
typedef struct {
  const BokehRegion *region;
  const BokehCanvas *canvas;
  int first, end;
  int width, reach;
} Painter;

gboolean
bokeh_canvas_init (BokehCanvas *canvas, BokehArena *arena, int n_light)
{
  gssize row_stride = (gssize) bokeh_row_stride (BOKEH_PAINTED_WIDTH + 3 * BOKEH_VECTOR),
         stride = row_stride * (BOKEH_PANEL_HEIGHT + 2 * MARGIN + 1);
  float *samples = bokeh_arena_alloc (arena, n_light + 2, stride * sizeof (float));

  *canvas = (BokehCanvas){ { samples, stride, n_light + 2 }, row_stride };
  return samples != NULL;
}

/* From sample `x` of a strip and row `y` of the grid on. */
static BokehPlanes
canvas_at (const Painter *self, int strip, int x, int y)
{
  BokehPlanes planes = self->canvas->planes;

  planes.first += (y - self->region->panel->top + MARGIN) * self->canvas->row_stride + BOKEH_VECTOR
      + (gssize) (strip - self->first) * self->width + x;
  return planes;
}

/* Rows of patches from `first` up to `end`, held to those within `reach` of the ones wanted. */
static BokehRowRange
rows_of (const BokehPanel *panel, int first, int end, int reach)
{
  return (BokehRowRange){ MAX (panel->top + first * BOKEH_PATCH_HEIGHT, panel->wanted.top - reach),
    MIN (panel->top + end * BOKEH_PATCH_HEIGHT, panel->wanted.bottom + reach) };
}

static int
count_patch_rows (int n_rows)
{
  return (n_rows + BOKEH_PATCH_HEIGHT - 1) / BOKEH_PATCH_HEIGHT;
}

/* Cuts all that is within reach of the region, one row of patches at a time. */
static void
cut_slice (const Painter *self)
{
  const BokehRegion *region = self->region;
  int spread = count_patch_rows (self->reach), beside = bokeh_round_up (self->reach, self->width);

  for (int index = -spread; index < BOKEH_PANEL_PATCH_ROWS + spread; index++) {
    guint32 readers = (2U << (index + spread)) - (1U << MAX (index - spread, 0));
    BokehRowRange rows = rows_of (region->panel, index, index + 1, self->reach);
    int first = self->first, end = self->end;

    while (first < end && !(region->strips[first] & readers))
      first++;
    while (first < end && !(region->strips[end - 1] & readers))
      end--;
    if (first < end && rows.top < rows.bottom)
      bokeh_cut (region->panel, &region->slice->shares, canvas_at (self, first, -beside, rows.top),
          self->canvas->row_stride,
          (BokehRun){ region->panel->columns.x + first * self->width - beside,
              (end - first) * self->width + 2 * beside },
          rows);
  }
}

/* Rows of patches from `first` up to `end`. The slice itself lies further in, unless the panel cuts
 * them short. */
static void
paint_rows (const Painter *self, int strip, int first, int end)
{
  const BokehPanel *panel = self->region->panel;
  int spread = count_patch_rows (self->reach);
  BokehRowRange lit = rows_of (panel, first > 0 ? first + spread : -spread,
      end < BOKEH_PANEL_PATCH_ROWS ? end - spread : end + spread, self->reach);
  int top = MAX (lit.top - self->reach, panel->wanted.top),
      bottom = MIN (lit.bottom + self->reach, panel->wanted.bottom);

  if (lit.top >= lit.bottom)
    return;

  BokehRow row = bokeh_rows_get (panel->stack, top);
  panel->stack->kernels->paint (
      bokeh_row_planes (&row, panel->columns.x + strip * self->width, panel->stack->n_planes),
      bokeh_rows_spacing (panel->stack),
      &(BokehStrip){ canvas_at (self, strip, 0, top), self->canvas->row_stride, bottom - top,
          { lit.top - top, lit.bottom - top } },
      self->region->slice->disc);
}

void
bokeh_region_paint (const BokehRegion *region, const BokehCanvas *canvas)
{
  int width = region->panel->stack->kernels->strip_width;
  Painter self = { region, canvas, 0, 0, width, BOKEH_DISC_REACH (region->slice->disc->size) };

  g_assert (self.reach == region->slice->filter->reach_y);
  for (; self.first < region->n_strips; self.first = self.end) {
    self.end = MIN (self.first + BOKEH_PAINTED_WIDTH / width, region->n_strips);
    cut_slice (&self);
    for (int strip = self.first; strip < self.end; strip++) {
      for (guint32 rows = region->strips[strip], later; rows; rows = later) {
        /* Adding the lowest bit carries through the lowest run of them. */
        later = rows & (rows + (rows & -rows));
        paint_rows (&self, strip, __builtin_ctz (rows), (int) g_bit_storage (rows & ~later));
      }
    }
  }
}

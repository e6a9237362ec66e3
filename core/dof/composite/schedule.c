/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/composite/schedule.h"

/* Rows of a stack past the end of a band that enlarging it reads. */
#define OVERHANG 6

/* A filter starts afresh in each panel, so its panels are this many of its reaches wide. */
#define REACHES_IN_A_PANEL 16

typedef struct {
  BokehRows rows;
  BokehSchedule *schedule;
  BokehRows *under;
  BokehPanel panel;
  int panel_width;
} Stack;

gboolean
bokeh_schedule_init (BokehSchedule *self, BokehWorkspace *space, const BokehDofPlan *plan,
    const BokehPrepared *prepared, int end)
{
  *self = (BokehSchedule){ space, plan, prepared, .end = end };
  return bokeh_canvas_init (&self->canvas, &space->arena, plan->n_light);
}

static void
lay_backing (const BokehPanel *panel)
{
  const BokehDofPlan *plan = panel->plan;

  for (int y = panel->wanted.top; y < panel->wanted.bottom; y++) {
    BokehRow row = bokeh_rows_get (panel->stack, y);

    bokeh_dof_kernels (panel->stack->kernels)
        ->back (bokeh_row_planes (&row, panel->columns.x, panel->stack->n_planes),
            bokeh_surfaces_get (panel->layers->image, y, panel->columns.x),
            plan->spread == BOKEH_SPREAD_LENS ? &plan->fades : NULL, bokeh_least_backing (plan),
            MIN (panel->columns.n, panel->stack->grid.x.count - panel->columns.x));
  }
}

/* Slices from `first` up to `end`, on the panel's columns. */
static void
stack_slices (const Stack *self, int first, int end)
{
  const BokehPanel *panel = &self->panel;
  BokehSchedule *schedule = self->schedule;
  const BokehSlice *slices = panel->level->slices[panel->side];
  guint32 bins = bokeh_panel_find_bins (panel);
  BokehRegion region;

  for (int i = first; i < end; i++) {
    if (!(bins & slices[i].bins) || !bokeh_region_find (&region, panel, &slices[i]))
      continue;
    if (slices[i].disc)
      bokeh_region_paint (&region, &schedule->canvas);
    else if (!bokeh_region_filter (&region, schedule->space->brief))
      schedule->out_of_memory = TRUE;
  }
  if (panel->side == BOKEH_FAR && panel->level == panel->plan->levels
      && end == panel->level->n_slices)
    lay_backing (panel);
}

/* A panel at a time, so that it is still in the cache when the slices go onto it. */
static void
clear_panel (const Stack *self)
{
  const BokehPanel *panel = &self->panel;
  int first = MAX (panel->columns.x, self->under ? self->rows.grid.x.count : 0),
      end = (int) bokeh_whole_blocks (panel->columns.x + panel->columns.n);

  for (int y = panel->wanted.top; first < end && y < panel->wanted.bottom; y++) {
    BokehRow row = bokeh_rows_get (panel->stack, y);

    for (int p = 0; p < self->rows.n_planes; p++)
      memset (row.plane[p] + first, 0, (end - first) * sizeof (float));
  }
}

/* Painted slices come in one run, and have narrower panels than the others. */
static void
stack_columns (Stack *self, BokehRun columns)
{
  BokehPanel *panel = &self->panel;
  const BokehSlice *slices = panel->level->slices[panel->side];
  int first = 0, end = 0, count = panel->level->n_slices;

  panel->columns = columns;
  clear_panel (self);
  do {
    gboolean paints = count == 0 || slices[first].disc;
    int width = paints ? BOKEH_PAINTED_WIDTH : columns.n;

    while (end < count && (slices[end].disc != NULL) == paints)
      end++;
    for (int x = 0; x < columns.n; x += width) {
      panel->columns = (BokehRun){ columns.x + x, MIN (width, columns.n - x) };
      stack_slices (self, first, end);
    }
  } while ((first = end) < count);
}

static void
produce (BokehRows *rows, int y, const BokehRow *out G_GNUC_UNUSED)
{
  Stack *self = (Stack *) rows;
  BokehPanel *panel = &self->panel;
  int width = bokeh_round_up (rows->grid.x.count, rows->kernels->strip_width);

  panel->top = y / BOKEH_PANEL_HEIGHT * BOKEH_PANEL_HEIGHT;
  panel->wanted = (BokehRowRange){ y,
    MIN (MAX (self->schedule->end / rows->grid.y.step, y) + OVERHANG,
        MIN (panel->top + BOKEH_PANEL_HEIGHT, rows->grid.y.count)) };
  for (int i = panel->wanted.top; i < panel->wanted.bottom; i++) {
    BokehRow row = bokeh_rows_claim (rows, i);

    if (self->under)
      bokeh_rows_read (self->under, i, &row);
  }
  for (int x = 0; x < width; x += self->panel_width)
    stack_columns (self, (BokehRun){ x, MIN (self->panel_width, width - x) });
}

BokehRows *
bokeh_schedule_open (
    BokehSchedule *schedule, const BokehLevel *level, BokehSide side, BokehRows *under)
{
  const BokehDofPlan *plan = schedule->plan;
  Stack *self =
      bokeh_rows_new (schedule->space, sizeof *self, produce, &level->grid, plan->n_light + 1);
  gboolean only_paints = TRUE;

  g_assert (!under || !under->batch);
  if (!self)
    return NULL;
  for (int i = 0; i < level->n_slices; i++)
    only_paints &= level->slices[side][i].disc != NULL;
  self->rows.batch = BOKEH_PANEL_HEIGHT;
  self->schedule = schedule;
  self->under = under;
  self->panel = (BokehPanel){ plan, level, &schedule->prepared->layer_images[level->layers], side,
    .stack = &self->rows };
  self->panel_width = only_paints
      ? BOKEH_PAINTED_WIDTH
      : CLAMP (bokeh_round_up (REACHES_IN_A_PANEL * level->reach, BOKEH_PAINTED_WIDTH),
          2 * BOKEH_PAINTED_WIDTH, BOKEH_WIDEST_PANEL);
  return &self->rows;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/chart/chart.h"

#include "dof/chart/classes.h"
#include "dof/chart/edges.h"
#include "dof/chart/fixed.h"

#include "map/stretch.h"
#include "resample/resample.h"

typedef struct {
  const BokehChart *chart;
  const BokehScene *scene;

} Job;

/* One band's view of the radii. */
typedef struct {
  const BokehChart *chart;
  const BokehKernels *kernels;
  BokehRows *radii;
  BokehRow fixed, cells, squares; /* the latest two rows; extremes that are not yet folded */
  int latest;
} Reader;

static gboolean
class_init (BokehClass *tiles, BokehArena *arena, int height)
{
  return bokeh_tiles_init (&tiles->tiles, arena, height)
      && bokeh_tiles_init (&tiles->around, arena, height);
}

static BokehRows *
image_new (BokehWorkspace *space, const BokehFormat *format, int step, int n_planes)
{
  BokehGrid grid = bokeh_grid_of_blocks (format->width, format->height, step);

  return bokeh_image_new (space, &grid, n_planes);
}

gboolean
bokeh_chart_init (BokehChart *self, BokehWorkspace *space, const BokehFormat *format,
    const BokehDofPlan *plans, int n_plans)
{
  BokehArena *arena = &space->arena;

  *self = (BokehChart){ plans, n_plans, .pixels = bokeh_pixel_grid (format->width, format->height),
    .ranges = image_new (space, format, plans->cell_step, BOKEH_N_RANGE_PLANES),
    .squares = image_new (space, format, BOKEH_SQUARE, BOKEH_N_SQUARE_PLANES) };
  if (!self->ranges || !self->squares
      || ((plans->finds_edges || plans->split_step > 1)
          && !(self->halved = image_new (space, format, 2, 1)))
      || (plans->finds_edges
          && !(self->cells = image_new (space, format, plans->cell_step, BOKEH_N_CELL_PLANES))))
    return FALSE;

  const BokehGrid *squares = &self->squares->grid;
  self->may_have_edges = bokeh_arena_new (arena, guint8, squares->y.count);
  self->veils =
      bokeh_arena_new (arena, int, (gsize) (squares->x.count + 2) * (squares->y.count + 2));
  return self->may_have_edges && self->veils && class_init (&self->edgy, arena, format->height)
      && class_init (&self->lit, arena, format->height)
      && class_init (&self->changed, arena, format->height)
      && bokeh_tiles_init (&self->fine, arena, format->height)
      && bokeh_tiles_init (&self->veiled, arena, format->height);
}

static const gint16 *
get_fixed (Reader *self, int y)
{
  gint16 *row = bokeh_fixed_plane (&self->fixed, y % 2);
  int width = self->radii->grid.x.count;

  if (y != self->latest && y + 1 != self->latest) {
    self->kernels->to_fixed (row, bokeh_rows_get (self->radii, y).plane[0], width);
    bokeh_fixed_extend (row, width);
    self->latest = y;
  }
  return row;
}

static void
read_cells (Reader *self, int index)
{
  const BokehGrid *pixels = &self->radii->grid;
  int step = self->chart->plans->cell_step, width = pixels->x.count, top = index * step;
  BokehSides sides = bokeh_sides_in (&self->cells);
  gint16 *steepest = bokeh_fixed_plane (&self->cells, BOKEH_STEEPEST);
  BokehRow out = bokeh_rows_get (self->chart->ranges, index);

  for (int y = top; y < MIN (top + step, pixels->y.count); y++) {
    const gint16 *above = get_fixed (self, MAX (y - 1, 0)), *row = get_fixed (self, y);

    if (y == top) {
      memcpy (sides.front, row, width * sizeof *row);
      memcpy (sides.back, row, width * sizeof *row);
      memset (steepest, 0, width * sizeof *row);
    }
    self->kernels->note_row (sides, steepest, row, above, width);
  }
  for (int p = 0; p < BOKEH_N_RANGE_PLANES; p++)
    bokeh_extremes_fold (self->kernels, bokeh_fixed_plane (&out, p),
        bokeh_fixed_plane (&self->cells, p), p != BOKEH_LEAST, width, step);
}

static void
read_squares (Reader *self, int index)
{
  const BokehChart *chart = self->chart;
  const BokehGrid *cells = &chart->ranges->grid;
  int factor = BOKEH_SQUARE / cells->x.step, count = chart->squares->grid.x.count;
  BokehRow out = bokeh_rows_get (chart->squares, index);

  self->latest = -2;
  for (int i = 0, y = index * factor; i < factor && y < cells->y.count; i++, y++) {
    BokehRow row = bokeh_rows_get (chart->ranges, y);

    read_cells (self, y);
    for (int p = BOKEH_LEAST; p <= BOKEH_MOST; p++)
      bokeh_extremes_add (self->kernels, bokeh_fixed_plane (&self->squares, p),
          bokeh_fixed_plane (&row, p), i, p == BOKEH_MOST, cells->x.count);
  }
  for (int p = BOKEH_LEAST; p <= BOKEH_MOST; p++)
    bokeh_extremes_fold (self->kernels, bokeh_fixed_plane (&out, p),
        bokeh_fixed_plane (&self->squares, p), p == BOKEH_MOST, cells->x.count, factor);
  self->kernels->find_keenest (
      bokeh_fixed_plane (&out, BOKEH_KEENEST), bokeh_sides_in (&out), bokeh_sides_in (&out), count);
  memset (out.plane[BOKEH_WIDEST_JUMP], 0, count * sizeof (gint16));
}

static gboolean
read_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehChart *chart = job->chart;
  int width = chart->pixels.x.count;
  Reader self = { chart, space->kernels, .radii = bokeh_radii_open (space, chart, job->scene, 1) };

  if (!self.radii || !bokeh_fixed_rows_init (&self.fixed, &space->arena, width, 2)
      || !bokeh_fixed_rows_init (&self.cells, &space->arena, width, BOKEH_N_RANGE_PLANES)
      || !bokeh_fixed_rows_init (&self.squares, &space->arena, width, 2))
    return FALSE;
  for (int index; bokeh_band_take (band, &index);)
    read_squares (&self, index);
  return TRUE;
}

static gboolean
halve_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehChart *chart = job->chart;
  BokehRows *halved = bokeh_resample (space, bokeh_radii_open (space, chart, job->scene, 1),
      &chart->halved->grid, BOKEH_RESAMPLE_WHOLE_TENT);

  for (int y; halved && bokeh_band_take (band, &y);) {
    BokehRow row = bokeh_rows_get (chart->halved, y);

    if (!bokeh_tiles_touch_rows (&chart->lit.around, 2 * y, 2 * y))
      continue;
    bokeh_rows_read (halved, y, &row);
    bokeh_row_extend (row.plane[0], halved->grid.x.count, BOKEH_VECTOR);
  }
  return halved != NULL;
}

gboolean
bokeh_chart_run (BokehChart *self, BokehWorkers *workers, const BokehScene *scene)
{
  const BokehBins *bins = &self->plans->bins;
  Job job = { self, scene };

  self->focusing = bokeh_defocus_for (scene->maps, bins->count ? bins->largest : 0);
  self->unit = MAX (1, self->focusing.typical / BOKEH_EDGE_UNIT_RADIUS);
  if (!bokeh_workers_run (workers, self->squares->grid.y.count, read_band, &job)
      || (self->plans->finds_edges && !bokeh_edges_find (self, workers)))
    return FALSE;
  bokeh_classify (self);
  return !self->halved || bokeh_workers_run (workers, self->halved->grid.y.count, halve_band, &job);
}

BokehRows *
bokeh_radii_open (BokehWorkspace *space, const BokehChart *chart, const BokehScene *scene, int step)
{
  if (step > 1)
    return chart->halved;

  BokehRows *radii = bokeh_rows_extend (
      space, bokeh_defocus_open (space, bokeh_map_stretch (space, scene), chart->focusing), 0);
  return bokeh_rows_keep (radii, space, 1) ? radii : NULL;
}

BokehCoarseRow
bokeh_coarse_row (BokehRows *image, int y, int step)
{
  int ratio = image->grid.y.step / step, last = image->grid.y.count - 1;
  float place = CLAMP (((float) y + 0.5F) / (float) ratio - 0.5F, 0, (float) last);
  int above = (int) place, below = MIN (above + (ratio > 1), last);

  g_assert (ratio > 0 && !image->produce);
  return (BokehCoarseRow){ bokeh_image_row (image, above).first,
    bokeh_image_row (image, below).first, bokeh_image_row (image, MIN (below + 1, last)).first,
    image->stride, place - (float) above, __builtin_ctz (ratio) };
}

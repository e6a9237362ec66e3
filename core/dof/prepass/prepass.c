/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/prepass/prepass.h"

#include "dof/prepass/classes.h"
#include "dof/prepass/edges.h"
#include "dof/prepass/fixed.h"

#include "map/stretch.h"
#include "resample/resample.h"

typedef struct {
  const BokehPrepass *prepass;
  const BokehScene *scene;

} Job;

/* One band's view of the radii. */
typedef struct {
  const BokehPrepass *prepass;
  const BokehKernels *kernels;
  BokehRows *radii;
  BokehRow fixed, cells, squares; /* the latest two rows; extremes that are not yet folded */
  int latest;
  int top; /* The first row of pixels in the squares at hand. */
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
bokeh_prepass_init (BokehPrepass *self, BokehWorkspace *space, const BokehFormat *format,
    const BokehDofPlan *plans, int n_plans, const BokehWorking *working)
{
  BokehArena *arena = &space->arena;

  *self = (BokehPrepass){ .plans = plans,
    .n_plans = n_plans,
    .working = working,
    .pixels = bokeh_pixel_grid (format->width, format->height),
    .ranges = image_new (space, format, plans->cell_step, BOKEH_N_RANGE_PLANES),
    .squares = image_new (space, format, BOKEH_SQUARE, BOKEH_N_SQUARE_PLANES) };
  if (!self->ranges || !self->squares
      || (working && !(self->radii = image_new (space, format, 1, 1)))
      || ((plans->finds_edges || plans->split_step > 1)
          && !(self->halved = image_new (space, format, 2, 1)))
      || (plans->finds_edges
          && !(self->cells = image_new (space, format, plans->cell_step, BOKEH_N_CELL_PLANES))))
    return FALSE;

  const BokehGrid *squares = &self->squares->grid;
  self->may_have_edges = bokeh_arena_new (arena, guint8, squares->y.count);
  self->near_coverages =
      bokeh_arena_new (arena, int, (gsize) (squares->x.count + 2) * (squares->y.count + 2));
  return self->may_have_edges && self->near_coverages
      && class_init (&self->edgy, arena, format->height)
      && class_init (&self->lit, arena, format->height)
      && class_init (&self->changed, arena, format->height)
      && bokeh_tiles_init (&self->fine, arena, format->height)
      && bokeh_tiles_init (&self->covered, arena, format->height);
}

static BokehRows *
open_defocus (BokehWorkspace *space, const BokehPrepass *prepass, const BokehScene *scene)
{
  return bokeh_rows_extend (space,
      bokeh_defocus_open (space, bokeh_map_stretch_working (space, scene), prepass->focusing), 0);
}

static const gint16 *
get_fixed (Reader *self, int y)
{
  gint16 *row = bokeh_fixed_plane (&self->fixed, y % 2);
  int width = self->radii->grid.x.count;

  if (y != self->latest && y + 1 != self->latest) {
    /* At a working size, the rows of the square at hand are stored as they are read. */
    BokehRows *image = y >= self->top ? self->prepass->radii : NULL;
    BokehRow radii = bokeh_rows_get (image ? image : self->radii, y);

    if (image)
      bokeh_rows_read (self->radii, y, &radii);
    bokeh_cell_kernels (self->kernels)->to_fixed (row, radii.plane[0], width);
    bokeh_fixed_extend (row, width);
    self->latest = y;
  }
  return row;
}

static void
read_cells (Reader *self, int index)
{
  const BokehGrid *pixels = &self->radii->grid;
  int step = self->prepass->plans->cell_step, width = pixels->x.count, top = index * step;
  BokehSides sides = bokeh_sides_in (&self->cells);
  gint16 *steepest = bokeh_fixed_plane (&self->cells, BOKEH_STEEPEST);
  BokehRow out = bokeh_rows_get (self->prepass->ranges, index);

  for (int y = top; y < MIN (top + step, pixels->y.count); y++) {
    const gint16 *above = get_fixed (self, MAX (y - 1, 0)), *row = get_fixed (self, y);

    if (y == top) {
      memcpy (sides.front, row, width * sizeof *row);
      memcpy (sides.back, row, width * sizeof *row);
      memset (steepest, 0, width * sizeof *row);
    }
    bokeh_cell_kernels (self->kernels)->note_row (sides, steepest, row, above, width);
  }
  for (int p = 0; p < BOKEH_N_RANGE_PLANES; p++)
    bokeh_extremes_fold (self->kernels, bokeh_fixed_plane (&out, p),
        bokeh_fixed_plane (&self->cells, p), p != BOKEH_LEAST, width, step);
  for (int p = 0; p < BOKEH_N_RANGE_PLANES; p++)
    bokeh_fixed_extend (bokeh_fixed_plane (&out, p), self->prepass->ranges->grid.x.count);
}

static void
read_squares (Reader *self, int index)
{
  const BokehPrepass *prepass = self->prepass;
  const BokehGrid *cells = &prepass->ranges->grid;
  int factor = BOKEH_SQUARE / cells->x.step, count = prepass->squares->grid.x.count;
  BokehRow out = bokeh_rows_get (prepass->squares, index);

  self->latest = -2;
  self->top = index * BOKEH_SQUARE;
  for (int i = 0, y = index * factor; i < factor && y < cells->y.count; i++, y++) {
    BokehRow row = bokeh_rows_get (prepass->ranges, y);

    read_cells (self, y);
    for (int p = BOKEH_LEAST; p <= BOKEH_MOST; p++)
      bokeh_extremes_add (self->kernels, bokeh_fixed_plane (&self->squares, p),
          bokeh_fixed_plane (&row, p), i, p == BOKEH_MOST, cells->x.count);
  }
  for (int p = BOKEH_LEAST; p <= BOKEH_MOST; p++)
    bokeh_extremes_fold (self->kernels, bokeh_fixed_plane (&out, p),
        bokeh_fixed_plane (&self->squares, p), p == BOKEH_MOST, cells->x.count, factor);
  bokeh_cell_kernels (self->kernels)
      ->find_least_coc (bokeh_fixed_plane (&out, BOKEH_LEAST_COC), bokeh_sides_in (&out),
          bokeh_sides_in (&out), count);
  memset (out.plane[BOKEH_WIDEST_JUMP], 0, count * sizeof (gint16));
}

static gboolean
read_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehPrepass *prepass = job->prepass;
  int width = prepass->pixels.x.count;
  Reader self = { prepass, space->kernels, .radii = open_defocus (space, prepass, job->scene) };

  if (!bokeh_rows_keep (self.radii, space, 1)
      || !bokeh_fixed_rows_init (&self.fixed, &space->arena, width, 2)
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
  const BokehPrepass *prepass = job->prepass;
  BokehRows *halved = bokeh_resample (space, bokeh_radii_open (space, prepass, job->scene, 1),
      &prepass->halved->grid, BOKEH_RESAMPLE_WHOLE_TENT);

  for (int y; halved && bokeh_band_take (band, &y);) {
    BokehRow row = bokeh_rows_get (prepass->halved, y);

    if (!bokeh_tiles_touch_rows (&prepass->lit.around, 2 * y, 2 * y))
      continue;
    bokeh_rows_read (halved, y, &row);
    bokeh_row_extend (row.plane[0], halved->grid.x.count, BOKEH_VECTOR);
  }
  return halved != NULL;
}

gboolean
bokeh_prepass_run (BokehPrepass *self, BokehWorkers *workers, const BokehScene *scene)
{
  const BokehBins *bins = &self->plans->bins;
  /* A blur within one working pixel has no slices, but still takes some of the frame's detail. */
  float within_a_pixel = self->working ? (float) self->working->settings.radius : 0;
  Job job = { self, scene };

  self->focusing = bokeh_defocus_for (scene, bins->count ? bins->largest : within_a_pixel);
  self->unit = MAX (1, self->focusing.typical / BOKEH_EDGE_UNIT_RADIUS);
  if (!bokeh_workers_run (workers, self->squares->grid.y.count, read_band, &job)
      || (self->plans->finds_edges && !bokeh_edges_find (self, workers)))
    return FALSE;
  bokeh_classify (self);
  return !self->halved || bokeh_workers_run (workers, self->halved->grid.y.count, halve_band, &job);
}

BokehRows *
bokeh_radii_open (
    BokehWorkspace *space, const BokehPrepass *prepass, const BokehScene *scene, int step)
{
  if (step > 1)
    return prepass->halved;

  BokehRows *radii = prepass->radii ? prepass->radii : open_defocus (space, prepass, scene);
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

BokehBlockBlur
bokeh_prepass_describe_block (gconstpointer data, int x, int y)
{
  const BokehPrepass *prepass = data;
  const BokehGrid *cells = &prepass->ranges->grid;
  /* A map may miss an outline by about one more block. */
  int step = cells->x.step, left = MAX (x - BOKEH_LIGHT_BLOCK, 0) / step,
      right = MIN ((x + 2 * BOKEH_LIGHT_BLOCK - 1) / step, cells->x.count - 1),
      bottom = MIN ((y + 2 * BOKEH_LIGHT_BLOCK - 1) / step, cells->y.count - 1);
  int least = G_MAXINT16, most = G_MININT16;

  for (int j = MAX (y - BOKEH_LIGHT_BLOCK, 0) / step; j <= bottom; j++) {
    BokehPlanes row = bokeh_image_row (prepass->ranges, j);
    const gint16 *fronts = (gconstpointer) row.first,
                 *backs = (gconstpointer) (row.first + BOKEH_MOST * row.stride);

    for (int i = left; i <= right; i++) {
      least = MIN (least, fronts[i]);
      most = MAX (most, backs[i]);
    }
    if (least * most <= 0)
      return (BokehBlockBlur){ 0 };
  }

  float evenness = least > 0 ? (float) least / (float) most : (float) most / (float) least;
  return (BokehBlockBlur){
    .radius = (float) (least + most + (least > 0 ? 1 : -1)) / (2 * BOKEH_FIXED_UNIT),
    .share = CLAMP ((evenness - BOKEH_UNEVEN_DEPTH) / (BOKEH_EVEN_DEPTH - BOKEH_UNEVEN_DEPTH), 0, 1)
  };
}

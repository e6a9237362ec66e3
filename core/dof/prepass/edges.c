/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each round takes the least and the most of the cells around, by turns in a square and a cross,
 * which together come near a circle. First the cells on a ramp take both, and so find its ends.
 * Then those beside it take the further one.
 *
 * That is done twice. The second time only level cells count, since enlarging a map makes it
 * overshoot at the ends of its ramps. */

#include "dof/prepass/edges.h"

#include "dof/prepass/fixed.h"

#define N_ROUNDS (BOKEH_RAMP_CELLS + BOKEH_MARGIN_CELLS)

/* An antialiased edge is three cells wide, so no ramp ends sooner. */
#define CERTAIN_ROUNDS 2

/* The neighbourhood of a cell reaches this far, and an edge's slope one cell further. */
#define AROUND 2

/* The planes of a rating */
enum {
  RANGE,
  GATE,
  N_RATING_PLANES
};

typedef struct {
  BokehRows rows;
  const BokehPrepass *prepass;
  BokehRows *source, *ranges, *rating, *steepest, *plateaus;
  gboolean seeks_plateaus;
  int round;
  int first_plane; /* of the source, that this stage's first is made of */
  gint16 *column;  /* extremes along y alone */
} Stage;

typedef struct {
  const BokehPrepass *prepass;
  BokehRows *ranges, *sides, *described;
  BokehRow squares; /* extremes that are not yet folded */
  BokehRow spare, sums;
} Finder;

static BokehRow
get_clamped (BokehRows *rows, int y)
{
  return bokeh_rows_get (rows, CLAMP (y, 0, rows->grid.y.count - 1));
}

static void
produce_spread (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  const BokehKernels *kernels = rows->kernels;
  BokehRow above = get_clamped (self->source, y - 1), own = get_clamped (self->source, y),
           below = get_clamped (self->source, y + 1);
  int n = rows->grid.x.count;

  for (int p = 0; p < rows->n_planes; p++) {
    int from = self->first_plane + p;
    gboolean is_most = from != BOKEH_LEAST || rows->n_planes == 1;
    const gint16 *up = bokeh_fixed_plane (&above, from), *row = bokeh_fixed_plane (&own, from),
                 *down = bokeh_fixed_plane (&below, from);
    gint16 *dst = bokeh_fixed_plane (out, p), *column = self->column;

    bokeh_cell_kernels (kernels)->extreme_of_three (
        column, (const gint16 *[]){ up, row, down }, is_most, n);
    bokeh_fixed_extend (column, n);
    row = self->round % 2 ? row : column;
    bokeh_cell_kernels (kernels)->extreme_of_three (
        dst, (const gint16 *[]){ row - 1, column, row + 1 }, is_most, n);
    bokeh_fixed_extend (dst, n);
  }
}

static void
produce_rating (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow in = bokeh_rows_get (self->source, y);

  bokeh_cell_kernels (rows->kernels)
      ->rate_cells (bokeh_fixed_plane (out, RANGE), bokeh_fixed_plane (out, GATE),
          bokeh_sides_in (&in), bokeh_fixed_plane (&in, BOKEH_STEEPEST),
          bokeh_to_fixed (BOKEH_STEEP * self->prepass->unit), rows->grid.x.count);
}

/* A steep cell starts with the empty range. */
static void
produce_level (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow own = bokeh_rows_get (self->source, y), rating = bokeh_rows_get (self->rating, y);
  BokehSides sides = bokeh_sides_in (out);
  int n = rows->grid.x.count;

  for (int x = 0; x < n; x++) {
    sides.front[x] = G_MAXINT16;
    sides.back[x] = G_MININT16;
  }
  bokeh_cell_kernels (rows->kernels)
      ->follow_ramps (
          sides, bokeh_sides_in (&own), bokeh_fixed_plane (&rating, GATE), 0, G_MAXINT16, n);
  bokeh_fixed_extend (sides.front, n);
  bokeh_fixed_extend (sides.back, n);
}

static void
follow_ramps (const Stage *self, int y, BokehSides sides)
{
  const BokehRows *rows = &self->rows;
  float pixels = (float) ((2 * self->round + 1) * rows->grid.x.step);
  BokehRound round = { .is_square = self->round % 2 == 0,
    .share = (guint16) (G_MAXUINT16 * MIN (1, 1 / (BOKEH_LEVELLED * pixels))),
    .bias = self->round < CERTAIN_ROUNDS || self->seeks_plateaus ? G_MAXINT16 : 0 };

  for (int k = 0; k < 3; k++) {
    BokehRow row = get_clamped (self->source, y + k - 1);

    round.rows[k] = bokeh_sides_in (&row);
  }

  BokehRow rating = bokeh_rows_get (self->rating, y);
  round.gate = bokeh_fixed_plane (&rating, GATE);
  bokeh_dof_kernels (rows->kernels)->follow_round (sides, &round, rows->grid.x.count);
}

static void
produce_sides (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehSides sides = bokeh_sides_in (out);
  int n = rows->grid.x.count;

  if (self->round < BOKEH_RAMP_CELLS) {
    follow_ramps (self, y, sides);
  } else {
    produce_spread (rows, y, out);

    BokehRow own = bokeh_rows_get (self->source, y);
    bokeh_cell_kernels (rows->kernels)
        ->widen_edges (
            sides, bokeh_sides_in (&own), bokeh_to_fixed (BOKEH_JUMP * self->prepass->unit), n);
  }
  bokeh_fixed_extend (sides.front, n);
  bokeh_fixed_extend (sides.back, n);
}

/* The prepass's ranges, in the columns that may have edges. */
static void
produce_window (BokehRows *rows, int y, const BokehRow *out)
{
  const BokehPrepass *prepass = ((const Stage *) rows)->prepass;
  BokehRow in = bokeh_rows_get (prepass->ranges, y);

  for (int p = 0; p < rows->n_planes; p++)
    memcpy (bokeh_fixed_plane (out, p) - 1,
        bokeh_fixed_plane (&in, p) + prepass->edge_columns.x - 1,
        (rows->grid.x.count + 2) * sizeof (gint16));
}

static void
produce_described (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow own = bokeh_rows_get (self->ranges, y), sides = bokeh_rows_get (self->source, y),
           plateaus = bokeh_rows_get (self->plateaus, y),
           steepest = bokeh_rows_get (self->steepest, y), rating = bokeh_rows_get (self->rating, y);

  bokeh_dof_kernels (rows->kernels)
      ->describe (bokeh_row_planes (out, 0, rows->n_planes),
          &(BokehRamps){ bokeh_sides_in (&own), bokeh_sides_in (&sides), bokeh_sides_in (&plateaus),
              bokeh_fixed_plane (&rating, RANGE), bokeh_fixed_plane (&steepest, 0),
              3 - 1 / (float) rows->grid.x.step, self->prepass->unit },
          rows->grid.x.count);
}

/* One that keeps `n_rows`. */
static BokehRows *
stage_new (BokehWorkspace *space, BokehProduceFunc produce, Stage how, int n_planes, int n_rows)
{
  Stage *self = how.source
      ? bokeh_rows_new (space, sizeof *self, produce, &how.prepass->ranges->grid, n_planes)
      : NULL;

  if (!self)
    return NULL;
  how.rows = self->rows;
  *self = how;
  if (!bokeh_rows_keep (&self->rows, space, n_rows))
    return NULL;
  /* Its rows are as long in every picture, so that the arena can use them again. */
  self->rows.grid.x.count = how.prepass->edge_columns.n;
  return &self->rows;
}

static BokehRows *
open_rounds (BokehWorkspace *space, Stage how, int n_rows)
{
  for (; how.round < N_ROUNDS; how.round++)
    how.source = stage_new (space, produce_sides, how, 2, how.round + 1 < N_ROUNDS ? 3 : n_rows);
  return how.source;
}

static gboolean
finder_init (Finder *self, BokehWorkspace *space)
{
  const BokehPrepass *prepass = self->prepass;
  const int window = 2 * AROUND + 1, width = prepass->ranges->grid.x.count;
  Stage how = { .prepass = prepass, .source = prepass->ranges };
  BokehPlane sums = bokeh_plane_new (&space->arena, width, 4);

  if (!sums.samples || !bokeh_fixed_rows_init (&self->spare, &space->arena, width, 3)
      || !bokeh_fixed_rows_init (&self->squares, &space->arena, width, BOKEH_N_SQUARE_PLANES))
    return FALSE;
  for (int p = 0; p < sums.height; p++)
    self->sums.plane[p] = bokeh_plane_row (&sums, p);
  how.column = bokeh_fixed_plane (&self->spare, 2);
  self->ranges = how.ranges = how.source =
      stage_new (space, produce_window, how, BOKEH_N_RANGE_PLANES, 2 * N_ROUNDS);
  how.source = stage_new (space, produce_spread, how, BOKEH_N_RANGE_PLANES, N_ROUNDS + window);
  how.rating = stage_new (space, produce_rating, how, N_RATING_PLANES, N_ROUNDS + window);
  for (int i = 0; i < AROUND; i++) {
    how.first_plane = i ? 0 : BOKEH_STEEPEST;
    how.steepest = how.source = stage_new (space, produce_spread, how, 1, 3);
  }
  how.source = how.rating && how.steepest ? how.ranges : NULL;
  how.first_plane = 0;
  self->sides = open_rounds (space, how, window);
  how.source = stage_new (space, produce_level, how, 2, 3);
  how.seeks_plateaus = TRUE;
  how.plateaus = open_rounds (space, how, 1);
  how.source = how.plateaus ? self->sides : NULL;
  self->described = stage_new (space, produce_described, how, BOKEH_N_CELL_PLANES, window);
  return self->described != NULL;
}

/* A tent over the cells within AROUND. */
static void
smooth (const Finder *self, float *dst, const BokehRow *rows, int plane)
{
  static const float weights[] = { 1, 2, 3, 2, 1 };
  const BokehKernels *kernels = self->described->kernels;
  const float *inputs[G_N_ELEMENTS (weights)];
  float *column = self->sums.plane[2];
  int n = self->described->grid.x.count;

  G_STATIC_ASSERT (G_N_ELEMENTS (weights) == 2 * AROUND + 1);
  for (int k = 0; k <= 2 * AROUND; k++)
    inputs[k] = rows[k].plane[plane];
  kernels->weighted_sum (column, inputs, weights, G_N_ELEMENTS (weights), n);
  bokeh_row_extend (column, n, AROUND);
  for (int k = 0; k <= 2 * AROUND; k++)
    inputs[k] = column + k - AROUND;
  kernels->weighted_sum (dst, inputs, weights, G_N_ELEMENTS (weights), n);
}

static void
store_cells (const Finder *self, int y)
{
  BokehRow rows[2 * AROUND + 1],
      whole = bokeh_rows_get (self->prepass->cells, y),
      out = bokeh_row_from (&whole, self->prepass->edge_columns.x, BOKEH_N_CELL_PLANES);
  int n = self->described->grid.x.count;

  for (int k = 0; k <= 2 * AROUND; k++)
    rows[k] = get_clamped (self->described, y + k - AROUND);
  smooth (self, self->sums.plane[0], rows, BOKEH_CELL_AROUND);
  smooth (self, self->sums.plane[1], rows, BOKEH_CELL_EDGE);
  self->described->kernels->divide (out.plane[BOKEH_CELL_AROUND], self->sums.plane[0],
      self->sums.plane[1], BOKEH_LEAST_WEIGHT, n);
  for (int p = 0; p < BOKEH_N_CELL_PLANES; p++) {
    if (p != BOKEH_CELL_AROUND)
      memcpy (out.plane[p], rows[AROUND].plane[p], n * sizeof (float));
    bokeh_row_extend (out.plane[p], n, BOKEH_VECTOR);
  }
}

static void
find_in_squares (const Finder *self, int index)
{
  const BokehPrepass *prepass = self->prepass;
  const BokehKernels *kernels = self->sides->kernels;
  const BokehGrid *cells = &prepass->ranges->grid;
  int factor = BOKEH_SQUARE / cells->x.step, n = prepass->edge_columns.n;
  BokehRow out = bokeh_rows_get (prepass->squares, index);
  gint16 *least_coc = bokeh_fixed_plane (&self->spare, 0),
         *jumps = bokeh_fixed_plane (&self->spare, 1);

  for (int i = 0, y = index * factor; i < factor && y < cells->y.count; i++, y++) {
    store_cells (self, y);

    BokehRow own = bokeh_rows_get (self->ranges, y), row = bokeh_rows_get (self->sides, y);
    BokehSides sides = bokeh_sides_in (&row);
    const gint16 *const planes[] = { sides.front, sides.back, least_coc, jumps };

    /* Only the range is wanted of a rating, and its gate is then overwritten. */
    bokeh_cell_kernels (kernels)->rate_cells (jumps, least_coc, sides, sides.front, 0, n);
    bokeh_cell_kernels (kernels)->find_least_coc (least_coc, bokeh_sides_in (&own), sides, n);
    for (int p = 0; p < BOKEH_N_SQUARE_PLANES; p++)
      bokeh_extremes_add (kernels, bokeh_fixed_plane (&self->squares, p), planes[p], i,
          p == BOKEH_MOST || p == BOKEH_WIDEST_JUMP, n);
  }
  for (int p = 0; p < BOKEH_N_SQUARE_PLANES; p++)
    bokeh_extremes_fold (kernels, bokeh_fixed_plane (&out, p) + prepass->edge_columns.x / factor,
        bokeh_fixed_plane (&self->squares, p), p == BOKEH_MOST || p == BOKEH_WIDEST_JUMP, n,
        factor);
}

static gboolean
find_in_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  Finder self = { .prepass = data };

  if (!finder_init (&self, space))
    return FALSE;
  for (int index; bokeh_band_take (band, &index);) {
    if (self.prepass->may_have_edges[index])
      find_in_squares (&self, index);
  }
  return TRUE;
}

/* Whether any three by three cells that centre on a row of squares may span a steep change. It
 * widens `columns`, which are the first and the last square that may. */
static gboolean
may_be_steep (const BokehPrepass *prepass, int index, int columns[2])
{
  gboolean found = FALSE;
  int steep = bokeh_to_fixed (BOKEH_STEEP * prepass->unit), last_least = G_MAXINT16,
      last_most = G_MININT16, span = prepass->plans->cell_step < BOKEH_SQUARE ? 1 : 2;
  BokehRow rows[] = { get_clamped (prepass->squares, index - 1),
    get_clamped (prepass->squares, index), get_clamped (prepass->squares, index + 1) };
  const BokehSides above = bokeh_sides_in (&rows[0]), own = bokeh_sides_in (&rows[1]),
                   below = bokeh_sides_in (&rows[2]);

  for (int i = 0; i < prepass->squares->grid.x.count; i++) {
    int least = MIN (own.front[i], MIN (above.front[i], below.front[i])),
        most = MAX (own.back[i], MAX (above.back[i], below.back[i]));

    if ((MAX (most, last_most) - MIN (least, last_least)) * span > steep) {
      columns[0] = MIN (columns[0], i - 1);
      columns[1] = MAX (columns[1], i);
      found = TRUE;
    }
    last_least = least;
    last_most = most;
  }
  return found;
}

gboolean
bokeh_edges_find (BokehPrepass *prepass, BokehWorkers *workers)
{
  int n_rows = prepass->squares->grid.y.count, columns[] = { G_MAXINT, -1 };
  /* Tiles in the margin of an edge read one more row of cells. */
  int reach =
      bokeh_round_up (BOKEH_MARGIN_CELLS * prepass->plans->cell_step, BOKEH_SQUARE) / BOKEH_SQUARE
      + 1;

  memset (prepass->may_have_edges, FALSE, n_rows);
  for (int index = 0; index < n_rows; index++) {
    int first = MAX (index - reach, 0);

    if (may_be_steep (prepass, index, columns))
      memset (prepass->may_have_edges + first, TRUE, MIN (index + reach + 1, n_rows) - first);
  }
  if (columns[1] < 0)
    return TRUE;

  /* The cells are read in the whole of each tile that has an edge, and a little way beyond it. */
  const int step = prepass->plans->cell_step, margin = (reach + 1) * BOKEH_SQUARE;
  int left = MAX (columns[0] * BOKEH_SQUARE - margin - BOKEH_BLOCK, 0) / BOKEH_BLOCK * BOKEH_BLOCK,
      right = bokeh_round_up (columns[1] * BOKEH_SQUARE + margin, BOKEH_BLOCK) + BOKEH_BLOCK;
  prepass->edge_columns =
      (BokehRun){ left / step, MIN (right / step, prepass->ranges->grid.x.count) - left / step };
  return bokeh_workers_run (workers, n_rows, find_in_band, prepass);
}

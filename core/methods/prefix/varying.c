/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gathering sums the tables and then reads each pixel's taps. Scattering is its transpose: each
 * pixel adds to its taps, mirrored, and then the tables are summed from the last to the picture.
 * The sums are wrapping integers, so they are exact and may start on any row. */

#include "methods/prefix/varying.h"

#include "aperture/character.h"
#include "colour/fringe.h"
#include "methods/geometry.h"
#include "methods/prefix/cache.h"

#include <math.h>
#include <string.h>

/* Gathered sums of the brightest light over the largest area fit a word, as do scattered shares. */
#define GATHERED_ONE 0x1p30
#define SCATTERED_ONE 0x1p48

struct BokehVarying {
  BokehFormulaCache cache;
  gboolean scatters;
  float scales[2]; /* of the radii behind the focus, and in front */
};

typedef struct {
  BokehRows rows;
  const BokehVarying *varying;
  BokehRows *source;
  const BokehTable *tables;
  int n_tables;

  /* For each table a ring of rows, whose cells each hold the light and a weight. */
  guint64 *words;
  int n_words, n_slots, margin;
  gssize row_words;
  guint64 **window; /* of each table, the rows within reach of the one at hand */

  int next; /* the row that follows on from what the rings hold */
} Convolver;

gboolean
bokeh_varying_can_make (const BokehSettings *settings)
{
  return settings->shape == BOKEH_SHAPE_DISC && settings->cat_eye == 0;
}

BokehVarying *
bokeh_varying_new (
    BokehArena *arena, const BokehFormat *format, const BokehSettings *settings, gboolean is_green)
{
  BokehVarying *self = bokeh_arena_new (arena, BokehVarying, 1);

  g_assert (settings->spread != BOKEH_SPREAD_LENS && bokeh_varying_can_make (settings));
  if (!self)
    return NULL;
  for (int is_near = 0; is_near < 2; is_near++)
    self->scales[is_near] = is_green ? (float) bokeh_fringe_scale (settings, is_near) : 1;
  if (!bokeh_formula_cache_init (&self->cache, arena, format, settings,
          bokeh_frame_radius (format, settings) * MAX (self->scales[0], self->scales[1])))
    return NULL;
  self->scatters = settings->spread == BOKEH_SPREAD_SCATTER;
  return self;
}

static const BokehFormula *
find_formula (const Convolver *self, float radius)
{
  return bokeh_formula_cache_find (
      &self->varying->cache, radius * self->varying->scales[radius < 0]);
}

/* With its margins. Rows above the picture have slots too. */
static guint64 *
row_of (const Convolver *self, int table, int y)
{
  return self->words
      + (table * self->n_slots + (y + 2 * self->n_slots) % self->n_slots) * self->row_words;
}

static void
centre_window (const Convolver *self, int y)
{
  int reach = self->varying->cache.reach_y;

  for (int t = 0; t < self->n_tables; t++) {
    for (int dy = -reach; dy <= reach; dy++)
      self->window[t * self->n_slots + reach + dy] =
          row_of (self, t, y + dy) + (gssize) self->margin * self->n_words;
  }
}

/* `sign` is -1 to mirror the tap. */
static inline guint64 *
cell_of (const Convolver *self, const BokehTap *tap, int x, int shift, int sign)
{
  return self->window[tap->table * self->n_slots + self->varying->cache.reach_y + sign * tap->dy]
      + (gssize) (x + sign * (tap->dx + shift)) * self->n_words;
}

/* Makes row `y` of a table its own running sum. */
static void
sum_row (const Convolver *self, int t, int y)
{
  const BokehTable *table = &self->tables[t];
  gssize back = (gssize) table->step_x * self->n_words;
  guint64 *row = row_of (self, t, y);
  const guint64 *before = row_of (self, t, y - table->step_y);

  g_assert (table->step_x || table->step_y);
  for (gssize i = MAX (back, 0); i < self->row_words + MIN (back, 0); i++)
    row[i] += before[i - back];
}

static void
gather_pixel (const Convolver *self, const BokehFormula *formula, int x, double *sums)
{
  const int n_planes = self->n_words;

  for (const BokehLine *line = formula->lines; line < formula->lines + formula->n_lines; line++) {
    for (int t = line->first_term; t < line->first_term + line->n_terms; t++) {
      const BokehTerm *term = &formula->terms[t];
      const BokehPair *pairs = formula->pairs + term->first_pair;
      guint64 words[BOKEH_MAX_PLANES + 1] = { 0 };

      for (int shift = -line->fold; shift <= line->fold; shift += MAX (2 * line->fold, 1)) {
        for (const BokehPair *pair = pairs; pair < pairs + term->n_pairs; pair++) {
          const guint64 *plus = cell_of (self, &pair->plus, x, shift, 1),
                        *minus = cell_of (self, &pair->minus, x, shift, 1);

          for (int p = 0; p < n_planes; p++)
            words[p] += plus[p] - minus[p];
        }
      }
      for (int p = 0; p < n_planes; p++)
        sums[p] += term->weight * (double) (gint64) words[p];
    }
  }
}

static void
scatter_pixel (const Convolver *self, const BokehFormula *formula, int x, const BokehRow *in)
{
  const int n_planes = self->n_words;

  for (const BokehLine *line = formula->lines; line < formula->lines + formula->n_lines; line++) {
    for (int t = line->first_term; t < line->first_term + line->n_terms; t++) {
      const BokehTerm *term = &formula->terms[t];
      const BokehPair *pairs = formula->pairs + term->first_pair;
      double scale = SCATTERED_ONE * term->weight / formula->total;
      guint64 words[BOKEH_MAX_PLANES + 1];

      for (int p = 0; p < n_planes; p++)
        words[p] = (guint64) (gint64) (in->plane[p][x] * scale);
      for (int shift = -line->fold; shift <= line->fold; shift += MAX (2 * line->fold, 1)) {
        for (const BokehPair *pair = pairs; pair < pairs + term->n_pairs; pair++) {
          guint64 *plus = cell_of (self, &pair->plus, x, shift, -1),
                  *minus = cell_of (self, &pair->minus, x, shift, -1);

          for (int p = 0; p < n_planes; p++) {
            plus[p] += words[p];
            minus[p] -= words[p];
          }
        }
      }
    }
  }
}

/* Takes in row `y` of the source, which completes the tables for the row a reach above. */
static void
take_row (const Convolver *self, int y)
{
  const BokehFormulaCache *cache = &self->varying->cache;
  gboolean scatters = self->varying->scatters, is_inside = y >= 0 && y < self->rows.grid.y.count;
  int n_planes = self->n_words, width = is_inside ? self->rows.grid.x.count : 0;
  BokehRow in = is_inside ? bokeh_rows_get (self->source, y) : (BokehRow){ 0 };
  gsize bytes = self->row_words * sizeof (guint64);

  if (!scatters) {
    guint64 *cells = memset (row_of (self, BOKEH_PICTURE_TABLE, y), 0, bytes);

    for (gssize x = 0; x < width; x++) {
      for (int p = 0; p < n_planes; p++)
        cells[(self->margin + x) * n_planes + p] = (guint64) llrint (in.plane[p][x] * GATHERED_ONE);
    }
    for (int t = 1; t < self->n_tables; t++) {
      memcpy (row_of (self, t, y), row_of (self, self->tables[t].parent, y), bytes);
      sum_row (self, t, y);
    }
    return;
  }
  for (int t = 0; t < self->n_tables; t++)
    memset (row_of (self, t, y + cache->reach_y), 0, bytes);
  centre_window (self, y);
  for (int x = 0; x < width; x++)
    scatter_pixel (self, find_formula (self, in.plane[n_planes][x]), x, &in);
  for (int t = self->n_tables - 1; t > 0; t--) {
    const guint64 *sums = row_of (self, t, y - cache->reach_y);
    guint64 *parent = row_of (self, self->tables[t].parent, y - cache->reach_y);

    sum_row (self, t, y - cache->reach_y);
    for (gssize i = 0; i < self->row_words; i++)
      parent[i] += sums[i];
  }
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Convolver *self = (Convolver *) rows;
  const BokehFormulaCache *cache = &self->varying->cache;
  int n_light = self->n_words - 1;

  if (y != self->next) {
    memset (self->words, 0, sizeof (guint64) * self->n_tables * self->n_slots * self->row_words);
    for (int i = y - cache->reach_y; i < y + cache->reach_y; i++)
      take_row (self, i);
  }
  take_row (self, y + cache->reach_y);
  self->next = y + 1;
  centre_window (self, y);

  const float *radii = bokeh_rows_get (self->source, y).plane[n_light + 1];
  for (int x = 0; x < rows->grid.x.count; x++) {
    const BokehFormula *formula = find_formula (self, radii[x]);
    const guint64 *cell = cell_of (self, &(BokehTap){ BOKEH_PICTURE_TABLE, 0, 0 }, x, 0, 1);
    double sums[BOKEH_MAX_PLANES + 1] = { 0 };

    for (int p = 0; self->varying->scatters && p <= n_light; p++)
      sums[p] = (double) (gint64) cell[p];
    if (!self->varying->scatters)
      gather_pixel (self, formula, x, sums);
    for (int p = 0; p < n_light; p++)
      out->plane[p][x] = (float) (sums[p] / sums[n_light]);
    out->plane[n_light][x] =
        fabsf (radii[x]) <= 0.5F && sums[n_light] < SCATTERED_ONE * (1 + 1e-6) ? 1 : 0;
    out->plane[n_light + 1][x] =
        MIN ((BOKEH_GRAINED_RADIUS - fabsf (radii[x])) / (BOKEH_GRAINED_RADIUS - 0.5F), 1);
  }
}

BokehRows *
bokeh_varying_open (
    BokehWorkspace *space, const BokehVarying *varying, BokehRows *source, int n_light)
{
  const BokehFormulaCache *cache = &varying->cache;
  const BokehFormula *last = &cache->formulas[cache->count - 1];
  Convolver *self = bokeh_rows_keep (source, space, cache->reach_y + 1)
      ? bokeh_rows_new (space, sizeof *self, produce, &source->grid, n_light + 2)
      : NULL;

  if (!self)
    return NULL;
  self->varying = varying;
  self->source = source;
  self->tables = last->tables;
  self->n_tables = last->n_tables;
  self->n_words = n_light + 1;
  self->n_slots = 2 * cache->reach_y + 2;
  self->margin = cache->reach_x + 1;
  self->row_words = (gssize) (source->grid.x.count + 2 * self->margin) * (n_light + 1);
  self->next = -1;
  self->words = bokeh_arena_alloc (
      &space->arena, (gsize) self->n_tables * self->n_slots, self->row_words * sizeof (guint64));
  self->window = bokeh_arena_new (&space->arena, guint64 *, self->n_tables * self->n_slots);
  return self->words && self->window ? &self->rows : NULL;
}

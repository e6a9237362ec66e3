/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/prefix/cache.h"

#include "methods/geometry.h"
#include "methods/prefix/builders.h"

#include <math.h>
#include <string.h>

/* A hard disc changes only where its squared radius is whole, and has each of those up to here. */
#define HARD_KEYS 1024

/* An antialiased one has a formula for each eighth of a pixel, up to here. */
#define SOFT_KEYS 64
#define SOFT_KEYS_IN_A_PIXEL 8.0

/* Beyond those, radii are 1.6% apart. */
#define KEYS_IN_AN_OCTAVE 44.0

static int
key_of (gboolean is_hard, double radius)
{
  double fine = is_hard ? radius * radius * (1 + 1e-6) : radius * SOFT_KEYS_IN_A_PIXEL + 0.5,
         last_fine = is_hard ? sqrt (HARD_KEYS) : SOFT_KEYS / SOFT_KEYS_IN_A_PIXEL;

  return radius <= last_fine ? (int) fine
                             : (is_hard ? HARD_KEYS : SOFT_KEYS)
          + (int) lrint (log2 (radius / last_fine) * KEYS_IN_AN_OCTAVE);
}

static double
radius_of (gboolean is_hard, int key)
{
  int fine = MIN (key, is_hard ? HARD_KEYS : SOFT_KEYS);

  return (is_hard ? sqrt (fine) : fine / SOFT_KEYS_IN_A_PIXEL)
      * exp2 ((key - fine) / KEYS_IN_AN_OCTAVE);
}

/* Rasters are drawn in `scratch`, since they are far larger than their formulas. */
static gboolean
build (BokehFormula *formula, const BokehAperture *aperture, BokehArena *scratch)
{
  BokehMethod method = aperture->settings->method;
  BokehDiscBuilder builder = bokeh_hard_disc_builder (method);
  BokehRaster raster;

  if (builder) {
    builder (formula, aperture->radius_x, aperture->radius_y);
    return !formula->out_of_memory;
  }
  bokeh_arena_rewind (scratch);
  if (!bokeh_aperture_draw (aperture, scratch, &raster))
    return FALSE;
  (method == BOKEH_METHOD_RAMPS ? bokeh_build_ramps : bokeh_build_columns) (formula, &raster);
  return !formula->out_of_memory;
}

gboolean
bokeh_formula_cache_init (BokehFormulaCache *cache, BokehArena *arena, const BokehFormat *format,
    const BokehSettings *settings, double largest)
{
  BokehArena scratch = { 0 };
  BokehFormula empty;

  *cache = (BokehFormulaCache){ .is_hard = bokeh_hard_disc_builder (settings->method) != NULL };
  cache->count = key_of (cache->is_hard, largest) + 1;
  cache->formulas = bokeh_arena_new (arena, BokehFormula, cache->count);
  bokeh_formula_init (&empty, arena);

  gboolean done = cache->formulas != NULL;
  for (int key = 0; done && key < cache->count; key++) {
    BokehAperture aperture =
        bokeh_aperture_for (format, settings, radius_of (cache->is_hard, key), 1, 1);
    BokehFormula *formula = &cache->formulas[key];

    *formula = empty;
    done = build (formula, &aperture, &scratch);
    memcpy (empty.tables, formula->tables, sizeof empty.tables);
    empty.n_tables = formula->n_tables;
    cache->reach_x = MAX (cache->reach_x, formula->reach_x);
    cache->reach_y = MAX (cache->reach_y, formula->reach_y);
  }
  bokeh_arena_clear (&scratch);
  return done;
}

const BokehFormula *
bokeh_formula_cache_find (const BokehFormulaCache *cache, float radius)
{
  return &cache->formulas[MIN (key_of (cache->is_hard, fabsf (radius)), cache->count - 1)];
}

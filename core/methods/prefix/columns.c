/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/prefix/builders.h"

#include <math.h>

/* Weights become whole numbers up to this, so that equal ones compare equal. */
#define N_LEVELS 65536

/* A span that has started but not ended. */
typedef struct {
  int top;
  int level; /* the column's weight with this span and those under it */
} OpenSpan;

typedef struct {
  BokehFormula *formula;
  const BokehRaster *raster;
  double levels_per_weight;
  OpenSpan *open;
} Builder;

static int
level_at (const Builder *self, int dx, int dy)
{
  if (dy > self->raster->reach_y)
    return 0;
  return (int) (MAX (*bokeh_raster_at (self->raster, dx, dy), 0) * self->levels_per_weight + 0.5);
}

static gboolean
is_mirrored (const Builder *self, int dx)
{
  for (int dy = -self->raster->reach_y; dy <= self->raster->reach_y; dy++) {
    if (level_at (self, dx, dy) != level_at (self, -dx, dy))
      return FALSE;
  }
  return dx != 0;
}

/* Cuts the column's weights into level slices, each a span. A rise opens one; a fall closes the
 * latest, or as much of it as it takes. */
static void
add_column (const Builder *self, int dx, int tap_dx)
{
  OpenSpan *latest = self->open;

  *latest = (OpenSpan){ 0 };
  for (int dy = -self->raster->reach_y; dy <= self->raster->reach_y + 1; dy++) {
    int level = level_at (self, dx, dy);

    if (level > latest->level)
      *++latest = (OpenSpan){ dy, level };

    while (latest > self->open && level < latest->level) {
      int base = MAX (level, latest[-1].level);

      bokeh_formula_add_term (self->formula, latest->level - base, dy - latest->top);
      bokeh_formula_add_column (self->formula, tap_dx, latest->top, dy - 1);
      latest->level = base;
      if (base == latest[-1].level)
        latest--;
    }
  }
}

void
bokeh_build_columns (BokehFormula *formula, const BokehRaster *raster)
{
  Builder self = { formula, raster, 0,
    bokeh_arena_new (formula->arena, OpenSpan, 2 * raster->reach_y + 2) };
  double largest = 0;

  if (!self.open) {
    formula->out_of_memory = TRUE;
    return;
  }
  for (gsize i = 0; i < bokeh_raster_size (raster); i++)
    largest = MAX (largest, raster->weights[i]);
  self.levels_per_weight = N_LEVELS / largest;

  /* From the rim inwards, each line starts with the spans that the one before ended with. */
  for (int dx = raster->reach_x; dx > 0; dx--) {
    if (is_mirrored (&self, dx)) {
      bokeh_formula_set_fold (formula, dx);
      add_column (&self, dx, 0);
    }
  }
  bokeh_formula_set_fold (formula, 0);
  for (int dx = -raster->reach_x; dx <= raster->reach_x; dx++) {
    if (!is_mirrored (&self, dx))
      add_column (&self, dx, dx);
  }
}

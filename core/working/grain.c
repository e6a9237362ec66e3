/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/grain.h"

#include "colour/grain.h"

/* A row may start at this many places, so a table is so much longer than a row. */
#define N_PLACES 16384

gboolean
bokeh_grain_tables_init (BokehGrainTables *self, BokehArena *arena, int width)
{
  *self = (BokehGrainTables){ .length = N_PLACES + width + BOKEH_BLOCK };
  for (int i = 0; i < 2; i++)
    self->tables[i] = bokeh_arena_new (arena, gint16, bokeh_whole_blocks (self->length));
  self->noise = bokeh_row_new (arena, self->length);
  return self->tables[0] && self->tables[1] && self->noise;
}

void
bokeh_grain_tables_fill (
    BokehGrainTables *self, const BokehKernels *kernels, const BokehLight *light)
{
  const float code = 1 << BOKEH_FIXED16_FRACTION_BITS;
  const int length = self->length;

  for (int i = 0; i < 2; i++) {
    double deviation = bokeh_grain_in_codes (light, i);
    gint16 *table = self->tables[i];

    if (deviation == self->deviations[i])
      continue;
    self->deviations[i] = deviation;
    memset (self->noise, 0, length * sizeof *self->noise);
    kernels->add_grain (self->noise, NULL, i + 1, (float) deviation, length);
    kernels->round_sum (table, self->noise, self->noise, (float[]){ code, 0, 0 }, length);
    /* A whole gain then takes exactly the same noise away again. */
    for (int x = 0; x < length; x++)
      table[x] = (gint16) (table[x] * (65536 / BOKEH_WHOLE_GAIN));
  }
}

const gint16 *
bokeh_grain_tables_get (const BokehGrainTables *self, const BokehLight *light, int index, int y)
{
  gboolean is_chroma = light->format->model == BOKEH_MODEL_YUV && index > 0;

  return light->grain > 0 ? self->tables[is_chroma] + bokeh_grain_seed (light, index, y) % N_PLACES
                          : NULL;
}

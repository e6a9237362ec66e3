/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/grain.h"

#include "aperture/character.h"

#include <math.h>

/* The finaliser of SplitMix64 (Steele, Lea and Flood). */
static guint64
scramble (guint64 bits)
{
  bits = (bits ^ bits >> 30) * G_GUINT64_CONSTANT (0xbf58476d1ce4e5b9);
  bits = (bits ^ bits >> 27) * G_GUINT64_CONSTANT (0x94d049bb133111eb);
  return bits ^ bits >> 31;
}

static gboolean
is_chroma (const BokehLight *light, int index)
{
  return light->format->model == BOKEH_MODEL_YUV && index > 0;
}

double
bokeh_grain_in_codes (const BokehLight *light, int index)
{
  return is_chroma (light, index) ? MIN (light->grain, BOKEH_MOST_CHROMA_GRAIN) : light->grain;
}

guint32
bokeh_grain_seed (const BokehLight *light, int index, int y)
{
  const BokehFormat *format = light->format;
  guint64 line = (guint64) (format->first_row + y * format->row_height) * 4
      + (is_chroma (light, index) ? index : 0);

  return (guint32) scramble (scramble (light->grain_seed + 1) + line);
}

void
bokeh_grain_add (const BokehKernels *kernels, const BokehLight *light, int index, int y, float *row,
    const float *sharpness)
{
  const BokehWord *word = &light->stores[index];
  double codes = bokeh_grain_in_codes (light, index) * word->max / G_MAXUINT8;

  kernels->add_grain (row, sharpness, bokeh_grain_seed (light, index, y),
      (float) codes / word->scale, light->grids[index].x.count);
}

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

void
bokeh_grain_add (const BokehKernels *kernels, const BokehLight *light, int index, int y, float *row,
    const float *sharpness)
{
  const BokehFormat *format = light->format;
  const BokehAxis *x = &light->grids[index].x;
  gboolean is_chroma = format->model == BOKEH_MODEL_YUV && index > 0;
  double codes = (is_chroma ? MIN (light->grain, BOKEH_MOST_CHROMA_GRAIN) : light->grain)
      * light->stores[index].max / G_MAXUINT8;
  guint64 line =
      (guint64) (format->first_row + y * format->row_height) * 4 + (is_chroma ? index : 0);

  kernels->add_grain (row, x->step == 1 ? sharpness : NULL,
      (guint32) scramble (scramble (light->grain_seed + 1) + line),
      (float) codes / light->stores[index].scale, x->count);
}

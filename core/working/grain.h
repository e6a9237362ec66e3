/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Grain for 8-bit video, which is enlarged in 16-bit integers. Each row takes its noise from a
 * random place in a table, which is cheaper than making it. */

#pragma once

#include "colour/light.h"
#include "simd/operands.h"

/* Guided upsampling's gain has this value where a pixel is wholly sharp. */
#define BOKEH_WHOLE_GAIN (256 << BOKEH_FIXED16_FRACTION_BITS)

typedef struct {
  gint16 *tables[2];    /* One is for luma or RGB, and one for chroma. */
  double deviations[2]; /* Each is filled for this many 8-bit codes. */
  float *noise;         /* This is room for a table as floats. */
  int length;
} BokehGrainTables;

/* For rows of `width` pixels. FALSE if memory runs out. */
gboolean bokeh_grain_tables_init (BokehGrainTables *self, BokehArena *arena, int width);

/* Fills them for the light's grain, unless they already are. */
void bokeh_grain_tables_fill (
    BokehGrainTables *self, const BokehKernels *kernels, const BokehLight *light);

/* Gives a component's noise on pixel row `y`, to be multiplied by a gain. NULL without grain. */
const gint16 *bokeh_grain_tables_get (
    const BokehGrainTables *self, const BokehLight *light, int index, int y);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "simd/inputs.h"

/* The furthest that a variant starts into a row, with the taps of a kernel. */
#define SLACK 16

Inputs
inputs_new (int reads, int n)
{
  static float table[BOKEH_LOOKUP_SIZE];
  static int first[ROW_LENGTH];
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  Inputs inputs = { .length = reads * (int) bokeh_whole_blocks (n) + SLACK, .table = table };

  inputs.memory = guarded_new (inputs.length * sizeof (float), 3 * N_ROWS, TRUE);
  inputs.stride = (gssize) (inputs.memory->stride / sizeof (float));
  for (int row = 0; row < N_ROWS; row++) {
    inputs.floats[row] = (float *) inputs.memory->start + row * inputs.stride;
    inputs.words[row] = (guint32 *) inputs.memory->start + (N_ROWS + row) * inputs.stride;
    inputs.shorts[row] =
        (gint16 *) (inputs.floats[row] + inputs.stride * 2 * N_ROWS) + inputs.length;
  }

  for (int i = 0; i < inputs.length; i++) {
    guint32 base = g_rand_int (random);

    first[i] = i * 2 / 3;
    for (int row = 0; row < N_ROWS; row++) {
      inputs.floats[row][i] = (float) g_rand_double_range (random, -0.1, 1.1);
      inputs.words[row][i] = base + (g_rand_int (random) >> 8);
      inputs.shorts[row][i] = (gint16) g_rand_int_range (random, 0, 8192);
    }
  }
  for (int i = 0; i < BOKEH_LOOKUP_SIZE; i++)
    table[i] = (float) (i * 37 % 101) / 100;
  inputs.enlargement = (BokehEnlargement){ first,
    { inputs.floats[1], inputs.floats[2], inputs.floats[3], inputs.floats[4] } };
  return inputs;
}

void
inputs_clear (Inputs *inputs)
{
  guarded_free (inputs->memory);
}

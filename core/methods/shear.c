/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/shear.h"

#include <string.h>

/* The rest of the response is under a millionth. */
#define N_TAPS 14

typedef struct {
  int whole; /* samples of delay before the filter */
  int count;
  float taps[N_TAPS];
} Delay;

/* Thiran's filter, (a + z^-1) / (1 + a z^-1), is at its best for delays from 0.5 to 1.5. */
static Delay
delay_of (BokehShear shear, int y)
{
  double total = 1 + (double) (y * shear.numerator) / shear.denominator;
  Delay delay = { .whole = (int) (total - 0.5) };
  double fraction = total - delay.whole, a = (1 - fraction) / (1 + fraction), tail = 1 - a * a;

  delay.taps[delay.count++] = (float) a;
  while (delay.count < N_TAPS && ABS (tail) > 1e-6) {
    delay.taps[delay.count++] = (float) tail;
    tail *= -a;
  }
  return delay;
}

int
bokeh_sheared_width (BokehShear shear, int width, int height)
{
  return delay_of (shear, height - 1).whole + width + N_TAPS;
}

void
bokeh_shear_row (const BokehKernels *kernels, BokehShear shear, int y, float *sheared,
    int sheared_width, float *row, int width)
{
  Delay delay = delay_of (shear, y);
  const float *earlier[N_TAPS];
  int end = delay.whole + width + N_TAPS;

  memset (row - N_TAPS, 0, N_TAPS * sizeof *row);
  memset (row + width, 0, N_TAPS * sizeof *row);
  for (int k = 0; k < delay.count; k++)
    earlier[k] = row - k;

  memset (sheared, 0, delay.whole * sizeof *sheared);
  kernels->weighted_sum (sheared + delay.whole, earlier, delay.taps, delay.count, width + N_TAPS);
  memset (sheared + end, 0, (sheared_width - end) * sizeof *sheared);
}

void
bokeh_unshear_row (const BokehKernels *kernels, BokehShear shear, int y, float *row, int width,
    const float *sheared)
{
  Delay delay = delay_of (shear, y);
  const float *later[N_TAPS];

  for (int k = 0; k < delay.count; k++)
    later[k] = sheared + delay.whole + k;
  kernels->weighted_sum (row, later, delay.taps, delay.count, width);
}

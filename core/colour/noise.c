/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/noise.h"

#include "colour/component.h"

#include <math.h>
#include <stdlib.h>

/* Square patches of this many pixels a side are spread evenly over the picture. */
#define SIDE 16
#define N_ACROSS 12
#define N_DOWN 8

/* The Laplacian's taps lie up to this many pixels from its middle. */
#define REACH 2

/* In order of calmness, the patches between these two shares are averaged. The very calmest may be
 * graphics, which never had any noise. */
#define FIRST_SHARE 0.1
#define LAST_SHARE 0.3

/* A patch fades from noise to texture between these deviations, in 8-bit codes, and between these
 * ratios of its coarse Laplacian to its fine one. White noise has a ratio of 1. */
#define MOST_NOISE 12.0F
#define LEAST_TEXTURE 16.0F
#define MOST_NOISE_RATIO 1.7F
#define LEAST_TEXTURE_RATIO 2.4F

/* A patch is clipped, and so says nothing, if it is this flat and this near to black or white. Both
 * are in 8-bit codes, and the second includes the margin of video's limited range. */
#define CLIPPED_DEVIATION 0.3F
#define CLIPPED_MARGIN 22

typedef struct {
  float deviation; /* This is what the fine Laplacian measures, in 8-bit codes. */
  float noise;     /* This much of it is noise. */
} Patch;

/* Gives the standard deviation of the white noise whose five-point Laplacian is as large. */
static inline float
measure_laplacian (const float *corner, gssize stride, int spacing)
{
  const int n = SIDE - 2 * REACH;
  float sums[SIDE - 2 * REACH] = { 0 }, total = 0;

  for (int y = 0; y < n; y++) {
    const float *row = corner + (y + REACH) * stride + REACH;

    for (int x = 0; x < n; x++)
      sums[x] += fabsf (4 * row[x] - row[x - spacing] - row[x + spacing] - row[x - spacing * stride]
          - row[x + spacing * stride]);
  }
  for (int x = 0; x < n; x++)
    total += sums[x];
  /* The taps' squares add up to 20, and a Gaussian's mean size is sqrt (2 / pi) deviations. */
  return total / (float) (n * n) * sqrtf ((float) G_PI_2 / 20);
}

static float
fade_out (float value, float from, float to)
{
  return CLAMP ((to - value) / (to - from), 0, 1);
}

/* `word` turns the samples into codes. FALSE if the patch is clipped. */
static gboolean
measure_patch (Patch *patch, const float *corner, gssize stride, const BokehWord *word)
{
  const float unit = (float) G_MAXUINT8 / (float) word->max, scale = word->scale * unit,
              code = corner[0] * scale + word->offset * unit,
              fine = scale * measure_laplacian (corner, stride, 1),
              coarse = scale * measure_laplacian (corner, stride, REACH);
  /* Rounding the result to codes adds this variance once more. */
  const float rounding = unit * unit / 12;

  patch->deviation = fine;
  patch->noise = sqrtf (MAX (fine * fine - rounding, 0))
      * fade_out (fine, MOST_NOISE, LEAST_TEXTURE)
      * fade_out (coarse / MAX (fine, 1e-6F), MOST_NOISE_RATIO, LEAST_TEXTURE_RATIO);
  return fine > CLIPPED_DEVIATION || MIN (code, G_MAXUINT8 - code) > CLIPPED_MARGIN;
}

static int
compare_patches (const void *a, const void *b)
{
  float first = ((const Patch *) a)->deviation, second = ((const Patch *) b)->deviation;

  return (first > second) - (first < second);
}

/* Gives the first pixel of patch `index`, among `count` along a side of `size` pixels. */
static int
place_patch (int index, int count, int size)
{
  return (2 * index + 1) * (size - SIDE) / (2 * count);
}

gboolean
bokeh_noise_measure (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture, double *deviation)
{
  const BokehFormat *format = light->format;
  const int component = format->model == BOKEH_MODEL_RGB;
  BokehRows *rows = bokeh_component_open (space, light, picture, component, NULL);
  /* This holds one row of patches, side by side. */
  const BokehPlane strip = bokeh_plane_new (&space->arena, N_ACROSS * SIDE + BOKEH_BLOCK, SIDE);
  Patch patches[N_ACROSS * N_DOWN];
  int count = 0;

  if (!rows || !strip.samples)
    return FALSE;
  for (int j = 0; j < N_DOWN && MIN (format->width, format->height) >= SIDE; j++) {
    for (int y = 0; y < SIDE; y++) {
      for (gssize i = 0; i < N_ACROSS; i++)
        bokeh_component_load (rows, place_patch (j, N_DOWN, format->height) + y,
            bokeh_plane_row (&strip, y) + i * SIDE,
            (BokehRun){ place_patch ((int) i, N_ACROSS, format->width), SIDE });
    }
    for (gssize i = 0; i < N_ACROSS; i++)
      count += measure_patch (
          &patches[count], strip.samples + i * SIDE, strip.stride, &light->stores[component]);
  }
  qsort (patches, count, sizeof *patches, compare_patches);

  const int first = (int) (FIRST_SHARE * count), end = (int) ceil (LAST_SHARE * count);
  *deviation = 0;
  for (int i = first; i < end; i++)
    *deviation += (double) patches[i].noise / (end - first);
  return TRUE;
}

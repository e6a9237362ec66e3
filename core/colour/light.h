/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the blur works on, and how a format's samples turn into it and back.
 *
 * Light is one plane of grey or three of red, green and blue, never negative, with white at 1.
 * With alpha, they are multiplied by it and it follows as the last plane. */

#pragma once

#include "colour/curve.h"

typedef struct {
  const BokehFormat *format;
  int n_colours, n_planes;
  gboolean has_alpha; /* if not, any that the format has is ignored, and written opaque */

  BokehGrid grids[BOKEH_MAX_PLANES];
  int offsets[BOKEH_MAX_PLANES]; /* bytes before the first word of a row */
  BokehWord loads[BOKEH_MAX_PLANES], stores[BOKEH_MAX_PLANES];

  /* NULL where the codes themselves can stand for the light, YUV included. */
  const BokehCurves *curves;
  gboolean has_matrix;
  BokehYuvMatrix to_rgb;
  BokehRgbMatrix to_yuv;
  gboolean has_highlight;
  BokehHighlight highlight;
  double highlight_size; /* in pixels; 0 is no limit */
  double highlight_limit;
  double radius; /* of the largest blur, in frame rows, which the limit looks as far as */
  double grain;
  guint64 grain_seed;      /* of the picture at hand */
  gboolean may_be_fixed16; /* nothing but the layout could keep it from 16-bit integers */
  float linear_threshold;  /* of the highlight gain, as light */

  BokehRange range;

  /* What a cubic enlarged from this step or more can be finished by straight lines. */
  int smooth_step;
} BokehLight;

/* `curves` must suit `settings->linear_light`. It and `format` must outlive the result. */
void bokeh_light_init (BokehLight *light, const BokehFormat *format, const BokehCurves *curves,
    const BokehSettings *settings);

/* Coded red, green and blue from luma and chroma; never in place. */
void bokeh_light_apply_matrix (const BokehLight *light, const BokehKernels *kernels,
    float *const rgb[3], float *const yuv[3], int n);

/* The largest colour of `n` samples, from `x` on in `row`. */
void bokeh_light_find_peaks (const BokehLight *light, const BokehKernels *kernels, float *dst,
    const BokehRow *row, int x, int n);

/* Rows of pixels from one of luma to the last that its chroma mixes. */
int bokeh_light_shared_rows (const BokehLight *light);

/* Room for one line of a picture's callback. */
guint8 *bokeh_line_new (BokehArena *arena, const BokehFormat *format);

/* Decoders then add a plane: how much the gain added to each sample's largest colour. */
static inline gboolean
bokeh_light_is_limited (const BokehLight *light)
{
  return light->has_highlight && light->highlight_limit > 0;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the blur works on, and how a format's samples turn into it and back.
 *
 * Light is one plane of grey or three of red, green and blue, never negative, with white at 1.
 * With alpha, they are multiplied by it and it follows as the last plane. */

#pragma once

#include "colour/curve.h"

typedef struct {
  const BokehFormat *format;
  /* There are 1 or 3 colours, and one more plane with alpha. */
  int n_colours, n_planes;
  /* If this is FALSE, any alpha in the format is ignored, and written opaque. */
  gboolean has_alpha;

  /* Each component's samples lie on its grid. */
  BokehGrid grids[BOKEH_MAX_PLANES];
  /* This many bytes come before the first word of a row. */
  int offsets[BOKEH_MAX_PLANES];
  /* They say how each component is read and written. */
  BokehWord loads[BOKEH_MAX_PLANES], stores[BOKEH_MAX_PLANES];

  /* NULL where the codes themselves can stand for the light, YUV included. */
  const BokehCurves *curves;
  gboolean has_matrix; /* The codes are YUV, and the blur works on RGB. */
  BokehYuvMatrix to_rgb;
  BokehRgbMatrix to_yuv;
  gboolean has_highlight;
  BokehHighlight highlight;
  /* Only lights up to this many pixels get the gain. With 0, all do. */
  double highlight_size;
  double highlight_limit;
  /* This is the largest blur, in frame rows. The highlight limit looks that far. */
  double radius;
  double grain;
  guint64 grain_seed; /* It changes with each picture. */
  /* Only a picture's layout in memory could keep it from being decoded in fixed point. */
  gboolean may_be_fixed16;
  float linear_threshold; /* The highlight gain starts at this light. */

  /* It bounds the light, with its gain, for the filters. */
  BokehRange range;

  /* A picture that a cubic has enlarged from this step or more is smooth enough for linear
   * interpolation to finish it. */
  int smooth_step;
} BokehLight;

/* `curves` must suit `settings->linear_light`. It and `format` must outlive the result. */
void bokeh_light_init (BokehLight *light, const BokehFormat *format, const BokehCurves *curves,
    const BokehSettings *settings);

/* Gives coded red, green and blue from luma and chroma. It does not work in place. */
void bokeh_light_apply_matrix (const BokehLight *light, const BokehKernels *kernels,
    float *const rgb[3], float *const yuv[3], int n);

/* Gives the largest colour of `n` samples, from `x` on in `row`. */
void bokeh_light_find_peaks (const BokehLight *light, const BokehKernels *kernels, float *dst,
    const BokehRow *row, int x, int n);

/* Gives the number of pixel rows from one of luma to the last that its chroma mixes. */
int bokeh_light_shared_rows (const BokehLight *light);

/* Room for one line of a picture's callback. */
guint8 *bokeh_line_new (BokehArena *arena, const BokehFormat *format);

/* Tells whether the highlight gain is limited. Decoders then add a plane that holds how much the
 * gain added to each sample's largest colour. */
static inline gboolean
bokeh_light_is_limited (const BokehLight *light)
{
  return light->has_highlight && light->highlight_limit > 0;
}

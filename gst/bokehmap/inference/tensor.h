/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Between floats and the kinds of number that models take and give. */

#pragma once

#include <glib.h>
#include <math.h>
#include <string.h>

/* Each is its size in bytes. */
typedef enum {
  GST_BOKEH_NUMBER_OTHER = 0,
  GST_BOKEH_NUMBER_BYTE = 1,
  GST_BOKEH_NUMBER_HALF = 2,
  GST_BOKEH_NUMBER_FLOAT = 4,
} GstBokehNumber;

/* A half's exponent is biased by this factor less than a float's. */
#define GST_BOKEH_HALF_BIAS 0x1p112F
#define GST_BOKEH_LARGEST_HALF 65504.0F

/* A byte stands for 0 to 1. */
static inline void
gst_bokeh_tensor_put (gpointer tensor, GstBokehNumber kind, gsize index, float value)
{
  float small = MIN (fabsf (value), GST_BOKEH_LARGEST_HALF) / GST_BOKEH_HALF_BIAS;
  guint32 bits;

  memcpy (&bits, &small, sizeof bits);
  if (kind == GST_BOKEH_NUMBER_FLOAT)
    ((float *) tensor)[index] = value;
  else if (kind == GST_BOKEH_NUMBER_HALF)
    ((guint16 *) tensor)[index] = (guint16) ((bits + 0x1000) >> 13 | (value < 0 ? 0x8000 : 0));
  else
    ((guint8 *) tensor)[index] = (guint8) (value * G_MAXUINT8 + 0.5F);
}

static inline float
gst_bokeh_tensor_get (gconstpointer tensor, GstBokehNumber kind, gsize index)
{
  if (kind == GST_BOKEH_NUMBER_FLOAT)
    return ((const float *) tensor)[index];
  if (kind == GST_BOKEH_NUMBER_BYTE)
    return (float) ((const guint8 *) tensor)[index] / G_MAXUINT8;

  guint32 half = ((const guint16 *) tensor)[index],
          bits = (half & 0x7fff) << 13 | (half & 0x8000) << 16;
  float small;
  memcpy (&small, &bits, sizeof small);
  return (half & 0x7c00) == 0x7c00 ? NAN : small * GST_BOKEH_HALF_BIAS;
}

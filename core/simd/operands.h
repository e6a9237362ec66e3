/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The types that the row kernels take, besides plain rows. */

#pragma once

#include <glib.h>

/* Where a component's samples lie, as bit fields in a row of words. */
typedef struct {
  int bytes;    /* A word has 1, 2 or 4 bytes. */
  int step;     /* Words are this many bytes apart. */
  int shift;    /* The code starts at this bit. */
  guint32 max;  /* This is the largest code, and is all ones. */
  guint32 keep; /* Storing keeps these bits of the old word. */
  guint32 fill; /* Storing sets these bits. */
  /* Loading applies these to the code, and storing to the value. */
  float scale, offset;
} BokehWord;

/* The rows that make each byte of 4-byte pixels, as `value * scale + offset`. */
typedef struct {
  const float *rows[4];
  float scales[4], offsets[4];
} BokehQuads;

#define BOKEH_POLYNOMIAL_TERMS 6

/* A curve on 0..1: a line through zero up to the knee, and a polynomial above it. */
typedef struct {
  float knee, slope;
  float c[BOKEH_POLYNOMIAL_TERMS];
} BokehPolynomial;

/* What chroma adds to luma in each channel. */
typedef struct {
  float red_v, green_u, green_v, blue_u;
} BokehYuvMatrix;

/* What each channel adds to luma, and what turns blue's and red's difference from it into chroma.
 */
typedef struct {
  float red, green, blue, u_scale, v_scale;
} BokehRgbMatrix;

/* A row of luma, and two of chroma to mix. */
typedef struct {
  const float *y, *u[2], *v[2];
  float weights[2];
} BokehYuvRows;

/* Fixed-point rows hold 16-bit integers. Luma, grey, red, green and blue have
 * BOKEH_FIXED16_FRACTION_BITS bits below their 8-bit codes, and light has white at
 * BOKEH_FIXED16_WHITE. Shares and factors are in 65536ths, and their products are rounded down. */
#define BOKEH_FIXED16_FRACTION_BITS 5
#define BOKEH_FIXED16_HEADROOM (8 - BOKEH_FIXED16_FRACTION_BITS)
#define BOKEH_FIXED16_WHITE 32767

#define BOKEH_WHOLE_SHARE 16384

/* The Catmull-Rom weights a quarter of the way from one sample to the next, in 65536ths: of the
 * sample before, of that next one, and of the one after it. */
#define BOKEH_QUARTER_WEIGHTS                                                                      \
  {                                                                                                \
    -4608, 14848, -1536                                                                            \
  }

/* A byte at `offset` in each `step`, less `zero`, shifted up by `lift`. */
typedef struct {
  int step, offset;
  gint16 zero, lift;
} BokehFixed16Word;

/* slope * x + t^2 * (square + t * (cube - t * fourth)), where x is the code, held to 0..white and
 * shifted up by BOKEH_FIXED16_HEADROOM, and t is how far x lies above the knee. */
typedef struct {
  gint16 white;
  guint16 knee, slope, square, cube, fourth;
} BokehFixed16Curve;

typedef struct {
  gint16 red_v, green_u, green_v, blue_u;
} BokehFixed16Matrix;

/* A row of luma, and two of chroma with the second's share. */
typedef struct {
  const gint16 *y, *u[2], *v[2];
  gint16 share;
} BokehFixed16YuvRows;

/* A row of fixed-point light, which counts for `weight` times each pixel's factor. */
typedef struct {
  const gint16 *colours[3];
  const float *factors;
  float weight;
} BokehFixed16Term;

/* A curve on 0..1 as a table, indexed by the exponent and top bits of the float `x + floor`.
 * That spaces the entries finely near black, where PQ and pure gammas need it. */
#define BOKEH_LOOKUP_OCTAVES 56
#define BOKEH_LOOKUP_FLOOR 0x1p-56F
#define BOKEH_LOOKUP_FLOOR_BITS ((127 - BOKEH_LOOKUP_OCTAVES) << 23)
#define BOKEH_LOOKUP_SHIFT 15
#define BOKEH_LOOKUP_SIZE ((BOKEH_LOOKUP_OCTAVES << (23 - BOKEH_LOOKUP_SHIFT)) + 2)

/* gain = (1 + lift * smoothstep (offset + slope * largest channel)) ^ 8 */
typedef struct {
  float slope, offset, lift;
} BokehHighlight;

/* Cubic taps for each sample of an enlarged row: it comes from four samples from `first` on.
 * From one sample to the next, `first` grows by 0 or 1. */
typedef struct {
  int *first;
  float *weights[4];
} BokehEnlargement;

/* Whether four taps lie on a line between the middle two, and so need no limit. */
static inline gboolean
bokeh_taps_are_linear (const float weights[4])
{
  return weights[0] == 0 && weights[3] == 0;
}

/* The difference of two rows of running sums. */
typedef struct {
  const guint32 *plus, *minus;
  float weight;
} BokehSpan;

/* A weighted sum of the spans from `first` up to `end`. Those before `fresh` are among the last two
 * fresh ones of earlier lines; a kernel that still holds these may use `repeat_weights` (the older
 * first). */
typedef struct {
  float *dst;
  const BokehSpan *first, *fresh, *end;
  float repeat_weights[2];
} BokehSpanLine;

/* A walk along a quarter of a shape's rim, from the middle row of its side column to the top of its
 * centre column. It carries two sums: the column that it is in, and the rows so far at weight 1. */
typedef enum {
  BOKEH_STAIR_UP, /* It adds a new row, times `weight`. */
  /* It does the same, and then starts the next column with all rows but `lack` of this one. */
  BOKEH_STAIR_UP_AND_IN,
  /* It starts the next column as this one, plus `weight` of the latest row. */
  BOKEH_STAIR_IN,
} BokehStairKind;

typedef struct {
  BokehStairKind kind;
  /* The new row is the sum of the two at these offsets from the middle. */
  int above, below;
  float weight, lack;
} BokehStair;

typedef struct {
  float start; /* This is the weight of the middle row in the side column. */
  const BokehStair *stairs;
  int count;
} BokehStairs;

/* Rows that are evenly spaced, one for each plane. In premultiplied light, the last holds the
 * weight. */
typedef struct {
  float *first;
  gssize stride; /* The rows are this many floats apart. */
  int count;
} BokehPlanes;

typedef struct {
  float least, most; /* An empty interval has its least above its most. */
} BokehInterval;

/* A share that goes from 0 to 1 with a blur radius: clamp (slope * radius + offset). */
typedef struct {
  float slope, offset;
} BokehRamp;

/* From 0 at `from` to 1 at `to`. */
static inline BokehRamp
bokeh_ramp (double from, double to)
{
  return (BokehRamp){ (float) (1 / (to - from)), (float) (-from / (to - from)) };
}

/* From a map's value to a signed radius: `value * slope + offset`, held within `most` of zero, and
 * then brought up to `sharp` nearer to it. */
typedef struct {
  float slope, offset, most, sharp;
} BokehDefocus;

/* Radii in fixed point are in this many parts of a pixel, rounded towards zero. */
#define BOKEH_FIXED_UNIT 32

/* Rows of such radii. The front has the least, and the back the greatest. */
typedef struct {
  gint16 *front, *back;
} BokehSides;

/* A slice fades out where less than this of it and all behind it arrives. */
#define BOKEH_LEAST_COVER 2e-5F

/* Rows from `top` on, up to but without `bottom`. */
typedef struct {
  int top, bottom;
} BokehRowRange;

/* A disc of at most `size` quarters of a sample, and at least one less. That settles which samples
 * its rim may cross, so each size has its own code. */
#define BOKEH_MOST_DISC_SIZE 32
#define BOKEH_DISC_REACH(size) (((size) + 1) / 4)
#define BOKEH_MOST_DISC_REACH BOKEH_DISC_REACH (BOKEH_MOST_DISC_SIZE)

typedef struct {
  int size;
  float area; /* This is the sum of all its weights. */
  /* They are indexed by dy and dx, and are 1 inside the rim. */
  float weights[BOKEH_MOST_DISC_REACH + 1][BOKEH_MOST_DISC_REACH + 1];
} BokehSmallDisc;

#define BOKEH_STRIP_HEIGHT 64

/* A slice around a strip of at most that height, with `all` as its last plane. The other planes
 * count only in the rows `lit`, which are within the disc's reach of the strip's first and last. */
typedef struct {
  BokehPlanes slice;
  gssize row_stride;
  int height;
  BokehRowRange lit;
} BokehStrip;

/* For each pixel of a row, one of the cells of a small map around it. It counts for
 * `across * down / (BOKEH_SNAP_SOFTNESS + (guide - mean) ^ 2) ^ 2`. */
#define BOKEH_SNAP_SOFTNESS 0.004F

/* For each pixel of a row, one of the samples of a small map around it. */
typedef struct {
  const float *value;  /* This is the map's value there. */
  const float *mean;   /* This is the picture's mean luma under that sample. */
  const float *across; /* The bilinear weight is this times `down`. */
  float down;
} BokehCell;

/* Two weighted sums of the same rows. The second's share is `(start + i) * slope` at sample i. */
typedef struct {
  const float *const *rows;
  const float *weights[2];
  int count, start;
  float slope;
} BokehFade;

/* The sum of four random bytes is close to Gaussian. */
#define BOKEH_GRAIN_MEAN (4 * 127.5F)
#define BOKEH_GRAIN_DEVIATION 147.8005F
#define BOKEH_GRAIN_STRIDE 0x9e3779b9U

/* Rows of complex numbers, and single ones. */
typedef struct {
  float *re, *im;
} BokehComplexRow;

typedef struct {
  float re, im;
} BokehComplex;

/* A one-pole filter: state = pole * state + gain * input, whose real part is the output. */
typedef struct {
  BokehComplex pole, gain;
} BokehResonator;

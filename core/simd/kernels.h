/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops, as one table that each vector level fills in over the level below.
 *
 * A kernel makes `n` results. On rows of floats or integers it may go on to the next multiple of
 * BOKEH_BLOCK, reading what that takes; it touches only `n` samples of a picture's own memory.
 * Rows need no more than the alignment of their elements. Unless noted, the destination may be
 * exactly one of the sources. */

#pragma once

#include "bokeh.h"

#define BOKEH_BLOCK 64

/* Words in the widest vector. */
#define BOKEH_VECTOR 16

static inline gssize
bokeh_whole_blocks (int n)
{
  return ((gssize) n + BOKEH_BLOCK - 1) / BOKEH_BLOCK * BOKEH_BLOCK;
}

/* Samples as bit fields in a row of words. */
typedef struct {
  int bytes; /* in a word: 1, 2 or 4 */
  int step;  /* bytes from word to word */
  int shift;
  guint32 max;         /* the largest code, all ones */
  guint32 keep, fill;  /* when storing: the bits of the old word to keep, and the bits to set */
  float scale, offset; /* applied to the code when loading, and to the value when storing */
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

/* Narrow rows hold 16-bit integers. Luma, grey, red, green and blue have BOKEH_NARROW_LIFT bits
 * below their 8-bit codes, and light has white at BOKEH_NARROW_WHITE. Shares and factors are in
 * 65536ths, and their products are rounded down. */
#define BOKEH_NARROW_LIFT 5
#define BOKEH_NARROW_HEADROOM (8 - BOKEH_NARROW_LIFT)
#define BOKEH_NARROW_WHITE 32767

/* A byte at `offset` in each `step`, less `zero`, shifted up by `lift`. */
typedef struct {
  int step, offset;
  gint16 zero, lift;
} BokehNarrowWord;

/* slope * x + t^2 * (square + t * (cube - t * fourth)), where x is the code, held to 0..white and
 * shifted up by BOKEH_NARROW_HEADROOM, and t is how far x lies above the knee. */
typedef struct {
  gint16 white;
  guint16 knee, slope, square, cube, fourth;
} BokehNarrowCurve;

typedef struct {
  gint16 red_v, green_u, green_v, blue_u;
} BokehNarrowMatrix;

/* A row of luma, and two of chroma with the second's share. */
typedef struct {
  const gint16 *y, *u[2], *v[2];
  gint16 share;
} BokehNarrowYuvRows;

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
  BOKEH_STAIR_UP,        /* adds a new row, times `weight` */
  BOKEH_STAIR_UP_AND_IN, /* then starts the next column, with all rows but `lack` of this one */
  BOKEH_STAIR_IN,        /* starts the next column as this one, plus `weight` of the latest row */
} BokehStairKind;

typedef struct {
  BokehStairKind kind;
  int above, below; /* from the middle: a row is the sum of these two */
  float weight, lack;
} BokehStair;

typedef struct {
  float start; /* the weight of the middle row in the side column */
  const BokehStair *stairs;
  int count;
} BokehStairs;

/* Rows that are evenly spaced. In a layer, the last holds a weight that the others are multiplied
 * by. */
typedef struct {
  float *first;
  gssize stride;
  int count;
} BokehPlanes;

typedef struct {
  float least, most; /* the least is the greater if there are none */
} BokehInterval;

/* A share that goes from 0 to 1 with a blur radius: clamp (slope * radius + offset). */
typedef struct {
  float slope, offset;
} BokehRamp;

/* From a map's value to a signed radius: `value * slope + offset`, held within `most` of zero, and
 * then brought up to `sharp` nearer to it. */
typedef struct {
  float slope, offset, most, sharp;
} BokehDefocus;

#define BOKEH_SIEVE_ROWS 4

/* Rows to add up, each sample times the row's weight and its share, or `least` if that is
 * more. The rows are spaced alike. */
typedef struct {
  BokehPlanes rows[BOKEH_SIEVE_ROWS];
  const float *radii[BOKEH_SIEVE_ROWS];
  float weights[BOKEH_SIEVE_ROWS];
  BokehRamp share;
  float least;
} BokehSieve;

/* The share of a source that is `here_or_behind` but not `behind`. Any of `present * present_scale`
 * that is not in the source's weight lies behind it all. */
typedef struct {
  BokehPlanes source;
  const float *radii, *present;
  float present_scale;
  BokehRamp behind, here_or_behind;
} BokehSlice;

/* A slice fades out where less than this of it and all behind it arrives. */
#define BOKEH_LEAST_COVER 2e-5F

/* Pixels in focus, under a `veil` whose last plane is its cover. Those with radii above `nearest`
 * take the place of what is there, less their share `behind`. */
typedef struct {
  BokehPlanes own, veil;
  const float *radii;
  float nearest;
  BokehRamp behind;
} BokehInsertion;

/* A disc this small lies within one pixel, and a blur that covers less than this covers nothing. */
#define BOKEH_SHARP_RADIUS 0.5F
#define BOKEH_NO_COVER 1e-6F

/* For each pixel of a row, one of the cells of a small map around it. It counts for
 * `across * down / (BOKEH_SNAP_SOFTNESS + (guide - look) ^ 2) ^ 2`. */
#define BOKEH_SNAP_SOFTNESS 0.004F

typedef struct {
  const float *value, *look, *across;
  float down;
} BokehCell;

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

typedef struct {
  /* Colour. The curves clamp their input to 0..1; `root_polynomial` is one in sqrt (x).
   * `yuv_to_light` is a colour matrix and then `polynomial`; its luma may be in its red.
   * `light_to_yuv` is `root_polynomial` and then a matrix. */
  void (*load) (float *dst, const guint8 *src, const BokehWord *word, int n);
  void (*store) (guint8 *dst, const float *src, const BokehWord *word, int n);
  void (*store_quads) (guint8 *dst, const BokehQuads *quads, int n);
  void (*polynomial) (float *dst, const float *src, const BokehPolynomial *curve, int n);
  void (*root_polynomial) (float *dst, const float *src, const BokehPolynomial *curve, int n);
  void (*yuv_to_light) (float *const rgb[3], const BokehYuvRows *yuv, const BokehYuvMatrix *matrix,
      const BokehPolynomial *curve, int n);
  void (*light_to_yuv) (float *const yuv[3], float *const rgb[3], const BokehRgbMatrix *matrix,
      const BokehPolynomial *curve, int n);
  void (*lookup) (float *dst, const float *src, const float *table, int n);
  void (*highlight) (float *gain, const float *const rgb[3], const BokehHighlight *shape, int n);

  /* The same in narrow rows, which start on an even sample. `narrow_double` makes samples 2i and
   * 2i + 1 from sample i and a share of its neighbour on that side, never in place. `narrow_sum`
   * takes one row, or an even number of them, and nothing negative. */
  void (*narrow_load) (gint16 *dst, const guint8 *src, const BokehNarrowWord *word, int n);
  void (*narrow_double) (gint16 *dst, const gint16 *src, const gint16 shares[2], int n);
  void (*narrow_curve) (gint16 *dst, const gint16 *src, const BokehNarrowCurve *curve, int n);
  void (*narrow_yuv_to_light) (gint16 *const rgb[3], const BokehNarrowYuvRows *yuv,
      const BokehNarrowMatrix *matrix, const BokehNarrowCurve *curve, int n);
  void (*narrow_sum) (
      float *dst, const gint16 *const *rows, const gint16 *weights, int count, float scale, int n);

  /* Arithmetic. `divide` divides by at least `least`, which is positive. In `weighted_sum`, only
   * the first row may be the destination. */
  void (*multiply) (float *dst, const float *a, const float *b, int n);
  void (*divide) (float *dst, const float *a, const float *b, float least, int n);
  void (*weighted_sum) (
      float *dst, const float *const *rows, const float *weights, int count, int n);

  /* Resampling, never in place. The first three stay between their two middle samples, so that
   * a bright disc gets no dark outline. `double_row` makes samples 2i and 2i + 1 from four
   * samples from i on; `halve_row` makes sample i from four samples from 2i on. `halve_by_rms`
   * makes it the root of the mean square of samples 2i and 2i + 1 of two rows, which start on an
   * even word and count as at least 0. `pick_row` takes the samples at `indices`, which grow by 0
   * or 1 from one to the next. */
  void (*interpolate) (float *dst, const float *const rows[4], const float weights[4], int n);
  void (*double_row) (float *dst, const float *src, const float even[4], const float odd[4], int n);
  void (*enlarge_row) (float *dst, const float *src, const BokehEnlargement *taps, int n);
  void (*pick_row) (float *dst, const float *src, const int *indices, int n);
  void (*halve_row) (float *dst, const float *src, const float weights[4], int n);
  void (*halve_by_rms) (float *dst, const float *above, const float *below, int n);
  void (*decimate_row) (float *dst, const float *src, int step, int n);

  /* Running sums. `quantise` rounds `src * scale` and adds it to `base`; `peel` truncates it, and
   * also leaves the fraction in `rest`. The last two read spans from word `x` on, and take wrapped
   * results as signed. `add_region` adds up its spans as integers, then adds that to `dst` with the
   * first's weight. */
  void (*quantise) (guint32 *dst, const guint32 *base, const float *src, float scale, int n);
  void (*peel) (
      guint32 *dst, float *rest, const guint32 *base, const float *src, float scale, int n);
  void (*add) (guint32 *dst, const guint32 *a, const guint32 *b, int n);
  void (*scan) (guint32 *dst, const guint32 *src, int n);
  void (*sum_lines) (const BokehSpanLine *lines, int count, int x, int n);
  void (*add_region) (float *dst, const BokehSpan *spans, int count, int x, int n);

  /* Convex shapes, never in place. `climb` sums each column of a shape, over `rows[-top]` to
   * `rows[top]` from word `x` on, into rows `stride` apart. `fold` adds those up: the first at
   * -reach and +reach, and so on to the last, which counts once. */
  void (*climb) (float *columns, gssize stride, const float *const *rows, gssize x,
      const BokehStairs *stairs, int n);
  void (*fold) (float *dst, const float *columns, gssize stride, int reach, float scale, int n);

  /* Layers. `ramp` is `src * slope + offset`, held to 0..1. `combine` adds two products. `blend`
   * replaces a share of `dst`. `snap` adds one cell of a map to weighted sums, by how near the cell
   * is and how like `guide` it looks.
   */
  void (*ramp) (float *dst, const float *src, float slope, float offset, int n);
  void (*combine) (float *dst, const float *a, const float *a_share, const float *b,
      const float *b_share, int n);
  void (*blend) (float *dst, const float *top, const float *shares, int n);

  void (*snap) (float *sum, float *total, const float *guide, const BokehCell *cell, int n);

  /* Depth of field. `bound` gives the range of each block, reading only `n` samples.
   * `widen` makes each range hold the radius, if its weight is over `least_weight`.
   * `sift` and `slice` are never in place; `slice` also gives the weight of itself and `all` behind
   * it. `cover` lays `top` over `dst`, first dividing it by `all` unless that is NULL.
   * `insert` sets `kept` to 1 where a pixel is sharp and uncovered, and to 0 elsewhere. */
  void (*defocus) (float *radii, const float *values, const BokehDefocus *defocus, int n);
  void (*bound) (BokehInterval *ranges, const float *radii, int n);
  void (*widen) (float *least, float *most, const float *radii, const float *weights,
      float least_weight, int n);
  void (*sift) (BokehPlanes dst, const BokehSieve *sieve, int n);
  void (*slice) (BokehPlanes dst, float *all, const BokehSlice *slice, int n);
  void (*cover) (BokehPlanes dst, BokehPlanes top, const float *all, int n);
  void (*insert) (BokehPlanes dst, float *kept, const BokehInsertion *insertion, int n);

  /* Columns as signals. `transpose` touches exactly its rectangles, never in place. `resonate`
   * steps a bank of filters by one row, and adds their outputs and `direct * src` to `dst`. Each
   * filter has two rows in `states`, of `n` rounded up to a block. */
  void (*transpose) (
      float *dst, gssize dst_stride, const float *src, gssize src_stride, int width, int height);
  void (*resonate) (float *dst, const float *src, float direct, float *states,
      const BokehResonator *bank, int count, int n);

  /* The FFT, in place. `split` gives a + b and (a - b) * twiddle; `join` gives a + b * twiddle and
   * a - b * twiddle. */
  void (*split) (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n);
  void (*join) (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n);
  void (*multiply_complex) (BokehComplexRow row, BokehComplexRow factors, int n);
} BokehKernels;

gboolean bokeh_simd_is_available (BokehSimd level);

/* `level` must be available. */
void bokeh_kernels_init (BokehKernels *kernels, BokehSimd level);

/* The plain C kernels, which define the results, and which other levels call for odd layouts. */
const BokehKernels *bokeh_plain_kernels (void);

void bokeh_kernels_use_orc (BokehKernels *kernels);
void bokeh_kernels_use_avx2 (BokehKernels *kernels);
void bokeh_kernels_use_avx512 (BokehKernels *kernels);

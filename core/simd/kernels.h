/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops, as one table that each vector level fills in over the level below.
 *
 * A kernel makes `n` results. On rows of floats or integers it may go on to the next multiple of
 * BOKEH_BLOCK, reading what that takes; it touches only `n` samples of a picture's own memory.
 * Rows need no more than the alignment of their elements. Unless noted, the destination may be
 * exactly one of the sources. */

#pragma once

#include "bokeh.h"
#include "simd/operands.h"

#define BOKEH_BLOCK 64

/* Words in the widest vector. */
#define BOKEH_VECTOR 16

static inline gssize
bokeh_whole_blocks (int n)
{
  return ((gssize) n + BOKEH_BLOCK - 1) / BOKEH_BLOCK * BOKEH_BLOCK;
}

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

  /* The same in fixed-point rows, which start on an even sample. `fixed16_double` makes samples 2i
   * and 2i + 1 from sample i and a share of its neighbour on that side, never in place.
   * `fixed16_sum` takes one row, or an even number of them, and nothing negative. */
  void (*fixed16_load) (gint16 *dst, const guint8 *src, const BokehFixed16Word *word, int n);
  void (*fixed16_double) (gint16 *dst, const gint16 *src, const gint16 shares[2], int n);
  void (*fixed16_curve) (gint16 *dst, const gint16 *src, const BokehFixed16Curve *curve, int n);
  void (*fixed16_yuv_to_light) (gint16 *const rgb[3], const BokehFixed16YuvRows *yuv,
      const BokehFixed16Matrix *matrix, const BokehFixed16Curve *curve, int n);
  void (*fixed16_sum) (
      float *dst, const gint16 *const *rows, const gint16 *weights, int count, float scale, int n);

  /* `fixed16_peaks` gives each pixel's largest colour, from 0 to 1, in the blocks where any is
   * above `threshold`, and says which those are. `fixed16_weigh` sums one colour or three, from
   * sample `x` of all its rows on. */
  void (*fixed16_peaks) (
      float *peaks, guint8 *is_bright, const gint16 *const rgb[3], gint16 threshold, int n);
  void (*fixed16_weigh) (
      float *const dst[3], int n_colours, const BokehFixed16Term *terms, int count, int x, int n);

  /* Between 8-bit video and the working size, in 16-bit integers. Codes have
   * BOKEH_FIXED16_FRACTION_BITS bits below them. */

  /* Sums four rows of codes by the weights 1, 3, 3 and 1, and gives the mean of their squares by
   * the same weights, in whole codes. Negative codes count as 0. */
  void (*sum_moments) (guint16 *sums, guint16 *squares, const gint16 *const rows[4], int n);
  /* `a * weights[0] + b * weights[1] + weights[2]`, rounded towards zero and held to 16 bits. */
  void (*round_sum) (gint16 *dst, const float *a, const float *b, const float weights[3], int n);
  /* Makes samples 2i and 2i + 1 from samples i - 2 to i + 2, by a Catmull-Rom cubic that stays
   * between its middle samples. It does not work in place. */
  void (*double_shorts) (gint16 *dst, const gint16 *src, int n);
  /* The same cubic between the second row and the third. `weights` are those of the first, third
   * and fourth, in 65536ths; the second has the rest. */
  void (*interpolate_shorts) (
      gint16 *dst, const gint16 *const rows[4], const gint16 weights[3], int n);
  /* Adds `a * b / 65536`, rounded down. */
  void (*add_product) (gint16 *dst, const gint16 *a, const gint16 *b, int n);
  /* Replaces a share of `dst` by `top`. A share of 1 is BOKEH_WHOLE_SHARE. */
  void (*blend_shorts) (gint16 *dst, const gint16 *top, const gint16 *shares, int n);
  /* Rounds the codes of one, two or four rows to bytes, and interleaves them. */
  void (*pack_bytes) (guint8 *dst, const gint16 *const *rows, int count, int n);

  /* Arithmetic. `divide` divides by at least `least`, which is positive. In `weighted_sum`, only
   * the first row may be the destination. */
  void (*multiply) (float *dst, const float *a, const float *b, int n);
  void (*divide) (float *dst, const float *a, const float *b, float least, int n);
  void (*weighted_sum) (
      float *dst, const float *const *rows, const float *weights, int count, int n);

  /* Resampling, never in place. The first three stay between their two middle samples, so that
   * a bright disc gets no dark outline. `double_row` makes samples 2i and 2i + 1 from four
   * samples from i on; `halve_row` makes sample i from four samples from 2i on, and `reduce_row`
   * from six or eight, for a `step` of 3 or 4. `halve_by_rms` makes it the root of the mean square
   * of samples 2i and 2i + 1 of two rows, which start on an even word and count as at least 0.
   * `pick_row` takes the samples at `indices`, which grow by 0 or 1 from one to the next. */
  void (*interpolate) (float *dst, const float *const rows[4], const float weights[4], int n);
  void (*double_row) (float *dst, const float *src, const float even[4], const float odd[4], int n);
  void (*enlarge_row) (float *dst, const float *src, const BokehEnlargement *taps, int n);
  void (*pick_row) (float *dst, const float *src, const int *indices, int n);
  void (*halve_row) (float *dst, const float *src, const float weights[4], int n);
  void (*halve_by_rms) (float *dst, const float *above, const float *below, int n);
  void (*reduce_row) (float *dst, const float *src, const float *weights, int step, int n);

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
   * replaces a share of `dst`, and stops at `n`. `snap` adds one cell
   * of a map to weighted sums, by how near the cell is and how like `guide` it guide.
   */
  void (*ramp) (float *dst, const float *src, float slope, float offset, int n);
  void (*combine) (float *dst, const float *a, const float *a_share, const float *b,
      const float *b_share, int n);
  void (*blend) (float *dst, const float *top, const float *shares, int n);

  void (*snap) (float *sum, float *total, const float *guide, const BokehCell *cell, int n);

  /* `bound` gives the range of each block, reading only `n` samples. `cover` lays `top` over
   * `bottom`, first dividing it by `all` unless that is NULL. */
  void (*defocus) (float *radii, const float *values, const BokehDefocus *defocus, int n);
  void (*bound) (BokehInterval *ranges, const float *radii, int n);
  void (*cover) (BokehPlanes dst, BokehPlanes top, BokehPlanes bottom, const float *all, int n);

  /* Blurs a strip of a slice, `strip_width` wide, and lays it over `dst` as `cover` does. Only wide
   * vectors make that pay. */
  void (*paint) (
      BokehPlanes dst, gssize row_stride, const BokehStrip *strip, const BokehSmallDisc *disc);

  /* The lens's character. `fade` reads its rows from word `x` on. `erode` gives the least of the
   * rows, or the most; the first and last only count by `outer_share`. `confine_gain` leaves a
   * pixel the share of its gain that `smallness` makes of its surround over its largest colour.
   * `add_grain` gives sample i noise that depends only on `seed` and i; `sharpness` may be NULL.
   * `weigh_background` is the cube of the background's share, which is at least `least`. */
  void (*fade) (float *dst, const BokehFade *fade, gssize x, int n);
  void (*erode) (
      float *dst, const float *const *rows, int count, float outer_share, gboolean dilates, int n);
  void (*confine_gain) (
      float *gain, const float *const rgb[3], const float *surround, BokehRamp smallness, int n);
  void (*add_grain) (float *row, const float *sharpness, guint32 seed, float deviation, int n);
  void (*scale_sides) (float *radii, float near, float far, int n);
  void (*weigh_background) (float *dst, const float *subject, float least, int n);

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

  int strip_width; /* at most BOKEH_VECTOR; after all the kernels */
  BokehSimd level;
} BokehKernels;

gboolean bokeh_simd_is_available (BokehSimd level);

/* `level` must be available. */
void bokeh_kernels_init (BokehKernels *kernels, BokehSimd level);

/* Appends the name of each kernel, after that of the level that it comes from. */
void bokeh_kernels_describe (const BokehKernels *kernels, GString *text);

/* The plain C kernels, which define the results, and which other levels call for odd layouts. */
const BokehKernels *bokeh_plain_kernels (void);

/* Floats in a vector of the code that ORC makes here. */
int bokeh_orc_count_lanes (void);

/* The ORC version of `pack_bytes`, which the wide one calls for what it does not do itself. */
void bokeh_orc_pack_bytes (guint8 *dst, const gint16 *const *rows, int count, int n);

void bokeh_kernels_use_orc (BokehKernels *kernels);
void bokeh_kernels_use_neon (BokehKernels *kernels);
void bokeh_kernels_use_sse4 (BokehKernels *kernels);
void bokeh_kernels_use_avx2 (BokehKernels *kernels);
void bokeh_kernels_use_avx512 (BokehKernels *kernels);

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

/* A block has this many samples. Kernels round their rows up to whole blocks. */
#define BOKEH_BLOCK 64

/* The widest vector holds this many 32-bit words. */
#define BOKEH_VECTOR 16

static inline gssize
bokeh_whole_blocks (int n)
{
  return ((gssize) n + BOKEH_BLOCK - 1) / BOKEH_BLOCK * BOKEH_BLOCK;
}

typedef struct {
  /* Reads codes out of their words, and scales them to floats. */
  void (*load) (float *dst, const guint8 *src, const BokehWord *word, int n);
  /* Rounds floats to codes, and puts them into their words. */
  void (*store) (guint8 *dst, const float *src, const BokehWord *word, int n);
  /* Stores four rows as the bytes of four-byte pixels. */
  void (*store_quads) (guint8 *dst, const BokehQuads *quads, int n);
  /* Applies a transfer curve to input that it clamps to 0..1. */
  void (*polynomial) (float *dst, const float *src, const BokehPolynomial *curve, int n);
  /* Applies a curve that is a polynomial in the square root of its input. */
  void (*root_polynomial) (float *dst, const float *src, const BokehPolynomial *curve, int n);
  /* Applies a colour matrix and then `polynomial`. The luma may be in the row of red. */
  void (*yuv_to_light) (float *const rgb[3], const BokehYuvRows *yuv, const BokehYuvMatrix *matrix,
      const BokehPolynomial *curve, int n);
  /* Applies `root_polynomial` and then a colour matrix. */
  void (*light_to_yuv) (float *const yuv[3], float *const rgb[3], const BokehRgbMatrix *matrix,
      const BokehPolynomial *curve, int n);
  /* Applies a curve that is a table; see BOKEH_LOOKUP_SIZE. */
  void (*lookup) (float *dst, const float *src, const float *table, int n);
  /* Gives each pixel's highlight gain, from its coded colours. */
  void (*highlight) (float *gain, const float *const rgb[3], const BokehHighlight *shape, int n);

  /* Loads 8-bit codes as 16-bit fixed point. All such rows start on an even sample. */
  void (*fixed16_load) (gint16 *dst, const guint8 *src, const BokehFixed16Word *word, int n);
  /* Makes samples 2i and 2i + 1 from sample i and a share of its neighbour on that side. It does
   * not work in place. */
  void (*fixed16_double) (gint16 *dst, const gint16 *src, const gint16 shares[2], int n);
  /* Turns fixed-point codes into light. */
  void (*fixed16_curve) (gint16 *dst, const gint16 *src, const BokehFixed16Curve *curve, int n);
  /* Applies a colour matrix and then that curve. */
  void (*fixed16_yuv_to_light) (gint16 *const rgb[3], const BokehFixed16YuvRows *yuv,
      const BokehFixed16Matrix *matrix, const BokehFixed16Curve *curve, int n);
  /* Gives a weighted sum as floats. It takes one row or an even number of them, and nothing
   * negative. */
  void (*fixed16_sum) (
      float *dst, const gint16 *const *rows, const gint16 *weights, int count, float scale, int n);

  /* Gives each pixel's largest colour, from 0 to 1, in the blocks where any is above `threshold`.
   * `is_bright` says which those are. */
  void (*fixed16_peaks) (
      float *peaks, guint8 *is_bright, const gint16 *const rgb[3], gint16 threshold, int n);
  /* Sums one colour or three with a factor for each pixel, from sample `x` of all the rows on. */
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

  void (*multiply) (float *dst, const float *a, const float *b, int n);
  /* Divides by `b`, or by the positive `least` where that is more. */
  void (*divide) (float *dst, const float *a, const float *b, float least, int n);
  /* Adds up `count` rows. Only the first may be the destination. */
  void (*weighted_sum) (
      float *dst, const float *const *rows, const float *weights, int count, int n);

  /* Applies a cubic down four rows. It stays between the middle two, so that a bright disc gets no
   * dark outline. No resampling kernel works in place. */
  void (*interpolate) (float *dst, const float *const rows[4], const float weights[4], int n);
  /* Makes samples 2i and 2i + 1 by such a cubic, from four samples from i on. */
  void (*double_row) (float *dst, const float *src, const float even[4], const float odd[4], int n);
  /* Applies such a cubic along a row, at any ratio. */
  void (*enlarge_row) (float *dst, const float *src, const BokehEnlargement *taps, int n);
  /* Takes the samples at `indices`, which grow by 0 or 1 from one to the next. */
  void (*pick_row) (float *dst, const float *src, const int *indices, int n);
  /* Makes sample i from four samples from 2i on. */
  void (*halve_row) (float *dst, const float *src, const float weights[4], int n);
  /* Gives the root of the mean square of samples 2i and 2i + 1 of two rows. They start on an even
   * word, and count as at least 0. */
  void (*halve_by_rms) (float *dst, const float *above, const float *below, int n);
  /* Makes each sample from six or eight, for a `step` of 3 or 4. */
  void (*reduce_row) (float *dst, const float *src, const float *weights, int step, int n);

  /* Rounds `src * scale` and adds it to `base`, which is one step of a prefix sum down the
   * columns. */
  void (*quantise) (guint32 *dst, const guint32 *base, const float *src, float scale, int n);
  /* Does the same by truncating, and leaves the fraction in `rest` for the next limb. */
  void (*peel) (
      guint32 *dst, float *rest, const guint32 *base, const float *src, float scale, int n);
  /* Adds two rows of wrapping integers. */
  void (*add) (guint32 *dst, const guint32 *a, const guint32 *b, int n);
  /* Gives the prefix sum along a row. */
  void (*scan) (guint32 *dst, const guint32 *src, int n);
  /* Evaluates weighted sums of spans from word `x` on. It takes wrapped differences as signed. */
  void (*sum_lines) (const BokehSpanLine *lines, int count, int x, int n);
  /* Adds up its spans as integers, and adds that to `dst` with the first span's weight. */
  void (*add_region) (float *dst, const BokehSpan *spans, int count, int x, int n);

  /* Sums each column of a convex shape, over `rows[-top]` to `rows[top]` from word `x` on, into
   * rows that are `stride` apart. It does not work in place. */
  void (*climb) (float *columns, gssize stride, const float *const *rows, gssize x,
      const BokehStairs *stairs, int n);
  /* Adds up those columns: the first at -reach and +reach, and so on to the last, which counts
   * once. */
  void (*fold) (float *dst, const float *columns, gssize stride, int reach, float scale, int n);

  /* Gives `src * slope + offset`, held to 0..1. */
  void (*ramp) (float *dst, const float *src, float slope, float offset, int n);
  /* Gives `a * a_share + b * b_share`. */
  void (*combine) (float *dst, const float *a, const float *a_share, const float *b,
      const float *b_share, int n);
  /* Replaces a share of `dst` by `top`. It stops exactly at `n`. */
  void (*blend) (float *dst, const float *top, const float *shares, int n);

  /* One tap of joint bilateral upsampling: adds a map sample to the sums, weighted by its distance
   * and by how close its luma is to the pixel's. */
  void (*snap) (float *sum, float *total, const float *guide, const BokehCell *cell, int n);

  /* Turns a map's values into signed radii. */
  void (*defocus) (float *radii, const float *values, const BokehDefocus *defocus, int n);
  /* Gives the least and the greatest value of each block, and reads only `n` samples. */
  void (*bound) (BokehInterval *ranges, const float *radii, int n);
  /* Lays `top` over `bottom`. It first divides `top` by `all`, unless that is NULL. */
  void (*cover) (BokehPlanes dst, BokehPlanes top, BokehPlanes bottom, const float *all, int n);

  /* Blurs a strip of a slice, `strip_width` wide, and lays it over `dst` as `cover` does. Only wide
   * vectors make that pay. */
  void (*paint) (
      BokehPlanes dst, gssize row_stride, const BokehStrip *strip, const BokehSmallDisc *disc);

  /* Cross-fades two weighted sums of rows, which it reads from word `x` on. */
  void (*fade) (float *dst, const BokehFade *fade, gssize x, int n);
  /* Gives the minimum of the rows, or the maximum if it `dilates`. The first and last row count
   * only by `outer_share`. */
  void (*erode) (
      float *dst, const float *const *rows, int count, float outer_share, gboolean dilates, int n);
  /* Leaves a pixel the share of its gain that `smallness` makes of its surround over its largest
   * colour. */
  void (*confine_gain) (
      float *gain, const float *const rgb[3], const float *surround, BokehRamp smallness, int n);
  /* Gives sample i noise that depends only on `seed` and i. `sharpness` takes it away, and may be
   * NULL. */
  void (*add_grain) (float *row, const float *sharpness, guint32 seed, float deviation, int n);
  /* Multiplies negative radii by `near`, and positive ones by `far`. */
  void (*scale_sides) (float *radii, float near, float far, int n);
  /* Gives the cube of the background's share, which is at least `least`. */
  void (*weigh_background) (float *dst, const float *subject, float least, int n);

  /* Transposes a rectangle, and touches nothing outside it. It does not work in place. */
  void (*transpose) (
      float *dst, gssize dst_stride, const float *src, gssize src_stride, int width, int height);
  /* Steps a bank of recursive filters by one row, and adds their outputs and `direct * src` to
   * `dst`. Each filter has two rows in `states`, of `n` rounded up to a block. */
  void (*resonate) (float *dst, const float *src, float direct, float *states,
      const BokehResonator *bank, int count, int n);

  /* A forward butterfly of the FFT, in place: gives a + b and (a - b) * twiddle. */
  void (*split) (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n);
  /* An inverse butterfly, in place: gives a + b * twiddle and a - b * twiddle. */
  void (*join) (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n);
  void (*multiply_complex) (BokehComplexRow row, BokehComplexRow factors, int n);

  /* `paint` makes this many samples across, at most BOKEH_VECTOR. It comes after all the
   * kernels. */
  int strip_width;
  BokehSimd level;
} BokehKernels;

gboolean bokeh_simd_is_available (BokehSimd level);

/* `level` must be available. */
void bokeh_kernels_init (BokehKernels *kernels, BokehSimd level);

/* Appends how many kernels come from each level, for the log. */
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

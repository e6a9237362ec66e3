/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Kernels made of the ORC programs. A program takes at most eight arrays, so long sums go in
 * several passes. ORC has no lookup, shuffle or scan along a row; those kernels stay in C. */

#include "simd/kernels.h"

#include <bokeh-orc-colour.h>
#include <bokeh-orc-complex.h>
#include <bokeh-orc-layers.h>
#include <bokeh-orc-prefix.h>
#include <bokeh-orc-rows.h>
#include <bokeh-orc-stairs.h>
#include <orc/orc.h>
#include <string.h>

/* Words in a temporary row on the stack. */
#define CHUNK 1024

/* ORC needs adjacent words at their natural alignment. */
static gboolean
suits_orc (const guint8 *row, const BokehWord *word)
{
  return word->step == word->bytes && (guintptr) row % word->bytes == 0
      && (word->bytes > 1 || word->max == G_MAXUINT8);
}

static void
load (float *dst, const guint8 *src, const BokehWord *w, int n)
{
  if (!suits_orc (src, w))
    bokeh_kernels_c.load (dst, src, w, n);
  else if (w->bytes == 1)
    bokeh_orc_load_8 (dst, src, w->scale, w->offset, n);
  else if (w->bytes == 2)
    bokeh_orc_load_16 (dst, (gconstpointer) src, w->shift, (int) w->max, w->scale, w->offset, n);
  else
    bokeh_orc_load_32 (dst, (gconstpointer) src, w->shift, (int) w->max, w->scale, w->offset, n);
}

static void
store (guint8 *dst, const float *src, const BokehWord *w, int n)
{
  int max = (int) w->max, keep = (int) w->keep, fill = (int) w->fill;
  float offset = w->offset + 0.5F;

  if (!suits_orc (dst, w))
    bokeh_kernels_c.store (dst, src, w, n);
  else if (w->bytes == 1)
    bokeh_orc_store_8 (dst, src, max, w->scale, offset, n);
  else if (w->bytes == 2)
    bokeh_orc_store_16 ((gpointer) dst, src, w->shift, max, keep, fill, w->scale, offset, n);
  else
    bokeh_orc_store_32 ((gpointer) dst, src, w->shift, max, keep, fill, w->scale, offset, n);
}

static void
polynomial (float *dst, const float *src, const BokehPolynomial *curve, int n)
{
  const float *c = curve->c;

  bokeh_orc_polynomial (dst, src, curve->knee, curve->slope, c[0], c[1], c[2], c[3], c[4], c[5], n);
}

static void
root_polynomial (float *dst, const float *src, const BokehPolynomial *curve, int n)
{
  const float *c = curve->c;

  bokeh_orc_root_polynomial (
      dst, src, curve->knee, curve->slope, c[0], c[1], c[2], c[3], c[4], c[5], n);
}

static void
yuv_to_light (float *const rgb[3], const BokehYuvRows *yuv, const BokehYuvMatrix *m,
    const BokehPolynomial *curve, int n)
{
  bokeh_orc_yuv_to_rgb (rgb[0], rgb[1], rgb[2], yuv->y, yuv->u[0], yuv->u[1], yuv->v[0], yuv->v[1],
      yuv->weights[0], yuv->weights[1], m->red_v, m->green_u, m->green_v, m->blue_u, n);
  for (int c = 0; c < 3; c++)
    polynomial (rgb[c], rgb[c], curve, n);
}

static void
highlight (float *gain, const float *const rgb[3], const BokehHighlight *shape, int n)
{
  bokeh_orc_highlight (gain, rgb[0], rgb[1], rgb[2], shape->slope, shape->offset, shape->lift, n);
}

/* Adds `carried` and as many rows as one program takes, and returns how many that was. */
static int
sum_some (float *dst, const float *carried, float weight, const float *const *r, const float *w,
    int count, int n)
{
  switch (count) {
    case 0:
      bokeh_orc_sum_1 (dst, carried, weight, n);
      return 0;
    case 1:
      bokeh_orc_sum_2 (dst, carried, r[0], weight, w[0], n);
      return 1;
    case 2:
      bokeh_orc_sum_3 (dst, carried, r[0], r[1], weight, w[0], w[1], n);
      return 2;
    case 3:
    case 4:
      bokeh_orc_sum_4 (dst, carried, r[0], r[1], r[2], weight, w[0], w[1], w[2], n);
      return 3;
    default:
      bokeh_orc_sum_6 (
          dst, carried, r[0], r[1], r[2], r[3], r[4], weight, w[0], w[1], w[2], w[3], w[4], n);
      return 5;
  }
}

static void
weighted_sum (float *dst, const float *const *rows, const float *weights, int count, int n)
{
  int done = 1 + sum_some (dst, rows[0], weights[0], rows + 1, weights + 1, count - 1, n);

  while (done < count)
    done += sum_some (dst, dst, 1, rows + done, weights + done, count - done, n);
}

static void
interpolate (float *dst, const float *const r[4], const float w[4], int n)
{
  bokeh_orc_interpolate (dst, r[0], r[1], r[2], r[3], w[0], w[1], w[2], w[3], n);
}

static void
double_row (float *dst, const float *src, const float even[4], const float odd[4], int n)
{
  _Alignas(16) float evens[CHUNK + 1], odds[CHUNK + 1];
  /* ORC writes aligned pairs, so a row off that alignment gets its first sample alone. */
  int alone = (guintptr) dst % (2 * sizeof (float)) != 0;

  for (gssize done = 0, n_pairs = (n + 1 - alone) / 2; done <= n_pairs; done += CHUNK) {
    const float *rows[] = { src + done, src + done + 1, src + done + 2, src + done + 3 };
    int count = (int) MIN (n_pairs - done, CHUNK);

    interpolate (evens, rows, even, count + alone);
    interpolate (odds, rows, odd, count);
    if (alone)
      dst[2 * done] = evens[0];
    bokeh_orc_interleave (
        dst + 2 * done + alone, alone ? odds : evens, alone ? evens + 1 : odds, count);
  }
}

static void
halve_row (float *dst, const float *src, const float w[4], int n)
{
  _Alignas(16) float filtered[2 * CHUNK];

  for (gssize done = 0; done < n; done += CHUNK) {
    const float *s = src + 2 * done;
    int count = (int) MIN (n - done, CHUNK);

    bokeh_orc_sum_4 (filtered, s, s + 1, s + 2, s + 3, w[0], w[1], w[2], w[3], 2 * count);
    bokeh_orc_take_evens (dst + done, filtered, count);
  }
}

static void
sum_differences (guint32 *dst, const BokehSpan *s, int count, int x, int n)
{
  memset (dst, 0, n * sizeof *dst);
  for (; count >= 3; count -= 3, s += 3) {
    bokeh_orc_add_differences_3 (dst, s[0].plus + x, s[0].minus + x, s[1].plus + x, s[1].minus + x,
        s[2].plus + x, s[2].minus + x, n);
  }
  for (; count > 0; count--, s++)
    bokeh_orc_add_differences_1 (dst, s->plus + x, s->minus + x, n);
}

static void
sum_spans (float *dst, const BokehSpan *s, int count, int x, int n)
{
  memset (dst, 0, n * sizeof *dst);
  for (; count >= 3; count -= 3, s += 3) {
    bokeh_orc_add_spans_3 (dst, s[0].plus + x, s[0].minus + x, s[1].plus + x, s[1].minus + x,
        s[2].plus + x, s[2].minus + x, s[0].weight, s[1].weight, s[2].weight, n);
  }
  if (count == 2) {
    bokeh_orc_add_spans_2 (dst, s[0].plus + x, s[0].minus + x, s[1].plus + x, s[1].minus + x,
        s[0].weight, s[1].weight, n);
  } else if (count == 1) {
    bokeh_orc_add_spans_1 (dst, s->plus + x, s->minus + x, s->weight, n);
  }
}

static void
sum_lines (const BokehSpanLine *lines, int count, int x, int n)
{
  for (int i = 0; i < count; i++)
    sum_spans (lines[i].dst, lines[i].first, (int) (lines[i].end - lines[i].first), x, n);
}

static void
add_region (float *dst, const BokehSpan *spans, int count, int x, int n)
{
  _Alignas(16) guint32 sums[CHUNK];

  for (int done = 0; done < n; done += CHUNK) {
    sum_differences (sums, spans, count, x + done, MIN (n - done, CHUNK));
    bokeh_orc_add_sums (dst + done, sums, spans->weight, MIN (n - done, CHUNK));
  }
}

static void
climb (float *columns, gssize stride, const float *const *rows, gssize x, const BokehStairs *stairs,
    int n)
{
  _Alignas(16) float inside[CHUNK], rim[CHUNK];

  for (int done = 0; done < n; done += CHUNK, x += CHUNK) {
    int count = MIN (n - done, CHUNK), n_columns = 0;

    memset (inside, 0, count * sizeof (float));
    memcpy (rim, rows[0] + x, count * sizeof (float));
    for (const BokehStair *s = stairs->stairs; s < stairs->stairs + stairs->count; s++) {
      float *column = columns + (s->row ? n_columns - 1 : n_columns++) * stride + done;

      if (s->row)
        bokeh_orc_climb (
            column, inside, rim, rows[-s->row] + x, rows[s->row] + x, s->weight, count);
      else
        bokeh_orc_start_column (column, inside, rim, s->weight, count);
    }
  }
}

static void
fold (float *dst, const float *columns, gssize stride, int reach, float scale, int n)
{
  const float *left = columns - reach, *right = columns + reach;
  const gssize in = stride + 1, out = stride - 1;

  memcpy (dst, columns + reach * stride, n * sizeof (float));
  for (; reach >= 3; reach -= 3, left += 3 * in, right += 3 * out)
    bokeh_orc_fold_3 (dst, left, right, left + in, right + out, left + 2 * in, right + 2 * out, n);
  for (; reach > 0; reach--, left += in, right += out)
    bokeh_orc_fold_1 (dst, left, right, n);
  sum_some (dst, dst, scale, NULL, NULL, 0, n);
}

static void
resonate (float *dst, const float *src, float direct, float *states, const BokehResonator *bank,
    int count, int n)
{
  gssize length = bokeh_whole_blocks (n);

  weighted_sum (dst, (const float *[]){ dst, src }, (float[]){ 1, direct }, 2, n);
  for (const BokehResonator *f = bank; f < bank + count; f++, states += 2 * length)
    bokeh_orc_resonate (
        dst, states, states + length, src, f->pole.re, f->pole.im, f->gain.re, f->gain.im, n);
}

static void
split (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  bokeh_orc_split (a.re, a.im, b.re, b.im, twiddle.re, twiddle.im, n);
}

static void
join (BokehComplexRow a, BokehComplexRow b, BokehComplex twiddle, int n)
{
  bokeh_orc_join (a.re, a.im, b.re, b.im, twiddle.re, twiddle.im, n);
}

static void
multiply_complex (BokehComplexRow row, BokehComplexRow factors, int n)
{
  bokeh_orc_multiply_complex (row.re, row.im, factors.re, factors.im, n);
}

static void
sift (BokehPlanes dst, const BokehSieve *sieve, int n)
{
  _Alignas(16) float shares[4][CHUNK];
  const BokehPlanes *rows = sieve->rows;

  for (int done = 0; done < n; done += CHUNK) {
    int count = MIN (n - done, CHUNK);

    for (int k = 0; k < 4; k++)
      bokeh_orc_sieve_shares (shares[k], sieve->radii[k] + done, sieve->share.slope,
          sieve->share.offset, sieve->least, sieve->weights[k], count);
    for (gssize p = 0, at = done; p < dst.count; p++, at += rows->stride) {
      float *sum = dst.first + p * dst.stride + done;

      bokeh_orc_combine (sum, rows[0].first + at, shares[0], rows[1].first + at, shares[1], count);
      bokeh_orc_add_products (
          sum, rows[2].first + at, shares[2], rows[3].first + at, shares[3], count);
    }
  }
}

static void
slice (BokehPlanes dst, float *all, const BokehSlice *cut, int n)
{
  const BokehPlanes src = cut->source;
  gssize last = dst.count - 1;
  float *shares = dst.first + last * dst.stride;

  bokeh_orc_slice_shares (shares, all, cut->radii, src.first + last * src.stride, cut->present,
      cut->present_scale, cut->behind.slope, cut->behind.offset, cut->here_or_behind.slope,
      cut->here_or_behind.offset, n);
  for (int p = 0; p < dst.count; p++)
    bokeh_orc_multiply (dst.first + p * dst.stride, src.first + p * src.stride, shares, n);
}

static void
cover (BokehPlanes dst, BokehPlanes top, const float *all, int n)
{
  _Alignas(16) float scale[CHUNK], through[CHUNK];

  for (int done = 0; done < n; done += CHUNK) {
    const float *weights = top.first + (top.count - 1) * top.stride + done;
    int count = MIN (n - done, CHUNK);

    if (all)
      bokeh_orc_occlude (scale, through, weights, all + done, BOKEH_LEAST_COVER, count);
    for (int p = 0; p < dst.count; p++) {
      float *result = dst.first + p * dst.stride + done;

      if (all)
        bokeh_orc_cover_scaled (result, top.first + p * top.stride + done, scale, through, count);
      else
        bokeh_orc_cover (result, top.first + p * top.stride + done, weights, count);
    }
  }
}

static void
snap (float *sum, float *total, const float *guide, const BokehCell *cell, int n)
{
  bokeh_orc_snap (
      sum, total, guide, cell->value, cell->look, cell->across, cell->down, BOKEH_SNAP_SOFTNESS, n);
}

static gpointer
compile_programs (gpointer unused)
{
  orc_init ();
  bokeh_orc_init_colour ();
  bokeh_orc_init_complex ();
  bokeh_orc_init_layers ();
  bokeh_orc_init_prefix ();
  bokeh_orc_init_rows ();
  bokeh_orc_init_stairs ();
  return NULL;
}

void
bokeh_kernels_use_orc (BokehKernels *kernels)
{
  static GOnce compiled = G_ONCE_INIT;

  g_once (&compiled, compile_programs, NULL);

  kernels->load = load;
  kernels->store = store;
  kernels->polynomial = polynomial;
  kernels->root_polynomial = root_polynomial;
  kernels->yuv_to_light = yuv_to_light;
  kernels->highlight = highlight;
  kernels->multiply = bokeh_orc_multiply;
  kernels->divide = bokeh_orc_divide;
  kernels->weighted_sum = weighted_sum;
  kernels->interpolate = interpolate;
  kernels->double_row = double_row;
  kernels->halve_row = halve_row;
  kernels->quantise = bokeh_orc_quantise;
  kernels->peel = bokeh_orc_peel;
  kernels->add = bokeh_orc_add;
  kernels->sum_lines = sum_lines;
  kernels->add_region = add_region;
  kernels->climb = climb;
  kernels->fold = fold;
  kernels->ramp = bokeh_orc_ramp;
  kernels->combine = bokeh_orc_combine;
  kernels->sift = sift;
  kernels->slice = slice;
  kernels->cover = cover;
  kernels->snap = snap;
  kernels->resonate = resonate;
  kernels->split = split;
  kernels->join = join;
  kernels->multiply_complex = multiply_complex;
}

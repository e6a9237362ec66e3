/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* ORC kernels: weights and compositing for depth of field. */

#include "simd/orc/programs.h"

#include <bokeh-orc-layers.h>
#include <bokeh-orc-rows.h>
#include <string.h>

static void
defocus (float *radii, const float *values, const BokehDefocus *s, int n)
{
  bokeh_orc_defocus (radii, values, s->slope, s->offset, -s->most, s->most, -s->sharp, s->sharp, n);
}

static void
least_around (float *dst, const float *const rows[3], int n)
{
  _Alignas(16) float columns[CHUNK + 2];

  for (int done = 0; done < n; done += CHUNK) {
    int count = MIN (n - done, CHUNK);

    bokeh_orc_least_of_3 (
        columns, rows[0] + done - 1, rows[1] + done - 1, rows[2] + done - 1, count + 2);
    bokeh_orc_least_of_3 (dst + done, columns, columns + 1, columns + 2, count);
  }
}

G_STATIC_ASSERT (BOKEH_BACKGROUND_POWER == 1 << 3); /* the program shifts */

static void
find_shares (float *shares, const BokehSieve *sieve, int k, const float *radii, int n)
{
  if (sieve->sifting == BOKEH_SIFT_BACKGROUND)
    bokeh_orc_background_shares (shares, radii, sieve->weights[k], n);
  else
    bokeh_orc_sieve_shares (
        shares, radii, sieve->share.slope, sieve->share.offset, sieve->weights[k], n);
}

/* Grey passes its one colour three times, and has two of them count for nothing. */
static void
sum_moments (BokehPlanes dst, const BokehSieve *sieve, float shares[][CHUNK], int x, int n)
{
  gssize stride = sieve->stride, has_colours = bokeh_count_colours (sieve->n_light) > 1;

  for (int p = 0; p < dst.count; p++)
    memset (dst.first + p * dst.stride, 0, n * sizeof (float));
  for (int k = 0; k < BOKEH_SIEVE_ROWS; k++) {
    const float *row = sieve->rows[k] + x, *weights = row + sieve->n_light * stride;

    bokeh_orc_add_moments (dst.first, dst.first + dst.stride, row, row + has_colours * stride,
        row + 2 * has_colours * stride, weights, weights + stride, shares[k], (float) has_colours,
        n);
  }
}

static void
mean_radii (float *radii, BokehPlanes sums, BokehPlanes moments, int n)
{
  gssize has_colours = bokeh_count_colours (sums.count - 1) > 1, stride = has_colours * sums.stride;

  bokeh_orc_mean_radii (radii, moments.first, moments.first + moments.stride, sums.first,
      sums.first + stride, sums.first + 2 * stride, sums.first + (sums.count - 1) * sums.stride,
      (float) has_colours, BOKEH_BLACK_BRIGHTNESS, BOKEH_NO_WEIGHT, n);
}

static void
sift (BokehPlanes dst, const BokehSieve *sieve, int x, int n)
{
  _Alignas(16) float shares[BOKEH_SIEVE_ROWS][CHUNK];
  const float *const *rows = sieve->rows;

  for (int done = 0; done < n; done += CHUNK) {
    int count = MIN (n - done, CHUNK);
    gssize at = x + done, radii = at + (sieve->n_light + 1) * sieve->stride;
    float *sum = dst.first + done;

    for (int k = 0; k < BOKEH_SIEVE_ROWS; k++)
      find_shares (shares[k], sieve, k, rows[k] + radii, count);
    for (; at < radii; at += sieve->stride, sum += dst.stride) {
      bokeh_orc_combine (sum, rows[0] + at, shares[0], rows[1] + at, shares[1], count);
      bokeh_orc_add_products (sum, rows[2] + at, shares[2], rows[3] + at, shares[3], count);
    }
    if (sieve->sifting == BOKEH_SIFT_MOMENTS)
      sum_moments ((BokehPlanes){ sum, dst.stride, 2 }, sieve, shares, x + done, count);
    else if (sieve->sifting == BOKEH_SIFT_NEAREST)
      bokeh_orc_least_of_4 (sum, rows[0] + at, rows[1] + at, rows[2] + at, rows[3] + at, 0, count);
  }
}

static void
slice (BokehPlanes dst, float *all, const BokehSlice *cut, int n)
{
  const gssize last = dst.count - 1, stride = cut->source.stride;

  for (int y = 0; y < cut->height; y++) {
    const float *source = cut->source.first + y * cut->source_row_stride,
                *weights = source + last * stride;
    float *row = dst.first + y * cut->row_stride, *shares = row + last * dst.stride;

    bokeh_orc_slice_shares (shares, all + y * cut->row_stride, weights + stride, weights,
        cut->down ? cut->across : weights, cut->down ? cut->down[y] : 1, cut->behind.slope,
        cut->behind.offset, cut->here_or_behind.slope, cut->here_or_behind.offset, n);
    for (int p = 0; p < dst.count; p++)
      bokeh_orc_multiply (row + p * dst.stride, source + p * stride, shares, n);
  }
}

static void
cover (BokehPlanes dst, BokehPlanes top, BokehPlanes bottom, const float *all, int n)
{
  _Alignas(16) float scale[CHUNK], through[CHUNK];

  for (int done = 0; done < n; done += CHUNK) {
    const float *weights = top.first + (top.count - 1) * top.stride + done;
    int count = MIN (n - done, CHUNK);

    if (all)
      bokeh_orc_occlude (scale, through, weights, all + done, BOKEH_LEAST_COVER, count);
    for (int p = 0; p < dst.count; p++) {
      float *result = dst.first + p * dst.stride + done;
      const float *over = top.first + p * top.stride + done,
                  *under = bottom.first + p * bottom.stride + done;

      if (all)
        bokeh_orc_combine (result, over, scale, under, through, count);
      else
        bokeh_orc_cover (result, over, under, weights, count);
    }
  }
}

static void
insert (BokehPlanes dst, float *kept, const BokehInsertion *in, int n)
{
  const float *hidden = in->veil.first + dst.count * in->veil.stride;

  /* `kept` holds the shares that stay, until its turn. */
  bokeh_orc_find_rest (kept, in->radii, in->around, in->nearest, BOKEH_FRINGED_RADIUS,
      in->behind.slope, in->behind.offset, n);
  for (gssize p = 0; p < dst.count; p++)
    bokeh_orc_insert (dst.first + p * dst.stride, in->own.first + p * in->own.stride,
        in->veil.first + p * in->veil.stride, hidden, kept, n);
  bokeh_orc_find_kept (kept, in->radii, hidden, BOKEH_SHARP_RADIUS, BOKEH_NO_COVER, n);
}

static void
snap (float *sum, float *total, const float *guide, const BokehCell *cell, int n)
{
  bokeh_orc_snap (
      sum, total, guide, cell->value, cell->look, cell->across, cell->down, BOKEH_SNAP_SOFTNESS, n);
}

void
bokeh_kernels_use_orc_layers (BokehKernels *kernels)
{
  kernels->ramp = bokeh_orc_ramp;
  kernels->combine = bokeh_orc_combine;
  kernels->blend = bokeh_orc_blend;
  kernels->defocus = defocus;
  kernels->least_around = least_around;
  kernels->sift = sift;
  kernels->mean_radii = mean_radii;
  kernels->slice = slice;
  kernels->cover = cover;
  kernels->insert = insert;
  kernels->snap = snap;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: weights and compositing for depth of field. */

#include "simd/wide/wide.h"

static void
ramp (float *dst, const float *src, float slope, float offset, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, clamp_to_unit (get (src + i) * slope + offset));
}

static void
combine (
    float *dst, const float *a, const float *a_share, const float *b, const float *b_share, int n)
{
  FOR_EACH_STEP (i, n)
    put (dst + i, get (a + i) * get (a_share + i) + get (b + i) * get (b_share + i));
}

static void
blend (float *dst, const float *top, const float *shares, int n)
{
  FOR_EACH_STEP (i, n) {
    Floats share = get (shares + i), own = get (dst + i);

    put (dst + i, get (top + i) * share + (own - own * share));
  }
}

static void
defocus (float *radii, const float *values, const BokehDefocus *shape, int n)
{
  const BokehDefocus s = *shape;

  FOR_EACH_STEP (i, n) {
    Floats x = get (values + i) * s.slope + s.offset;

    put (radii + i,
        clamp (x, splat (-s.most), splat (s.most)) - clamp (x, splat (-s.sharp), splat (s.sharp)));
  }
}

static void
least_around (float *dst, const float *const rows[3], int n)
{
  const float *row[] = { rows[0], rows[1], rows[2] };

  FOR_EACH_STEP (i, n) {
    Floats least = get (row[0] + i - 1);

    FOR_EACH_VECTOR (k, 8)
      least = smaller (least, get (row[(k + 1) / 3] + i - 1 + (k + 1) % 3));
    put (dst + i, least);
  }
}

static void
halve_by_least (float *dst, const float *src, int n)
{
  FOR_EACH_STEP (i, n) {
    const float *at = src + 2 * i;
    Floats low = smaller (get (at), get (at + 2)),
           high = smaller (get (at + LANES), get (at + LANES + 2));

    put (dst + i, order_pairs (smaller (evens_of (low, high), odds_of (low, high))));
  }
}

static void
bound (BokehInterval *ranges, const float *radii, int n)
{
  const Ints lanes = lane_numbers ();

  for (; n >= BOKEH_BLOCK; n -= BOKEH_BLOCK, radii += BOKEH_BLOCK) {
    Floats least = get (radii), most = least;

    FOR_EACH_VECTOR (v, BLOCK_VECTORS - 1) {
      least = smaller (least, get (radii + (v + 1) * LANES));
      most = larger (most, get (radii + (v + 1) * LANES));
    }
    FOR_EACH_VECTOR (round, __builtin_ctz (LANES)) {
      least = smaller (least, permute (least, lanes ^ 1 << round));
      most = larger (most, permute (most, lanes ^ 1 << round));
    }
    *ranges++ = (BokehInterval){ least[0], most[0] };
  }
  bokeh_plain_kernels ()->bound (ranges, radii, n);
}

static void
widen (
    float *least, float *most, const float *radii, const float *weights, float least_weight, int n)
{
  FOR_EACH_STEP (i, n) {
    Floats radius = get (radii + i), weight = get (weights + i), low = get (least + i),
           high = get (most + i);

    put (least + i, choose_if_above (weight, splat (least_weight), smaller (low, radius), low));
    put (most + i, choose_if_above (weight, splat (least_weight), larger (high, radius), high));
  }
}

INLINE Floats
share_of (BokehRamp share, Floats radii)
{
  return clamp_to_unit (radii * share.slope + share.offset);
}

/* Spreads the wait for memory over a loop that has other work to do. */
INLINE void
prefetch_planes (const float *first, gssize stride, int count)
{
  FOR_EACH_VECTOR (p, count)
    __builtin_prefetch (first + p * stride);
}

INLINE Floats
background_share (Floats radii)
{
  Ints bits = (Ints) larger (-radii, splat (1));

  return (Floats) (BOKEH_BITS_OF_ONE - (bits - BOKEH_BITS_OF_ONE) * BOKEH_BACKGROUND_POWER);
}

/* The loops over planes unroll for a picture in colour. */
INLINE void
sift_planes (BokehPlanes dst, const BokehSieve *sieve, BokehSifting sifting, int n_light,
    gboolean is_whole, gssize x, int n)
{
  const BokehSieve s = *sieve;
  const int count = bokeh_count_sifted_planes (n_light, sifting);

  for (gssize i = x; i < x + n; i += LANES, dst.first += LANES) {
    Floats sums[BOKEH_MAX_PLANES + 3] = { 0 }, *of_radii = sums + n_light + 1;

    FOR_EACH_VECTOR (k, BOKEH_SIEVE_ROWS) {
      const float *row = s.rows[k] + i;
      Floats radius = get (row + (n_light + 1) * s.stride),
             share = s.weights[k]
          * (sifting == BOKEH_SIFT_BACKGROUND ? background_share (radius)
                                              : share_of (s.share, radius));
      Floats weight = is_whole ? splat (1) : get (row + n_light * s.stride), brightness = get (row);

      FOR_EACH_VECTOR (p, n_light) {
        Floats light = get (row + p * s.stride);

        sums[p] += light * share;
        if (p > 0 && p < bokeh_count_colours (n_light))
          brightness += light;
      }
      sums[n_light] += weight * share;
      of_radii[0] = sifting == BOKEH_SIFT_NEAREST ? smaller (of_radii[0], radius)
                                                  : of_radii[0] + weight * (radius * share);
      of_radii[1] += brightness * (radius * share);
    }
    FOR_EACH_VECTOR (p, count)
      put (dst.first + p * dst.stride, sums[p]);
    if (i % ((gssize) 2 * CACHE_LINE_FLOATS) == 0)
      prefetch_planes (s.halved.first + i / 2, s.halved.stride, MIN (count, n_light + 2));
  }
}

INLINE void
sift_as (BokehPlanes dst, const BokehSieve *sieve, BokehSifting sifting, int x, int n)
{
  if (sieve->n_light == 3 && sieve->is_whole)
    sift_planes (dst, sieve, sifting, 3, TRUE, x, n);
  else if (sieve->n_light == 3)
    sift_planes (dst, sieve, sifting, 3, FALSE, x, n);
  else
    sift_planes (dst, sieve, sifting, sieve->n_light, FALSE, x, n);
}

static void
sift (BokehPlanes dst, const BokehSieve *sieve, int x, int n)
{
  if (sieve->sifting == BOKEH_SIFT_MOMENTS)
    sift_as (dst, sieve, BOKEH_SIFT_MOMENTS, x, n);
  else if (sieve->sifting == BOKEH_SIFT_NEAREST)
    sift_as (dst, sieve, BOKEH_SIFT_NEAREST, x, n);
  else
    sift_as (dst, sieve, BOKEH_SIFT_BACKGROUND, x, n);
}

static void
mean_radii (float *radii, BokehPlanes sums, BokehPlanes moments, int n)
{
  const gssize n_light = sums.count - 1, has_colours = bokeh_count_colours (sums.count - 1) > 1;

  FOR_EACH_STEP (i, n) {
    const float *sum = sums.first + i;
    Floats weight = larger (get (sum + n_light * sums.stride), splat (BOKEH_NO_WEIGHT)),
           brightness = get (sum) + weight * BOKEH_BLACK_BRIGHTNESS,
           moment = get (moments.first + i);

    if (has_colours)
      brightness += get (sum + sums.stride) + get (sum + 2 * sums.stride);
    put (radii + i,
        smaller (moment / weight,
            (get (moments.first + moments.stride + i) + moment * BOKEH_BLACK_BRIGHTNESS)
                / brightness));
  }
}

INLINE void
slice_planes (BokehPlanes dst, float *all, const BokehSlice *slice, int count, int n)
{
  const BokehSlice s = *slice;
  const float *source = s.source.first;

  for (int y = 0; y < s.height; y++) {
    const Floats down = splat (s.down ? s.down[y] : 0);

    for (gssize i = 0; i < n; i += LANES) {
      Floats radii = get (source + count * s.source.stride + i),
             reached = share_of (s.here_or_behind, radii);
      Floats share = reached - share_of (s.behind, radii), weight = { 0 };

      FOR_EACH_VECTOR (p, count) {
        weight = get (source + p * s.source.stride + i);
        put (dst.first + p * dst.stride + i, weight * share);
      }
      put (all + i,
          s.down ? weight * reached + (get (s.across + i) * down - weight) : weight * reached);
      if (i % CACHE_LINE_FLOATS == 0)
        prefetch_planes (source + s.source_row_stride + i, s.source.stride, count + 1);
    }
    source += s.source_row_stride;
    dst.first += s.row_stride;
    all += s.row_stride;
  }
}

static void
slice (BokehPlanes dst, float *all, const BokehSlice *cut, int n)
{
  if (dst.count == 4)
    slice_planes (dst, all, cut, 4, n);
  else
    slice_planes (dst, all, cut, dst.count, n);
}

INLINE void
cover_planes (
    BokehPlanes dst, BokehPlanes top, BokehPlanes bottom, const float *all, int count, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats weight = get (top.first + (count - 1) * top.stride + i), scale = splat (1);

    if (all) {
      Floats most = larger (larger (weight, get (all + i)), splat (BOKEH_LEAST_COVER));

      scale = choose_if_above (weight, splat (0), 1 / most, splat (0));
    }
    Floats through = 1 - weight * scale;
    FOR_EACH_VECTOR (p, count)
      put (dst.first + p * dst.stride + i,
          get (top.first + p * top.stride + i) * scale
              + get (bottom.first + p * bottom.stride + i) * through);
  }
}

static void
cover (BokehPlanes dst, BokehPlanes top, BokehPlanes bottom, const float *all, int n)
{
  if (dst.count == 4)
    cover_planes (dst, top, bottom, all, 4, n);
  else
    cover_planes (dst, top, bottom, all, dst.count, n);
}

INLINE void
insert_planes (BokehPlanes dst, float *kept, const BokehInsertion *insertion, int count, int n)
{
  const BokehInsertion in = *insertion;

  for (gssize i = 0; i < n; i += LANES) {
    Floats radii = get (in.radii + i), hidden = get (in.veil.first + count * in.veil.stride + i);
    Floats rest =
        choose_if_above (radii, splat (in.nearest), share_of (in.behind, radii), splat (1));

    rest = choose_if_above (get (in.around + i), splat (BOKEH_FRINGED_RADIUS), rest, splat (1));
    FOR_EACH_VECTOR (p, count) {
      Floats seen = get (in.veil.first + p * in.veil.stride + i)
          + get (in.own.first + p * in.own.stride + i) * (1 - hidden);
      float *result = dst.first + p * dst.stride + i;

      put (result, seen * (1 - rest) + get (result) * rest);
    }
    put (kept + i,
        choose_if_above (larger (radii, -radii), splat (BOKEH_SHARP_RADIUS), splat (0),
            choose_if_above (hidden, splat (BOKEH_NO_COVER), splat (0), splat (1))));
  }
}

static void
insert (BokehPlanes dst, float *kept, const BokehInsertion *insertion, int n)
{
  if (dst.count == 3)
    insert_planes (dst, kept, insertion, 3, n);
  else
    insert_planes (dst, kept, insertion, dst.count, n);
}

static void
snap (float *sum, float *total, const float *guide, const BokehCell *cell, int n)
{
  const BokehCell c = *cell;

  FOR_EACH_STEP (i, n) {
    Floats difference = get (guide + i) - get (c.look + i),
           unlike = BOKEH_SNAP_SOFTNESS + difference * difference;
    Floats weight = get (c.across + i) * c.down / (unlike * unlike);

    put (sum + i, get (sum + i) + weight * get (c.value + i));
    put (total + i, get (total + i) + weight);
  }
}

void
FOR_TARGET (bokeh_kernels_use_layers) (BokehKernels *kernels)
{
  kernels->ramp = ramp;
  kernels->combine = combine;
  kernels->bound = bound;
  kernels->widen = widen;
  kernels->blend = blend;
  kernels->defocus = defocus;
  kernels->least_around = least_around;
  kernels->halve_by_least = halve_by_least;
  kernels->sift = sift;
  kernels->mean_radii = mean_radii;
  kernels->slice = slice;
  kernels->cover = cover;
  kernels->insert = insert;
  kernels->snap = snap;
}

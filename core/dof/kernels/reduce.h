/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A tent halves both layers, down and then across, one stretch at a time. */

#pragma once

#include "dof/kernels/surface.h"

#define STRETCH ((gssize) 256)

/* Surfaces that are merged down lie in ordinary planes, after the end of the stretch before. */
#define MERGED_STRIDE (STRETCH + BOKEH_GROUP)

INLINE BokehPlanes
side_of (float *merged, gssize is_back, int n_light)
{
  return (BokehPlanes){ merged + BOKEH_GROUP + MERGED_STRIDE * is_back * (n_light + 2),
    MERGED_STRIDE, n_light + 2 };
}

/* The taps of a vector of results: in four rows, or else from `first` on in merged ones. */
typedef struct {
  const BokehSurfaces *rows;
  float *merged;
  gssize first;
  const float *weights;
  float parting;
} Tent;

/* Along a row, the lanes are in the order of evens_of(). */
INLINE Floats
get_tap (const Tent *tent, gssize k, gssize is_back, gssize plane, int n_light)
{
  if (tent->rows)
    return get (place_of (
        is_back ? bokeh_backs_of (tent->rows[k]) : tent->rows[k], tent->first, plane, n_light));

  const float *pairs = side_of (tent->merged, is_back, n_light).first + plane * MERGED_STRIDE
      + tent->first + (k & 2);
  return k & 1 ? odds_of (get (pairs), get (pairs + LANES))
               : evens_of (get (pairs), get (pairs + LANES));
}

INLINE Surface
get_tapped (const Tent *tent, gssize k, gssize is_back, int n_light)
{
  Surface surface = { .weight = get_tap (tent, k, is_back, n_light, n_light) };
  Mask is_defined = above (surface.weight, splat (0));

  FOR_EACH_VECTOR (p, n_light + 2) {
    Floats values = get_tap (tent, k, is_back, p, n_light);

    if (p != n_light)
      *(p < n_light ? &surface.light[p] : &surface.radius) =
          is_back ? only (is_defined, values) : values;
  }
  return surface;
}

INLINE void
part (Surface sums[2], const Tent *tent, int n_light)
{
  Floats nearest = splat (1e6F), farthest = splat (-1e6F);

  FOR_EACH_VECTOR (k, (gssize) 2 * BOKEH_TENT_TAPS) {
    Floats radius = get_tap (tent, k / 2, k % 2, n_light + 1, n_light);
    Mask counts = above (get_tap (tent, k / 2, k % 2, n_light, n_light) * tent->weights[k / 2],
        splat (BOKEH_LEAST_WEIGHT));

    nearest = choose (counts, smaller (nearest, radius), nearest);
    farthest = choose (counts, larger (farthest, radius), farthest);
  }

  Floats per_parting =
      1 / larger ((farthest - nearest) * BOKEH_PARTING_SHARE, splat (tent->parting));
  sums[0] = sums[1] = (Surface){ 0 };
  FOR_EACH_VECTOR (k, (gssize) 2 * BOKEH_TENT_TAPS) {
    Surface in = get_tapped (tent, k / 2, k % 2, n_light);
    Floats behind = saturate ((in.radius - nearest) * per_parting - 1) * tent->weights[k / 2];

    add_share (&sums[0], &in, tent->weights[k / 2] - behind, n_light);
    add_share (&sums[1], &in, behind, n_light);
  }
  finish_sum (&sums[0]);
  finish_sum (&sums[1]);
}

/* Most vectors hold one smooth surface. */
INLINE gboolean
must_part (const Tent *tent, Floats backs, int n_light)
{
  Floats nearest = get_tap (tent, 0, FALSE, n_light + 1, n_light), farthest = nearest;

  FOR_EACH_VECTOR (k, BOKEH_TENT_TAPS - 1) {
    Floats radius = get_tap (tent, k + 1, FALSE, n_light + 1, n_light);

    nearest = smaller (nearest, radius);
    farthest = larger (farthest, radius);
  }
  return any (above (backs, splat (0)) | above (farthest - nearest, splat (tent->parting)));
}

INLINE void
merge_down (float *merged, const BokehHalving *in, gssize first, gssize n, int n_light)
{
  BokehPlanes fronts = side_of (merged, FALSE, n_light), backs = side_of (merged, TRUE, n_light);

  for (gssize i = 0; i < n; i += LANES) {
    const Tent tent = { in->rows, NULL, first + i, in->down, in->parting };
    Floats behind = get_tap (&tent, 0, TRUE, n_light, n_light);
    Surface sums[2] = { 0 };

    FOR_EACH_VECTOR (k, BOKEH_TENT_TAPS - 1)
      behind += get_tap (&tent, k + 1, TRUE, n_light, n_light);
    if (G_UNLIKELY (must_part (&tent, behind, n_light))) {
      part (sums, &tent, n_light);
      put_planar (backs, i, &sums[1], n_light);
    } else {
      FOR_EACH_VECTOR (k, BOKEH_TENT_TAPS) {
        Surface surface = get_tapped (&tent, k, FALSE, n_light);

        add_share (&sums[0], &surface, splat (in->down[k]), n_light);
      }
      finish_sum (&sums[0]);
      put (backs.first + n_light * MERGED_STRIDE + i, splat (0));
    }
    put_planar (fronts, i, &sums[0], n_light);
  }
}

INLINE Surface
in_order (Surface sum, int n_light)
{
  FOR_EACH_VECTOR (p, n_light)
    sum.light[p] = order_pairs (sum.light[p]);
  sum.weight = order_pairs (sum.weight);
  sum.radius = order_pairs (sum.radius);
  return sum;
}

/* Through both halves, the lanes of `weights` take turns: those of taps 0 and 1, and those of taps
 * 2 and 3. */
INLINE Surface
sum_across (const float *src, const Floats (*both)[2], int n_light)
{
  Floats sums[BOKEH_MAX_PLANES + 2];
  Surface sum = { 0 };

  FOR_EACH_VECTOR (p, n_light + 2) {
    Floats halves[2];

    FOR_EACH_VECTOR (h, 2) {
      const float *from = src + h * LANES, *weight = from + n_light * MERGED_STRIDE;
      const Floats *weights = both[h * LANES % 2];
      gboolean is_radius = p > n_light;

      halves[h] =
          get (from + p * MERGED_STRIDE) * (is_radius ? weights[0] * get (weight) : weights[0])
          + get (from + p * MERGED_STRIDE + 2)
              * (is_radius ? weights[1] * get (weight + 2) : weights[1]);
    }
    sums[p] = evens_of (halves[0], halves[1]) + odds_of (halves[0], halves[1]);
  }
  FOR_EACH_VECTOR (p, n_light)
    sum.light[p] = sums[p];
  sum.weight = sums[n_light];
  sum.radius = sums[n_light + 1];
  finish_sum (&sum);
  return sum;
}

INLINE void
merge_across (BokehSurfaces dst, float *merged, const BokehHalving *in, gssize n, int n_light)
{
  Mask is_odd = above (__builtin_convertvector(lane_numbers () & 1, Floats), splat (0));
  const Floats weights[2][2] = { { choose (is_odd, splat (in->across[1]), splat (in->across[0])),
                                     choose (
                                         is_odd, splat (in->across[3]), splat (in->across[2])) },
    { splat (in->across[1]), splat (in->across[3]) } };

  for (gssize i = 0; i < n; i += LANES) {
    const Tent tent = { NULL, merged, 2 * i + in->offset, in->across, in->parting };
    const float *backs =
        side_of (merged, TRUE, n_light).first + n_light * MERGED_STRIDE + tent.first;
    Surface sums[2];

    if (G_UNLIKELY (must_part (&tent,
            get (backs) + get (backs + 2) + get (backs + LANES) + get (backs + LANES + 2),
            n_light))) {
      part (sums, &tent, n_light);
      sums[1] = in_order (sums[1], n_light);
      put_back (dst, i, &sums[1], n_light);
    } else {
      sums[0] = sum_across (side_of (merged, FALSE, n_light).first + tent.first, weights, n_light);
      put_no_back (dst, i, n_light);
    }
    sums[0] = in_order (sums[0], n_light);
    put_front (dst, i, &sums[0], n_light);
  }
}

INLINE void
halve_planes (BokehSurfaces dst, const BokehHalving *halving, int n, int n_light)
{
  _Alignas(64) float merged[MERGED_STRIDE * 2 * (BOKEH_MAX_PLANES + 2)];
  BokehHalving in = *halving;
  const gssize n_planes = 2 * ((gssize) n_light + 2);

  FOR_EACH_VECTOR (k, BOKEH_TENT_TAPS)
    in.rows[k] = (BokehSurfaces){ in.rows[k].first, in.rows[0].to_back, n_light, 0 };
  for (gssize first = 0; first < 2 * (gssize) n; first += STRETCH) {
    gssize inside = CLAMP (in.width - first, 0, STRETCH);

    for (float *plane = merged; plane < merged + n_planes * MERGED_STRIDE; plane += MERGED_STRIDE) {
      for (gssize i = BOKEH_GROUP - MAX (LANES, BOKEH_TENT_TAPS); i < BOKEH_GROUP; i += LANES)
        put (plane + i, first > 0 ? get (plane + STRETCH + i) : splat (0));
    }
    merge_down (merged, &in, first, inside, n_light);
    for (gssize p = 0; inside < STRETCH && p < n_planes; p++)
      memset (merged + p * MERGED_STRIDE + BOKEH_GROUP + inside, 0,
          (STRETCH - inside) * sizeof (float));
    dst.x = first / 2;
    merge_across (dst, merged, &in, MIN (n - first / 2, STRETCH / 2), n_light);
  }
}

static void
halve (BokehSurfaces dst, const BokehHalving *halving, int n)
{
  FOR_LIGHT (dst.n_light, halve_planes, dst, halving, n);
}

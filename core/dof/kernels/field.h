/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps 3 to 5 of the model: lift, reduce and inpaint. */

#pragma once

#include "dof/kernels/surface.h"

static void
find_peaks (float *peaks, BokehSurfaces src, int n)
{
  const int n_colours = count_colours (src.n_light);

  for (gssize i = 0; i < n; i += LANES) {
    Floats peak = get (src.first + i);

    for (int p = 1; p < n_colours; p++)
      peak = larger (peak, get (src.first + p * src.stride + i));
    /* After the colours comes their alpha, or else their weight. */
    peak /= larger (get (src.first + n_colours * src.stride + i), splat (TINY));
    put (peaks + i, only (above (get_weight (src, i, src.n_light), splat (0)), peak));
  }
}

static void
lift (BokehSurfaces dst, const float *gains, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats share = ramp (
        magnitude (get_radius (dst, i, dst.n_light)), BOKEH_SHARP_RADIUS, BOKEH_LIFTED_RADIUS);
    Floats gain = 1 + (get (gains + i) - 1) * share;

    for (int p = 0; p < count_colours (dst.n_light); p++)
      put (dst.first + p * dst.stride + i, get (dst.first + p * dst.stride + i) * gain);
  }
}

static void
match_gains (float *gains, BokehSurfaces src, float *const *lifted, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Mask has_two = above (get_weight (back_of (src, src.n_light), i, src.n_light), splat (0));
    Floats before = { 0 }, after = { 0 };

    for (int p = 0; p < count_colours (src.n_light); p++) {
      before += get (src.first + p * src.stride + i)
          + only (has_two, get (back_of (src, src.n_light).first + p * src.stride + i));
      after += get (lifted[p] + i);
    }
    put (gains + i, larger (after / larger (before, splat (1e-9F)), splat (1)));
  }
}

/* Tap `k` of a tent: from its own row, or along one row in the order of evens_of(). */
INLINE Floats
get_tap (const BokehSurfaces *rows, gboolean is_across, gssize k, gssize plane, gssize i)
{
  if (!is_across)
    return get (rows[k].first + plane * rows->stride + i);

  const float *pairs = rows->first + plane * rows->stride + 2 * i + (k & 2);
  return k & 1 ? odds_of (get (pairs), get (pairs + LANES))
               : evens_of (get (pairs), get (pairs + LANES));
}

INLINE Surface
get_tapped (
    const BokehSurfaces *rows, gboolean is_across, gssize k, gssize first, gssize i, int n_light)
{
  Surface surface = { .weight = get_tap (rows, is_across, k, first + n_light, i),
    .radius = get_tap (rows, is_across, k, first + n_light + 1, i) };

  FOR_EACH_VECTOR (p, n_light)
    surface.light[p] = get_tap (rows, is_across, k, first + p, i);
  return first ? defined (surface, n_light) : surface;
}

INLINE void
finish_tapped (Surface *sum, gboolean is_across, int n_light)
{
  finish_sum (sum);
  if (!is_across)
    return;
  FOR_EACH_VECTOR (p, n_light)
    sum->light[p] = order_pairs (sum->light[p]);
  sum->weight = order_pairs (sum->weight);
  sum->radius = order_pairs (sum->radius);
}

INLINE Floats
nearer (Floats nearest, Floats weight, Floats radius)
{
  return choose (above (weight, splat (BOKEH_LEAST_WEIGHT)), smaller (nearest, radius), nearest);
}

typedef struct {
  BokehSurfaces rows[BOKEH_TENT_TAPS];
  float weights[BOKEH_TENT_TAPS], parting;
} Tent;

INLINE void
part_vector (
    BokehSurfaces dst, const Tent *tent, gboolean is_across, gssize i, Floats nearest, int n_light)
{
  const gssize back_plane = n_light + 2;
  Surface front = { 0 }, back = { 0 };

  FOR_EACH_VECTOR (k, BOKEH_TENT_TAPS)
    nearest = nearer (nearest,
        get_tap (tent->rows, is_across, k, back_plane + n_light, i) * tent->weights[k],
        get_tap (tent->rows, is_across, k, back_plane + n_light + 1, i));
  FOR_EACH_VECTOR (k, (gssize) 2 * BOKEH_TENT_TAPS) {
    Surface in = get_tapped (tent->rows, is_across, k / 2, k % 2 * back_plane, i, n_light);
    Floats behind =
        saturate ((in.radius - nearest) * (1 / tent->parting) - 1) * tent->weights[k / 2];

    add_share (&front, &in, tent->weights[k / 2] - behind, n_light);
    add_share (&back, &in, behind, n_light);
  }
  finish_tapped (&front, is_across, n_light);
  finish_tapped (&back, is_across, n_light);
  put_front (dst, i, &front, n_light);
  put_back (dst, i, &back, n_light);
}

INLINE void
merge_planes (BokehSurfaces dst, const Tent *taps, gboolean is_across, int n, int n_light)
{
  const Tent tent = *taps;

  for (gssize i = 0; i < n; i += LANES) {
    Floats nearest = splat (1e6F), farthest = -nearest, backs = { 0 };
    Surface sum = { 0 };

    FOR_EACH_VECTOR (k, BOKEH_TENT_TAPS) {
      Surface in = get_tapped (tent.rows, is_across, k, 0, i, n_light);

      nearest = nearer (nearest, in.weight * tent.weights[k], in.radius);
      farthest = larger (farthest, in.radius);
      backs += get_tap (tent.rows, is_across, k, 2 * n_light + 2, i);
      add_share (&sum, &in, splat (tent.weights[k]), n_light);
    }
    if (any (above (backs, splat (0)) | above (farthest - nearest, splat (tent.parting)))) {
      part_vector (dst, &tent, is_across, i, nearest, n_light);
    } else {
      finish_tapped (&sum, is_across, n_light);
      put_front (dst, i, &sum, n_light);
      put_no_back (dst, i, n_light);
    }
  }
}

static void
merge_rows (BokehSurfaces dst, const BokehSurfaces rows[BOKEH_TENT_TAPS],
    const float weights[BOKEH_TENT_TAPS], float parting, int n)
{
  Tent tent = { .parting = parting };

  memcpy (tent.rows, rows, sizeof tent.rows);
  memcpy (tent.weights, weights, sizeof tent.weights);
  FOR_LIGHT (dst.n_light, merge_planes, dst, &tent, FALSE, n);
}

static void
halve (BokehSurfaces dst, BokehSurfaces src, const float weights[BOKEH_TENT_TAPS], float parting,
    int n)
{
  Tent tent = { .rows = { src }, .parting = parting };

  memcpy (tent.weights, weights, sizeof tent.weights);
  FOR_LIGHT (dst.n_light, merge_planes, dst, &tent, TRUE, n);
}

/* How much of a front surface hides what has the radius `behind`. */
INLINE Floats
hiding (Floats weight, Floats radius, Floats behind)
{
  return weight * ramp (-radius, BOKEH_SHARP_RADIUS, BOKEH_VEILING_RADIUS)
      * ramp (behind - radius, BOKEH_HIDING_GAP, 2 * BOKEH_HIDING_GAP);
}

INLINE void
find_seed_planes (BokehPlanes dst, BokehSurfaces src, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Surface seed = { 0 };

    if (has_back (src, i, n_light)) {
      Surface back = get_back (src, i, n_light);

      add_share (&seed, &back,
          hiding (get_weight (src, i, n_light), get_radius (src, i, n_light), back.radius),
          n_light);
    }
    put_front ((BokehSurfaces){ dst.first, dst.stride, n_light }, i, &seed, n_light);
  }
}

static void
find_seeds (BokehPlanes dst, BokehSurfaces src, int n)
{
  FOR_LIGHT (src.n_light, find_seed_planes, dst, src, n);
}

INLINE void
inpaint_planes (
    BokehSurfaces dst, BokehPlanes guesses, float stretch, float margin, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats radius = get_radius (dst, i, n_light), distance = margin - radius * stretch;
    Surface guess =
        get_front ((BokehSurfaces){ guesses.first, guesses.stride, n_light }, i, n_light);
    Floats scale = 1 / larger (guess.weight, splat (TINY));

    guess.radius *= scale;

    Floats hidden = hiding (get_weight (dst, i, n_light), radius, guess.radius)
        * ramp (guess.weight * distance * distance * distance, BOKEH_LEAST_GUESS,
            2 * BOKEH_LEAST_GUESS);
    if (!any (above (hidden, splat (0))))
      continue;

    Surface back = get_back (dst, i, n_light);
    back.radius *= back.weight;
    add_share (&back, &guess, hidden * scale, n_light);
    finish_sum (&back);
    put_back (dst, i, &back, n_light);
  }
}

static void
inpaint (BokehSurfaces dst, BokehPlanes guess, float stretch, float margin, int n)
{
  FOR_LIGHT (dst.n_light, inpaint_planes, dst, guess, stretch, margin, n);
}

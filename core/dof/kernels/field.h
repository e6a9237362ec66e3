/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps 3 and 5 of the model: lift and inpaint. */

#pragma once

#include "dof/kernels/surface.h"

INLINE void
find_peak_planes (float *peaks, BokehSurfaces src, int n, int n_light)
{
  const int n_colours = count_colours (n_light);

  for (gssize i = 0; i < n; i += LANES) {
    Floats peak = { 0 };

    if (any (above (get_weight (src, i, n_light), splat (0)))) {
      FOR_EACH_VECTOR (p, n_colours)
        peak = larger (get (place_of (src, i, p, n_light)), peak);
      /* After the colours comes their alpha, or else their weight. */
      peak = only (above (get_weight (src, i, n_light), splat (0)),
          peak / larger (get (place_of (src, i, n_colours, n_light)), splat (TINY)));
    }
    put (peaks + i, peak);
  }
}

static void
find_peaks (float *peaks, BokehSurfaces src, int n)
{
  FOR_LIGHT (src.n_light, find_peak_planes, peaks, src, n);
}

INLINE void
lift_planes (BokehSurfaces dst, const float *gains, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    if (!any (above (get (gains + i), splat (1)) & above (get_weight (dst, i, n_light), splat (0))))
      continue;

    Floats share =
        ramp (magnitude (get_radius (dst, i, n_light)), BOKEH_SHARP_RADIUS, BOKEH_LIFTED_RADIUS);
    Floats gain = 1 + (get (gains + i) - 1) * share;
    FOR_EACH_VECTOR (p, count_colours (n_light))
      put (place_of (dst, i, p, n_light), get (place_of (dst, i, p, n_light)) * gain);
  }
}

static void
lift (BokehSurfaces dst, const float *gains, int n)
{
  FOR_LIGHT (dst.n_light, lift_planes, dst, gains, n);
}

INLINE void
match_gain_planes (float *gains, BokehSurfaces src, float *const *lifted, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Surface front = get_front (src, i, n_light), back = get_back (src, i, n_light);
    Floats before = { 0 }, after = { 0 };

    FOR_EACH_VECTOR (p, count_colours (n_light)) {
      before += front.light[p] + back.light[p];
      after += get (lifted[p] + i);
    }
    put (gains + i, larger (after / larger (before, splat (1e-9F)), splat (1)));
  }
}

static void
match_gains (float *gains, BokehSurfaces src, float *const *lifted, int n)
{
  FOR_LIGHT (src.n_light, match_gain_planes, gains, src, lifted, n);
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
    put_planar (dst, i, &seed, n_light);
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
    Surface guess = get_planar (guesses, i, n_light);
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

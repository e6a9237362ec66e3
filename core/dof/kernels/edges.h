/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps 1 and 2 of the model: steepen and unmix. Most vectors are on no edge, and leave early. */

#pragma once

#include "dof/kernels/surface.h"

INLINE const float *
tap (const BokehWindow *window, gssize i, gssize dx, gssize dy)
{
  return window->rows[BOKEH_RAY_STEPS + dy] + i + dx * window->step;
}

/* Follows the map from a pixel for as long as it keeps rising, or falling. */
typedef struct {
  Floats sign, end, step, steepest; /* the step is the latest, or 0 once it has levelled off */
  Mask goes_on;
} Ray;

INLINE Ray
start_ray (Floats own, Floats next, float level)
{
  return (Ray){ choose (above (next, own), splat (1), splat (-1)), own, { 0 }, { 0 },
    above (magnitude (next - own), splat (level)) };
}

INLINE void
follow_ray (Ray *ray, Floats next, float level)
{
  Floats step = (next - ray->end) * ray->sign;

  ray->goes_on &= above (step, splat (level));
  ray->step = only (ray->goes_on, step);
  ray->end = choose (ray->goes_on, next, ray->end);
  ray->steepest = larger (ray->steepest, ray->step);
}

INLINE Floats
get_along (const BokehWindow *radii, gssize i, Mask is_across, gssize k)
{
  return choose (is_across, get (tap (radii, i, k, 0)), get (tap (radii, i, 0, k)));
}

/* Gives each pixel on a soft edge the radius of its side, and returns that side's share of it:
 * negative if the radius changed. */
INLINE Floats
join_sides (Floats *radius, const BokehWindow *radii, gssize i, Mask is_across, Floats first_step,
    float unit)
{
  const float level = BOKEH_LEVEL_STEP * unit;
  Floats own = *radius, level_ends[2];
  Ray rays[] = { start_ray (own, get_along (radii, i, is_across, -1), level),
    start_ray (own, get_along (radii, i, is_across, 1), level) };

  for (int k = 1; k <= BOKEH_RAY_STEPS && any (rays[0].goes_on | rays[1].goes_on); k++) {
    follow_ray (&rays[0], get_along (radii, i, is_across, -k), level);
    follow_ray (&rays[1], get_along (radii, i, is_across, k), level);
  }
  FOR_EACH_VECTOR (r, 2)
    level_ends[r] =
        choose (above (rays[r].step, rays[r].steepest * BOKEH_SLOPE_SHARE), own, rays[r].end);

  Floats least = smaller (own, smaller (rays[0].end, rays[1].end)),
         most = larger (own, larger (rays[0].end, rays[1].end)),
         steepest = larger (rays[0].steepest, rays[1].steepest),
         past_middle = own - (least + most) * 0.5F;
  Mask is_edge = above (steepest, splat (BOKEH_STEEP_STEP * unit))
      & above (most - least, splat (BOKEH_JUMP * unit))
      & above (steepest * BOKEH_SLOPE_SHARE, larger (rays[0].step, rays[1].step));
  Floats side =
      choose (above (past_middle, splat (0)), larger (own, larger (level_ends[0], level_ends[1])),
          smaller (own, smaller (level_ends[0], level_ends[1])));
  Floats distance =
      magnitude (past_middle) * (float) radii->step / larger (first_step, splat (level));

  *radius = choose (is_edge, side, own);
  distance = choose (is_edge, saturate (0.5F + distance), splat (1));
  return choose (above (magnitude (*radius - own), splat (0)), -distance, distance);
}

static void
steepen (BokehPlanes dst, const BokehWindow *radii, float unit, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats own = get (tap (radii, i, 0, 0)), share = splat (1);
    Floats across = larger (magnitude (get (tap (radii, i, -1, 0)) - own),
        magnitude (get (tap (radii, i, 1, 0)) - own));
    Floats down = larger (magnitude (get (tap (radii, i, 0, -1)) - own),
        magnitude (get (tap (radii, i, 0, 1)) - own));
    Floats first_step = larger (across, down);

    if (any (above (first_step, splat (BOKEH_LEVEL_STEP * unit))))
      share = join_sides (&own, radii, i, above (across, down), first_step, unit);
    put (dst.first + i, own);
    put (dst.first + dst.stride + i, share);
  }
}

static void
find_jumps (BokehPlanes dst, const BokehWindow *radii, float unit, int n)
{
  const Floats jump = splat (BOKEH_JUMP * unit);

  for (gssize i = 0; i < n; i += LANES) {
    Floats own = get (tap (radii, i, 0, 0)), least = own, most = own;

    FOR_EACH_VECTOR (k, 9) {
      Floats radius = get (tap (radii, i, k % 3 - 1, k / 3 - 1));

      least = smaller (least, radius);
      most = larger (most, radius);
    }

    Mask at_one = above (larger (most - own, own - least), jump);
    FOR_EACH_VECTOR (k, 4) {
      gssize far = k % 2 ? BOKEH_JUMP_STEPS : -BOKEH_JUMP_STEPS;
      Floats radius = get (tap (radii, i, k < 2 ? far : 0, k < 2 ? 0 : far));

      least = smaller (least, radius);
      most = larger (most, radius);
    }

    Mask at_two = above (larger (most - own, own - least), jump);
    put (dst.first + i,
        choose (at_one, splat (BOKEH_TRUST_AT_ONE),
            choose (at_two, splat (BOKEH_TRUST_AT_TWO), splat (1))));
    put (dst.first + dst.stride + i, choose (above (most - own, own - least), most, least));
  }
}

static const BokehNeighbour neighbours[] = BOKEH_NEIGHBOURS;

/* The mean light of one surface around a pixel. */
typedef struct {
  Floats light[BOKEH_MAX_PLANES], weight, square, variance, brightness;
} Side;

INLINE void
finish_side (Side *side, int n_light)
{
  Floats scale = 1 / larger (side->weight, splat (TINY)), square = { 0 };

  FOR_EACH_VECTOR (p, n_light) {
    side->light[p] *= scale;
    square += side->light[p] * side->light[p];
  }
  side->variance = larger (side->square * scale - square, splat (0));
  side->square = splat (0);
  FOR_EACH_VECTOR (p, count_colours (n_light)) {
    side->brightness += side->light[p];
    side->square += side->light[p] * side->light[p];
  }
}

INLINE void
measure_sides (Side sides[2], const BokehMixture *in, gssize i, const Floats radii[2], int n_light)
{
  Floats strictness =
      1 / larger (magnitude (radii[1] - radii[0]) * BOKEH_SURFACE_TOLERANCE, splat (1e-3F));

  FOR_EACH_VECTOR (k, (gssize) G_N_ELEMENTS (neighbours)) {
    int dx = neighbours[k].dx, dy = neighbours[k].dy;
    Floats radius = get (tap (&in->radii, i, dx, dy)), square = { 0 }, weights[2];
    Floats trust = get (tap (&in->jumps, i, dx, dy)) * neighbours[k].weight;

    FOR_EACH_VECTOR (s, 2) {
      weights[s] = trust * larger (1 - magnitude (radius - radii[s]) * strictness, splat (0));
      sides[s].weight += weights[s];
    }
    FOR_EACH_VECTOR (p, n_light) {
      Floats light = get (tap (&in->light, i, dx, dy) + p * in->light.stride);

      square += light * light;
      sides[0].light[p] += light * weights[0];
      sides[1].light[p] += light * weights[1];
    }
    sides[0].square += square * weights[0];
    sides[1].square += square * weights[1];
  }
  finish_side (&sides[0], n_light);
  finish_side (&sides[1], n_light);
}

INLINE Floats
find_own_share (const Side sides[2], const Surface *pixel, Floats by_map, int n_light)
{
  Floats brightness = BOKEH_DOUBT_DARK + sides[0].brightness + sides[1].brightness;
  Floats doubt = BOKEH_DOUBT_BRIGHTNESS * brightness * brightness
      + BOKEH_DOUBT_VARIANCE * (sides[0].variance + sides[1].variance);
  Floats along = { 0 }, length = { 0 };

  FOR_EACH_VECTOR (p, n_light) {
    Floats step = sides[0].light[p] - sides[1].light[p];

    along += (pixel->light[p] - sides[1].light[p]) * step;
    length += step * step;
  }
  return ramp ((along * length + doubt * doubt * by_map) / (length * length + doubt * doubt),
      BOKEH_PURE_SHARE, 1 - BOKEH_PURE_SHARE);
}

/* However long the steps are, what the map calls sharp changes only right beside a jump. */
INLINE Mask
may_lose_bytes (const BokehMixture *in, gssize i, const Floats radii[2])
{
  const float *own = tap (&in->radii, i, 0, 0);
  const float *const beside[] = { own - BOKEH_MIXED_PIXELS, own + BOKEH_MIXED_PIXELS, in->above + i,
    in->below + i };
  Mask may = above (magnitude (radii[0]), splat (BOKEH_SHARP_RADIUS));

  FOR_EACH_VECTOR (k, 4)
    may |= above (magnitude (get (beside[k]) - radii[0]), magnitude (get (beside[k]) - radii[1]));
  return may;
}

INLINE void
unmix_vector (
    BokehSurfaces dst, const BokehMixture *in, gssize i, const Surface *pixel, int n_light)
{
  const float *jumps = tap (&in->jumps, i, 0, 0);
  const Floats radii[] = { pixel->radius, get (jumps + in->jumps.stride) };
  Side sides[2] = { 0 };

  measure_sides (sides, in, i, radii, n_light);

  Mask is_mixed = above (splat (1), get (jumps)) & above (sides[1].weight, splat (0));
  Floats by_map = get (tap (&in->radii, i, 0, 0) + in->radii.stride);
  if (in->radii.step > 1)
    is_mixed &= above (splat (0), by_map) | may_lose_bytes (in, i, radii);

  Floats share =
      choose (is_mixed, find_own_share (sides, pixel, magnitude (by_map), n_light), splat (1));
  Floats shares[] = { share, 1 - share }, takes[2];

  FOR_EACH_VECTOR (s, 2)
    takes[s] = shares[s] * shares[s]
        * (sides[s].variance + BOKEH_PLAIN_VARIANCE * (sides[s].square + 1e-4F));

  /* A lone surface is in front. */
  Mask own_in_front =
      above (shares[0], splat (0)) & (above (radii[1], radii[0]) | ~above (shares[1], splat (0)));
  Floats own_take = takes[0] / (takes[0] + takes[1]);
  Surface front = { .weight = choose (own_in_front, shares[0], shares[1]),
    .radius = choose (own_in_front, radii[0], radii[1]) };
  Surface back = { .weight = 1 - front.weight,
    .radius = choose (own_in_front, radii[1], radii[0]) };

  FOR_EACH_VECTOR (p, n_light) {
    Floats light = pixel->light[p], own = sides[0].light[p] * share;

    own += (light - own - sides[1].light[p] * shares[1]) * own_take;
    /* Neither surface may be darker than black or brighter than white. */
    own = clamp (own, larger (light - shares[1], splat (0)), smaller (light, share));
    front.light[p] = choose (own_in_front, own, light - own);
    back.light[p] = light - front.light[p];
  }
  put_front (dst, i, &front, n_light);
  put_back (dst, i, &back, n_light);
}

INLINE void
unmix_planes (BokehSurfaces dst, const BokehMixture *in, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Surface pixel = { .weight = splat (1), .radius = get (tap (&in->radii, i, 0, 0)) };

    FOR_EACH_VECTOR (p, n_light)
      pixel.light[p] = saturate (get (tap (&in->light, i, 0, 0) + p * in->light.stride));
    if (any (above (splat (1), get (tap (&in->jumps, i, 0, 0))))) {
      unmix_vector (dst, in, i, &pixel, n_light);
    } else {
      put_front (dst, i, &pixel, n_light);
      put_no_back (dst, i, n_light);
    }
  }
}

static void
unmix (BokehSurfaces dst, const BokehMixture *mixture, int n)
{
  FOR_LIGHT (dst.n_light, unmix_planes, dst, mixture, n);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steps 1 and 2 of the model: steepen and unmix. Most vectors are on no edge, and leave early. */

#pragma once

#include "dof/kernels/surface.h"

INLINE const float *
tap (const BokehWindow *window, gssize i, gssize dx, gssize dy)
{
  return window->rows[BOKEH_RAY_STEPS + dy] + i + dx * window->step;
}

/* What the rays from a pixel have found. */
typedef struct {
  Floats least, most;                 /* at their ends, */
  Floats level_least, level_most;     /* and at those that level off */
  Floats steepest, last_step; /* the largest of each */
} Rays;

INLINE void
follow_ray (Rays *rays, const BokehWindow *radii, gssize i, int dx, int dy, float level)
{
  Floats own = get (tap (radii, i, 0, 0)), first = get (tap (radii, i, dx, dy)) - own;
  Floats sign = choose (above (first, splat (0)), splat (1), splat (-1));
  Floats end = own, step = { 0 }, steepest = { 0 };
  Mask goes_on = above (first * sign, splat (level));

  for (int k = 1; k <= BOKEH_RAY_STEPS && any (goes_on); k++) {
    Floats next = get (tap (radii, i, (gssize) k * dx, (gssize) k * dy));

    step = (next - end) * sign;
    goes_on &= above (step, splat (level));
    step = only (goes_on, step);
    end = choose (goes_on, next, end);
    steepest = larger (steepest, step);
  }

  Floats level_end = choose (above (step, steepest * BOKEH_SLOPE_SHARE), own, end);
  *rays = (Rays){ smaller (rays->least, end), larger (rays->most, end),
    smaller (rays->level_least, level_end), larger (rays->level_most, level_end),
    larger (rays->steepest, steepest), larger (rays->last_step, step) };
}

static void
steepen (BokehPlanes dst, const BokehWindow *radii, float unit, int n)
{
  const float level = BOKEH_LEVEL_STEP * unit;

  for (gssize i = 0; i < n; i += LANES) {
    Floats own = get (tap (radii, i, 0, 0)), share = splat (1);
    Floats left = get (tap (radii, i, -1, 0)), right = get (tap (radii, i, 1, 0)),
           up = get (tap (radii, i, 0, -1)), down = get (tap (radii, i, 0, 1));
    Floats first_step = larger (larger (larger (left, right), larger (up, down)) - own,
        own - smaller (smaller (left, right), smaller (up, down)));

    if (any (above (first_step, splat (level)))) {
      Rays rays = { own, own, own, own, { 0 }, { 0 } };

      follow_ray (&rays, radii, i, -1, 0, level);
      follow_ray (&rays, radii, i, 1, 0, level);
      follow_ray (&rays, radii, i, 0, -1, level);
      follow_ray (&rays, radii, i, 0, 1, level);

      Mask is_edge = above (rays.steepest, splat (BOKEH_STEEP_STEP * unit))
          & above (rays.most - rays.least, splat (BOKEH_JUMP * unit))
          & above (rays.steepest * BOKEH_SLOPE_SHARE, rays.last_step);
      Floats past_middle = own - (rays.least + rays.most) * 0.5F;

      share = choose (is_edge,
          saturate (0.5F + magnitude (past_middle) * (float) radii->step / larger (first_step, splat (level))), share);
      own = choose (
          is_edge, choose (above (past_middle, splat (0)), rays.level_most, rays.level_least), own);
    }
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

/* Sparse, but no line slips between them. Closer ones count for more. */
static const struct {
  int dx, dy;
  float weight;
} neighbours[] = { { 0, 0, 1.5F }, { -1, -1, 1 }, { 1, -1, 1 }, { -1, 1, 1 }, { 1, 1, 1 },
  { -2, 0, 0.6F }, { 2, 0, 0.6F }, { 0, -2, 0.6F }, { 0, 2, 0.6F }, { -3, -3, 0.1F },
  { 3, -3, 0.1F }, { -3, 3, 0.1F }, { 3, 3, 0.1F }, { -4, 0, 0.15F }, { 4, 0, 0.15F },
  { 0, -4, 0.15F }, { 0, 4, 0.15F } };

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
    side->brightness += side->light[p];
    square += side->light[p] * side->light[p];
  }
  side->variance = larger (side->square * scale - square, splat (0));
  side->square = square;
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
  Floats along = doubt * by_map, length = doubt;

  FOR_EACH_VECTOR (p, n_light) {
    Floats step = sides[0].light[p] - sides[1].light[p];

    along += (pixel->light[p] - sides[1].light[p]) * step;
    length += step * step;
  }
  return ramp (along / length, BOKEH_PURE_SHARE, 1 - BOKEH_PURE_SHARE);
}

INLINE void
unmix_vector (BokehSurfaces dst, const BokehMixture *in, gssize i, const Surface *pixel, int n_light)
{
  const float *jumps = tap (&in->jumps, i, 0, 0);
  const Floats radii[] = { pixel->radius, get (jumps + in->jumps.stride) };
  Side sides[2] = { 0 };

  measure_sides (sides, in, i, radii, n_light);

  Mask is_mixed = above (splat (1), get (jumps)) & above (sides[1].weight, splat (0));
  Floats by_map = get (tap (&in->radii, i, 0, 0) + in->radii.stride);
  Floats share = choose (is_mixed, find_own_share (sides, pixel, by_map, n_light), splat (1));
  Floats shares[] = { share, 1 - share }, takes[2];

  FOR_EACH_VECTOR (s, 2)
    takes[s] = shares[s] * shares[s]
        * (sides[s].variance + BOKEH_PLAIN_VARIANCE * (sides[s].square + 1e-4F));

  /* A lone surface is in front. */
  Mask own_in_front = above (shares[0], splat (0))
      & (above (radii[1], radii[0]) | ~above (shares[1], splat (0)));
  Floats own_take = takes[0] / (takes[0] + takes[1]);
  Surface front = { .weight = choose (own_in_front, shares[0], shares[1]),
    .radius = choose (own_in_front, radii[0], radii[1]) };
  Surface back = { .weight = 1 - front.weight, .radius = choose (own_in_front, radii[1], radii[0]) };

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

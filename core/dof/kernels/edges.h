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
  if (!any (above (larger (rays[0].steepest, rays[1].steepest), splat (BOKEH_STEEP_STEP * unit))))
    return splat (1);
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

/* Two steps that are not steep, between pixels that keep their radii, make no jump. */
G_STATIC_ASSERT (BOKEH_LONGEST_EDGE_STEP <= BOKEH_GROUP / BOKEH_JUMP_STEPS);

static void
steepen (BokehPlanes dst, const BokehWindow *window, float unit, int n)
{
  const BokehWindow own_window = *window, *radii = &own_window;
  guint8 *may_jump = memset (dst.first + 2 * dst.stride, 0, n / BOKEH_GROUP + 2);

  for (gssize i = 0; i < n; i += LANES) {
    Floats own = get (tap (radii, i, 0, 0)), share = splat (1);
    Floats across = larger (magnitude (get (tap (radii, i, -1, 0)) - own),
        magnitude (get (tap (radii, i, 1, 0)) - own));
    Floats down = larger (magnitude (get (tap (radii, i, 0, -1)) - own),
        magnitude (get (tap (radii, i, 0, 1)) - own));
    Floats first_step = larger (across, down);

    if (G_UNLIKELY (any (above (first_step, splat (BOKEH_LEVEL_STEP * unit))))) {
      share = join_sides (&own, radii, i, above (across, down), first_step, unit);
      may_jump[(gsize) i / BOKEH_GROUP] |=
          any (above (first_step, splat (BOKEH_STEEP_STEP * unit)) | above (splat (0), share));
    }
    put (dst.first + i, own);
    put (dst.first + dst.stride + i, share);
  }
}

INLINE void
find_jumps_in (BokehPlanes dst, const BokehWindow *radii, Floats jump, gssize first, gssize end)
{
  for (gssize i = first; i < end; i += LANES) {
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

static void
find_jumps (BokehPlanes dst, const BokehWindow *window, float unit, int n)
{
  const BokehWindow radii = *window;
  const gssize n_groups = (n + BOKEH_GROUP - 1) / BOKEH_GROUP;
  guint8 flags[BOKEH_MAX_BLOCKS * (BOKEH_BLOCK / BOKEH_GROUP) + 2];

  /* A group's flag is one further on, so that each has two neighbours. */
  memset (flags, 0, n_groups + 2);
  FOR_EACH_VECTOR (k, 2 * BOKEH_JUMP_STEPS + 1) {
    const guint8 *may_jump =
        (gconstpointer) (tap (&radii, 0, 0, k - BOKEH_JUMP_STEPS) + 2 * radii.stride);

    for (gssize g = 0; g < n_groups; g++)
      flags[g + 1] |= may_jump[g];
  }
  for (gssize g = 0, i = 0; g < n_groups; g++, i += BOKEH_GROUP) {
    if (flags[g] | flags[g + 1] | flags[g + 2]) {
      find_jumps_in (dst, &radii, splat (BOKEH_JUMP * unit), i, i + BOKEH_GROUP);
    } else {
      FOR_EACH_VECTOR (v, BOKEH_GROUP / LANES)
        put (dst.first + i + v * LANES, splat (1));
    }
  }
}

static const BokehNeighbour neighbours[] = BOKEH_NEIGHBOURS;

#define N_NEIGHBOURS ((gssize) G_N_ELEMENTS (neighbours))

/* A mixture, and the rows of each neighbour in it. The first is the pixel itself. */
typedef struct {
  BokehMixture mixture;
  const float *radii[N_NEIGHBOURS], *jumps[N_NEIGHBOURS], *light[N_NEIGHBOURS];
} Neighbourhood;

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
measure_sides (Side sides[2], const Neighbourhood *in, gssize i, const Floats radii[2], int n_light)
{
  Floats strictness =
      1 / larger (magnitude (radii[1] - radii[0]) * BOKEH_SURFACE_TOLERANCE, splat (1e-3F));

  FOR_EACH_VECTOR (k, N_NEIGHBOURS) {
    Floats radius = get (in->radii[k] + i), square = { 0 }, weights[2];
    Floats trust = get (in->jumps[k] + i) * neighbours[k].weight;

    FOR_EACH_VECTOR (s, 2) {
      weights[s] = trust * larger (1 - magnitude (radius - radii[s]) * strictness, splat (0));
      sides[s].weight += weights[s];
    }
    FOR_EACH_VECTOR (p, n_light) {
      Floats light = get (in->light[k] + (i + p * in->mixture.light.stride));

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
    BokehSurfaces dst, const Neighbourhood *around, gssize i, const Surface *pixel, int n_light)
{
  const BokehMixture *in = &around->mixture;
  const float *jumps = tap (&in->jumps, i, 0, 0);
  const Floats radii[] = { pixel->radius, get (jumps + in->jumps.stride) };
  Side sides[2] = { 0 };

  measure_sides (sides, around, i, radii, n_light);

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
unmix_planes (BokehSurfaces dst, const Neighbourhood *in, int n, int n_light)
{
  const float *radii = in->radii[0], *jumps = in->jumps[0], *light = in->light[0];
  const gssize stride = in->mixture.light.stride;

  for (gssize i = 0; i < n; i += LANES) {
    Surface pixel = { .weight = splat (1), .radius = get (radii + i) };

    FOR_EACH_VECTOR (p, n_light)
      pixel.light[p] = saturate (get (light + p * stride + i));
    if (G_UNLIKELY (any (above (splat (1), get (jumps + i))))) {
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
  Neighbourhood around = { .mixture = *mixture };

  for (gssize k = 0; k < N_NEIGHBOURS; k++) {
    around.radii[k] = tap (&mixture->radii, 0, neighbours[k].dx, neighbours[k].dy);
    around.jumps[k] = tap (&mixture->jumps, 0, neighbours[k].dx, neighbours[k].dy);
    around.light[k] = tap (&mixture->light, 0, neighbours[k].dx, neighbours[k].dy);
  }
  FOR_LIGHT (dst.n_light, unmix_planes, dst, &around, n);
}

INLINE void
take_whole_planes (BokehSurfaces dst, BokehPlanes light, const float *radii, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Surface pixel = { .weight = splat (1), .radius = get (radii + i) };

    FOR_EACH_VECTOR (p, n_light)
      pixel.light[p] = get (light.first + p * light.stride + i);
    put_front (dst, i, &pixel, n_light);
    put_no_back (dst, i, n_light);
  }
}

static void
take_whole (BokehSurfaces dst, BokehPlanes light, const float *radii, int n)
{
  FOR_LIGHT (dst.n_light, take_whole_planes, dst, light, radii, n);
}

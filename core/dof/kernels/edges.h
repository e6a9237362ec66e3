/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the map says of an edge, and the colours of its two sides. */

#pragma once

#include "dof/kernels/coarse.h"

/* The edge at a vector of samples. */
typedef struct {
  Floats strength, front, back, around;
  Floats per_jump, place; /* The place is 1 at the front's radius, and 0 at the back's. */
  Reader cells;
} Edge;

INLINE Floats
get_fixed (const gint16 *src)
{
  typedef gint16 Fixed __attribute__ ((vector_size (2 * LANES), aligned (2), may_alias));

  return __builtin_convertvector(
             __builtin_convertvector(*(const Fixed *) (gconstpointer) src, Ints), Floats)
      * (1.0F / BOKEH_FIXED_UNIT);
}

/* A plateau that is far from the side is another thing's, and the side is too thin to have one. */
INLINE Floats
measure_overshoot (Floats distance, Floats span)
{
  return larger (distance, splat (0))
      * ramp (distance / span, BOKEH_NO_OVERSHOOT, BOKEH_MOST_OVERSHOOT);
}

static void
describe (BokehPlanes dst, const BokehRamps *ramps, int n)
{
  const BokehRamps in = *ramps;

  for (gssize i = 0; i < n; i += LANES) {
    Floats front = get_fixed (in.sides.front + i), back = get_fixed (in.sides.back + i),
           span = larger (back - front, splat (1e-3F));

    front += measure_overshoot (get_fixed (in.plateaus.front + i) - front, span);
    back -= measure_overshoot (back - get_fixed (in.plateaus.back + i), span);

    Floats own = (get_fixed (in.own.front + i) + get_fixed (in.own.back + i)) * 0.5F,
           range = larger (get_fixed (in.range + i), splat (1e-3F)),
           jump = larger (back - front, splat (1e-3F)), per_jump = 1 / jump;
    Floats tolerance =
        clamp (BOKEH_SIDE_TOLERANCE * in.unit * per_jump, splat (BOKEH_SIDE_SHARE), splat (0.3F));
    Floats share = saturate (((back - own) * per_jump - tolerance) / (1 - 2 * tolerance));
    /* Only the middle of a ramp tells its width, since its ends are flatter. */
    Floats width = 4 * share * (1 - share) * in.span * jump / range;
    Floats strength = ramp (jump * (1 / in.unit), BOKEH_JUMP, 1.5F * BOKEH_JUMP)
        * ramp (width, BOKEH_NARROWEST_SLOPE, BOKEH_WIDEST_EDGE);

    put (at (dst, BOKEH_CELL_EDGE, i), strength);
    put (at (dst, BOKEH_CELL_FRONT, i), strength * front);
    put (at (dst, BOKEH_CELL_BACK, i), strength * back);
    put (at (dst, BOKEH_CELL_SLOPE, i),
        strength * smaller (get_fixed (in.steepest + i) * per_jump, splat (1)));
    put (at (dst, BOKEH_CELL_LEVEL, i), ramp (range * (1 / in.unit), BOKEH_STEEP, BOKEH_STEEP / 2));
    put (at (dst, BOKEH_CELL_AROUND, i), strength * share);
  }
}

/* FALSE if no lane is on one. */
INLINE gboolean
read_edge (Edge *edge, const BokehCoarseRow *cells, gssize x, Floats radii)
{
  edge->cells = read_at (cells, x);
  edge->strength = read_plane (&edge->cells, BOKEH_CELL_EDGE);
  edge->strength = only (above (edge->strength, splat (BOKEH_LEAST_WEIGHT)), edge->strength);
  if (!any (above (edge->strength, splat (0))))
    return FALSE;

  Floats scale = 1 / larger (edge->strength, splat (BOKEH_LEAST_WEIGHT));
  edge->front = read_plane (&edge->cells, BOKEH_CELL_FRONT) * scale;
  edge->back = read_plane (&edge->cells, BOKEH_CELL_BACK) * scale;
  edge->around = read_plane (&edge->cells, BOKEH_CELL_AROUND);
  edge->per_jump = 1 / larger (edge->back - edge->front, splat (1e-3F));
  edge->place = saturate ((edge->back - radii) * edge->per_jump);
  return TRUE;
}

INLINE Floats
fourth_power (Floats x)
{
  return x * x * (x * x);
}

INLINE void
weigh_side_planes (BokehPlanes dst, const BokehMixture *rows, int n_rows, int n, int n_light)
{
  for (gssize x = rows->x; x < rows->x + n; x += LANES) {
    Floats sums[BOKEH_ESTIMATE_LIGHT + 2 * BOKEH_MAX_PLANES];

    FOR_EACH_VECTOR (p, BOKEH_ESTIMATE_LIGHT + 2 * n_light)
      sums[p] = splat (0);
    for (const BokehMixture *in = rows; in < rows + n_rows; in++) {
      Floats square = { 0 };
      Edge edge;

      if (!read_edge (&edge, &in->cells, x, get (in->radii + x)))
        continue;

      /* A network's map cuts into its subject more often than it goes beyond it, so the back is
       * taken from further off. */
      Floats front = edge.strength * fourth_power (edge.around * edge.around * edge.place),
             back = edge.strength * fourth_power (fourth_power (1 - edge.around) * (1 - edge.place))
          * mix (splat (BOKEH_RAMP_TRUST), splat (1), read_plane (&edge.cells, BOKEH_CELL_LEVEL));
      FOR_EACH_VECTOR (p, n_light) {
        Floats light = get (at (in->light, p, x));

        square += light * light;
        sums[BOKEH_ESTIMATE_LIGHT + p] += light * front;
        sums[BOKEH_ESTIMATE_LIGHT + n_light + p] += light * back;
      }
      sums[BOKEH_ESTIMATE_UNCERTAINTY] += front;
      sums[BOKEH_ESTIMATE_FRONT_VARIANCE] += square * front;
      sums[BOKEH_ESTIMATE_BACK_VARIANCE] += square * back;
      sums[BOKEH_ESTIMATE_BEHIND] += edge.back * back;
      sums[BOKEH_ESTIMATE_KNOWN] += back;
    }
    FOR_EACH_VECTOR (p, BOKEH_ESTIMATE_LIGHT + 2 * n_light)
      put (at (dst, p, x), sums[p] * (1 / (float) n_rows));
  }
}

static void
weigh_sides (BokehPlanes dst, const BokehMixture *rows, int n_rows, int n)
{
  FOR_LIGHT (rows->light.count, weigh_side_planes, dst, rows, n_rows, n);
}

static void
finish_estimate (BokehPlanes estimate, int n)
{
  const int n_light = (estimate.count - BOKEH_ESTIMATE_LIGHT) / 2;

  for (gssize i = 0; i < n; i += LANES) {
    const Floats scales[] = { 1
          / larger (get (at (estimate, BOKEH_ESTIMATE_UNCERTAINTY, i)), splat (TINY)),
      1 / larger (get (at (estimate, BOKEH_ESTIMATE_KNOWN, i)), splat (TINY)) };
    Floats brightness = splat (BOKEH_UNCERTAINTY_DARK), variances = { 0 };

    for (int side = 0; side < 2; side++) {
      float *squares = at (estimate, BOKEH_ESTIMATE_FRONT_VARIANCE + side, i);
      Floats square = { 0 }, noise = splat (BOKEH_PLAIN_VARIANCE * 1e-4F);

      for (int p = 0; p < n_light; p++) {
        float *sums = at (estimate, BOKEH_ESTIMATE_LIGHT + side * n_light + p, i);
        Floats mean = get (sums) * scales[side];

        put (sums, mean);
        square += mean * mean;
        if (p < count_colours (n_light)) {
          brightness += mean;
          noise += BOKEH_PLAIN_VARIANCE * mean * mean;
        }
      }

      Floats variance = larger (get (squares) * scales[side] - square, splat (0));
      variances += variance;
      put (squares, variance + noise);
    }
    put (at (estimate, BOKEH_ESTIMATE_UNCERTAINTY, i),
        BOKEH_UNCERTAINTY_VARIANCE * variances
            + BOKEH_UNCERTAINTY_BRIGHTNESS * brightness * brightness);
    put (at (estimate, BOKEH_ESTIMATE_BEHIND, i),
        get (at (estimate, BOKEH_ESTIMATE_BEHIND, i)) * scales[1]);
  }
}

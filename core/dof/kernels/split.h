/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a row of light to its surfaces: matted, boosted, and with what they hide. */

#pragma once

#include "dof/kernels/matting.h"

/* A steep function of a surface's brightness, as the gain is. */
INLINE Floats
claim_to_gain (const Surface *surface, int n_light)
{
  Floats peak = { 0 };

  FOR_EACH_VECTOR (p, count_colours (n_light))
    peak = larger (surface->light[p], peak);
  peak /= larger (surface->weight, splat (TINY));
  return surface->weight * fourth_power (peak * peak);
}

INLINE Floats
boosted_share (Floats radius)
{
  return ramp (magnitude (radius), BOKEH_SHARP_RADIUS, BOKEH_BOOSTED_RADIUS);
}

INLINE void
lift (Pair *pair, BokehPlanes plain, BokehPlanes boosted, gssize x, int n_light)
{
  Floats front = boosted_share (pair->front.radius), back = { 0 };

  if (pair->has_back) {
    Floats claim = claim_to_gain (&pair->back, n_light);

    back = claim / (claim + claim_to_gain (&pair->front, n_light) + TINY);
    front *= 1 - back;
    back *= boosted_share (pair->back.radius);
  }
  FOR_EACH_VECTOR (p, count_colours (n_light)) {
    Floats added = larger (get (at (boosted, p, x)) - get (at (plain, p, x)), splat (0));

    pair->front.light[p] += added * front;
    pair->back.light[p] += added * back;
  }
}

INLINE void
add_hidden (Pair *pair, const BokehMixture *in, gssize x, int n_light)
{
  Floats radius = pair->front.radius,
         hidden = pair->front.weight * ramp (-radius, BOKEH_SHARP_RADIUS, BOKEH_COVERING_RADIUS);

  if (!any (above (hidden, splat (0))))
    return;

  Reader estimate = read_at (&in->estimate, x);
  Floats distance = radius * in->reach.slope + in->reach.offset;
  Surface guess = { .weight = splat (1), .radius = read_plane (&estimate, BOKEH_ESTIMATE_BEHIND) };

  hidden *= ramp (guess.radius - radius, BOKEH_HIDING_GAP, 2 * BOKEH_HIDING_GAP)
      * ramp (read_plane (&estimate, BOKEH_ESTIMATE_KNOWN) * distance * distance * distance,
          BOKEH_LEAST_GUESS, 2 * BOKEH_LEAST_GUESS);
  if (!any (above (hidden, splat (0))))
    return;
  FOR_EACH_VECTOR (p, n_light)
    guess.light[p] = read_plane (&estimate, BOKEH_ESTIMATE_LIGHT + n_light + p);
  pair->back.radius *= pair->back.weight;
  add_share (&pair->back, &guess, hidden, n_light);
  finish_sum (&pair->back);
  pair->has_back = TRUE;
}

INLINE void
split_planes (
    BokehSurfaces dst, const BokehMixture *mixture, const BokehPlanes *boosted, int n, int n_light)
{
  const BokehMixture in = *mixture;

  for (gssize i = 0; i < n; i += LANES) {
    Pair pair = get_whole (&in, in.x + i, n_light);
    Edge edge;

    if (in.cells.above && read_edge (&edge, &in.cells, in.x + i, pair.front.radius))
      matte_edge (&pair, &in, &edge, in.x + i, n_light);
    if (boosted)
      lift (&pair, in.light, *boosted, in.x + i, n_light);
    if (in.estimate.above)
      add_hidden (&pair, &in, in.x + i, n_light);
    put_front (dst, i, &pair.front, n_light);
    if (pair.has_back)
      put_back (dst, i, &pair.back, n_light);
    else
      put_no_back (dst, i, n_light);
  }
}

static void
split (BokehSurfaces dst, const BokehMixture *mixture, const BokehPlanes *boosted, int n)
{
  const int n_light = MIN (dst.n_light, BOKEH_MAX_PLANES);

  if (mixture)
    FOR_LIGHT (n_light, split_planes, dst, mixture, boosted, n);
  for (gssize i = 0; !mixture && i < n; i += LANES) {
    put_front (dst, i, &(Surface){ .weight = splat (1) }, n_light);
    put_no_back (dst, i, n_light);
  }
}

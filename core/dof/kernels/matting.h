/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Matting: splits a sample on a depth edge into a foreground and a background surface, so that none
 * has a radius between the two. docs/model.md has the formula for alpha. */

#pragma once

#include "dof/kernels/edges.h"

/* The two surfaces of a vector of samples. */
typedef struct {
  Surface front, back;
  gboolean has_back; /* If this is FALSE, no lane has a back surface. */
  /* It says how far the map decided alpha, and not the picture. */
  Floats uncertainty;
  /* It says how far what seems to be background may be the rim of a blurred foreground. */
  Floats suspect;
} Pair;

/* What the map alone says of alpha. */
typedef struct {
  Floats share; /* This is the map's own alpha. */
  /* The colours may move alpha only between these bounds. */
  Floats least, most;
  /* It says how far a blurred foreground takes all that is uncertain. */
  Floats grows;
  /* It says how far the sample's own radius is already that of its side. */
  Floats settled;
} Prior;

INLINE Prior
alpha_from_map (const BokehMixture *in, const Edge *edge, gssize x)
{
  Reader reader = read_at (&in->even, x);
  Floats radius = read_plane (&reader, 0), even = saturate ((edge->back - radius) * edge->per_jump),
         slope = read_plane (&edge->cells, BOKEH_CELL_SLOPE)
      / larger (edge->strength, splat (BOKEH_LEAST_WEIGHT)),
         hard = ramp (slope, BOKEH_SOFT_SLOPE, BOKEH_HARD_SLOPE),
         nearer = -edge->front - magnitude (edge->back);
  Prior prior = {
    .share = saturate (
        0.5F + (even - 0.5F) / clamp (slope * in->outline_width, splat (0.05F), splat (1))),
    .least = ramp (edge->around, 0.9F, 0.96F),
    .most = ramp (edge->around, 0.002F, 0.02F),
    .grows = in->is_coarse ? ramp (nearer, 0.5F, 2) : ramp (nearer, 1, 4) * (1 - hard),
    .settled = read_plane (&edge->cells, BOKEH_CELL_LEVEL)
  };

  prior.share =
      mix (prior.share, larger (prior.share, ramp (edge->around, 0.01F, 0.05F)), prior.grows);
  prior.most = larger (prior.most, prior.grows);
  if (in->is_halved)
    return prior;

  const float near = BOKEH_SIDE_TOLERANCE * in->unit;
  Floats pure = larger (ramp (even, 0.85F, 0.93F),
             share_of (in->purity, even) * ramp (edge->place, 0.98F, 0.995F)),
         least = larger (pure, ramp (radius - edge->front, 1.5F * near, near)),
         most = smaller (ramp (even, 0.01F, 0.05F), ramp (edge->back - radius, near, 1.5F * near));
  prior.least = mix (prior.least, least, hard);
  prior.most = mix (prior.most, most, hard);
  prior.settled = larger (prior.settled, hard * larger (least, 1 - most));
  return prior;
}

/* The sample's place between the sides' colours, unless those are alike or textured. */
INLINE Floats
alpha_from_colours (Pair *whole, const Pair *means, const Reader *estimate, const Edge *edge,
    const Prior *prior, int n_light)
{
  Floats contrast = { 0 }, along = { 0 };

  FOR_EACH_VECTOR (p, n_light) {
    Floats step = means->front.light[p] - means->back.light[p];

    contrast += step * step;
    along += (whole->front.light[p] - means->back.light[p]) * step;
  }

  /* Away from the map's edge, a speck of a textured background may well look like the front. */
  Floats uncertainty = read_plane (estimate, BOKEH_ESTIMATE_UNCERTAINTY)
      + read_plane (estimate, BOKEH_ESTIMATE_BACK_VARIANCE) * BOKEH_STRAY_UNCERTAINTY
          * ramp (edge->place, 0.55F, 0.25F) * (1 - prior->grows);
  uncertainty *= uncertainty;

  Floats scale = 1 / larger (contrast * contrast + uncertainty, splat (TINY)),
         share = (along * contrast + uncertainty * prior->share) * scale;
  whole->uncertainty = saturate (uncertainty * scale * BOKEH_WARINESS);
  return ramp (share, BOKEH_PURE_SHARE, 1 - BOKEH_PURE_SHARE);
}

/* What the two means leave of the light goes to each side by its share and its variance. */
INLINE void
split_light (Pair *pair, const Pair *means, const Reader *estimate, Floats share, int n_light)
{
  Floats rest = 1 - share,
         front_takes = share * share * read_plane (estimate, BOKEH_ESTIMATE_FRONT_VARIANCE),
         back_takes = rest * rest * read_plane (estimate, BOKEH_ESTIMATE_BACK_VARIANCE),
         takes = front_takes / larger (front_takes + back_takes, splat (TINY));

  FOR_EACH_VECTOR (p, n_light) {
    Floats light = pair->front.light[p], white = larger (light, splat (1)),
           front = means->front.light[p] * share;

    front += (light - front - means->back.light[p] * rest) * takes;
    pair->front.light[p] =
        clamp (front, larger (light - rest * white, splat (0)), smaller (light, share * white));
    pair->back.light[p] = light - pair->front.light[p];
  }
  pair->front.weight = share;
  pair->back.weight = rest;
  pair->has_back = TRUE;
}

INLINE void
matte_edge (Pair *pair, const BokehMixture *in, const Edge *edge, gssize x, int n_light)
{
  Prior prior = alpha_from_map (in, edge, x);
  Floats own = pair->front.radius, share = prior.least;
  Mask is_on = above (edge->strength, splat (0));
  Floats settled = only (above (edge->place, splat (0.5F)), prior.settled),
         front = mix (own, edge->front, edge->strength * (1 - settled)),
         back = mix (own, edge->back, edge->strength * (1 - (prior.settled - settled)));

  pair->back.radius = back;
  pair->suspect = edge->strength * prior.grows * ramp (edge->around, 0.02F, 0.12F);
  if (any (is_on & above (prior.most + prior.least, splat (0)) & above (splat (1), prior.least))) {
    Reader estimate = read_at (&in->estimate, x);
    Pair means = { 0 };

    FOR_EACH_VECTOR (p, n_light) {
      means.front.light[p] = read_plane (&estimate, BOKEH_ESTIMATE_LIGHT + p);
      means.back.light[p] = read_plane (&estimate, BOKEH_ESTIMATE_LIGHT + n_light + p);
    }
    share = larger (prior.least,
        smaller (prior.most, alpha_from_colours (pair, &means, &estimate, edge, &prior, n_light)));

    /* A sample that is all back has it in front, where it costs less. */
    Mask is_mixed = is_on & above (share, splat (0)) & above (splat (1), share);
    if (any (is_mixed))
      split_light (pair, &means, &estimate, choose (is_mixed, share, splat (1)), n_light);
  }
  pair->front.radius = choose (above (share, splat (0)), front, back);
}

INLINE Pair
get_whole (const BokehMixture *in, gssize x, int n_light)
{
  Pair pair = { .front = { .weight = splat (1), .radius = get (in->radii + x) } };

  FOR_EACH_VECTOR (p, n_light)
    pair.front.light[p] = get (at (in->light, p, x));
  return pair;
}

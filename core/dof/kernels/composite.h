/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What lies between the far slices and the near ones: a backing, and the sharp pixels. */

#pragma once

#include "dof/kernels/matting.h"

INLINE void
lay_over (Surface *stack, const Surface *surface, Floats cover, int n_light)
{
  Floats scale = cover / larger (surface->weight, splat (TINY));

  FOR_EACH_VECTOR (p, n_light)
    stack->light[p] = surface->light[p] * scale + stack->light[p] * (1 - cover);
  stack->weight = cover + stack->weight * (1 - cover);
}

/* Where a radius leaves the focus, what shows beside the sharp share must be the surface itself,
 * and not a far slice that goes on under it. Only at its outline may it be something else. */
INLINE void
lay_backing (
    Surface *stack, const Surface *front, const Surface *behind, BokehRamp fades, int n_light)
{
  Floats own = front->weight * (1 + BOKEH_LEAST_WEIGHT - share_of (fades, -front->radius)),
         seen = clamp (1 - front->weight, splat (0), behind->weight),
         is_rear = ramp (behind->weight, 0, BOKEH_REAR_WEIGHT),
         outline = mix (splat (BOKEH_REAR_WEIGHT), splat (BOKEH_OUTLINE_WEIGHT),
             ramp (magnitude (front->radius), BOKEH_SHARP_RADIUS / 4, BOKEH_SHARP_RADIUS));

  lay_over (stack, behind, is_rear * (1 - share_of (fades, behind->radius)), n_light);
  lay_over (stack, front,
      mix (
          saturate (1.5F - 1.5F * behind->weight / outline) * (1 - share_of (fades, front->radius)),
          own / (own + seen + BOKEH_BACKING_LEAK * (behind->weight - seen) + TINY),
          ramp (-front->radius, BOKEH_SHARP_RADIUS, BOKEH_BACKED_RADIUS)),
      n_light);
}

INLINE void
back_planes (
    BokehPlanes dst, BokehSurfaces src, const BokehRamp *fades, float least, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Mask lacks = above (splat (least), get (at (dst, n_light, i)));

    if (!any (fades ? lacks | above (splat (1), share_of (*fades, get_radius (src, i, n_light)))
                    : lacks))
      continue;

    Surface stack = get_layer (dst, i, n_light), front = get_front (src, i, n_light),
            behind = get_back (src, i, n_light);
    if (fades)
      lay_backing (&stack, &front, &behind, *fades, n_light);

    Floats lack = larger (least - stack.weight, splat (0))
        / larger (front.weight + behind.weight, splat (TINY));
    add_share (&stack, &front, lack, n_light);
    add_share (&stack, &behind, lack, n_light);
    put_layer (dst, i, &stack, n_light);
  }
}

static void
back (BokehPlanes dst, BokehSurfaces src, const BokehRamp *fades, float least, int n)
{
  FOR_LIGHT (src.n_light, back_planes, dst, src, fades, least, n);
}

INLINE void
flatten_planes (BokehPlanes dst, BokehPlanes near, BokehPlanes far, float least, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Surface top = get_layer (near, i, n_light), bottom = get_layer (far, i, n_light);
    Floats through = (1 - top.weight) / larger (bottom.weight, splat (least));

    FOR_EACH_VECTOR (p, n_light)
      put (at (dst, p, i), top.light[p] + bottom.light[p] * through);
  }
}

static void
flatten (BokehPlanes dst, BokehPlanes near, BokehPlanes far, float least, int n)
{
  FOR_LIGHT (dst.count, flatten_planes, dst, near, far, least, n);
}

/* Near slices are laid over a surface's sharp share, so it must cover as much as all of it did. */
INLINE Floats
sharp_share (Floats radius, const BokehSetting *setting)
{
  Floats share = 1 - share_of (setting->fades, magnitude (radius));

  return setting->occludes
      ? share / (1 - share_of (setting->fades, -radius) * (1 - BOKEH_SHARP_FADE))
      : share;
}

/* In uncertainty, a small part of a pixel is a poor sample of its surface, and the flat light a
 * better.
 */
INLINE Surface
take_sharp (const Pair *pair, const BokehSetting *setting, Floats most, int n_light)
{
  Surface sharp = { 0 };

  add_share (&sharp, &pair->front,
      sharp_share (pair->front.radius, setting) * (1 - pair->uncertainty * pair->back.weight)
          * most,
      n_light);
  if (pair->has_back)
    add_share (&sharp, &pair->back,
        sharp_share (pair->back.radius, setting) * (1 - pair->uncertainty * pair->front.weight)
            * most,
        n_light);
  return sharp;
}

/* Gives the light, and as its weight the share of it that is sharp. `open` gets the share that the
 * near field does not cover. */
INLINE Surface
compose (const Surface *sharp, const BokehSetting *setting, Floats *open, gssize x, int n_light)
{
  Surface near = { 0 }, result;

  if (setting->near.above) {
    Reader reader = read_at (&setting->near, x);

    FOR_EACH_VECTOR (p, n_light)
      near.light[p] = read_plane (&reader, p);
    near.weight = read_plane (&reader, n_light);
  }

  Floats through =
      setting->occludes ? 1 - near.weight : 1 / larger (near.weight + sharp->weight, splat (TINY));

  FOR_EACH_VECTOR (p, n_light)
    result.light[p] = sharp->light[p] * through
        + (setting->occludes ? mix (get (at (setting->flat, p, x)), near.light[p], sharp->weight)
                             : near.light[p] * through);
  result.weight = sharp->weight * through;
  *open = through;
  return result;
}

/* Chroma that is coded again differs a little, so bytes give way gradually. */
INLINE Floats
kept_share (const Surface *result, BokehPlanes original, gssize x, int n_light)
{
  Floats change = { 0 }, brightness = splat (BOKEH_KEPT_DARK);

  FOR_EACH_VECTOR (p, n_light) {
    Floats light = get (at (original, p, x));

    change += magnitude (result->light[p] - light);
    brightness += p < count_colours (n_light) ? magnitude (light) : splat (0);
  }
  return ramp (result->weight, 0.9F, 0.999F)
      * ramp (change / brightness, BOKEH_KEPT_CHANGE, BOKEH_KEPT_CHANGE / 100);
}

/* Adds what one surface of a pixel says of the frame's detail there. */
INLINE void
add_detail (Floats shares[BOKEH_N_SHARES], const Surface *surface, BokehRamp detail, Floats open)
{
  Floats left = share_of (detail, magnitude (surface->radius)) * open;

  shares[BOKEH_SHARE_DETAIL] += left * surface->weight;
  shares[BOKEH_SHARE_MOST_DETAIL] = larger (
      shares[BOKEH_SHARE_MOST_DETAIL], left * ramp (surface->weight, 0, BOKEH_DETAIL_WEIGHT));
}

INLINE void
insert_planes (
    BokehPlanes dst, const BokehMixture *mixture, const BokehSetting *around, int n, int n_light)
{
  const BokehMixture in = *mixture;
  const BokehSetting setting = *around;

  for (gssize x = in.x; x < in.x + n; x += LANES) {
    Pair pair = get_whole (&in, x, n_light);
    Floats least_coc = magnitude (pair.front.radius), shares[BOKEH_N_SHARES] = { 0 };
    Edge edge = { 0 };
    gboolean is_edge = in.cells.above && read_edge (&edge, &in.cells, x, pair.front.radius);

    if (is_edge)
      least_coc = smaller (least_coc, smaller (magnitude (edge.front), magnitude (edge.back)));

    /* A weak edge moves radii only part of the way, which must not make them sharp by accident. */
    Mask is_low_coc = above (splat (1), share_of (setting.fades, least_coc));
    if (setting.detail)
      is_low_coc |= above (share_of (*setting.detail, least_coc), splat (0));
    if (any (is_low_coc)) {
      if (is_edge)
        matte_edge (&pair, &in, &edge, x, n_light);

      Floats most = only (is_low_coc, 1 - pair.suspect), open;
      Surface sharp = take_sharp (&pair, &setting, most, n_light),
              result = compose (&sharp, &setting, &open, x, n_light);
      FOR_EACH_VECTOR (p, n_light)
        put (at (dst, p, x), result.light[p]);
      shares[BOKEH_SHARE_KEPT] = kept_share (&result, in.light, x, n_light);
      shares[BOKEH_SHARE_SHARP] = result.weight;
      shares[BOKEH_SHARE_FINE] = ramp (result.weight, 0, BOKEH_FINE_WEIGHT);
      if (setting.detail) {
        add_detail (shares, &pair.front, *setting.detail, open * most);
        add_detail (shares, &pair.back, *setting.detail, open * most);
      }
    } else {
      /* Chroma mixes these pixels with their neighbours. */
      FOR_EACH_VECTOR (p, n_light)
        put (at (dst, p, x), get (at (setting.flat, p, x)));
    }
    FOR_EACH_VECTOR (i, BOKEH_N_SHARES) {
      if (i < BOKEH_N_FULL_SIZE_SHARES || setting.detail)
        put (at (dst, n_light + i, x), shares[i]);
    }
  }
}

static void
insert (BokehPlanes dst, const BokehMixture *mixture, const BokehSetting *setting, int n)
{
  FOR_LIGHT (mixture->light.count, insert_planes, dst, mixture, setting, n);
}

/* Under the near field, what counts is the surface that it hides. */
static void
find_seen_radii (float *dst, BokehSurfaces src, BokehRamp fades, int n)
{
  const int n_light = MIN (src.n_light, BOKEH_MAX_PLANES);

  for (gssize i = 0; i < n; i += LANES) {
    Floats radius = magnitude (get_radius (src, i, n_light));

    if (has_back (src, i, n_light)) {
      Floats front = get_weight (src, i, n_light) * share_of (fades, get_radius (src, i, n_light)),
             back = get_weight (bokeh_backs_of (src), i, n_light),
             behind = only (above (back, splat (0)), get_radius (bokeh_backs_of (src), i, n_light));

      radius = mix (radius, magnitude (behind), back / (front + back + BOKEH_REAR_WEIGHT));
    }
    put (dst + i, radius);
  }
}

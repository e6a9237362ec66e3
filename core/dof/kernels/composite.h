/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Step 7 of the model: the sharp surfaces, and their place between the far and near slices. */

#pragma once

#include "dof/kernels/surface.h"

/* Rounding may leave this much off a whole weight. */
#define WHOLE (1 - 1e-5F)

/* A near surface lies on itself until its own slice is opaque, or a slope would show a gap. */
INLINE Floats
sharp_share (Floats radius, BokehRamp fades, gboolean is_covered)
{
  Floats faded = share_of (fades, magnitude (radius));

  return 1 - (is_covered ? choose (above (splat (0), radius), faded * faded, faded) : faded);
}

INLINE gboolean
has_sharp (BokehSurfaces src, gssize first, gssize end, BokehRamp fades, int n_light)
{
  BokehSurfaces back = bokeh_backs_of (src);
  Floats least = splat (G_MAXFLOAT), backs = { 0 };

  for (gssize i = first; i < end; i += LANES) {
    least = smaller (least, magnitude (get_radius (src, i, n_light)));
    backs += get_weight (back, i, n_light);
  }
  for (gssize i = first; any (above (backs, splat (0))) && i < end; i += LANES)
    least = choose (above (get_weight (back, i, n_light), splat (0)),
        smaller (least, magnitude (get_radius (back, i, n_light))), least);
  return any (above (splat (1), share_of (fades, least)));
}

INLINE void
take_sharp_planes (BokehPlanes dst, BokehBlocks *blocks, BokehSurfaces src, BokehRamp fades,
    gboolean is_covered, int n, int n_light)
{
  for (int first = 0; first < n; first += BOKEH_BLOCK) {
    int end = MIN (first + BOKEH_BLOCK, n);

    if (!has_sharp (src, first, end, fades, n_light))
      continue;
    bokeh_blocks_add_run (blocks, (BokehRun){ first, 1 });
    for (gssize i = first; i < end; i += LANES) {
      Surface front = get_front (src, i, n_light), sharp = { 0 };

      add_share (&sharp, &front, sharp_share (front.radius, fades, is_covered), n_light);
      if (has_back (src, i, n_light)) {
        Surface back = get_back (src, i, n_light);

        add_share (&sharp, &back, sharp_share (back.radius, fades, is_covered), n_light);
      }
      put_layer (dst, i, &sharp, n_light);
    }
  }
}

static void
take_sharp (BokehPlanes dst, BokehBlocks *blocks, BokehSurfaces src, BokehRamp fades,
    gboolean is_covered, int n)
{
  FOR_LIGHT (src.n_light, take_sharp_planes, dst, blocks, src, fades, is_covered, n);
}

INLINE void
underlay_planes (BokehPlanes dst, BokehSurfaces src, BokehRamp far, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats front_cover = 1 - share_of (far, get_radius (src, i, n_light)), back_cover = { 0 };
    Surface layer = { 0 };

    if (!any (above (front_cover, splat (0))))
      continue;
    if (has_back (src, i, n_light)) {
      Surface back = get_back (src, i, n_light);
      Floats is_rear = ramp (back.weight, 0, BOKEH_REAR_WEIGHT);

      front_cover *= 1 - is_rear;
      back_cover = is_rear * (1 - share_of (far, back.radius));
      add_share (&layer, &back, back_cover / larger (back.weight, splat (TINY)), n_light);
    }

    Surface front = get_front (src, i, n_light), under = get_layer (dst, i, n_light);
    add_share (&layer, &front, front_cover / larger (front.weight, splat (TINY)), n_light);
    add_share (&layer, &under, 1 - layer.weight, n_light);
    put_layer (dst, i, &layer, n_light);
  }
}

static void
underlay (BokehPlanes dst, BokehSurfaces src, BokehRamp far, int n)
{
  FOR_LIGHT (src.n_light, underlay_planes, dst, src, far, n);
}

INLINE void
flatten_planes (
    BokehPlanes dst, BokehPlanes near, BokehPlanes far, BokehSurfaces own, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Surface top = get_layer (near, i, n_light), bottom = get_layer (far, i, n_light);
    Floats lack = larger (BOKEH_ENOUGH_COVER - bottom.weight, splat (0));

    if (any (above (lack, splat (0)))) {
      Surface front = get_front (own, i, n_light), back = get_back (own, i, n_light);

      lack /= larger (front.weight + back.weight, splat (TINY));
      add_share (&bottom, &front, lack, n_light);
      add_share (&bottom, &back, lack, n_light);
    }

    Floats through = (1 - top.weight) / larger (bottom.weight, splat (BOKEH_ENOUGH_COVER));
    FOR_EACH_VECTOR (p, n_light)
      put (dst.first + p * dst.stride + i, top.light[p] + bottom.light[p] * through);
  }
}

static void
flatten (BokehPlanes dst, BokehPlanes near, BokehPlanes far, BokehSurfaces own, int n)
{
  FOR_LIGHT (own.n_light, flatten_planes, dst, near, far, own, n);
}

INLINE void
insert_planes (
    BokehPlanes dst, float *kept, BokehPlanes sharps, BokehPlanes near, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Surface sharp = get_layer (sharps, i, n_light), top = get_layer (near, i, n_light);

    FOR_EACH_VECTOR (p, n_light) {
      float *result = dst.first + p * dst.stride + i;

      put (result,
          get (result) * (1 - sharp.weight) + top.light[p] * sharp.weight
              + sharp.light[p] * (1 - top.weight));
    }
    put (kept + i,
        only (above (sharp.weight, splat (WHOLE)) & above (splat (BOKEH_NO_COVER), top.weight),
            splat (1)));
  }
}

static void
insert (BokehPlanes dst, float *kept, BokehPlanes sharp, BokehPlanes near, int n)
{
  FOR_LIGHT (dst.count, insert_planes, dst, kept, sharp, near, n);
}

INLINE void
add_sharp_planes (BokehPlanes dst, float *kept, BokehPlanes sharps, int n, int n_light)
{
  for (gssize i = 0; i < n; i += LANES) {
    Surface sharp = get_layer (sharps, i, n_light);
    Floats arrived = get (kept + i), scale = 1 / larger (arrived + sharp.weight, splat (TINY));

    FOR_EACH_VECTOR (p, n_light) {
      float *result = dst.first + p * dst.stride + i;

      put (result, (get (result) + sharp.light[p]) * scale);
    }
    put (kept + i,
        only (above (sharp.weight, splat (WHOLE)) & above (splat (BOKEH_NO_COVER), arrived),
            splat (1)));
  }
}

static void
add_sharp (BokehPlanes dst, float *kept, BokehPlanes sharp, int n)
{
  FOR_LIGHT (dst.count, add_sharp_planes, dst, kept, sharp, n);
}

static void
find_clear (float *clear, BokehPlanes flat, BokehPlanes near, int n)
{
  for (gssize i = 0; i < n; i += LANES) {
    Floats veil = { 0 }, light = splat (BOKEH_DETAIL_DARK);

    for (int p = 0; p < count_colours (flat.count); p++) {
      veil += get (near.first + p * near.stride + i);
      light += magnitude (get (flat.first + p * flat.stride + i));
    }
    put (clear + i,
        1
            - ramp (get (near.first + flat.count * near.stride + i) + veil / light, BOKEH_NO_COVER,
                BOKEH_DETAIL_VEIL));
  }
}

static void
keep_detail (float *radii, const float *clear, int n)
{
  for (gssize i = 0; i < n; i += LANES)
    put (radii + i,
        get (clear + i)
            * (1 - ramp (magnitude (get (radii + i)), BOKEH_SHARP_RADIUS, BOKEH_DETAIL_RADIUS)));
}

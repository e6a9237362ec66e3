/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A vector of surfaces. */

#pragma once

#include "dof/kernels.h"
#include "simd/wide/ramps.h"

/* Calls `function` with the planes of light last: as a constant for colour, so its loops unroll. */
#define FOR_LIGHT(n_light, function, ...)                                                          \
  ((n_light) == 3 ? function (__VA_ARGS__, 3)                                                      \
                  : function (__VA_ARGS__, MIN (n_light, BOKEH_MAX_PLANES)))

typedef struct {
  Floats light[BOKEH_MAX_PLANES], weight, radius;
} Surface;

/* Of so many planes of light, those that are not alpha. */
INLINE int
count_colours (int n_light)
{
  return n_light > 2 ? 3 : 1;
}

/* With `n_light` as a constant. */
INLINE float *
place_of (BokehSurfaces row, gssize i, gssize plane, int n_light)
{
  row.n_light = n_light;
  return bokeh_surface_at (row, i, plane);
}

INLINE Floats
get_weight (BokehSurfaces row, gssize i, int n_light)
{
  return get (place_of (row, i, n_light, n_light));
}

INLINE Floats
get_radius (BokehSurfaces row, gssize i, int n_light)
{
  return get (place_of (row, i, n_light + 1, n_light));
}

INLINE gboolean
has_back (BokehSurfaces row, gssize i, int n_light)
{
  return any (above (get_weight (bokeh_backs_of (row), i, n_light), splat (0)));
}

INLINE Surface
get_front (BokehSurfaces row, gssize i, int n_light)
{
  Surface front = { .weight = get_weight (row, i, n_light),
    .radius = get_radius (row, i, n_light) };

  FOR_EACH_VECTOR (p, n_light)
    front.light[p] = get (place_of (row, i, p, n_light));
  return front;
}

INLINE Surface
get_back (BokehSurfaces row, gssize i, int n_light)
{
  return has_back (row, i, n_light) ? get_front (bokeh_backs_of (row), i, n_light) : (Surface){ 0 };
}

INLINE void
put_front (BokehSurfaces row, gssize i, const Surface *surface, int n_light)
{
  FOR_EACH_VECTOR (p, n_light)
    put (place_of (row, i, p, n_light), surface->light[p]);
  put (place_of (row, i, n_light, n_light), surface->weight);
  put (place_of (row, i, n_light + 1, n_light), surface->radius);
}

INLINE void
put_back (BokehSurfaces row, gssize i, const Surface *surface, int n_light)
{
  put_front (bokeh_backs_of (row), i, surface, n_light);
}

INLINE void
put_no_back (BokehSurfaces row, gssize i, int n_light)
{
  put (place_of (bokeh_backs_of (row), i, n_light, n_light), splat (0));
}

/* In a sum, the radius is times the weight too. */
INLINE void
add_share (Surface *sum, const Surface *surface, Floats share, int n_light)
{
  FOR_EACH_VECTOR (p, n_light)
    sum->light[p] += surface->light[p] * share;
  sum->weight += surface->weight * share;
  sum->radius += surface->radius * (surface->weight * share);
}

INLINE void
finish_sum (Surface *sum)
{
  sum->radius /= larger (sum->weight, splat (TINY));
}

/* The light and weight of a sum. */
INLINE void
put_layer (BokehPlanes row, gssize i, const Surface *sum, int n_light)
{
  FOR_EACH_VECTOR (p, n_light)
    put (row.first + p * row.stride + i, sum->light[p]);
  put (row.first + n_light * row.stride + i, sum->weight);
}

INLINE Surface
get_layer (BokehPlanes row, gssize i, int n_light)
{
  Surface layer = { .weight = get (row.first + n_light * row.stride + i) };

  FOR_EACH_VECTOR (p, n_light)
    layer.light[p] = get (row.first + p * row.stride + i);
  return layer;
}

/* A layer, with a radius in one more plane. */
INLINE void
put_planar (BokehPlanes row, gssize i, const Surface *surface, int n_light)
{
  put_layer (row, i, surface, n_light);
  put (row.first + (n_light + 1) * row.stride + i, surface->radius);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A vector of surfaces. */

#pragma once

#include "dof/kernels.h"
#include "simd/wide/floats.h"

/* Less than any weight that matters, and safe to divide by. */
#define TINY 1e-30F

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

INLINE Floats
share_of (BokehRamp share, Floats radii)
{
  return saturate (radii * share.slope + share.offset);
}

INLINE Floats
ramp (Floats x, float from, float to)
{
  return saturate (x * (1 / (to - from)) - from / (to - from));
}

INLINE BokehSurfaces
back_of (BokehSurfaces row, int n_light)
{
  row.first += (n_light + 2) * row.stride;
  return row;
}

INLINE Floats
get_weight (BokehSurfaces row, gssize i, int n_light)
{
  return get (row.first + n_light * row.stride + i);
}

INLINE Floats
get_radius (BokehSurfaces row, gssize i, int n_light)
{
  return get (row.first + (n_light + 1) * row.stride + i);
}

INLINE gboolean
has_back (BokehSurfaces row, gssize i, int n_light)
{
  return any (above (get_weight (back_of (row, n_light), i, n_light), splat (0)));
}

INLINE Surface
get_front (BokehSurfaces row, gssize i, int n_light)
{
  Surface front = { .weight = get_weight (row, i, n_light),
    .radius = get_radius (row, i, n_light) };

  FOR_EACH_VECTOR (p, n_light)
    front.light[p] = get (row.first + p * row.stride + i);
  return front;
}

/* Puts zeros in place of what is undefined. */
INLINE Surface
defined (Surface back, int n_light)
{
  Mask is_there = above (back.weight, splat (0));

  FOR_EACH_VECTOR (p, n_light)
    back.light[p] = only (is_there, back.light[p]);
  back.radius = only (is_there, back.radius);
  return back;
}

INLINE Surface
get_back (BokehSurfaces row, gssize i, int n_light)
{
  return defined (get_front (back_of (row, n_light), i, n_light), n_light);
}

INLINE void
put_front (BokehSurfaces row, gssize i, const Surface *surface, int n_light)
{
  FOR_EACH_VECTOR (p, n_light)
    put (row.first + p * row.stride + i, surface->light[p]);
  put (row.first + n_light * row.stride + i, surface->weight);
  put (row.first + (n_light + 1) * row.stride + i, surface->radius);
}

INLINE void
put_back (BokehSurfaces row, gssize i, const Surface *surface, int n_light)
{
  put_front (back_of (row, n_light), i, surface, n_light);
}

INLINE void
put_no_back (BokehSurfaces row, gssize i, int n_light)
{
  put (back_of (row, n_light).first + n_light * row.stride + i, splat (0));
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

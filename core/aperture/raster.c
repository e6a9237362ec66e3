/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "aperture/raster.h"

#include <math.h>

gboolean
bokeh_raster_init (BokehRaster *raster, BokehArena *arena, double extent_x, double extent_y)
{
  raster->reach_x = MAX ((int) ceil (extent_x - 0.5), 0);
  raster->reach_y = MAX ((int) ceil (extent_y - 0.5), 0);
  raster->weights = bokeh_arena_new (arena, double, bokeh_raster_size (raster));
  return raster->weights != NULL;
}

/* The piece of an edge within one column shades all that lies below it. Each cell gets the change
 * from the cell above. */
static void
add_piece (BokehRaster *raster, int dx, double width, double top, double bottom)
{
  int first = CLAMP ((int) floor (top + 0.5), -raster->reach_y, raster->reach_y);
  int last = CLAMP ((int) floor (bottom + 0.5), first, raster->reach_y);

  for (int dy = first; dy <= last; dy++) {
    double enters = dy == first ? top : dy - 0.5, leaves = dy == last ? bottom : dy + 0.5;
    double share = first == last ? width : width * (leaves - enters) / (bottom - top);
    double below = dy + 0.5 - (enters + leaves) / 2;

    *bokeh_raster_at (raster, dx, dy) += share * below;
    if (dy < raster->reach_y)
      *bokeh_raster_at (raster, dx, dy + 1) += share * (1 - below);
  }
}

void
bokeh_raster_add_edge (BokehRaster *raster, BokehPoint from, BokehPoint to)
{
  BokehPoint left = from.x < to.x ? from : to, right = from.x < to.x ? to : from;
  int first = MAX ((int) floor (left.x + 0.5), -raster->reach_x);
  int last = MIN ((int) floor (right.x + 0.5), raster->reach_x);

  for (int dx = first; dx <= last; dx++) {
    double start = MAX (left.x, dx - 0.5), end = MIN (right.x, dx + 0.5);

    if (end <= start)
      continue;
    double slope = (right.y - left.y) / (right.x - left.x);
    double a = left.y + (start - left.x) * slope, b = left.y + (end - left.x) * slope;
    add_piece (raster, dx, from.x < to.x ? end - start : start - end, MIN (a, b), MAX (a, b));
  }
}

void
bokeh_raster_fill (BokehRaster *raster)
{
  gsize width = 2 * raster->reach_x + 1, size = bokeh_raster_size (raster);

  for (gsize i = width; i < size; i++)
    raster->weights[i] += raster->weights[i - width];
}

void
bokeh_raster_normalise (BokehRaster *raster)
{
  gsize size = bokeh_raster_size (raster);
  double largest = G_MINDOUBLE, total = 0;

  /* In two steps, so that no sum overflows. */
  for (gsize i = 0; i < size; i++)
    largest = MAX (largest, fabs (raster->weights[i]));
  for (gsize i = 0; i < size; i++)
    total += raster->weights[i] /= largest;

  for (gsize i = 0; i < size; i++)
    raster->weights[i] = total > 0.5 ? raster->weights[i] / total : i == size / 2;
}

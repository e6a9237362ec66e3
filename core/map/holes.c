/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/holes.h"

#include <math.h>

/* Gives each run of holes along a line the farther of its two ends, unless it has a farther one.
 * A filled hole holds minus its value, so that it still counts as a hole for the other direction.
 */
static void
fill_line (float *line, gssize step, int count, float farthest, gboolean only_filled)
{
  for (int start = 0, end; start < count; start = end + 1) {
    for (end = start; end < count && line[end * step] < 0;)
      end++;

    float before = start > 0 ? line[(start - 1) * step] : INFINITY,
          after = end < count ? line[end * step] : INFINITY;
    /* A wide hole that is open to the side is the room beyond the camera's range. */
    if ((start == 0) != (end == count) && end - start > count / 6)
      before = farthest;
    for (int i = start; i < end; i++) {
      if (!only_filled || line[i * step] != BOKEH_HOLE)
        line[i * step] = MAX (line[i * step], -MIN (before, after));
    }
  }
}

/* A camera's holes are mostly the shadows of near things, so they belong to what is behind.
 * Rows with no reading wait for the second round: a column alone could bring a near thing up. */
void
bokeh_holes_fill (const BokehPlane *plane)
{
  float farthest = G_MAXFLOAT;

  for (int y = 0; y < plane->height; y++) {
    for (int x = 0; x < plane->width; x++)
      farthest = MIN (farthest, fabsf (bokeh_plane_row (plane, y)[x]));
  }

  for (int round = 0; round < 2; round++) {
    gboolean some_left = FALSE;

    for (int y = 0; y < plane->height; y++)
      fill_line (bokeh_plane_row (plane, y), 1, plane->width, farthest, FALSE);
    for (int x = 0; x < plane->width; x++)
      fill_line (plane->samples + x, plane->stride, plane->height, farthest, round == 0);

    for (int y = 0; y < plane->height; y++) {
      float *row = bokeh_plane_row (plane, y);

      for (int x = 0; x < plane->width; x++) {
        some_left |= row[x] == BOKEH_HOLE;
        row[x] = row[x] != BOKEH_HOLE ? fabsf (row[x]) : round > 0 ? 0 : BOKEH_HOLE;
      }
    }
    if (!some_left)
      return;
  }
}

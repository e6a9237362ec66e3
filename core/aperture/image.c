/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The picture is kept as a summed-area table, so drawing it costs the same whatever its size.
 */

#include "aperture/image.h"

#include <math.h>
#include <string.h>

/* As fine as the largest radius can show. */
#define MAX_CELLS 1024

/* A rotated sample is measured as this many upright boxes a side. */
#define N_BOXES 2

struct BokehApertureImage {
  double width, height; /* in cells; the last ones may be partial */
  int n_columns, n_rows;
  double sums[]; /* one more than the cells, each way */
};

static double
transmission (const guint8 *pixel)
{
  guint16 argb[4];

  memcpy (argb, pixel, sizeof argb);
  double light =
      argb[0] * (0.2126 * argb[1] + 0.7152 * argb[2] + 0.0722 * argb[3]) / (65535.0 * 65535.0);

  /* videoconvert leaves a grey picture's black a little above zero, which would veil the shape. */
  return light < 0.5 / 255 ? 0 : light;
}

BokehApertureImage *
bokeh_aperture_image_new (
    const guint8 *argb64, gssize stride, int width, int height, GError **error)
{
  int cell = (MAX (width, height) + MAX_CELLS - 1) / MAX_CELLS;
  int n_columns = (width + cell - 1) / cell, n_rows = (height + cell - 1) / cell;
  gsize pitch = n_columns + 1, size = pitch * (n_rows + 1);
  BokehApertureImage *aperture_image =
      g_try_malloc0 (sizeof *aperture_image + size * sizeof (double));

  if (!aperture_image) {
    bokeh_fail_no_memory (error);
    return NULL;
  }
  *aperture_image =
      (BokehApertureImage){ (double) width / cell, (double) height / cell, n_columns, n_rows };

  double *sums = aperture_image->sums;
  for (int y = 0; y < height; y++) {
    for (gssize x = 0; x < width; x++)
      sums[(y / cell + 1) * pitch + x / cell + 1] += transmission (argb64 + y * stride + 8 * x);
  }
  for (gsize i = 1; i < size; i++)
    sums[i] += i % pitch ? sums[i - 1] : 0;
  for (gsize i = pitch; i < size; i++)
    sums[i] += sums[i - pitch];

  if (sums[size - 1] <= 0) {
    g_set_error_literal (
        error, BOKEH_ERROR, BOKEH_ERROR_SETTINGS, "It is black or transparent all over");
    g_clear_pointer (&aperture_image, g_free);
  }
  return aperture_image;
}

void
bokeh_aperture_image_free (BokehApertureImage *aperture_image)
{
  g_free (aperture_image);
}

/* The light above and to the left of a point. */
static double
sum_to (const BokehApertureImage *aperture_image, double x, double y)
{
  x = CLAMP (x, 0, aperture_image->n_columns);
  y = CLAMP (y, 0, aperture_image->n_rows);

  int column = MIN ((int) x, aperture_image->n_columns - 1),
      row = MIN ((int) y, aperture_image->n_rows - 1);
  const double *above =
      aperture_image->sums + (gssize) row * (aperture_image->n_columns + 1) + column;
  const double *below = above + aperture_image->n_columns + 1;
  double top = above[0] + (above[1] - above[0]) * (x - column);
  double bottom = below[0] + (below[1] - below[0]) * (x - column);

  return top + (bottom - top) * (y - row);
}

static double
sum_around (const BokehApertureImage *aperture_image, double x, double y, BokehPoint half)
{
  return sum_to (aperture_image, x + half.x, y + half.y)
      - sum_to (aperture_image, x - half.x, y + half.y)
      - sum_to (aperture_image, x + half.x, y - half.y)
      + sum_to (aperture_image, x - half.x, y - half.y);
}

gboolean
bokeh_aperture_image_draw (const BokehAperture *aperture, BokehArena *arena, BokehRaster *raster)
{
  const BokehApertureImage *aperture_image = aperture->settings->aperture_image;
  double angle = aperture->settings->rotation * G_PI / 180, c = cos (angle), s = sin (angle);
  double longer = MAX (aperture_image->width, aperture_image->height);
  BokehPoint cells = { longer / (2 * aperture->radius_x),
    longer / (2 * aperture->radius_y) }; /* in a sample */
  BokehPoint half = { hypot (c * cells.x, s * cells.y) / (2 * N_BOXES),
    hypot (s * cells.x, c * cells.y) / (2 * N_BOXES) };

  if (!bokeh_raster_init (raster, arena,
          (fabs (c) * aperture_image->width + fabs (s) * aperture_image->height) / (2 * cells.x),
          (fabs (s) * aperture_image->width + fabs (c) * aperture_image->height) / (2 * cells.y)))
    return FALSE;

  for (int dy = -raster->reach_y; dy <= raster->reach_y; dy++) {
    for (int dx = -raster->reach_x; dx <= raster->reach_x; dx++) {
      for (int box = 0; box < N_BOXES * N_BOXES; box++) {
        int across = box % N_BOXES, down = box / N_BOXES;
        double x = ((across + 0.5) / N_BOXES - 0.5 - dx) * cells.x,
               y = ((down + 0.5) / N_BOXES - 0.5 - dy) * cells.y;

        *bokeh_raster_at (raster, dx, dy) +=
            sum_around (aperture_image, aperture_image->width / 2 + c * x + s * y,
                aperture_image->height / 2 - s * x + c * y, half);
      }
    }
  }
  return TRUE;
}

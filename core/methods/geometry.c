/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/geometry.h"

#include "aperture/character.h"
#include "base/blocks.h"
#include "resample/resample.h"

#include <math.h>

#define MAX_SCALED_RADIUS 512.0

/* Bounds the work under an absurd pixel aspect ratio. */
#define MAX_RADIUS_X 4096.0

/* A reduced copy keeps at least this many samples a side, so its borders stay a small part. */
#define MIN_REDUCED_SIZE 8

/* The background of a mask has a plane more to blur, and takes each step this much earlier. */
#define MASK_LEAD 8

/* From `first_radius` on, an axis is reduced by `(radius + lead) / spacing`, and by at least 2.
 * For `good` that keeps a rim within 4 pixels or 15% of the radius, and photographs at 48 dB or
 * more. Taps along x cost more, so x takes each step a little before y. */
typedef struct {
  double first_radius, lead, spacing;
} Reduction;

static const struct {
  Reduction x, y;
} reductions[] = {
  [BOKEH_QUALITY_FAST] = { { 3, 0, 4 }, { 3, 0, 4 } },
  [BOKEH_QUALITY_GOOD] = { { 5, 6.5, 12 }, { 7, 4, 12 } },
  [BOKEH_QUALITY_FINE] = { { 5, 6.5, 12 }, { 7, 4, 12 } },
  [BOKEH_QUALITY_EXACT] = { { INFINITY, 0, 1 }, { INFINITY, 0, 1 } },
};

double
bokeh_frame_radius (const BokehFormat *format, const BokehSettings *settings)
{
  if (settings->reference_height == 0)
    return settings->radius;
  return MIN (
      settings->radius * format->frame_height / settings->reference_height, MAX_SCALED_RADIUS);
}

static BokehAxis
choose_axis (int n_pixels, double radius, const Reduction *reduction, double lead, gboolean halves)
{
  int step = 1;

  if (radius >= reduction->first_radius)
    step = CLAMP (
        (int) ((radius + reduction->lead + lead) / reduction->spacing), 2, BOKEH_MAX_REDUCTION);
  step = CLAMP (n_pixels / MIN_REDUCED_SIZE, 1, step);
  return bokeh_axis_reduced (n_pixels, halves && step > 4 ? step / 2 * 2 : step);
}

/* The tent and the coarser cells blur too, so the shape shrinks. Taking off four times their
 * variance would keep a disc's variance; three times measures closest to the true picture. */
static double
radius_in_samples (double radius, int step)
{
  double tent = (step * step - 1) / 6.0 + (step % 2 ? 0 : 0.25), cells = (step * step - 1) / 12.0;

  /* Too small to reach a neighbour, but with an area. */
  return fmax (sqrt (radius * radius - 3 * (tent + cells)) / step, 0.01);
}

BokehAperture
bokeh_aperture_for (
    const BokehFormat *format, const BokehSettings *settings, double radius, int step_x, int step_y)
{
  double across = MIN (radius * settings->aspect / format->pixel_aspect, MAX_RADIUS_X);

  return (BokehAperture){ settings, radius_in_samples (across, step_x),
    radius_in_samples (radius / format->row_height, step_y) };
}

BokehGrid
bokeh_grid_for (const BokehFormat *format, const BokehSettings *settings, gboolean halves)
{
  double radius = bokeh_frame_radius (format, settings);
  BokehAperture in_pixels = bokeh_aperture_for (format, settings, radius, 1, 1);
  const Reduction *along_y = &reductions[settings->quality].y,
                  *along_x = &reductions[settings->quality].x;

  /* These draw their shape along the grid, which should then be square. */
  if (settings->method == BOKEH_METHOD_DIAGONALS || settings->method == BOKEH_METHOD_HEX_GRID)
    along_x = along_y;

  double lead = settings->has_map ? MASK_LEAD : 0;
  return (BokehGrid){ choose_axis (format->width, in_pixels.radius_x, along_x, lead, halves),
    choose_axis (format->height, in_pixels.radius_y, along_y, lead, halves) };
}

static int
pad_axis (double reach, int step)
{
  return MIN (bokeh_round_up ((int) ceil (reach), step), BOKEH_MAX_PADDING / step * step);
}

BokehPadding
bokeh_padding_for (const BokehFormat *format, const BokehSettings *settings, int step_x, int step_y)
{
  double reach = bokeh_frame_radius (format, settings) * bokeh_aperture_extent (settings)
      * (1 + BOKEH_FRINGE * fabs (settings->fringe));
  BokehAperture in_pixels = bokeh_aperture_for (format, settings, reach, 1, 1);

  if (settings->border == BOKEH_BORDER_INSIDE)
    return (BokehPadding){ 0, 0 };
  return (
      BokehPadding){ pad_axis (in_pixels.radius_x, step_x), pad_axis (in_pixels.radius_y, step_y) };
}

BokehGeometry
bokeh_geometry_for (const BokehFormat *format, const BokehSettings *settings, double radius,
    const BokehGrid *grid, BokehPadding padding)
{
  double unit = 2 / hypot (format->width * format->pixel_aspect, format->frame_height);
  BokehPoint pixel = { unit * format->pixel_aspect, unit * format->row_height };

  return (BokehGeometry){ .grid = *grid,
    .aperture = bokeh_aperture_for (format, settings, radius, grid->x.step, grid->y.step),
    .place = { { (grid->x.origin - padding.x - (format->width - 1) / 2.0) * pixel.x,
                   (grid->y.origin - padding.y - (format->height - 1) / 2.0) * pixel.y },
        { grid->x.step * pixel.x, grid->y.step * pixel.y } } };
}

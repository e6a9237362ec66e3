/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "aperture/aperture.h"

#include "aperture/image.h"
#include "aperture/phased.h"

#include <math.h>

#define RING_HOLE 0.6

/* A regular polygon, bowed out towards the circle through its corners. */
typedef struct {
  int n_sides;
  double roundness, angle, size;
} Outline;

static gboolean
check_profile (GBytes *profile, GError **error)
{
  gsize bytes = 0;
  const double *values = profile ? g_bytes_get_data (profile, &bytes) : NULL;
  const char *problem = bytes ? "is all zeros" : "is empty";

  for (gsize i = 0; i < bytes / sizeof (double); i++) {
    if (!isfinite (values[i]) || values[i] < 0) {
      problem = "has a value that is negative or not finite";
      break;
    }
    if (values[i] > 0)
      problem = NULL;
  }
  if (problem)
    g_set_error (error, BOKEH_ERROR, BOKEH_ERROR_SETTINGS,
        "The kernel is \"profile\", but the profile %s", problem);
  return !problem;
}

gboolean
bokeh_aperture_check (const BokehSettings *settings, GError **error)
{
  return settings->shape != BOKEH_SHAPE_PROFILE || check_profile (settings->profile, error);
}

double
bokeh_profile_at (GBytes *profile, double x)
{
  gsize bytes;
  const double *values = g_bytes_get_data (profile, &bytes);
  gsize last = bytes / sizeof (double) - 1;
  double position = MIN (x, 1) * (double) last;
  gsize below = (gsize) position;

  return values[below]
      + (values[MIN (below + 1, last)] - values[below]) * (position - (double) below);
}

double
bokeh_aperture_extent (const BokehSettings *settings)
{
  if (bokeh_shape_is_phased (settings->shape)) {
    BokehPhasedSet set = bokeh_phased_for (&(BokehAperture){ .settings = settings });

    return set.extent / set.radius;
  }
  return settings->shape == BOKEH_SHAPE_BOX || settings->shape == BOKEH_SHAPE_IMAGE ? G_SQRT2 : 1;
}

static Outline
outline_of (const BokehSettings *settings)
{
  double angle = settings->rotation * G_PI / 180;

  switch (settings->shape) {
    case BOKEH_SHAPE_HEXAGON:
      return (Outline){ 6, settings->roundness, angle, 1 };
    case BOKEH_SHAPE_OCTAGON:
      return (Outline){ 8, settings->roundness, angle, 1 };
    case BOKEH_SHAPE_POLYGON:
      return (Outline){ (int) settings->blades, settings->roundness, angle, 1 };
    case BOKEH_SHAPE_BOX:
      return (Outline){ 4, 0, angle + G_PI / 4, G_SQRT2 };
    default:
      return (Outline){ 4, 1, 0, 1 };
  }
}

/* Point `index` of `n_points`, turned by 180 degrees as rasters are. */
static BokehPoint
point_on (const Outline *outline, const BokehAperture *aperture, int index, int n_points)
{
  double half_side = G_PI / outline->n_sides, around = 2 * G_PI * index / n_points;
  double straight = cos (half_side) / cos (fmod (around, 2 * half_side) - half_side);
  double distance = -outline->size * (straight + (1 - straight) * outline->roundness);

  return (BokehPoint){ distance * aperture->radius_x * cos (outline->angle + around),
    distance * aperture->radius_y * sin (outline->angle + around) };
}

static int
count_points (const Outline *outline, const BokehAperture *aperture)
{
  /* Chords this short stray under 1/3000 of a sample from the arc. */
  double n_chords = 128 * ceil (sqrt (MAX (aperture->radius_x, aperture->radius_y)) + 1);

  return outline->n_sides * (outline->roundness > 0 ? (int) ceil (n_chords / outline->n_sides) : 1);
}

/* `direction` is 1 for a shape and -1 for a hole. */
static void
trace (const Outline *outline, const BokehAperture *aperture, int direction, BokehRaster *raster)
{
  int n_points = count_points (outline, aperture);
  BokehPoint from = point_on (outline, aperture, 0, n_points);

  for (int i = 1; i <= n_points; i++) {
    BokehPoint to = point_on (outline, aperture, (n_points + direction * i) % n_points, n_points);

    bokeh_raster_add_edge (raster, from, to);
    from = to;
  }
}

static void
shade_by_profile (const BokehAperture *aperture, BokehRaster *raster)
{
  for (int dy = -raster->reach_y; dy <= raster->reach_y; dy++) {
    for (int dx = -raster->reach_x; dx <= raster->reach_x; dx++) {
      *bokeh_raster_at (raster, dx, dy) *= bokeh_profile_at (
          aperture->settings->profile, hypot (dx / aperture->radius_x, dy / aperture->radius_y));
    }
  }
}

static gboolean
draw_outline (const BokehAperture *aperture, BokehArena *arena, BokehRaster *raster)
{
  Outline outline = outline_of (aperture->settings);
  int n_points = count_points (&outline, aperture);
  BokehPoint extent = { 0, 0 };

  for (int i = 0; i < n_points; i++) {
    BokehPoint point = point_on (&outline, aperture, i, n_points);
    extent = (BokehPoint){ MAX (extent.x, fabs (point.x)), MAX (extent.y, fabs (point.y)) };
  }
  if (!bokeh_raster_init (raster, arena, extent.x, extent.y))
    return FALSE;

  trace (&outline, aperture, 1, raster);
  if (aperture->settings->shape == BOKEH_SHAPE_RING) {
    outline.size = RING_HOLE;
    trace (&outline, aperture, -1, raster);
  }
  bokeh_raster_fill (raster);
  if (aperture->settings->shape == BOKEH_SHAPE_PROFILE)
    shade_by_profile (aperture, raster);
  return TRUE;
}

gboolean
bokeh_aperture_draw (const BokehAperture *aperture, BokehArena *arena, BokehRaster *raster)
{
  gboolean is_image = aperture->settings->shape == BOKEH_SHAPE_IMAGE;

  if (!(is_image ? bokeh_aperture_image_draw : draw_outline) (aperture, arena, raster))
    return FALSE;
  bokeh_raster_normalise (raster);
  return TRUE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "aperture/phased.h"

#include <math.h>
#include <string.h>

/* Niemitalo's published equiripple discs of 1 to 6 components, one after another. They are level up
 * to x = 1, at half at 1.103, and dark from 1.2. */
#define DISC_HALF_LEVEL 1.103

static const BokehPhased published_discs[] = {
  { 0.862325, 1.624835, 0.767583, 1.862321 },

  { 0.886528, 5.268909, 0.411259, -0.548794 },
  { 1.960518, 1.558213, 0.513282, 4.561110 },

  { 2.176490, 5.043495, 1.621035, -2.105439 },
  { 1.019306, 9.027613, -0.280860, -0.162882 },
  { 2.815110, 1.597273, -0.366471, 10.300301 },

  { 4.338459, 1.553635, -5.767909, 46.164397 },
  { 3.839993, 4.693183, 9.795391, -15.227561 },
  { 2.791880, 8.178137, -3.048324, 0.302959 },
  { 1.342190, 12.328289, 0.010001, 0.244650 },

  { 4.892608, 1.685979, -22.356787, 85.912460 },
  { 4.711870, 4.998496, 35.918936, -28.875618 },
  { 4.052795, 8.244168, -13.212253, -1.578428 },
  { 2.929212, 11.900859, 0.507991, 1.816328 },
  { 1.512961, 16.116382, 0.138051, -0.010000 },

  { 5.143778, 2.079813, -82.326596, 111.231024 },
  { 5.612426, 6.153387, 113.878661, 58.004879 },
  { 5.982921, 9.802895, 39.479083, -162.028887 },
  { 6.505167, 11.059237, -71.286026, 95.027069 },
  { 3.869579, 14.810520, 1.405746, -3.704914 },
  { 2.201904, 19.032909, -0.152784, -0.107988 },
};

double
bokeh_phased_at (const BokehPhasedSet *set, double x)
{
  double sum = 0, square = x * x;

  for (const BokehPhased *c = set->components; c < set->components + set->count; c++)
    sum += exp (-c->a * square) * (c->cosine * cos (c->b * square) + c->sine * sin (c->b * square));
  return sum;
}

void
bokeh_phased_find_extent (BokehPhasedSet *set, double share)
{
  const double step = 1.0 / 64;
  double least = share * fabs (bokeh_phased_at (set, 0));

  set->extent = 4 * set->radius;
  while (set->extent > set->radius && fabs (bokeh_phased_at (set, set->extent - step)) < least)
    set->extent -= step;
}

BokehPhasedSet
bokeh_phased_disc (int n_components)
{
  BokehPhasedSet set = { .radius = DISC_HALF_LEVEL, .count = n_components };

  memcpy (set.components, published_discs + n_components * (n_components - 1) / 2,
      n_components * sizeof (BokehPhased));
  bokeh_phased_find_extent (&set, 1e-3);
  return set;
}

BokehPhasedSet
bokeh_phased_gaussian (void)
{
  BokehPhasedSet set = { .radius = 1, .count = 1, .components = { { 2, 0, 1, 0 } } };

  bokeh_phased_find_extent (&set, 1e-4);
  return set;
}

BokehPhasedSet
bokeh_phased_for (const BokehAperture *aperture)
{
  const BokehSettings *settings = aperture->settings;

  switch (settings->shape) {
    case BOKEH_SHAPE_SOFT_DISC:
      return bokeh_phased_disc ((int) settings->components);
    case BOKEH_SHAPE_AIRY:
      return bokeh_airy_set;
    case BOKEH_SHAPE_PROFILE:
      return bokeh_phased_profile (
          settings->profile, sqrt (aperture->radius_x * aperture->radius_y));
    default:
      return bokeh_phased_gaussian ();
  }
}

const BokehPoles *
bokeh_poles_for (const BokehSettings *settings)
{
  return settings->shape == BOKEH_SHAPE_SOFT_DISC ? &bokeh_disc_poles[settings->components - 1]
                                                  : &bokeh_gaussian_poles;
}

int
bokeh_phased_reach (const BokehPhasedSet *set, double radius)
{
  return (int) (set->extent / set->radius * radius);
}

gboolean
bokeh_phased_draw (const BokehPhasedSet *set, const BokehAperture *aperture, BokehArena *arena,
    BokehRaster *raster)
{
  if (!bokeh_raster_init (raster, arena, bokeh_phased_reach (set, aperture->radius_x),
          bokeh_phased_reach (set, aperture->radius_y)))
    return FALSE;

  for (int dy = 0; dy <= raster->reach_y; dy++) {
    for (int dx = 0; dx <= raster->reach_x; dx++) {
      double weight = bokeh_phased_at (
          set, set->radius * hypot (dx / aperture->radius_x, dy / aperture->radius_y));

      *bokeh_raster_at (raster, dx, dy) = *bokeh_raster_at (raster, -dx, dy) = weight;
      *bokeh_raster_at (raster, dx, -dy) = *bokeh_raster_at (raster, -dx, -dy) = weight;
    }
  }
  bokeh_raster_normalise (raster);
  return TRUE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "aperture/aperture.h"

#include <math.h>

gboolean
bokeh_aperture_draw (const BokehAperture *aperture, BokehArena *arena, BokehRaster *raster)
{
  /* Chords this short stray under 1/3000 of a sample from the arc, and keep both mirror lines. */
  int n_chords = 128 * (int) ceil (sqrt (MAX (aperture->radius_x, aperture->radius_y)) + 1);
  BokehPoint from = { aperture->radius_x, 0 };

  if (!bokeh_raster_init (raster, arena, aperture->radius_x, aperture->radius_y))
    return FALSE;
  for (int i = 1; i <= n_chords; i++) {
    double angle = 2 * G_PI * i / n_chords;
    BokehPoint to = { aperture->radius_x * cos (angle), aperture->radius_y * sin (angle) };

    bokeh_raster_add_edge (raster, from, to);
    from = to;
  }
  bokeh_raster_fill (raster);
  return TRUE;
}

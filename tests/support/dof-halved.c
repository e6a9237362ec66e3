/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The reference's step 8, for pictures without subsampling. */

#include "support/dof-field.h"

static Plane
halve (const Plane *plane, double scale)
{
  Plane half = plane_new ((plane->width + 1) / 2, (plane->height + 1) / 2);

  for (int y = 0; y < 2 * half.height; y++) {
    for (int x = 0; x < 2 * half.width; x++)
      *plane_at (&half, x / 2, y / 2) +=
          *plane_at (plane, MIN (x, plane->width - 1), MIN (y, plane->height - 1)) * scale / 4;
  }
  return half;
}

/* Takes `light` over. */
static Light
halve_light (Light light)
{
  Light half;

  for (int p = 0; p < 4; p++)
    half.planes[p] = halve (&light.planes[p], 1);
  light_clear (&light);
  return half;
}

static void
enlarge (Plane *plane, const Plane *model, Resampling resampling)
{
  g_auto (Field) field =
      field_new_like (&(Field){ { plane->width, 2, 0.5 }, { plane->height, 2, 0.5 }, NULL }),
                 pixels = field_new (model->width, model->height, 1);

  FOR_EACH_SAMPLE (&field, x, y)
    field_at (&field, x, y)->front.weight = *plane_at (plane, x, y);
  field_replace (&field, field_resample (&field, &pixels, resampling));
  plane_clear (plane);
  *plane = plane_new (model->width, model->height);
  FOR_EACH_SAMPLE (&field, x, y)
    *plane_at (plane, x, y) = field_at (&field, x, y)->front.weight;
}

/* `halved` has the codes that `result` was enlarged from. */
static void
trim_outline (Plane *result, const Plane *halved, const Plane *original, const Field *sharpness)
{
  for (int i = 0; i < result->width * result->height; i++) {
    double least = 1, most = 0, outside = 0, total = 0, weights[4], codes[4];

    for (int k = 0; k < 4; k++) {
      int x = CLAMP ((i % result->width + 1) / 2 - k % 2, 0, halved->width - 1),
          y = CLAMP ((i / result->width + 1) / 2 - k / 2, 0, halved->height - 1);

      weights[k] = field_at (sharpness, x, y)->back.weight;
      codes[k] = *plane_at (halved, x, y);
      least = fmin (least, weights[k]);
      most = fmax (most, weights[k]);
    }
    for (int k = 0; k < 4; k++) {
      double weight = 1 - ramp (weights[k] - least, 0, BOKEH_OUTLINE_STEP);

      outside += weight * codes[k];
      total += weight;
    }

    double a = result->values[i], b = original->values[i], c = outside / total,
           median = a + b + c - fmin (a, fmin (b, c)) - fmax (a, fmax (b, c));
    result->values[i] +=
        (median - a) * ramp (most - least, BOKEH_OUTLINE_STEP, 2 * BOKEH_OUTLINE_STEP);
  }
}

/* Codes are enlarged, unless there is alpha. */
static Picture *
encode_and_enlarge (Light *light, const Picture *picture, Exposure exposure, const Field *sharpness)
{
  gboolean has_alpha = picture->n_components == 4;
  g_autoptr (Picture) half = picture_new (
      GST_VIDEO_INFO_NAME (&picture->info), light->planes->width, light->planes->height, "");

  half->info.colorimetry = picture->info.colorimetry;

  g_autoptr (Picture) halved = reference_encode (light, half, exposure);
  for (int p = 0; has_alpha && p < 4; p++)
    enlarge (&light->planes[p], picture->components, RESAMPLE_CUBIC);

  Picture *result = reference_encode (light, has_alpha ? picture : half, exposure);
  for (int c = 0; !has_alpha && c < result->n_components; c++)
    enlarge (&result->components[c], picture->components, RESAMPLE_CUBIC);
  for (int c = 0; c < result->n_components; c++)
    trim_outline (
        &result->components[c], &halved->components[c], &picture->components[c], sharpness);
  result->info = picture->info;
  return result;
}

Picture *
reference_halved_depth_of_field (const Picture *picture, const Plane *radii, const Lens *whole)
{
  Lens lens = { whole->radius / 2, BOKEH_HALVED_SPACING, TRUE, whole->exposure, whole->aperture,
    whole->character };
  g_auto (Light) sharp = halve_light (reference_decode (picture, (Exposure){ 0 })),
                 lifted = halve_light (
                     reference_lifted (picture, lens.exposure, lens.character.highlight_size));
  g_auto (Plane) half_radii = halve (radii, 0.5),
                 clear = plane_new (half_radii.width, half_radii.height);
  g_auto (Field) surfaces = reference_surfaces (picture, &sharp, &lifted, &half_radii, &lens),
                 clearness = field_new_like (&surfaces);

  FOR_EACH_SAMPLE (&clearness, x, y)
    field_at (&clearness, x, y)->front.weight = 1;

  g_auto (Light) light = reference_composite (&surfaces, &lens, &clearness);
  Picture *result = encode_and_enlarge (&light, picture, lens.exposure, &clearness);

  FOR_EACH_SAMPLE (&clearness, x, y)
    *plane_at (&clear, x, y) = field_at (&clearness, x, y)->front.weight;
  enlarge (&clear, radii, RESAMPLE_LINEAR);
  for (int i = 0; i < radii->width * radii->height; i++) {
    double radius = fabs (radii->values[i])
        * (1 - (radii->values[i] < 0 ? lens.character.near_cut : lens.character.far_cut));
    double kept = clear.values[i] * (1 - ramp (radius, BOKEH_SHARP_RADIUS, BOKEH_DETAIL_RADIUS));

    for (int c = 0; c < result->n_components; c++)
      result->components[c].values[i] +=
          kept * (picture->components[c].values[i] - result->components[c].values[i]);
  }
  return result;
}

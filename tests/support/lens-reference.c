/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/lens-reference.h"

#include <math.h>

/* These are written out again, so that a change to the product's own fails a test. */
#define SMALL_SURROUND 0.6
#define LARGE_SURROUND 0.85
#define FRINGE 0.1

#define FINENESS 5

Eye
eye_new (Polygon polygon, double radius, double cat_eye)
{
  double fine = FINENESS * radius;

  return (Eye){ polygon.n_corners ? shape_polygon (polygon, fine, fine) : shape_disc (fine, fine),
    radius, cat_eye, (int) ceil (radius) };
}

void
eye_clear (Eye *eye)
{
  plane_clear (&eye->fine);
}

double
eye_at (const Eye *eye, double x, double y, int dx, int dy)
{
  double shift_x = FINENESS * eye->cat_eye * eye->radius * x / 2,
         shift_y = FINENESS * eye->cat_eye * eye->radius * y / 2, sum = 0;

  for (int j = FINENESS * dy - FINENESS / 2; j <= FINENESS * dy + FINENESS / 2; j++) {
    for (int i = FINENESS * dx - FINENESS / 2; i <= FINENESS * dx + FINENESS / 2; i++) {
      double outside = sqrt ((i + shift_x) * (i + shift_x) + (j + shift_y) * (j + shift_y))
          - FINENESS * eye->radius;

      if (outside < 0.5)
        sum += fmin (shape_at (&eye->fine, (int) lrint (i - shift_x), (int) lrint (j - shift_y)),
            eye->cat_eye != 0 ? 0.5 - outside : 1);
    }
  }
  return sum / (FINENESS * FINENESS);
}

static Plane
fold_square (const Plane *plane, int reach, double (*fold) (double, double))
{
  Plane result = plane_new (plane->width, plane->height);

  for (int y = 0; y < plane->height; y++) {
    for (int x = 0; x < plane->width; x++) {
      *plane_at (&result, x, y) = *plane_at (plane, x, y);
      for (int j = MAX (y - reach, 0); j <= MIN (y + reach, plane->height - 1); j++) {
        for (int i = MAX (x - reach, 0); i <= MIN (x + reach, plane->width - 1); i++)
          *plane_at (&result, x, y) = fold (*plane_at (&result, x, y), *plane_at (plane, i, j));
      }
    }
  }
  return result;
}

Plane
reference_smallness (const Picture *picture, double highlight_size)
{
  const Plane *rgb = picture->components;
  int reach = (int) (highlight_size * rgb->height / 2), n = rgb->width * rgb->height;
  Plane result = plane_new (rgb->width, rgb->height);

  for (int i = 0; i < n; i++)
    result.values[i] =
        fmax (fmax (rgb[0].values[i], rgb[1].values[i]), fmax (rgb[2].values[i], 1e-9));

  g_auto (Plane) eroded = fold_square (&result, reach, fmin),
                 opened = fold_square (&eroded, reach, fmax);
  for (int i = 0; i < n; i++) {
    double share =
        (LARGE_SURROUND - opened.values[i] / result.values[i]) / (LARGE_SURROUND - SMALL_SURROUND);

    result.values[i] = highlight_size > 0 ? CLAMP (share, 0, 1) : 1;
  }
  return result;
}

void
reference_take_green (Light *light, const Light *green)
{
  for (int i = 0; i < light->planes->width * light->planes->height; i++)
    light->planes[1].values[i] =
        green->planes[1].values[i] / green->planes[3].values[i] * light->planes[3].values[i];
}

static void
draw_eye (const Plane *shape, const Eye *eye, double x, double y)
{
  for (int dy = -eye->reach; dy <= eye->reach; dy++) {
    for (int dx = -eye->reach; dx <= eye->reach; dx++)
      *plane_at (shape, dx + eye->reach, dy + eye->reach) = eye_at (eye, x, y, dx, dy);
  }
}

static Light
convolve (const Light *sharp, const Plane *weights, const Eye *eye, gboolean extends)
{
  int width = sharp->planes->width, height = sharp->planes->height, out = extends ? eye->reach : 0;
  double half_diagonal = hypot (width, height) / 2;
  g_auto (Plane) total = plane_new (width, height),
                 shape = plane_new (2 * eye->reach + 1, 2 * eye->reach + 1);
  Light light;

  for (int p = 0; p < 4; p++)
    light.planes[p] = plane_new (width, height);
  for (int y = -out; y < height + out; y++) {
    for (int x = -out; x < width + out; x++) {
      int source = CLAMP (y, 0, height - 1) * width + CLAMP (x, 0, width - 1);

      /* Without cat's eyes, the shape is the same everywhere. */
      if (eye->cat_eye != 0 || (x == -out && y == -out))
        draw_eye (&shape, eye, (x - (width - 1) / 2.0) / half_diagonal,
            (y - (height - 1) / 2.0) / half_diagonal);
      for (int j = MAX (y - eye->reach, 0); j <= MIN (y + eye->reach, height - 1); j++) {
        for (int i = MAX (x - eye->reach, 0); i <= MIN (x + eye->reach, width - 1); i++) {
          double share = (weights ? weights->values[source] : 1)
              * *plane_at (&shape, i - x + eye->reach, j - y + eye->reach);

          for (int p = 0; p < 4; p++)
            *plane_at (&light.planes[p], i, j) += share * sharp->planes[p].values[source];
          *plane_at (&total, i, j) += share;
        }
      }
    }
  }
  for (int i = 0; i < 4 * width * height; i++)
    light.planes[i % 4].values[i / 4] /= fmax (total.values[i / 4], 1e-12);
  return light;
}

Light
reference_boosted (const Picture *picture, Exposure exposure, double highlight_size)
{
  Light light = reference_decode (picture, (Exposure){ 0 });
  g_auto (Light) boosted = reference_decode (picture, exposure);
  g_auto (Plane) smallness = reference_smallness (picture, highlight_size);

  for (int i = 0; i < 3 * smallness.width * smallness.height; i++) {
    double *value = &light.planes[i % 3].values[i / 3];

    *value += smallness.values[i / 3] * (boosted.planes[i % 3].values[i / 3] - *value);
  }
  return light;
}

Picture *
reference_lens_blur (const Picture *picture, const Plane *weights, Polygon polygon, double radius,
    Exposure exposure, Character character)
{
  g_auto (Light) sharp = reference_boosted (picture, exposure, character.highlight_size);

  radius *= 1 - character.far_cut;

  g_auto (Eye) eye = eye_new (polygon, radius, character.cat_eye);
  g_auto (Light) light = convolve (&sharp, weights, &eye, character.extends);
  if (character.fringe != 0) {
    g_auto (Eye) wider =
        eye_new (polygon, radius * (1 + FRINGE * character.fringe), character.cat_eye);
    g_auto (Light) green = convolve (&sharp, weights, &wider, character.extends);

    reference_take_green (&light, &green);
  }
  return reference_encode (&light, picture, exposure);
}

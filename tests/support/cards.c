/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/cards.h"

#include <math.h>

#define N_RAYS 144

Cards
cards_new_random (guint32 seed, int width, int height, double largest)
{
  static const double depths[] = { -1, -0.3, 0, 0.4, 1 };
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  Cards scene = { width, height, .count = G_N_ELEMENTS (depths) };

  for (int i = 0; i < scene.count; i++) {
    double size = depths[i] < 0 ? 0.15 : 0.3;

    scene.cards[i] = (Card){ g_rand_double_range (random, 0.1, 0.9) * width,
      g_rand_double_range (random, 0.1, 0.9) * height,
      g_rand_double_range (random, 0.6, 1) * size * width,
      g_rand_double_range (random, 0.6, 1) * size * height,
      depths[i] * largest * g_rand_double_range (random, 0.7, 1),
      { g_rand_double_range (random, 0.02, 0.8), g_rand_double_range (random, 0.02, 0.8),
          g_rand_double_range (random, 0.02, 0.8) },
      g_rand_double_range (random, 0.2, 0.5), g_rand_double_range (random, 5, 14) };
  }
  return scene;
}

static const Card *
hit (const Cards *scene, double x, double y, double lens_x, double lens_y)
{
  const Card *card = scene->cards;

  for (; card < scene->cards + scene->count - 1; card++) {
    double dx = (x + lens_x * card->blur - card->x) / card->half_width,
           dy = (y + lens_y * card->blur - card->y) / card->half_height;

    if (dx * dx + dy * dy < 1)
      break;
  }
  return card;
}

static double
fraction (double x)
{
  return x - floor (x);
}

Picture *
cards_trace (const Cards *scene, const char *format, double opening)
{
  g_autoptr (Picture) model = picture_new (format, scene->width, scene->height, "");
  int n_rays = opening > 0 ? N_RAYS : N_RAYS / 4;
  g_auto (Light) light = { 0 };

  for (int p = 0; p < 4; p++)
    light.planes[p] = plane_new (scene->width, scene->height);
  for (int ray = 0; ray < n_rays; ray++) {
    /* A sunflower's seeds fill the aperture evenly, and a lattice fills the pixel. */
    double reach = opening * sqrt ((ray + 0.5) / n_rays), angle = ray * G_PI * (3 - sqrt (5));
    double lens_x = reach * cos (angle), lens_y = reach * sin (angle),
           dx = fraction (0.5 + ray * 0.7548777), dy = fraction (0.5 + ray * 0.5698403);

    for (int i = 0; i < scene->width * scene->height; i++) {
      int row = i / scene->width;
      double x = i % scene->width + dx, y = row + dy;
      const Card *card = hit (scene, x, y, lens_x, lens_y);
      double along = x + 0.6 * y + (lens_x + 0.6 * lens_y) * card->blur,
             shade = 1 - card->stripes * fabs (2 * fraction (along / card->period) - 1);

      for (int p = 0; p < 4; p++)
        light.planes[p].values[i] += (p < 3 ? card->colour[p] * shade : 1) / n_rays;
    }
  }

  g_autoptr (Picture) exact = reference_encode (&light, model, (Exposure){ 0 });
  g_autoptr (GstBuffer) rounded = picture_to_buffer (exact);
  return picture_from_buffer (&model->info, rounded);
}

Picture *
cards_map (const Cards *scene, double radius, Flaws flaws)
{
  Picture *map = picture_new ("GRAY16_LE", scene->width, scene->height, "");
  Cards inset = *scene;

  for (Card *card = inset.cards; card < inset.cards + inset.count; card++) {
    card->half_width -= flaws.inset;
    card->half_height -= flaws.inset;
  }
  for (int y = 0; y < scene->height; y++) {
    for (int x = 0; x < scene->width; x++)
      *plane_at (map->components, x, y) =
          65535 * (0.5 - hit (&inset, x + 0.5, y + 0.5, 0, 0)->blur / radius);
  }

  /* A Gaussian, along each axis in turn. */
  int reach = (int) ceil (3 * flaws.softness);
  for (int axis = 0; reach > 0 && axis < 2; axis++) {
    g_auto (Plane) bell = plane_new (axis ? 1 : 2 * reach + 1, axis ? 2 * reach + 1 : 1);
    g_auto (Plane) sharp = *map->components;

    for (int i = -reach; i <= reach; i++)
      bell.values[i + reach] = exp (-i * i / (2 * flaws.softness * flaws.softness));
    *map->components = reference_convolve (&sharp, &bell);
  }
  return map;
}

double
card_depth_at (const Card *card, int x, int y)
{
  return card->half_width - hypot (x + 0.5 - card->x, y + 0.5 - card->y);
}

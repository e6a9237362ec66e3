/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Draws a street at night, so that the demo needs no media files.
 *
 * usage: night-scene N_FRAMES [depth|distance]
 * Writes 960x540 frames to standard output: RGB, their true disparity in 8-bit grey, or their
 * distance in 16. */

#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define WIDTH 960
#define HEIGHT 540
#define HORIZON 330

typedef struct {
  double r, g, b;
} Colour;

/* Linear light, and disparity from 0 (the sky) to 1 (the nearest thing). */
typedef struct {
  Colour colour;
  double disparity;
} Pixel;

static Pixel canvas[HEIGHT][WIDTH];

static const Colour lamps[] = { { 1, 0.62, 0.22 }, { 1, 0.1, 0.06 }, { 0.15, 1, 0.45 },
  { 1, 0.85, 0.6 }, { 0.2, 0.5, 1 }, { 1, 0.25, 0.7 } };

static Colour
dimmed (Colour colour, double factor)
{
  return (Colour){ colour.r * factor, colour.g * factor, colour.b * factor };
}

static void
paint (int x, int y, Pixel pixel, double cover)
{
  if (x < 0 || x >= WIDTH || y < 0 || y >= HEIGHT || cover <= 0
      || pixel.disparity < canvas[y][x].disparity)
    return;

  Colour under = dimmed (canvas[y][x].colour, 1 - cover), over = dimmed (pixel.colour, cover);
  canvas[y][x].colour = (Colour){ under.r + over.r, under.g + over.g, under.b + over.b };
  /* Even at its antialiased edge, or that would stay sharp inside its blur. */
  canvas[y][x].disparity = pixel.disparity;
}

static void
box (int left, int top, int width, int height, Pixel pixel)
{
  for (int y = top; y < top + height; y++) {
    for (int x = left; x < left + width; x++)
      paint (x, y, pixel, 1);
  }
}

static void
dot (double centre_x, double centre_y, double radius, Pixel pixel)
{
  for (int y = (int) (centre_y - radius - 1); y <= centre_y + radius + 1; y++) {
    for (int x = (int) (centre_x - radius - 1); x <= centre_x + radius + 1; x++)
      paint (x, y, pixel, fmin (radius + 0.5 - hypot (x - centre_x, y - centre_y), 1));
  }
}

static double
ground_disparity (double y)
{
  return 0.1 + 0.8 * (y - HORIZON) / (HEIGHT - HORIZON);
}

static void
draw_sky_and_ground (void)
{
  for (int y = 0; y < HEIGHT; y++) {
    double glow = pow ((double) MIN (y, HORIZON) / HORIZON, 3);

    for (int x = 0; x < WIDTH; x++) {
      canvas[y][x] = (Pixel){ { 0.003 + 0.06 * glow, 0.006 + 0.02 * glow, 0.03 + 0.04 * glow }, 0 };
      if (y < HORIZON)
        continue;

      double distance = 400.0 / (y - HORIZON + 30), across = (x - WIDTH / 2.0) * distance / 160;
      gboolean pale = ((int) floor (across) + (int) floor (2 * distance)) % 2 != 0;
      canvas[y][x] =
          (Pixel){ dimmed ((Colour){ 0.03, 0.024, 0.034 }, pale ? 1 : 0.35), ground_disparity (y) };
    }
  }
}

static void
draw_skyline (GRand *random)
{
  for (int left = -10, width; left < WIDTH; left += width + 4) {
    int height = g_rand_int_range (random, 60, 230);
    double disparity = g_rand_double_range (random, 0.04, 0.1);

    width = g_rand_int_range (random, 50, 100);
    box (left, HORIZON - height, width, height, (Pixel){ { 0.005, 0.005, 0.012 }, disparity });
    for (int y = HORIZON - height + 8; y < HORIZON - 10; y += 13) {
      for (int x = left + 6; x < left + width - 8; x += 10) {
        double luck = g_rand_double (random);

        if (luck < 0.25)
          box (x, y, 4, 5,
              (Pixel){ dimmed (lamps[luck < 0.012 ? 0 : 3], luck < 0.025 ? 1 : luck), disparity });
      }
    }
  }
}

static void
draw_traffic (double seconds)
{
  for (int car = 0; car < 6; car++) {
    double y = HORIZON + 14 + 20 * (car % 2), speed = car % 2 ? 55 : -40;
    double x = fmod (WIDTH * 100 + car * 187 + speed * seconds, WIDTH + 80) - 40;

    for (int side = -1; side <= 1; side += 2)
      dot (x + side * 13, y, 2.6, (Pixel){ lamps[car % 2 ? 3 : 1], ground_disparity (y + 6) });
  }
}

/* A string of lights that comes towards the camera from left to right. */
static void
draw_garland (double seconds)
{
  for (int x = 0; x < WIDTH; x++) {
    double t = (double) x / WIDTH, y = 60 - 30 * t + (95 + 4 * sin (2 * seconds)) * sin (G_PI * t);
    double disparity = 0.2 + 0.45 * t;

    dot (x, y, 0.7, (Pixel){ { 0.002, 0.002, 0.002 }, disparity });
    if (x % 64 == 30)
      dot (x, y + 5, 2.6 + 1.6 * t, (Pixel){ lamps[x / 64 % G_N_ELEMENTS (lamps)], disparity });
  }
}

static void
draw_signpost (void)
{
  box (744, 300, 13, HEIGHT - 300, (Pixel){ { 0.12, 0.12, 0.13 }, 1 });
  dot (750, 270, 66, (Pixel){ { 0.42, 0.42, 0.4 }, 1 });
  dot (750, 270, 61, (Pixel){ { 0.02, 0.08, 0.36 }, 1 });
  box (735, 263, 56, 15, (Pixel){ { 0.48, 0.48, 0.46 }, 1 });
  for (int i = 0; i < 30; i++)
    box (706 + i, 270 - i, 1, 2 * i + 1, (Pixel){ { 0.48, 0.48, 0.46 }, 1 });
}

static guint8
to_srgb (double linear)
{
  linear = MIN (linear, 1);
  return (guint8) lrint (
      255 * (linear < 0.0031308 ? 12.92 * linear : 1.055 * pow (linear, 1 / 2.4) - 0.055));
}

static gboolean
write_colours (void)
{
  static guint8 bytes[HEIGHT][WIDTH][3];

  for (int y = 0; y < HEIGHT; y++) {
    for (int x = 0; x < WIDTH; x++) {
      bytes[y][x][0] = to_srgb (canvas[y][x].colour.r);
      bytes[y][x][1] = to_srgb (canvas[y][x].colour.g);
      bytes[y][x][2] = to_srgb (canvas[y][x].colour.b);
    }
  }
  return fwrite (bytes, sizeof bytes, 1, stdout) == 1;
}

static gboolean
write_disparities (void)
{
  static guint8 bytes[HEIGHT][WIDTH];

  for (int i = 0; i < HEIGHT * WIDTH; i++)
    bytes[i / WIDTH][i % WIDTH] = (guint8) lrint (255 * canvas[i / WIDTH][i % WIDTH].disparity);
  return fwrite (bytes, sizeof bytes, 1, stdout) == 1;
}

/* In millimetres, as a depth camera gives them. A disparity of 1 is two metres away. */
static gboolean
write_distances (void)
{
  static guint16 words[HEIGHT][WIDTH];

  for (int i = 0; i < HEIGHT * WIDTH; i++)
    words[i / WIDTH][i % WIDTH] =
        GUINT16_TO_LE ((guint16) (2000 / MAX (canvas[i / WIDTH][i % WIDTH].disparity, 1 / 32.0)));
  return fwrite (words, sizeof words, 1, stdout) == 1;
}

int
main (int argc, char **argv)
{
  guint64 n_frames;

  if (argc < 2 || argc > 3
      || !g_ascii_string_to_unsigned (argv[1], 10, 1, G_MAXINT, &n_frames, NULL)) {
    g_printerr ("usage: night-scene N_FRAMES [depth|distance]\n");
    return EXIT_FAILURE;
  }
  for (int frame = 0; frame < (int) n_frames; frame++) {
    g_autoptr (GRand) random = g_rand_new_with_seed (4);

    draw_sky_and_ground ();
    draw_skyline (random);
    draw_traffic (frame / 30.0);
    draw_garland (frame / 30.0);
    draw_signpost ();
    if (!(argc == 2                                 ? write_colours ()
                : g_str_equal (argv[2], "distance") ? write_distances ()
                                                    : write_disparities ()))
      return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}

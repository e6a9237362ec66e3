/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Times each stage of a uniform blur of 1080p I420 beside its floor, for bench.py.
 *
 * usage: time-stages RADIUS
 * Prints rows of a Markdown table. */

#include "colour/decode.h"
#include "colour/encode.h"
#include "colour/reduce.h"
#include "methods/route.h"

#include <math.h>
#include <stdlib.h>

#define WIDTH 1920
#define HEIGHT 1080
#define FRAME_BYTES (WIDTH * HEIGHT * 3 / 2)

/* More than a last-level cache keeps. */
#define N_FRAMES 12

typedef struct {
  BokehWorkspace space;
  BokehLight light;
  BokehGeometry geometry;
  BokehFilter *filter;

  BokehPicture in, out;
  float *row;
} Bench;

/* BT.709 */
static double
to_linear (int id, double x)
{
  return x < 0.081 ? x / 4.5 : pow ((x + 0.099) / 1.099, 1 / 0.45);
}

static double
to_coded (int id, double x)
{
  return x < 0.018 ? x * 4.5 : 1.099 * pow (x, 0.45) - 0.099;
}

static void
pull (Bench *bench, BokehRows *rows)
{
  g_assert_true (bokeh_rows_keep (rows, &bench->space, 1));
  for (int y = 0; y < rows->grid.y.count; y++)
    bokeh_rows_get (rows, y);
}

static BokehRows *
open_reduced (Bench *bench)
{
  return bokeh_decode_reduced (
      &bench->space, &bench->light, &bench->in, &(BokehReduction){ .grid = bench->geometry.grid });
}

static void
decode_and_reduce (Bench *bench)
{
  pull (bench, open_reduced (bench));
}

static BokehRows *
open_blurred (Bench *bench)
{
  return bench->filter->open (
      bench->filter, &bench->space, open_reduced (bench), bench->light.range);
}

static void
up_to_the_blur (Bench *bench)
{
  pull (bench, open_blurred (bench));
}

static void
all_stages (Bench *bench)
{
  BokehBand band;

  bokeh_band_init (&band);
  bokeh_band_assign (&band, 0, HEIGHT);
  g_assert_true (
      bokeh_encode (&bench->space, &bench->light, open_blurred (bench), NULL, &bench->out, &band));
  bokeh_band_clear (&band);
}

static void
copy (Bench *bench)
{
  memcpy (bench->out.planes[0], bench->in.planes[0], FRAME_BYTES);
}

/* As many floats as a frame has pixels, from the first-level cache. */
static void
load_floats (Bench *bench)
{
  const float *rows[8], weights[8] = { 0 };

  for (gssize k = 0; k < 8; k++)
    rows[k] = bench->row + 256 * k;
  for (int i = 0; i < WIDTH * HEIGHT / 2048; i++)
    bench->space.kernels->weighted_sum (bench->row, rows, weights, 8, 256);
}

static BokehPicture
picture_at (guint8 *bytes)
{
  const gssize luma = (gssize) WIDTH * HEIGHT;

  return (BokehPicture){ .planes = { bytes, bytes + luma, bytes + luma * 5 / 4 },
    .strides = { WIDTH, WIDTH / 2, WIDTH / 2 } };
}

/* The least milliseconds of each job, over rounds in which they take turns. */
static void
time_jobs (Bench *bench, void (*const jobs[]) (Bench *), int n_jobs, double *times)
{
  g_autofree guint8 *frames = g_malloc ((gsize) (N_FRAMES + 1) * FRAME_BYTES);

  for (gsize i = 0; i < (gsize) (N_FRAMES + 1) * FRAME_BYTES; i++)
    frames[i] = (guint8) (i * i >> 7);
  bench->out = picture_at (frames);
  for (int turn = 0; turn < 50 * n_jobs; turn++) {
    gint64 start = g_get_monotonic_time ();

    bench->in = picture_at (frames + (gsize) (1 + turn % N_FRAMES) * FRAME_BYTES);
    jobs[turn % n_jobs](bench);
    double ms = (double) (g_get_monotonic_time () - start) / 1000;
    times[turn % n_jobs] = turn < n_jobs ? ms : MIN (times[turn % n_jobs], ms);
    bokeh_arena_rewind (&bench->space.arena);
  }
}

int
main (int argc, char **argv)
{
  const BokehFormat format = { .width = WIDTH,
    .height = HEIGHT,
    .frame_height = HEIGHT,
    .row_height = 1,
    .pixel_aspect = 1,
    .model = BOKEH_MODEL_YUV,
    .kr = 0.2126,
    .kb = 0.0722,
    .chroma_y = 0.5,
    .transfer = { to_linear, to_coded, 0 },
    .components = {
        { 0, 0, 1, 1, 0, 8, 0, 0 }, { 1, 0, 1, 1, 0, 8, 1, 1 }, { 2, 0, 1, 1, 0, 8, 1, 1 } } };
  const BokehSettings settings = { .radius = argc == 2 ? g_ascii_strtod (argv[1], NULL) : 16,
    .quality = BOKEH_QUALITY_GOOD,
    .linear_light = TRUE,
    .aspect = 1 };
  void (*const jobs[]) (
      Bench *) = { decode_and_reduce, up_to_the_blur, all_stages, copy, load_floats };
  double ms[G_N_ELEMENTS (jobs)];
  BokehKernels kernels;
  BokehWorkspace plan = { .kernels = &kernels };
  BokehGrid reduced = bokeh_grid_for (&format, &settings, FALSE);
  Bench bench = { .space = plan,
    .geometry =
        bokeh_geometry_for (&format, &settings, settings.radius, &reduced, (BokehPadding){ 0 }) };
  BokehCurves curves;
  BokehSimd level;

  g_assert_true (bokeh_simd_choose (&level, NULL));
  bokeh_kernels_init (&kernels, level);
  g_assert_true (bokeh_curves_init (&curves, &plan, &format, TRUE));
  bokeh_light_init (&bench.light, &format, &curves, &settings);
  bench.filter = bokeh_route (&plan, &bench.geometry, bench.light.range);
  bench.row = bokeh_row_new (&plan.arena, 2048);
  g_assert_true (bench.row && bench.filter && bench.filter->open && curves.has_fixed16);
  time_jobs (&bench, jobs, G_N_ELEMENTS (jobs), ms);

  /* In frames' worth of floats: the blur reads each row and each column that it spans. */
  const BokehGrid *grid = &bench.geometry.grid;

  double blur_loads =
      3 * 2.0 * (bench.filter->reach_x + bench.filter->reach_y + 1) / (grid->x.step * grid->y.step);

  g_print ("| %g | %.1f (%.1f) | %.1f (%.1f) | %.1f (%.1f) |\n", settings.radius, ms[0], ms[3],
      ms[1] - ms[0], blur_loads * ms[4], ms[2] - ms[1], ms[3]);
  bokeh_arena_clear (&bench.space.arena);
  bokeh_arena_clear (&plan.arena);
  return EXIT_SUCCESS;
}

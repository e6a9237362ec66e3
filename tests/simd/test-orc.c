/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fails unless every program in the .orc files named as arguments compiles to machine code, when it
 * is first used. One opcode without a rule would silently send its whole program to backup C. The
 * default disc and depth of field must each run some of them, at the widest level too. */

#include "simd/cases.h"

#include <math.h>
#include <orc/orc.h>
#include <stdlib.h>
#include <string.h>

#define SIZE 128

static int n_compiled;

/* ORC tells the outcome of a generated program's compilation to its log alone. */
static void G_GNUC_PRINTF (5, 0) listen_to_orc (
    int level, const char *file, const char *function, int line, const char *format, va_list args)
{
  g_autofree char *message = g_strdup_vprintf (format, args);

  n_compiled += strstr (message, "finished compiling (success)") != NULL;
  if (level <= ORC_DEBUG_WARNING)
    g_printerr ("%s\n", message);
}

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

/* How many programs a frame is the first to use. */
static int
count_new_programs (gboolean has_map, BokehQuality quality, BokehSimd level)
{
  static guint8 in[2 * SIZE * SIZE], out[2 * SIZE * SIZE];
  const BokehFormat nv16 = { SIZE, SIZE, .frame_height = SIZE, .row_height = 1, .pixel_aspect = 1,
    .model = BOKEH_MODEL_YUV, .kr = 0.2126, .kb = 0.0722, .transfer = { to_linear, to_coded, 0 },
    .components = {
        { 0, 0, 1, 1, 0, 8, 0, 0 }, { 1, 0, 2, 1, 0, 8, 1, 0 }, { 1, 1, 2, 1, 0, 8, 1, 0 } } };
  const BokehPicture picture = { .planes = { in, in + sizeof in / 2 }, .strides = { SIZE, SIZE } };
  const BokehSettings settings = { .radius = 16,
    .quality = quality,
    .linear_light = TRUE,
    .n_threads = 1,
    .aspect = 1,
    .near_amount = 1,
    .far_amount = 1,
    .has_map = has_map,
    .focus = 1,
    .depth_white = 1,
    .depth_refine = TRUE };
  int before = n_compiled;

  memset (in, 128, sizeof in);
  memset (in, 235, sizeof in / 4);

  BokehBlur *blur = bokeh_blur_new (&nv16, level, NULL);
  g_assert_true (bokeh_blur_configure (blur, &settings, NULL));
  g_assert_true (bokeh_blur_process (blur, &picture,
      has_map ? &(BokehMap){ .format = nv16, .picture = picture } : NULL, (BokehMoment){ 0 },
      &(BokehPicture){ .planes = { out, out + sizeof out / 2 }, .strides = { SIZE, SIZE } }, NULL));
  bokeh_blur_free (blur);
  return n_compiled - before;
}

static void
call_every_kernel (const BokehKernels *kernels)
{
  _Alignas(64) static float out[ROW_LENGTH];

  for (const Case *c = cases; c->name; c++) {
    g_auto (Inputs) inputs = inputs_new (c->reads, SIZE);

    for (int variant = 0; variant < c->n_variants; variant++)
      c->call (kernels, &inputs, out, variant, SIZE);
  }
}

int
main (int argc, char **argv)
{
  BokehKernels kernels;
  int n_programs = 0;

  for (int i = 1; i < argc; i++) {
    g_autofree char *text = NULL;

    g_assert_true (g_file_get_contents (argv[i], &text, NULL, NULL));
    for (const char *at = text; (at = strstr (at, "\n.function ")); at++)
      n_programs++;
  }

  orc_init ();
  orc_debug_set_print_function (listen_to_orc);
  orc_debug_set_level (ORC_DEBUG_INFO);
  bokeh_kernels_init (&kernels, BOKEH_SIMD_ORC);

  BokehSimd widest;
  g_assert_true (bokeh_simd_choose (&widest, NULL));

  /* `fast` has a working size in a picture of any height. */
  int at_first = n_compiled, in_disc = count_new_programs (FALSE, BOKEH_QUALITY_GOOD, widest),
      in_depth = count_new_programs (TRUE, BOKEH_QUALITY_GOOD, widest),
      in_working = count_new_programs (TRUE, BOKEH_QUALITY_FAST, widest);
  call_every_kernel (&kernels);
  g_print ("%d of %d programs compiled: %d at the start, %d for a disc, %d more under a map, and "
           "%d more at a working size\n",
      n_compiled, n_programs, at_first, in_disc, in_depth, in_working);
  return at_first == 0 && in_disc > 0 && in_depth > 0 && in_working > 0 && n_compiled == n_programs
      ? EXIT_SUCCESS
      : EXIT_FAILURE;
}

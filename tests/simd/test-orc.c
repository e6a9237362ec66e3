/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fails unless every program in the .orc files named as arguments compiles to machine code, when it
 * is first used. One opcode without a rule would silently send its whole program to backup C. The
 * default disc and depth of field must each run some of them, at the widest level too. */

#include "simd/cases.h"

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

static double
identity (int id, double x)
{
  return x;
}

/* How many programs a frame is the first to use. */
static int
count_new_programs (gboolean has_map)
{
  static guint8 in[SIZE * SIZE], out[SIZE * SIZE];
  const BokehFormat grey = { SIZE, SIZE, .frame_height = SIZE, .row_height = 1, .pixel_aspect = 1,
    .model = BOKEH_MODEL_GREY, .full_range = TRUE, .transfer = { identity, identity, 0 },
    .components = { { 0, 0, 1, 1, 0, 8, 0, 0 } } };
  const BokehPicture picture = { .planes = { in }, .strides = { SIZE } };
  const BokehSettings settings = { .radius = 16,
    .quality = BOKEH_QUALITY_GOOD,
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
  BokehSimd level;

  memset (in, 255, sizeof in / 2);
  g_assert_true (bokeh_simd_choose (&level, NULL));

  BokehBlur *blur = bokeh_blur_new (&grey, level, NULL);
  g_assert_true (bokeh_blur_configure (blur, &settings, NULL));
  g_assert_true (bokeh_blur_process (blur, &picture,
      has_map ? &(BokehMap){ .format = grey, .picture = picture } : NULL, (BokehMoment){ 0 },
      &(BokehPicture){ .planes = { out }, .strides = { SIZE } }, NULL));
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

  int at_first = n_compiled, in_disc = count_new_programs (FALSE),
      in_depth = count_new_programs (TRUE);
  call_every_kernel (&kernels);
  g_print ("%d of %d programs compiled: %d at the start, %d for a disc, and %d more under a map\n",
      n_compiled, n_programs, at_first, in_disc, in_depth);
  return at_first == 0 && in_disc > 0 && in_depth > 0 && n_compiled == n_programs ? EXIT_SUCCESS
                                                                                  : EXIT_FAILURE;
}

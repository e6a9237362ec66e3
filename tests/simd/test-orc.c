/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fails unless every program in the .orc files named as arguments compiles to machine code.
 * One opcode without a rule would silently send its whole program to backup C. */

#include "simd/kernels.h"

#include <orc/orc.h>
#include <stdlib.h>
#include <string.h>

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

  g_print ("%d of %d programs compiled\n", n_compiled, n_programs);
  return n_programs > 0 && n_compiled == n_programs ? EXIT_SUCCESS : EXIT_FAILURE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks each level's kernels against C. With --time, prints how long each takes instead. */

#include "simd/cases.h"

#include <math.h>
#include <string.h>

#define OUT_LENGTH (MAX_LENGTH + 4 * BOKEH_BLOCK)

/* The 16-lane kernels on a CPU without AVX-512; see emulated-avx512.h. */
void bokeh_kernels_use_emulated (BokehKernels *kernels);

static gpointer
kernel_in (const BokehKernels *kernels, gsize slot)
{
  gpointer kernel;

  memcpy (&kernel,
      slot < CELL_SLOTS ? (const guint8 *) kernels + slot
                        : (const guint8 *) bokeh_cell_kernels (kernels) + slot - CELL_SLOTS,
      sizeof kernel);
  return kernel;
}

static void
check_call (const BokehKernels *kernels, const Case *c, const Inputs *inputs, int variant, int n)
{
  /* One more, since a case may start one word into `out`. */
  gsize padded = bokeh_whole_blocks (n) + 1, length = padded - 1 + BOKEH_VECTOR;
  g_autoptr (Guarded) outs = guarded_new (length * sizeof (float), 2, TRUE);
  float *got = (float *) outs->start, *wanted = (float *) (outs->start + outs->stride);

  memcpy (got, inputs->floats[N_ROWS - 1], length * sizeof *got);
  memcpy (wanted, got, length * sizeof *got);
  c->call (kernels, inputs, got, variant, n);
  c->call (bokeh_plain_kernels (), inputs, wanted, variant, n);

  for (int i = 0; c->gives == GIVES_FLOATS && i < n; i++)
    g_assert_cmpfloat_with_epsilon (got[i], wanted[i], 4e-6 * (1 + fabsf (wanted[i])));
  gsize exact = c->gives == GIVES_WORDS ? n * sizeof *got
      : c->gives == GIVES_SHORTS        ? n * sizeof (gint16)
                                        : 0;
  g_assert_cmpmem (got, exact, wanted, exact);

  gsize settled = c->gives == GIVES_SAMPLES ? 0 : padded, rest = (length - settled) * sizeof *got;
  g_assert_cmpmem (got + settled, rest, wanted + settled, rest);
}

static void
check_table (const BokehKernels *kernels)
{
  const int lengths[] = { 1, 2, 7, 8, 9, 31, 64, 65, 203, 1100, MAX_LENGTH };

  for (const Case *c = cases; c->name; c++) {
    g_test_message ("%s", c->name);
    for (guint i = 0; i < G_N_ELEMENTS (lengths); i++) {
      g_auto (Inputs) inputs = inputs_new (c->reads, lengths[i]);

      for (int variant = 0; variant < c->n_variants; variant++)
        check_call (kernels, c, &inputs, variant, lengths[i]);
    }
  }
}

static void
test_level (gconstpointer data)
{
  BokehSimd level = GPOINTER_TO_INT (data);
  BokehKernels kernels;

  if (!bokeh_simd_is_available (level)) {
    g_test_skip ("This CPU or build lacks the level");
    return;
  }
  bokeh_kernels_init (&kernels, level);
  check_table (&kernels);
}

#ifdef BOKEH_HAVE_X86_KERNELS
static void
test_emulated (void)
{
  BokehKernels kernels = *bokeh_plain_kernels ();

  bokeh_kernels_use_emulated (&kernels);
  g_assert_cmpint (kernels.strip_width, ==, BOKEH_VECTOR);
  check_table (&kernels);
}
#endif

static void
test_every_kernel_has_a_case (void)
{
  for (gsize slot = 0; slot < CELL_SLOTS + sizeof (BokehCellKernels); slot += sizeof (gpointer)) {
    const Case *c = cases;

    while (c->name && c->slot != slot)
      c++;
    g_assert_nonnull (c->name);
  }
}

static double
time_case (const BokehKernels *kernels, const Case *c)
{
  _Alignas(64) static float out[OUT_LENGTH];
  g_auto (Inputs) inputs = inputs_new (c->reads, MAX_LENGTH / 2);
  const int n_calls = 1000;
  double best = INFINITY;

  inputs.is_timed = TRUE;
  for (int round = 0; round < 15; round++) {
    gint64 start = g_get_monotonic_time ();

    memset (out, 0, sizeof out);
    for (int i = 0; i < n_calls; i++)
      c->call (kernels, &inputs, out, 0, MAX_LENGTH / 2);
    best = fmin (best, (double) (g_get_monotonic_time () - start) * 1000 / n_calls);
  }
  return best;
}

static void
print_times (void)
{
  g_print (
      "Nanoseconds for %d results; a dash where a level keeps the kernel below it\n\n| Kernel |",
      MAX_LENGTH / 2);
  for (int level = 0; level < BOKEH_N_SIMD_LEVELS; level++)
    g_print (" %s |", bokeh_simd_name (level));
  g_print ("\n|---|---|---|---|---|---|---|\n");

  for (const Case *c = cases; c->name; c++) {
    gpointer below = NULL;

    g_print ("| %s |", c->name);
    for (int level = 0; level < BOKEH_N_SIMD_LEVELS; level++) {
      BokehKernels kernels;

      if (!bokeh_simd_is_available (level)) {
        g_print (" not run |");
        continue;
      }
      bokeh_kernels_init (&kernels, level);
      if (kernel_in (&kernels, c->slot) == below)
        g_print (" - |");
      else
        g_print (" %.0f |", time_case (&kernels, c));
      below = kernel_in (&kernels, c->slot);
    }
    g_print ("\n");
  }
}

int
main (int argc, char **argv)
{
  if (argc == 2 && g_str_equal (argv[1], "--time")) {
    print_times ();
    return 0;
  }

  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/kernels/every-kernel-has-a-case", test_every_kernel_has_a_case);
  for (int level = BOKEH_SIMD_ORC; level < BOKEH_N_SIMD_LEVELS; level++) {
    g_autofree char *path = g_strconcat ("/kernels/", bokeh_simd_name (level), NULL);

    g_test_add_data_func (path, GINT_TO_POINTER (level), test_level);
  }
#ifdef BOKEH_HAVE_X86_KERNELS
  g_test_add_func ("/kernels/avx512-emulated", test_emulated);
#endif
  return g_test_run ();
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a fuzz target without libFuzzer: on each kept input and N_MUTANTS damaged copies of it, and
 * on some seeded ones. */

#include "fuzz/target.h"

static void
test_kept_inputs (void)
{
  g_autoptr (GDir) folder = g_dir_open (KEPT_INPUTS, 0, NULL);
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  g_assert_nonnull (folder);
  for (const char *name; (name = g_dir_read_name (folder));) {
    g_autofree char *path = g_build_filename (KEPT_INPUTS, name, NULL), *bytes = NULL;
    gsize size;

    g_test_message ("%s", name);
    g_assert_true (g_file_get_contents (path, &bytes, &size, NULL));
    LLVMFuzzerTestOneInput ((const guint8 *) bytes, size);
    for (int i = 0; size > 0 && i < N_MUTANTS; i++) {
      gsize length = i % 4 ? size : (gsize) g_rand_int_range (random, 1, (int) size + 1);
      g_autofree guint8 *mutant = g_memdup2 (bytes, length);

      mutant[g_rand_int_range (random, 0, (int) length)] = (guint8) g_rand_int (random);
      LLVMFuzzerTestOneInput (mutant, length);
    }
  }
}

static void
test_seeded_inputs (void)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  guint8 bytes[401];

  for (int round = 0; round < 100; round++) {
    for (guint i = 0; i < sizeof bytes; i++)
      bytes[i] = (guint8) g_rand_int (random);
    LLVMFuzzerTestOneInput (bytes, sizeof bytes);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/fuzz/kept-inputs", test_kept_inputs);
  g_test_add_func ("/fuzz/seeded-inputs", test_seeded_inputs);
  return g_test_run ();
}

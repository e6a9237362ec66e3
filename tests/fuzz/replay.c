/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the fuzz target without libFuzzer: on each input that once failed, and on some seeded ones.
 */

#include "fuzz/fuzz-core.h"

static void
test_kept_inputs (void)
{
  g_autoptr (GDir) folder = g_dir_open (KEPT_INPUTS, 0, NULL);

  g_assert_nonnull (folder);
  for (const char *name; (name = g_dir_read_name (folder));) {
    g_autofree char *path = g_build_filename (KEPT_INPUTS, name, NULL), *bytes = NULL;
    gsize size;

    g_test_message ("%s", name);
    g_assert_true (g_file_get_contents (path, &bytes, &size, NULL));
    LLVMFuzzerTestOneInput ((const guint8 *) bytes, size);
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

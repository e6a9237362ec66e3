/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pushes 100,000 small frames with a map and animated properties, for bench.py.
 * Prints the resident megabytes after each tenth of them. */

#include "support/rig.h"

#include <math.h>
#include <unistd.h>

#define N_FRAMES 100000

static double
resident_megabytes (void)
{
  g_autofree char *pages = NULL;

  g_assert_true (g_file_get_contents ("/proc/self/statm", &pages, NULL, NULL));
  return g_ascii_strtod (strchr (pages, ' '), NULL) * (double) sysconf (_SC_PAGESIZE) / (1 << 20);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  g_autoptr (Picture) in = picture_new_scene ("I420", 64, 36),
                      map = picture_new_scene ("GRAY8", 32, 18);
  g_autoptr (Rig) rig = rig_new ("depth-smoothing=0.5");

  for (int frame = 1; frame <= N_FRAMES; frame++) {
    g_object_set (rig->element, "radius", 10 + 10 * sin (frame / 50.0), "focus",
        0.5 + 0.5 * sin (frame / 31.0), "rotation", 180 * sin (frame / 97.0), "kernel",
        frame / 100 % 6, "depth-mode", frame / 700 % 4, NULL);
    picture_free (rig_blur_with_map (rig, in, map));
    if (frame % (N_FRAMES / 10) == 0)
      g_print ("%.1f\n", resident_megabytes ());
  }
  return 0;
}

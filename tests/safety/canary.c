/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Commits the fault that its argument names, to show that a sanitized build notices. */

#include "base/arena.h"
#include "support/rig.h"

static int shared;

static gpointer
leak (gpointer unused)
{
  return GINT_TO_POINTER (gst_buffer_new () != NULL);
}

static gpointer
race (gpointer unused)
{
  shared++;
  return NULL;
}

int
main (int argc, char **argv)
{
  BokehArena arena = { 0 };

  rig_init_tests (&argc, &argv);
  if (g_str_equal (argv[1], "leak"))
    g_thread_join (g_thread_new ("leak", leak, NULL));
  if (g_str_equal (argv[1], "overrun"))
    bokeh_arena_new (&arena, volatile guint8, 8)[8] = 1;
  if (g_str_equal (argv[1], "overflow"))
    shared = G_MAXINT - 1 + argc;
  if (g_str_equal (argv[1], "race")) {
    GThread *other = g_thread_new ("race", race, NULL);

    race (NULL);
    g_thread_join (other);
  }
  bokeh_arena_clear (&arena);
  return 0;
}

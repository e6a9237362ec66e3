/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the design tool, and evaluates what it prints. */

#include <glib.h>
#include <math.h>

/* Returns its output, or NULL if it failed with a message. */
static char *
design (const char *arguments)
{
  g_autofree char *tool = g_shell_quote (g_getenv ("BOKEH_DESIGN"));
  g_autofree char *command = g_strconcat (tool, " ", arguments, NULL), *out = NULL,
                  *complaint = NULL;
  int status;

  g_assert_true (g_spawn_command_line_sync (command, &out, &complaint, &status, NULL));
  g_assert_cmpint (status != 0, ==, strstr (complaint, "usage:") != NULL);
  return status == 0 ? g_steal_pointer (&out) : NULL;
}

/* The largest error from the line between `centre` and `rim`, and from zero past the transition. */
static double
ripple_of (const char *printed, int n_components, double centre, double rim, double transition)
{
  g_auto (GStrv) rows = g_strsplit (printed, "\n  { ", -1);
  double ripple = 0;

  g_assert_cmpuint (g_strv_length (rows), ==, n_components + 1);
  for (int i = 0; i < 8000; i++) {
    double x = i / 1000.0, sum = 0;

    for (int k = 1; k <= n_components; k++) {
      char *at = rows[k];
      double c[4];

      for (int j = 0; j < 4; j++, at++)
        c[j] = g_ascii_strtod (at, &at);
      sum += exp (-c[0] * x * x) * (c[2] * cos (c[1] * x * x) + c[3] * sin (c[1] * x * x));
    }
    if (x <= 1 || x >= 1 + transition)
      ripple = fmax (ripple, fabs (sum - (x <= 1 ? centre + (rim - centre) * x : 0)));
  }
  return ripple;
}

static void
test_discs_match_the_published_ones (void)
{
  const double published[] = { 0.2326, 0.0773, 0.0275, 0.0109, 0.0041 };

  for (int n = 1; n <= 5; n++) {
    g_autofree char *arguments = g_strdup_printf ("disc %d 0.2", n), *printed = design (arguments);

    g_assert_cmpfloat (ripple_of (printed, n, 1, 1, 0.2), <=, 1.01 * published[n - 1]);
  }
}

static void
test_any_profile (void)
{
  g_autofree char *printed = design ("1,2 3 0.4");

  g_assert_cmpfloat (ripple_of (printed, 3, 0.5, 1, 0.4), <, 0.04);
}

static void
test_poles (void)
{
  g_autofree char *few = design ("disc 1 0.2 2"), *more = design ("disc 1 0.2 4");
  const char *label = "Off by at most ";

  g_assert_cmpfloat (g_ascii_strtod (strstr (few, label) + strlen (label), NULL), >, 0.01);
  g_assert_cmpfloat (g_ascii_strtod (strstr (more, label) + strlen (label), NULL), <, 0.01);
}

static void
test_bad_arguments (void)
{
  const char *const bad[] = { "", "disc", "square 3 0.2", "disc 0 0.2", "disc 99 0.2",
    "disc 2.5 0.2", "disc 3 -1", "disc 3 nan", "0,0 3 0.2", "1,,2 3 0.2", "'' 3 0.2",
    "disc 3 0.2 0", "tables 1" };

  for (guint i = 0; i < G_N_ELEMENTS (bad); i++)
    g_assert_null (design (bad[i]));
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/design/discs-match-the-published-ones", test_discs_match_the_published_ones);
  g_test_add_func ("/design/any-profile", test_any_profile);
  g_test_add_func ("/design/poles", test_poles);
  g_test_add_func ("/design/bad-arguments", test_bad_arguments);
  return g_test_run ();
}

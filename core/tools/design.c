/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Designs sets of phased Gaussians and the poles of their recursive filters, and prints them as C.
 */

#include "tools/fit.h"

#include <math.h>
#include <stdlib.h>

static const char usage[] =
    "usage: bokeh-design PROFILE COMPONENTS TRANSITION [POLES]\n"
    "       bokeh-design tables\n\n"
    "  PROFILE     disc, airy, or brightnesses from centre to rim such as 0.5,0.6,1\n"
    "  COMPONENTS  1 to 10\n"
    "  TRANSITION  the width of the rim as a share of the radius, from 0 to 2\n"
    "  POLES       1 to 12: also fits that many complex poles\n";

/* The first and third zeros of the Bessel function J1. */
#define AIRY_FIRST_DARK_RING 3.8317059702
#define AIRY_THIRD_DARK_RING 10.1734681351

#define AIRY_COMPONENTS 4

static double
airy (double x, gpointer unused)
{
  double u = x * AIRY_FIRST_DARK_RING;

  return u > 0 ? pow (2 * j1 (u) / u, 2) : 1;
}

static double
listed (double x, gpointer values)
{
  return bokeh_profile_at (values, x);
}

static const Profile airy_profile = { airy, NULL, AIRY_THIRD_DARK_RING / AIRY_FIRST_DARK_RING, 0 };

static BokehPhasedSet
print_set (const Profile *profile, int n_components)
{
  BokehPhasedSet set;

  g_print ("/* Ripple %.5f */\n", fit_set (&set, profile, n_components));
  g_print ("{ %g, %.6f, %d, {\n", set.radius, set.extent, set.count);
  for (const BokehPhased *c = set.components; c < set.components + set.count; c++)
    g_print ("  { %.9g, %.9g, %.9g, %.9g },\n", c->a, c->b, c->cosine, c->sine);
  g_print ("} }");
  return set;
}

static void
print_poles (BokehPhasedSet set, int n_poles)
{
  BokehPoles poles;

  g_print ("/* Off by at most %.5f */\n", fit_poles (&poles, &set, n_poles));
  g_print ("{ %d, {\n", poles.count);
  for (int i = 0; i < poles.count; i++)
    g_print ("  { %.6f, %.6f },\n", poles.poles[i].decay, poles.poles[i].turn);
  g_print ("} }");
}

static void
print_tables (void)
{
  g_print ("/* SPDX-License-Identifier: LGPL-2.1-or-later */\n\n"
           "/* Written by `./run tables`. */\n\n#include \"separable/phased.h\"\n\n/* clang-format "
           "off */\n\n"
           "const BokehPhasedSet bokeh_airy_set =\n");
  print_set (&airy_profile, AIRY_COMPONENTS);
  g_print (";\n\nconst BokehPoles bokeh_gaussian_poles =\n");
  print_poles (bokeh_phased_gaussian (), 3);
  g_print (";\n\nconst BokehPoles bokeh_disc_poles[BOKEH_MAX_DISC_COMPONENTS] = {\n");
  for (int n = 1; n <= BOKEH_MAX_DISC_COMPONENTS; n++) {
    print_poles (bokeh_phased_disc (n), n + 4);
    g_print (",\n");
  }
  g_print ("};\n");
}

static G_GNUC_NORETURN void
refuse (const char *what, const char *text)
{
  g_printerr ("Bad %s: \"%s\"\n\n%s", what, text, usage);
  exit (EXIT_FAILURE);
}

static double
parse_number (const char *what, const char *text, double least, double most)
{
  char *end;
  double value = g_ascii_strtod (text, &end);

  if (end == text || *end || !(value >= least && value <= most))
    refuse (what, text);
  return value;
}

static int
parse_count (const char *what, const char *text, int most)
{
  gint64 count;

  if (!g_ascii_string_to_signed (text, 10, 1, most, &count, NULL))
    refuse (what, text);
  return (int) count;
}

/* Scaled to a peak of 1. */
static GBytes *
parse_brightnesses (const char *text)
{
  g_auto (GStrv) words = g_strsplit (g_str_equal (text, "disc") ? "1" : text, ",", -1);
  guint count = g_strv_length (words);
  double *values = g_new (double, count), peak = 0;

  for (guint i = 0; i < count; i++) {
    values[i] = parse_number ("PROFILE", words[i], 0, G_MAXFLOAT);
    peak = fmax (peak, values[i]);
  }
  if (peak == 0)
    refuse ("PROFILE", text);
  for (guint i = 0; i < count; i++)
    values[i] /= peak;
  return g_bytes_new_take (values, count * sizeof (double));
}

int
main (int argc, char **argv)
{
  if (argc == 2 && g_str_equal (argv[1], "tables")) {
    print_tables ();
    return EXIT_SUCCESS;
  }
  if (argc != 4 && argc != 5) {
    g_printerr ("%s", usage);
    return EXIT_FAILURE;
  }

  g_autoptr (GBytes) values = g_str_equal (argv[1], "airy") ? NULL : parse_brightnesses (argv[1]);
  Profile profile = values ? (Profile){ listed, values, 1, 0 } : airy_profile;
  int n_components = parse_count ("COMPONENTS", argv[2], MAX_DESIGNED_COMPONENTS);
  int n_poles = argc == 5 ? parse_count ("POLES", argv[4], BOKEH_MAX_POLES) : 0;

  profile.transition = parse_number ("TRANSITION", argv[3], 0, 2);
  BokehPhasedSet set = print_set (&profile, n_components);
  g_print ("\n");
  if (n_poles) {
    bokeh_phased_find_extent (&set, 1e-3);
    print_poles (set, n_poles);
    g_print ("\n");
  }
  return EXIT_SUCCESS;
}

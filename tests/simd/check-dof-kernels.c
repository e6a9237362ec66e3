/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks each width of the kernels of depth of field against their plain build, on seeded rows. */

#include "dof/kernels.h"

#include <math.h>

#define WIDTH 320
#define STRIDE ((gssize) 2 * WIDTH + (gssize) 4 * BOKEH_BLOCK)
#define N_PLANES 16
#define N_SAMPLES (N_PLANES * STRIDE)

typedef struct {
  float noise[4][N_SAMPLES]; /* from 0 to 1 */
  float radii[N_SAMPLES], cells[N_SAMPLES], layer_images[BOKEH_TENT_TAPS][N_SAMPLES];
  gint16 fixed[8][STRIDE];
  int n_light, n, variant;
} Inputs;

/* Leaves its result in `out`, whose first `n` samples of each plane count. */
typedef void (*Call) (const BokehDofKernels *kernels, Inputs *in, BokehPlanes out);

static BokehPlanes
planes_of (float *samples, int count)
{
  return (BokehPlanes){ samples + BOKEH_BLOCK, STRIDE, count };
}

static BokehSurfaces
layers_of (const Inputs *in, float *samples)
{
  return (BokehSurfaces){ samples, STRIDE * (in->n_light + 2), in->n_light, 0 };
}

/* Runs of one smooth surface take turns with runs of two. */
static void
fill_layers (BokehSurfaces layers, GRand *random)
{
  for (int x = 0; x < 2 * WIDTH; x++) {
    gboolean is_smooth = x / 40 % 2;
    float share = is_smooth ? 1 : (float) g_rand_double (random),
          radius = is_smooth ? (float) x / 40 - 6 : (float) g_rand_double_range (random, -6, 4);

    for (int side = 0; side < 2; side++, share = 1 - share, radius += 4) {
      BokehSurfaces row = side ? bokeh_backs_of (layers) : layers;

      for (int p = 0; p < layers.n_light; p++)
        *bokeh_surface_at (row, x, p) = share * (float) g_rand_double (random);
      *bokeh_surface_at (row, x, layers.n_light) = share;
      *bokeh_surface_at (row, x, layers.n_light + 1) = radius;
    }
  }
}

static void
fill_inputs (Inputs *in, guint32 seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);

  for (int i = 0; i < N_SAMPLES; i++) {
    int plane = (int) (i / STRIDE);
    float strength = (float) (i % STRIDE / 24 % 3) / 2;

    for (int k = 0; k < 4; k++)
      in->noise[k][i] = (float) g_rand_double (random);
    in->radii[i] = (float) g_rand_double_range (random, -5, 4);
    in->cells[i] = plane == BOKEH_CELL_EDGE ? strength
        : plane == BOKEH_CELL_FRONT         ? strength * (float) g_rand_double_range (random, -7, 0)
        : plane == BOKEH_CELL_BACK          ? strength * (float) g_rand_double_range (random, 1, 5)
                                            : strength * (float) g_rand_double (random);
    if (plane < 8)
      in->fixed[plane][i % STRIDE] =
          (gint16) (g_rand_int_range (random, 0, 200) - (plane % 2 ? 0 : 200));
  }
  for (int k = 0; k < BOKEH_TENT_TAPS; k++)
    fill_layers (layers_of (in, in->layer_images[k]), random);
}

static BokehCoarseRow
coarse_of (const float *samples, int shift)
{
  return (BokehCoarseRow){ samples + BOKEH_BLOCK, samples + BOKEH_BLOCK + 1, samples, STRIDE, 0.25F,
    shift };
}

static BokehMixture
mixture_of (Inputs *in)
{
  return (BokehMixture){ planes_of (in->noise[0], in->n_light), in->radii,
    coarse_of (in->cells, in->variant), coarse_of (in->radii + STRIDE, in->variant % 2),
    coarse_of (in->noise[1], in->variant + 1), 0, 1, 3, { 12, -10 }, in->variant == 2,
    in->variant == 1, { -0.1F, 0.2F } };
}

/* What a back surface without weight holds is undefined. */
static void
unpack (BokehPlanes out, BokehSurfaces layers, int n)
{
  for (int side = 0; side < 2; side++, layers = bokeh_backs_of (layers)) {
    for (int i = 0; i < n * (layers.n_light + 2); i++) {
      float weight = *bokeh_surface_at (layers, i % n, layers.n_light);

      out.first[(side * (layers.n_light + 2) + i / n) * STRIDE + i % n] =
          weight > 0 ? weight * *bokeh_surface_at (layers, i % n, i / n) : 0;
    }
  }
}

static const BokehShares shares = { { 0.5F, -0.5F }, { 0.5F, 0.5F }, { -1, -2 } };
static const BokehRamp fades = { 1 / 1.5F, -1 / 3.0F };
static float scratch[N_SAMPLES];

#define CALL(name) static void name (const BokehDofKernels *k, Inputs *in, BokehPlanes out)

CALL (describe)
{
  gint16 (*rows)[STRIDE] = in->fixed;

  k->describe (out,
      &(BokehRamps){ { rows[0], rows[1] }, { rows[2], rows[3] }, { rows[4], rows[5] }, rows[7],
          rows[7] + 1, 2.5F, 1 + (float) in->variant / 4 },
      in->n);
}

CALL (weigh_sides)
{
  BokehMixture rows[] = { mixture_of (in), mixture_of (in) };

  rows[1].radii++;
  k->weigh_sides (out, rows, 2, in->n);
}

/* The weights are kept away from zero, where dividing by them would enlarge rounding. */
CALL (finish_estimate)
{
  out.count = BOKEH_ESTIMATE_LIGHT + 2 * in->n_light;
  for (int i = 0; i < in->n; i++) {
    out.first[BOKEH_ESTIMATE_UNCERTAINTY * STRIDE + i] += 1;
    out.first[BOKEH_ESTIMATE_KNOWN * STRIDE + i] += 1;
  }
  k->finish_estimate (out, in->n);
}

CALL (split)
{
  BokehMixture mixture = mixture_of (in);
  BokehPlanes boosted = planes_of (in->noise[2], in->n_light);

  k->split (
      layers_of (in, scratch), in->n > 1 ? &mixture : NULL, in->variant ? &boosted : NULL, in->n);
  unpack (out, layers_of (in, scratch), in->n);
}

CALL (halve)
{
  BokehHalving halving = { .down = { 0.125F, 0.375F, 0.375F, 0.125F },
    .across = { 0.1F, 0.4F, 0.3F, 0.2F },
    .parting = 1,
    .offset = -2 - in->variant % 2,
    .width = 2 * in->n - 1 };

  for (int i = 0; i < BOKEH_TENT_TAPS; i++)
    halving.rows[i] = layers_of (in, in->layer_images[i]);
  k->halve (layers_of (in, scratch), &halving, in->n);
  unpack (out, layers_of (in, scratch), in->n);
}

CALL (bin)
{
  BokehPatch patches[WIDTH / BOKEH_PATCH_WIDTH] = { 0 };

  k->bin (patches, layers_of (in, in->layer_images[0]), N_SAMPLES, 1 + in->variant,
      &(BokehBins){ 0.5F, 0.1F, 7, 6 }, WIDTH);
  for (int i = 0; i < BOKEH_N_SIDES * in->n; i++) {
    const BokehPatch *patch = &patches[i / 2 / BOKEH_PATCH_WIDTH];

    out.first[i % 2 * STRIDE + i / 2] = (float) patch->bins[i % 2];
  }
}

CALL (cut)
{
  k->cut (out,
      &(BokehCut){ layers_of (in, in->layer_images[0]), N_SAMPLES, 8 * STRIDE, 2, in->noise[0],
          in->noise[1], shares },
      in->n);
}

CALL (accumulate)
{
  BokehSurfaces own = layers_of (in, in->layer_images[0]);

  out.count = in->n_light + 1;
  k->accumulate (
      out, planes_of (in->noise[0], out.count), in->variant ? &own : NULL, &shares, in->n);
}

CALL (back)
{
  k->back (out, layers_of (in, in->layer_images[0]), in->variant ? &fades : NULL, 0.3F, in->n);
}

CALL (flatten)
{
  out.count = in->n_light;
  k->flatten (out, planes_of (in->noise[0], 0), planes_of (in->noise[1], 0), 0.1F, in->n);
}

CALL (insert)
{
  BokehMixture mixture = mixture_of (in);

  k->insert (out, &mixture,
      &(BokehSetting){ .flat = planes_of (in->noise[2], 0),
          .near = coarse_of (in->noise[3], 1),
          .fades = fades,
          .occludes = in->variant > 0,
          .detail = in->variant == 2 ? &(BokehRamp){ -1.25F, 1.3F } : NULL },
      in->n);
  /* Light means nothing where it has no share. */
  for (int i = 0; i < in->n * in->n_light; i++)
    out.first[i / in->n * STRIDE + i % in->n] *=
        out.first[(in->n_light + BOKEH_SHARE_FINE) * STRIDE + i % in->n];
}

CALL (find_seen_radii)
{
  k->find_seen_radii (out.first, layers_of (in, in->layer_images[0]), fades, in->n);
}

CALL (follow_round)
{
  gint16 (*rows)[STRIDE] = in->fixed, sides[2][STRIDE];

  k->follow_round ((BokehSides){ sides[0], sides[1] },
      &(BokehRound){ .rows = { { rows[0] + 1, rows[1] + 1 }, { rows[2] + 1, rows[3] + 1 },
                         { rows[4] + 1, rows[5] + 1 } },
          .is_square = in->variant == 1,
          .gate = rows[7],
          .share = 30000,
          .bias = in->variant == 2 ? G_MAXINT16 : 0 },
      in->n);
  for (int i = 0; i < 2 * in->n; i++) {
    int x = i / 2;

    out.first[i % 2 * STRIDE + x] = sides[i % 2][x];
  }
}

static const Call calls[] = { follow_round, describe, weigh_sides, finish_estimate, split, halve,
  bin, cut, accumulate, back, flatten, insert, find_seen_radii };

G_STATIC_ASSERT (sizeof calls == sizeof (BokehDofKernels));

static void
compare (Call call, const BokehDofKernels *kernels, Inputs *in)
{
  static float got[N_SAMPLES], wanted[N_SAMPLES];

  memcpy (got, in->noise[3], sizeof got);
  memcpy (wanted, got, sizeof got);
  call (kernels, in, planes_of (got, N_PLANES));
  call (bokeh_dof_kernels (bokeh_plain_kernels ()), in, planes_of (wanted, N_PLANES));
  for (gssize i = 0; in->n == WIDTH && wanted[i] == in->noise[3][i]; i++)
    g_assert_cmpint (i + 1, <, N_SAMPLES); /* the case writes nothing */
  for (int i = 0; i < N_PLANES * in->n; i++) {
    gssize at = i / in->n * STRIDE + BOKEH_BLOCK + i % in->n;

    g_assert_cmpfloat_with_epsilon (got[at], wanted[at], 2e-4 * (1 + fabsf (wanted[at])));
  }
}

static void
test_level (gconstpointer data)
{
  const int lengths[] = { 1, 15, 16, 129, WIDTH };
  g_autofree Inputs *in = g_new0 (Inputs, 1);
  BokehKernels shared;

  if (!bokeh_simd_is_available (GPOINTER_TO_INT (data))) {
    g_test_skip ("This CPU or build lacks the level");
    return;
  }
  bokeh_kernels_init (&shared, GPOINTER_TO_INT (data));
  for (in->n_light = 1; in->n_light <= BOKEH_MAX_PLANES; in->n_light++) {
    fill_inputs (in, in->n_light);
    for (gsize i = 0; i < 3 * G_N_ELEMENTS (lengths) * G_N_ELEMENTS (calls); i++) {
      in->variant = (int) (i % 3);
      in->n = lengths[i / 3 % G_N_ELEMENTS (lengths)];
      if (i % (3 * G_N_ELEMENTS (lengths)) == 0)
        g_test_message ("kernel %d", (int) (i / 3 / G_N_ELEMENTS (lengths)));
      compare (calls[i / 3 / G_N_ELEMENTS (lengths)], bokeh_dof_kernels (&shared), in);
    }
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (int level = BOKEH_SIMD_ORC; level < BOKEH_N_SIMD_LEVELS; level++) {
    g_autofree char *path = g_strconcat ("/dof-kernels/", bokeh_simd_name (level), NULL);

    g_test_add_data_func (path, GINT_TO_POINTER (level), test_level);
  }
  return g_test_run ();
}

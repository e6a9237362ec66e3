/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks each width of the kernels of the working size against their plain build, on seeded rows.
 */

#include "working/kernels.h"

#include <math.h>
#include <string.h>

#define WIDTH 200
#define STRIDE ((gssize) 4 * WIDTH + (gssize) 4 * BOKEH_BLOCK)
#define N_PLANES 12

typedef struct {
  float noise[N_PLANES][STRIDE]; /* From 0 to 1. */
  gint16 lumas[4][STRIDE];
  BokehScattered scattered[2][STRIDE];
  int n, variant;
} Inputs;

/* Leaves its result in `out`, whose first `n` samples of each plane count. */
typedef void (*Call) (const BokehWorkingKernels *kernels, Inputs *in, BokehPlanes out);

static void
fill_inputs (Inputs *in)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

  for (int i = 0; i < STRIDE; i++) {
    for (int p = 0; p < N_PLANES; p++)
      in->noise[p][i] = (float) g_rand_double (random);
    for (int k = 0; k < 4; k++)
      in->lumas[k][i] = (gint16) (g_rand_int_range (random, -16, i / 70 % 2 ? 240 : 40) * 32);
    for (int k = 0; k < 2 * BOKEH_SCATTER_CHANNELS; k++)
      in->scattered[k % 2][i].channels[k / 2] = i / 40 % 2 ? 0 : g_rand_int_range (random, 0, 1000);
  }
}

static BokehPlanes
planes_of (Inputs *in, int first, int count)
{
  return (BokehPlanes){ in->noise[first] + 1, STRIDE, count };
}

#define CALL(name) static void name (const BokehWorkingKernels *k, Inputs *in, BokehPlanes out)

CALL (halve_to_light)
{
  static guint16 sums[STRIDE], squares[STRIDE];

  bokeh_plain_kernels ()->sum_moments (sums, squares,
      (const gint16 *[]){ in->lumas[0], in->lumas[1], in->lumas[2], in->lumas[3] }, STRIDE);
  out.count = in->variant == 2 ? 4 : 3;
  k->halve_to_light (out,
      &(BokehMoments){ .sums = sums + 2,
          .squares = squares + 2,
          .lumas = { in->lumas[1] + 2, in->lumas[2] + 2 },
          .u = in->noise[0],
          .v = in->noise[1],
          .per_code = 1 / 219.0F,
          .matrix = { 0.4F, -0.1F, -0.2F, 0.3F },
          .curve = { 0.1F, 0.2F, { 0.01F, 0, 1 } },
          .curvature = { 1.1F, 0.6F },
          .highlight = in->variant ? &(BokehHighlight){ 5, -4, 0.3F } : NULL },
      0, in->n);
}

CALL (measure_blocks)
{
  BokehPlanes rows[4];

  for (int i = 0; i < 4; i++)
    rows[i] = planes_of (in, 3 * i, in->variant ? 3 : 1);
  k->measure_blocks (out.first, out.first + STRIDE, rows, in->n);
}

/* The mask is noise, then black and then white, which gives the blocks each kind of flags. */
CALL (weigh_mask)
{
  static float mask[3][STRIDE];
  guint8 flags[WIDTH / BOKEH_BLOCK + 1];

  for (int i = 0; i < 3 * STRIDE; i++)
    mask[i % 3][i / 3] = in->variant ? (float) in->variant - 1 : in->noise[i % 3][i / 3];
  k->weigh_mask (out.first, flags, (const float *[]){ mask[0] + 1, mask[1] + 1, mask[2] + 1 },
      1.01F, 0.02F, in->n);
  for (int i = 0; i < in->n; i++) {
    int block = i / BOKEH_BLOCK;

    out.first[STRIDE + i] = flags[block];
  }
}

CALL (splat)
{
  static BokehScattered sums[2][STRIDE];
  static const BokehTap taps[] = { { -1, 0, 3 }, { 0, 1, -2 }, { 1, -1, 7 } };

  memcpy (sums, in->scattered, sizeof sums);
  for (int x = 0; x < in->n; x++)
    k->splat ((BokehScattered *[]){ sums[0], sums[1], sums[0] } + 1, x + 1, &in->scattered[1][x],
        taps, 1 + in->variant);
  for (int i = 0; i < 8 * in->n; i++)
    out.first[i % 8 * STRIDE + i / 8] = (float) (gint32) sums[i % 2][i / 8].channels[i % 8 / 2];
}

CALL (resolve)
{
  static BokehScattered rows[2][STRIDE];
  const BokehOccluders occluders = { in->noise[0], in->variant > 1 ? in->noise[1] : NULL,
    in->noise[2] };

  memcpy (rows, in->scattered, sizeof rows);
  out.count = 3;
  k->resolve (out,
      &(BokehScatterRow){ .sums = rows[0],
          .differences = rows[1],
          .unit = 1e-3F,
          .occluders = in->variant ? &occluders : NULL,
          .insets = in->noise[3],
          .row_inset = 3 },
      0, in->n);
  for (int i = 0; i < 2 * in->n; i++) {
    int x = i / 2;

    out.first[(3 + i % 2) * STRIDE + x] = (float) rows[i % 2][x].channels[i % 4];
  }
}

CALL (regress)
{
  static float bounds[STRIDE];
  BokehRegression fit = {
    .prior = in->noise[10], .trust = in->noise[11], .n_guides = 1 + in->variant
  };

  for (int i = 0; i < STRIDE; i++)
    bounds[i] = i / 50 % 3 ? in->noise[9][i] : -1;
  for (int i = 0; i < 3; i++) {
    fit.results[i] = planes_of (in, i, 3);
    fit.inputs[i] = planes_of (in, 4 + i, 3);
    fit.bounds[i] = bounds + 60 + i;
  }
  out.count = 4;
  k->regress (out, &fit, 0, in->n);
}

static const Call calls[] = { halve_to_light, measure_blocks, weigh_mask, splat, resolve, regress };

G_STATIC_ASSERT (sizeof calls == sizeof (BokehWorkingKernels));

static void
compare (Call call, const BokehWorkingKernels *kernels, Inputs *in)
{
  static float got[N_PLANES * STRIDE], wanted[N_PLANES * STRIDE];
  float total = 0;

  memset (got, 0, sizeof got);
  memset (wanted, 0, sizeof wanted);
  call (kernels, in, (BokehPlanes){ got, STRIDE, N_PLANES });
  call (bokeh_working_kernels (bokeh_plain_kernels ()), in,
      (BokehPlanes){ wanted, STRIDE, N_PLANES });
  for (int i = 0; i < N_PLANES * in->n; i++) {
    gssize at = i / in->n * STRIDE + i % in->n;

    g_assert_cmpfloat_with_epsilon (got[at], wanted[at], 2e-4 * (1 + fabsf (wanted[at])));
    total += fabsf (wanted[at]);
  }
  g_assert_true (total > 0 || in->n < WIDTH);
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
  fill_inputs (in);
  for (gsize call = 0; call < G_N_ELEMENTS (calls); call++) {
    g_test_message ("kernel %d", (int) call);
    for (gsize i = 0; i < 3 * G_N_ELEMENTS (lengths); i++) {
      in->variant = (int) (i % 3);
      in->n = lengths[i / 3];
      compare (calls[call], bokeh_working_kernels (&shared), in);
    }
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (int level = BOKEH_SIMD_ORC; level < BOKEH_N_SIMD_LEVELS; level++) {
    g_autofree char *path = g_strconcat ("/working-kernels/", bokeh_simd_name (level), NULL);

    g_test_add_data_func (path, GINT_TO_POINTER (level), test_level);
  }
  return g_test_run ();
}

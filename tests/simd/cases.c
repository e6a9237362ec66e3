/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "simd/cases.h"

#include <math.h>
#include <string.h>

static const float weights[N_ROWS] = { -0.07F, 0.87F, 0.23F, -0.03F, 0.5F, 0.1F, -0.2F, 0.3F, 0.4F,
  0.2F, 0.6F, 0.7F, 0.1F, 0.9F, 0.3F, 0.2F };
static const BokehPolynomial curve = { 0.1F, 0.3F, { 0.01F, 0.1F, 0.6F, 0.4F, -0.2F, 0.09F } };

/* Scales are powers of two, so that fused and plain arithmetic round to the same codes. */
static const BokehWord words[] = {
  { 1, 1, 0, 0xff, 0, 0, 256, 0 },
  { 1, 1, 3, 0x1f, 0, 0, 32, 0 },
  { 1, 3, 0, 0xff, 0, 0, 256, 0 },
  { 2, 2, 6, 0x3ff, 0, 0, 512, 64 },
  { 2, 2, 0, 0xffff, 0, 0, 65536, 0 },
  { 2, 2, 8, 0xff, 0x00ff, 0, 256, 0 },
  { 2, 2, 0, 0xff, 0, 0xff00, 256, 0 },
  { 4, 4, 16, 0xff, 0, 0xff00ffff, 256, 0 },
  { 4, 4, 22, 0x3ff, 0x0000ffff, 0, 1024, 0 },
};

/* The second round of variants is off alignment. */
#define N_WORDS ((int) G_N_ELEMENTS (words))
#define CALL(name)                                                                                 \
  static void name (const BokehKernels *k, const Inputs *in, gpointer out, int variant, int n)

CALL (load)
{
  const BokehWord *word = &words[variant % N_WORDS];
  const guint8 *end = (const guint8 *) (in->words[0] + in->length) - variant / N_WORDS;

  k->load (out, end - (gssize) (n - 1) * word->step - word->bytes, word, n);
}

CALL (store)
{
  k->store ((guint8 *) out + variant / N_WORDS, in->floats[0], &words[variant % N_WORDS], n);
}

CALL (store_quads)
{
  float *const *f = in->floats;

  k->store_quads ((guint8 *) out + variant,
      &(BokehQuads){ { f[0], f[1], f[2], f[3] }, { 256, 128, 256, 512 }, { 0, 16, 128, -64 } }, n);
}

CALL (polynomial) { k->polynomial (out, in->floats[0] + variant, &curve, n); }

CALL (root_polynomial) { k->root_polynomial (out, in->floats[0] + variant, &curve, n); }

CALL (yuv_to_light)
{
  _Alignas(64) static float unused[3][ROW_LENGTH];
  float *rgb[] = { unused[0], unused[1], unused[2] };

  rgb[variant] = out;
  float *const *f = in->floats;
  k->yuv_to_light (rgb, &(BokehYuvRows){ f[0], { f[1], f[2] }, { f[3], f[4] }, { 0.25F, 0.75F } },
      &(BokehYuvMatrix){ 0.4F, -0.1F, -0.3F, 0.2F }, &curve, n);
}

CALL (light_to_yuv)
{
  _Alignas(64) static float unused[3][ROW_LENGTH];
  float *yuv[] = { unused[0], unused[1], unused[2] };

  yuv[variant] = out;
  k->light_to_yuv (yuv, in->floats, &(BokehRgbMatrix){ 0.2F, 0.7F, 0.1F, 0.5F, 0.6F }, &curve, n);
}

CALL (lookup) { k->lookup (out, in->floats[0] + variant, in->table, n); }

CALL (highlight)
{
  k->highlight (
      out, (const float *const *) in->floats + variant, &(BokehHighlight){ 5, -4, 0.5F }, n);
}

CALL (fixed16_load)
{
  const int step = 1 + variant % 4;
  const guint8 *end = (const guint8 *) (in->words[0] + in->length) - variant / 4;

  k->fixed16_load (out, end - (gssize) n * step,
      &(BokehFixed16Word){ step, (step - 1) / (1 + variant / 4), 16, (gint16) (5 + variant % 3) },
      n);
}

CALL (fixed16_double)
{
  k->fixed16_double (
      out, in->shorts[0] + 2, (gint16[]){ variant ? 16384 : 0, variant ? 16384 : 32767 }, n);
}

/* The second is too bright for its integers. */
static const BokehFixed16Curve fixed16_curves[] = { { 7008, 4541, 8512, 33800, 12700, 4200 },
  { 8160, 0, 9000, 30000, 1000, 100 } };

CALL (fixed16_curve) { k->fixed16_curve (out, in->shorts[0], &fixed16_curves[variant], n); }

CALL (fixed16_yuv_to_light)
{
  _Alignas(64) static gint16 unused[3][ROW_LENGTH];
  gint16 *rgb[] = { unused[0], unused[1], unused[2] }, *const *s = in->shorts;

  rgb[variant] = out;
  k->fixed16_yuv_to_light (rgb,
      &(BokehFixed16YuvRows){ s[0], { s[1], s[2] }, { s[3], s[4] }, 16384 },
      &(BokehFixed16Matrix){ 25000, -3000, -7500, 30000 }, fixed16_curves, n);
}

CALL (fixed16_sum)
{
  static const gint16 tent[N_ROWS] = { 1, 3, 5, 7, 9, 11, 13, 15, 14, 12, 10, 8, 6, 4, 2, 0 };
  static const int counts[] = { 4, 1, 2, 6, 8, N_ROWS };

  k->fixed16_sum (out, (const gint16 *const *) in->shorts, tent, counts[variant], 1e-5F, n);
}

CALL (fixed16_peaks)
{
  guint8 is_bright[MAX_LENGTH / BOKEH_BLOCK + 1];
  float *peaks = out;

  k->fixed16_peaks (
      peaks, is_bright, (const gint16 *const *) in->shorts, variant ? G_MAXINT16 - 150 : 0, n);
  for (int i = 0; variant && i < n; i++)
    peaks[i] = is_bright[i / BOKEH_BLOCK] ? peaks[i] : -1;
}

CALL (fixed16_weigh)
{
  _Alignas(64) static float unused[3][ROW_LENGTH];
  float *sums[] = { unused[0], unused[1], unused[2] };
  BokehFixed16Term terms[4];

  sums[variant % 3] = out;
  for (int t = 0; t < 4; t++)
    terms[t] = (BokehFixed16Term){ { in->shorts[t], in->shorts[t + 4], in->shorts[t + 8] },
      in->floats[t], 1e-5F * (float) (t + 1) };
  k->fixed16_weigh (sums, variant < 3 ? 3 : 1, terms, 4, 0, n);
}

CALL (sum_moments)
{
  _Alignas(64) static guint16 unused[ROW_LENGTH];
  static gint16 with_negatives[ROW_LENGTH];
  gint16 *const *s = in->shorts;

  for (int i = 0; !in->is_timed && i < n; i++)
    with_negatives[i] = (gint16) (s[3][i] - 512);
  k->sum_moments (variant ? unused : out, variant ? out : unused,
      (const gint16 *[]){ s[0], s[1], s[2], with_negatives }, n);
}

/* Weights are powers of two, so that fused and plain arithmetic agree. The second saturates. */
CALL (round_sum)
{
  k->round_sum (out, in->floats[0], in->floats[1] + variant,
      (float[]){ variant ? 65536 : 8192, -4096, 0.5F }, n);
}

CALL (double_shorts) { k->double_shorts (out, in->shorts[variant] + 2 + variant, n); }

CALL (interpolate_shorts)
{
  k->interpolate_shorts (out, (const gint16 *const *) in->shorts + variant,
      (gint16[]){ -4608, variant ? 31000 : 14848, -1536 }, n);
}

CALL (add_product) { k->add_product (out, (gconstpointer) in->words[variant], in->shorts[0], n); }

CALL (blend_shorts)
{
  if (!in->is_timed)
    memcpy (out, in->shorts[2], n * sizeof (gint16));
  k->blend_shorts (out, in->shorts[variant], in->shorts[3], n);
}

CALL (pack_bytes)
{
  k->pack_bytes ((guint8 *) out + variant / 3,
      (const gint16 *[]){ variant % 2 ? (gconstpointer) in->words[0] : in->shorts[0], in->shorts[1],
          in->shorts[2], in->shorts[3] },
      1 << variant % 3, n);
}

CALL (multiply) { k->multiply (out, in->floats[0], in->floats[1] + variant, n); }

CALL (divide) { k->divide (out, in->floats[0], in->floats[1] + variant, 0.01F, n); }

CALL (weighted_sum)
{
  k->weighted_sum (out, (const float *const *) in->floats, weights, (variant + 3) % N_ROWS + 1, n);
}

CALL (interpolate)
{
  k->interpolate (out, (const float *const *) in->floats + variant, weights, n);
}

CALL (double_row)
{
  const float linear[] = { 0, 0.75F, 0.25F, 0, 0, 0.25F, 0.75F, 0 },
              *taps = variant < 2 ? weights : linear;

  k->double_row (
      (float *) out + variant % 2, in->floats[0] + variant, taps, taps + 4, n - variant % 2);
}

CALL (enlarge_row) { k->enlarge_row (out, in->floats[0] + variant, &in->enlargement, n); }

CALL (pick_row) { k->pick_row (out, in->floats[0] + variant, in->enlargement.first, n); }

CALL (halve_row) { k->halve_row (out, in->floats[0] + variant, weights, n); }

CALL (halve_by_rms)
{
  k->halve_by_rms (out, in->floats[0] + (gssize) 2 * variant, in->floats[1], n);
}

CALL (reduce_row) { k->reduce_row (out, in->floats[0], in->floats[1], 3 + variant, n); }

CALL (quantise) { k->quantise (out, in->words[0], in->floats[0] + variant, 65536, n); }

CALL (peel)
{
  _Alignas(64) static guint32 unused[ROW_LENGTH];

  k->peel (out, (gpointer) unused, in->words[0], in->floats[0] + variant, 1024, n);
}

CALL (peel_rest)
{
  _Alignas(64) static guint32 unused[ROW_LENGTH];

  k->peel (unused, out, in->words[0], in->floats[0] + variant, 1024, n);
}

CALL (add) { k->add (out, in->words[0], in->words[1] + variant, n); }

CALL (scan) { k->scan (out, in->words[0] + variant, n); }

static BokehSpan
span (const Inputs *in, int index, int weight)
{
  return (BokehSpan){ in->words[index], in->words[N_ROWS - 1 - index], weights[weight] * 0x1p-24F };
}

/* The second line repeats two of the first's spans, and has `variant + 1` of its own. */
CALL (sum_lines)
{
  _Alignas(64) static float first[ROW_LENGTH];
  BokehSpan spans[3 + N_ROWS / 2];

  for (int i = 0; i < (int) G_N_ELEMENTS (spans); i++)
    spans[i] = span (in, i < 3 ? i : i - 2, i);

  const BokehSpanLine lines[] = { { first, spans, spans, spans + 3, { 0, 0 } },
    { out, spans + 3, spans + 5, spans + 6 + variant, { spans[3].weight, spans[4].weight } } };
  k->sum_lines (lines, 2, variant, n);
}

CALL (add_region)
{
  BokehSpan spans[N_ROWS / 2];

  for (int i = 0; i < N_ROWS / 2; i++)
    spans[i] = span (in, i, i + 1);
  k->add_region (out, spans, (variant + 3) % (N_ROWS / 2) + 1, variant, n);
}

/* Of the four columns, the one that `variant` picks goes to `out`. */
CALL (climb)
{
  _Alignas(64) static float columns[4][ROW_LENGTH];
  static const BokehStair stairs[] = { { BOKEH_STAIR_UP, -1, 1, 0.5F, 0 },
    { BOKEH_STAIR_UP, -2, 2, 0.3F, 0 }, { BOKEH_STAIR_UP_AND_IN, -3, 3, 0.1F, 0.2F },
    { BOKEH_STAIR_UP_AND_IN, -4, 4, 0.2F, 0.4F }, { BOKEH_STAIR_IN, -4, 4, 0.3F, 0 },
    { BOKEH_STAIR_UP, -5, 5, 0.1F, 0 } };

  k->climb (columns[0], ROW_LENGTH, (const float *const *) in->floats + 6, variant,
      &(BokehStairs){ 0.6F, stairs, G_N_ELEMENTS (stairs) }, n);
  memcpy (out, columns[variant], n * sizeof (float));
}

CALL (fold) { k->fold (out, in->floats[0] + 8, in->stride, 8 - variant, 0.1F, n); }

/* A rectangle of `n` results or a few more, from the rows of floats. */
CALL (transpose)
{
  int height = MIN (n, variant ? 13 : N_ROWS);

  k->transpose (out, height, in->floats[0], in->stride, (n + height - 1) / height, height);
}

/* Two steps, so that the states matter. */
CALL (resonate)
{
  _Alignas(64) static float states[6 * MAX_LENGTH];
  const BokehResonator bank[] = { { { 0.9F, 0.1F }, { 0.3F, -0.2F } },
    { { 0.5F, -0.6F }, { -0.1F, 0.4F } }, { { 0.7F, 0 }, { 0.2F, 0 } } };

  memset (states, 0, 6 * bokeh_whole_blocks (n) * sizeof (float));
  for (int row = 0; row < 2; row++)
    k->resonate (out, in->floats[row], -0.3F, states, bank, 3 - variant, n);
}

/* Copies of four input rows, of which `out` is the one that `variant` picks. */
static void
prepare_complex (BokehComplexRow rows[2], const Inputs *in, float *out, int variant, int n)
{
  _Alignas(64) static float copies[4][ROW_LENGTH];
  float *parts[] = { copies[0], copies[1], copies[2], copies[3] };

  parts[variant] = out;
  for (int i = 0; i < 4 && !in->is_timed; i++)
    memcpy (parts[i], in->floats[i], n * sizeof (float));
  rows[0] = (BokehComplexRow){ parts[0], parts[1] };
  rows[1] = (BokehComplexRow){ parts[2], parts[3] };
}

CALL (split)
{
  BokehComplexRow rows[2];

  prepare_complex (rows, in, out, variant, n);
  k->split (rows[0], rows[1], (BokehComplex){ 0.8F, -0.6F }, n);
}

CALL (join)
{
  BokehComplexRow rows[2];

  prepare_complex (rows, in, out, variant, n);
  k->join (rows[0], rows[1], (BokehComplex){ 0.8F, -0.6F }, n);
}

CALL (multiply_complex)
{
  BokehComplexRow rows[2];

  prepare_complex (rows, in, out, variant, n);
  k->multiply_complex (rows[0], rows[1], n);
}

CALL (ramp) { k->ramp (out, in->floats[0] + variant, variant ? -2 : 3, variant ? 1.5F : -1, n); }

CALL (combine)
{
  k->combine (out, in->floats[0] + variant, in->floats[1], in->floats[2], in->floats[3], n);
}

CALL (blend) { k->blend (out, in->floats[0] + variant, in->floats[1], n); }

CALL (defocus)
{
  k->defocus (out, in->floats[0] + variant, &(BokehDefocus){ -3, 1.5F, 1.2F, 0.3F }, n);
}

CALL (bound) { k->bound (out, in->floats[0] + variant, n); }

#define N_PLANES 6

/* Planes to work in, which start as copies of the last inputs. A variant picks their number and the
 * one that goes to `out`. */
static BokehPlanes
prepare_planes (const Inputs *in, int variant, int n)
{
  _Alignas(64) static float planes[N_PLANES][ROW_LENGTH];

  for (int p = 0; p < N_PLANES; p++)
    memcpy (planes[p], in->floats[N_ROWS - 1 - p], n * sizeof (float));
  return (BokehPlanes){ planes[0], ROW_LENGTH, variant % 2 ? 2 : 4 };
}

static void
pick_plane (float *out, BokehPlanes planes, gssize variant, int n)
{
  memcpy (out, planes.first + variant / 2 % N_PLANES * planes.stride, n * sizeof (float));
}

/* A strip for each size of disc, whose rows lie along the inputs. */
CALL (paint)
{
  const int width = BOKEH_VECTOR, reach = BOKEH_DISC_REACH (variant + 1);
  int height = MIN ((n + width - 1) / width, BOKEH_STRIP_HEIGHT);
  BokehPlanes dst = prepare_planes (in, variant, n);
  BokehSmallDisc disc = { .size = variant + 1, .area = 3 };
  _Alignas(64) static float slice[5][ROW_LENGTH];

  for (int p = 0; p < 5; p++) {
    for (int i = 0; i < (height + 4 * BOKEH_MOST_DISC_REACH) * width; i++)
      slice[p][i] = fabsf (in->floats[p][i % in->length]);
  }
  for (int dy = 0; dy <= reach; dy++) {
    for (int dx = 0; dx <= reach; dx++) {
      double radius = (disc.size - 0.5) / 4, nearest = hypot (MAX (dx - 0.5, 0), MAX (dy - 0.5, 0)),
             farthest = hypot (dx + 0.5, dy + 0.5);

      disc.weights[dy][dx] =
          dx + dy ? (float) CLAMP ((radius - nearest) / (farthest - nearest), 0, 1) : 1;
    }
  }
  for (int x = 0; x < width; x += k->strip_width)
    k->paint ((BokehPlanes){ dst.first + x, dst.stride, dst.count }, width,
        &(BokehStrip){ { slice[0] + (gssize) 2 * BOKEH_MOST_DISC_REACH * width + x, ROW_LENGTH,
                           dst.count + 1 },
            width, height,
            { variant % 3 ? -reach : MIN (reach, height - 1),
                height + (variant % 5 ? reach : 0) } },
        &disc);
  pick_plane (out, dst, variant, n);
}

CALL (cover)
{
  BokehPlanes dst = prepare_planes (in, variant, n);

  k->cover (dst, (BokehPlanes){ in->floats[0], in->stride, dst.count },
      variant < 12 ? dst : (BokehPlanes){ in->floats[6], in->stride, dst.count },
      variant < 12 ? in->floats[5] : NULL, n);
  pick_plane (out, dst, variant, n);
}

CALL (snap)
{
  _Alignas(64) static float other[ROW_LENGTH];

  k->snap (variant ? other : out, variant ? out : other, in->floats[0],
      &(BokehCell){ in->floats[1], in->floats[2], in->floats[3], 0.3F }, n);
}

CALL (fade)
{
  const float *const *rows = (const float *const *) in->floats;

  k->fade (out,
      &(BokehFade){ rows, { weights, weights + 3 }, 3 + 4 * variant, 5, 0.5F / MAX_LENGTH },
      variant, n);
}

CALL (erode)
{
  k->erode (out, (const float *const *) in->floats, 3 + variant / 2 * 4, 0.3F, variant % 2, n);
}

/* No gain is under 1. */
CALL (confine_gain)
{
  for (int i = 0; i < n && !in->is_timed; i++)
    ((float *) out)[i] = 1 + MAX (in->floats[4][i], 0) * (float) (i / 32 % 2);
  k->confine_gain (out, (const float *const *) in->floats, in->floats[3], bokeh_ramp (0.9, 0.4), n);
}

CALL (add_grain) { k->add_grain (out, variant ? in->floats[0] : NULL, 12345, 0.1F, n); }

CALL (scale_sides) { k->scale_sides (out, 0.3F, 0.8F, n); }

CALL (weigh_background) { k->weigh_background (out, in->floats[0] + variant, 0.02F, n); }

/* Signed, and in the second variant large enough to saturate. The variant picks the row to give. */
static BokehSides
sides_of (const Inputs *in, gpointer out, int variant, int n, gint16 (*spare)[ROW_LENGTH])
{
  gint16 *rows[] = { variant % 3 == 0 ? out : spare[0], variant % 3 == 1 ? out : spare[1] };

  g_assert (rows[0] && rows[1]);
  for (int i = 0; i < n && !in->is_timed; i++) {
    rows[0][i] = (gint16) ((in->shorts[8][i] - 4096) * (variant < 3 ? 1 : 8));
    rows[1][i] = (gint16) ((in->shorts[9][i] - 4096) * (variant < 3 ? 1 : 8));
  }
  return (BokehSides){ rows[0], rows[1] };
}

static gint16 spares[5][ROW_LENGTH];

CALL (to_fixed)
{
  _Alignas(64) static float radii[ROW_LENGTH];

  for (int i = 0; i < n && !in->is_timed; i++)
    radii[i] = (in->floats[0][i] - 0.5F) * (variant ? 4000.0F : 50.0F);
  bokeh_cell_kernels (k)->to_fixed (out, radii, n);
}

CALL (note_row)
{
  BokehSides rows = sides_of (in, NULL, variant / 3 * 3 + 2, n + 1, spares + 2);
  gint16 *steepest = variant % 3 == 2 ? out : spares[4];

  memcpy (steepest, in->shorts[1], in->is_timed ? 0 : n * sizeof *steepest);
  bokeh_cell_kernels (k)->note_row (
      sides_of (in, out, variant % 3, n, spares), steepest, rows.back, in->shorts[2], n);
}

CALL (halve_extreme)
{
  bokeh_cell_kernels (k)->halve_extreme (out, (gconstpointer) in->words[0], variant, n);
}

CALL (extreme_of_three)
{
  const gint16 *row = (gconstpointer) in->words[0];

  bokeh_cell_kernels (k)->extreme_of_three (
      out, (const gint16 *[]){ row, row + 1, in->shorts[0] }, variant, n);
}

CALL (rate_cells)
{
  bokeh_cell_kernels (k)->rate_cells (variant % 2 ? spares[2] : out, variant % 2 ? out : spares[2],
      sides_of (in, NULL, variant / 2 * 3 + 2, n, spares), in->shorts[0], 900, n);
}

CALL (follow_ramps)
{
  bokeh_cell_kernels (k)->follow_ramps (sides_of (in, out, variant % 2, n, spares),
      (BokehSides){ in->shorts[0], in->shorts[1] }, in->shorts[2], 50000, variant < 2 ? 900 : 32767,
      n);
}

CALL (widen_edges)
{
  bokeh_cell_kernels (k)->widen_edges (sides_of (in, out, variant % 2 + variant / 2 * 3, n, spares),
      (BokehSides){ in->shorts[0], in->shorts[1] }, 900, n);
}

CALL (find_least_coc)
{
  bokeh_cell_kernels (k)->find_least_coc (out, sides_of (in, NULL, variant * 3 + 2, n, spares),
      (BokehSides){ (gpointer) in->words[0], in->shorts[0] }, n);
}

#define READING_CASE(name, gives, n_variants, reads)                                               \
  {                                                                                                \
    G_STRINGIFY (name), offsetof (BokehKernels, name), name, gives, n_variants, reads              \
  }
#define CASE(name, gives, n_variants) READING_CASE (name, gives, n_variants, 1)

#define CELL_CASE(name, gives, n_variants)                                                         \
  {                                                                                                \
#name, CELL_SLOTS + offsetof(BokehCellKernels, name), name, gives, n_variants, 1               \
  }

const Case cases[] = {
  CASE (load, GIVES_FLOATS, 2 * N_WORDS),
  CASE (store, GIVES_SAMPLES, 2 * N_WORDS),
  CASE (store_quads, GIVES_SAMPLES, 2),
  CASE (polynomial, GIVES_FLOATS, 2),
  CASE (root_polynomial, GIVES_FLOATS, 2),
  CASE (yuv_to_light, GIVES_FLOATS, 3),
  CASE (light_to_yuv, GIVES_FLOATS, 3),
  CASE (lookup, GIVES_FLOATS, 2),
  CASE (highlight, GIVES_FLOATS, 2),
  CASE (fixed16_load, GIVES_SHORTS, 8),
  CASE (fixed16_double, GIVES_SHORTS, 2),
  CASE (fixed16_curve, GIVES_SHORTS, 2),
  CASE (fixed16_yuv_to_light, GIVES_SHORTS, 3),
  CASE (fixed16_sum, GIVES_FLOATS, 6),
  CASE (fixed16_peaks, GIVES_FLOATS, 2),
  CASE (fixed16_weigh, GIVES_FLOATS, 4),
  CASE (sum_moments, GIVES_SHORTS, 2),
  CASE (round_sum, GIVES_SHORTS, 2),
  CASE (double_shorts, GIVES_SHORTS, 2),
  CASE (interpolate_shorts, GIVES_SHORTS, 2),
  CASE (add_product, GIVES_SHORTS, 2),
  CASE (blend_shorts, GIVES_SHORTS, 2),
  CASE (pack_bytes, GIVES_SAMPLES, 6),
  CASE (multiply, GIVES_FLOATS, 2),
  CASE (divide, GIVES_FLOATS, 2),
  CASE (weighted_sum, GIVES_FLOATS, N_ROWS),
  CASE (interpolate, GIVES_FLOATS, 2),
  CASE (double_row, GIVES_FLOATS, 4),
  CASE (enlarge_row, GIVES_FLOATS, 2),
  CASE (pick_row, GIVES_FLOATS, 2),
  READING_CASE (halve_row, GIVES_FLOATS, 2, 2),
  READING_CASE (halve_by_rms, GIVES_FLOATS, 2, 2),
  READING_CASE (reduce_row, GIVES_FLOATS, 2, 5),
  CASE (quantise, GIVES_WORDS, 2),
  CASE (peel, GIVES_WORDS, 2),
  { "peel_rest", offsetof (BokehKernels, peel), peel_rest, GIVES_FLOATS, 2, 1 },
  CASE (add, GIVES_WORDS, 2),
  CASE (scan, GIVES_WORDS, 2),
  CASE (sum_lines, GIVES_FLOATS, 6),
  CASE (add_region, GIVES_FLOATS, N_ROWS / 2),
  CASE (climb, GIVES_FLOATS, 4),
  CASE (fold, GIVES_FLOATS, 9),
  CASE (ramp, GIVES_FLOATS, 2),
  CASE (combine, GIVES_FLOATS, 2),
  CASE (blend, GIVES_FLOATS, 2),
  CASE (defocus, GIVES_FLOATS, 2),
  CASE (bound, GIVES_SAMPLES, 2),
  CASE (paint, GIVES_FLOATS, BOKEH_MOST_DISC_SIZE),
  CASE (cover, GIVES_FLOATS, 20),
  CASE (snap, GIVES_FLOATS, 2),
  CELL_CASE (to_fixed, GIVES_SHORTS, 2),
  CELL_CASE (note_row, GIVES_SHORTS, 6),
  CELL_CASE (halve_extreme, GIVES_SHORTS, 2),
  CELL_CASE (extreme_of_three, GIVES_SHORTS, 2),
  CELL_CASE (rate_cells, GIVES_SHORTS, 4),
  CELL_CASE (follow_ramps, GIVES_SHORTS, 4),
  CELL_CASE (widen_edges, GIVES_SHORTS, 4),
  CELL_CASE (find_least_coc, GIVES_SHORTS, 2),
  CASE (fade, GIVES_FLOATS, 2),
  CASE (erode, GIVES_FLOATS, 4),
  CASE (confine_gain, GIVES_FLOATS, 1),
  CASE (add_grain, GIVES_FLOATS, 2),
  CASE (scale_sides, GIVES_FLOATS, 1),
  CASE (weigh_background, GIVES_FLOATS, 2),
  CASE (transpose, GIVES_SAMPLES, 2),
  CASE (resonate, GIVES_FLOATS, 2),
  CASE (split, GIVES_FLOATS, 4),
  CASE (join, GIVES_FLOATS, 4),
  CASE (multiply_complex, GIVES_FLOATS, 2),
  { 0 },
};

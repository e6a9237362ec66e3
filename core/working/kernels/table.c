/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* This is built once for each width of vector, with BOKEH_TARGET naming it. */

#include "working/kernels/halve.h"

/* A disc is hidden where the radius of what is seen falls from one of these shares of the disc's
 * own to the other. A sloping surface then does not hide its own lights. */
#define VISIBLE_FROM 0.85F
#define HIDDEN_FROM 0.25F

/* The prior counts as much in the fit as a neighbour that differs by two 8-bit codes. */
#define PRIOR_VARIANCE (4.0F / (255 * 255))

/* The gain is negative where a blurred background has become brighter than a subject that was
 * brighter before. These bounds keep noise from growing. */
#define LEAST_GAIN (-1.0F)
#define MOST_GAIN 1.5F

/* A smaller share of a mask's subject changes no 16-bit code. */
#define LEAST_SUBJECT 1e-6F

typedef guint32 Channels __attribute__ ((vector_size (16), aligned (4), may_alias));

/* Folds each four adjacent lanes of four vectors into one. */
INLINE Floats
fold_fours (const Floats columns[4], gboolean adds)
{
  Floats halves[2];

  FOR_EACH_VECTOR (h, 2) {
    Floats evens = evens_of (columns[2 * h], columns[2 * h + 1]),
           odds = odds_of (columns[2 * h], columns[2 * h + 1]);

    halves[h] = order_pairs (adds ? evens + odds : larger (evens, odds));
  }

  Floats evens = evens_of (halves[0], halves[1]), odds = odds_of (halves[0], halves[1]);
  return order_pairs (adds ? evens + odds : larger (evens, odds));
}

static void
measure_blocks (float *peaks, float *means, const BokehPlanes rows[4], int n)
{
  const gssize last = rows->count - 1;

  for (gssize i = 0; i < n; i += LANES) {
    Floats most[4] = { 0 }, sums[4] = { 0 };

    FOR_EACH_VECTOR (k, 16) {
      gssize x = 4 * i + k % 4 * LANES;
      Floats peak =
          larger (larger (get (at (rows[k / 4], 0, x)), get (at (rows[k / 4], last / 2, x))),
              get (at (rows[k / 4], last, x)));

      most[k % 4] = larger (most[k % 4], peak);
      sums[k % 4] += peak;
    }
    put (peaks + i, fold_fours (most, FALSE));
    put (means + i, fold_fours (sums, TRUE) * (1.0F / 16));
  }
}

static void
weigh_mask (
    float *weights, guint8 *flags, const float *const rows[3], float scale, float least, int n)
{
  const float *const own[] = { rows[0], rows[1], rows[2] };

  for (gssize first = 0; first < n; first += BOKEH_BLOCK) {
    Floats lowest = splat (1), highest = splat (0);

    for (gssize i = first; i < MIN (first + BOKEH_BLOCK, n); i += LANES) {
      Floats most = splat (0);

      FOR_EACH_VECTOR (k, 9) {
        Floats values = get (own[k / 3] + i + k % 3 - 1);

        most = larger (most, values);
        lowest = smaller (lowest, values);
      }
      highest = larger (highest, most);

      Floats share = clamp (1 - most * scale, splat (least), splat (1));
      put (weights + i, share * share * share);
    }
    /* A mean of several values may hide a lower one, so white is asked to be a little whiter. */
    *flags++ = (any (above (highest, splat (LEAST_SUBJECT))) ? BOKEH_HAS_SUBJECT : 0)
        | (any (above (splat ((1 + 1 / scale) / 2), lowest)) ? BOKEH_HAS_BACKGROUND : 0);
  }
}

static void
splat_taps (BokehScattered *const *rows, int x, const BokehScattered *light, const BokehTap *taps,
    int n_taps)
{
  const Channels channels = *(const Channels *) (gconstpointer) light;

  for (const BokehTap *tap = taps; tap < taps + n_taps; tap++)
    *(Channels *) (gpointer) (rows[tap->dy] + x + tap->dx) += channels * (guint32) tap->weight;
}

/* Adds a vector of samples to the running sums, and gives those as a vector for each channel. */
INLINE void
integrate (Floats channels[BOKEH_SCATTER_CHANNELS], const BokehScatterRow *row, gssize x)
{
  UnalignedWords *sums = (gpointer) (row->sums + x),
                 *differences = (gpointer) (row->differences + x);
  Floats packed[BOKEH_SCATTER_CHANNELS], pairs[2][2];

  FOR_EACH_VECTOR (v, BOKEH_SCATTER_CHANNELS) {
    sums[v] += differences[v];
    differences[v] = (Words){ 0 };
    packed[v] = __builtin_convertvector((Ints) sums[v], Floats);
  }
  FOR_EACH_VECTOR (half, 2) {
    pairs[0][half] = order_pairs (evens_of (packed[2 * half], packed[2 * half + 1]));
    pairs[1][half] = order_pairs (odds_of (packed[2 * half], packed[2 * half + 1]));
  }
  FOR_EACH_VECTOR (c, 2) {
    channels[c] = order_pairs (evens_of (pairs[c][0], pairs[c][1]));
    channels[c + 2] = order_pairs (odds_of (pairs[c][0], pairs[c][1]));
  }
}

/* The share of a disc that lies inside an edge at a distance of `radii`, within 2%. */
INLINE Floats
share_inside (Floats radii)
{
  Floats t = smaller (radii, splat (1));

  return 0.5F + t * (0.6366F - 0.1366F * t * t);
}

static void
resolve (BokehPlanes dst, const BokehScatterRow *scattered, int x, int n)
{
  const BokehScatterRow row = *scattered;

  for (gssize i = x; i < x + n; i += LANES) {
    Floats channels[BOKEH_SCATTER_CHANNELS];

    integrate (channels, &row, i);

    Floats total = channels[0] + channels[1] + channels[2];
    if (!any (above (total, splat (0))))
      continue;

    Floats per_radius = channels[3] / (larger (total, splat (1)) * BOKEH_UNIT_SPRITE_RADIUS),
           share = row.unit
        / (share_inside (get (row.insets + i) * per_radius)
            * share_inside (row.row_inset * per_radius));
    if (row.occluders) {
      Floats open = 1 - get (row.occluders->sharpness + i);

      if (row.occluders->near_cover)
        open -= get (row.occluders->near_cover + i);
      share *= saturate (open)
          * ramp (get (row.occluders->radii + i) * per_radius, HIDDEN_FROM, VISIBLE_FROM);
    }
    for (int c = 0; c < dst.count; c++)
      put (at (dst, c, i), get (at (dst, c, i)) + channels[c] * share);
  }
}

/* The least-squares slope of the result against the input, over a sample's four neighbours. */
INLINE Floats
fit_slope (const BokehRegression *in, const Floats bounds[4], Floats prior, gssize i)
{
  static const int rows[] = { 0, 1, 1, 2 }, columns[] = { 0, -1, 1, 0 };
  Floats covariance = prior * PRIOR_VARIANCE, variance = splat (PRIOR_VARIANCE);

  for (int p = 0; p < in->n_guides; p++) {
    Floats input = get (at (in->inputs[1], p, i)), result = get (at (in->results[1], p, i));

    FOR_EACH_VECTOR (k, 4) {
      Mask is_defined = above (bounds[k], splat (-0.5F));
      Floats before = only (is_defined, get (at (in->inputs[rows[k]], p, i + columns[k])) - input),
             after = only (is_defined, get (at (in->results[rows[k]], p, i + columns[k])) - result);

      covariance += before * after;
      variance += before * before;
    }
  }
  return clamp (covariance / variance, splat (LEAST_GAIN), splat (MOST_GAIN));
}

static void
regress (BokehPlanes dst, const BokehRegression *rows, int x, int n)
{
  const BokehRegression in = *rows;
  const int n_offsets = dst.count - 1;

  for (gssize i = x; i < x + n; i += LANES) {
    const Floats bounds[] = { get (in.bounds[0] + i), get (in.bounds[1] + i - 1),
      get (in.bounds[1] + i + 1), get (in.bounds[2] + i) };
    Floats bound = larger (get (in.bounds[1] + i),
        larger (larger (bounds[0], bounds[1]), larger (bounds[2], bounds[3])));
    Floats gain = get (in.prior + i), uncertainty = 1 - get (in.trust + i);

    Mask is_fitted = above (bound * uncertainty, splat (0));
    if (any (is_fitted)) {
      Floats slope = fit_slope (&in, bounds, saturate (gain / (bound + TINY)), i);

      gain = choose (is_fitted, mix (gain, slope * bound, uncertainty), gain);
    }
    for (int p = 0; p < n_offsets; p++)
      put (at (dst, p, i), get (at (in.results[1], p, i)) - gain * get (at (in.inputs[1], p, i)));
    put (at (dst, n_offsets, i), gain);
  }
}

const BokehWorkingKernels G_PASTE (bokeh_working_kernels_, BOKEH_TARGET) = {
  .halve_to_light = halve_to_light,
  .measure_blocks = measure_blocks,
  .weigh_mask = weigh_mask,
  .splat = splat_taps,
  .resolve = resolve,
  .regress = regress,
};

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wide kernels: small discs, in strips one vector wide.
 *
 * Each row of the source is read once. Its sums over the disc's spans go into the results above and
 * below, which wait in registers until they are whole. */

#include "simd/wide/wide.h"

#define MOST_REACH BOKEH_MOST_DISC_REACH

/* Results of a strip, and those that are begun above it and left unfinished below. */
#define MOST_SUMS (BOKEH_STRIP_HEIGHT + 4 * MOST_REACH)

typedef struct {
  Floats at[MOST_REACH + 1][MOST_REACH + 1];
} Weights;

/* Both compare quarters of a sample. */
INLINE gboolean
is_inside (int size, gssize dx, gssize dy)
{
  gssize x = 4 * dx + 2, y = 4 * dy + 2;

  return dx + dy == 0 || x * x + y * y <= (gssize) (size - 1) * (size - 1);
}

INLINE gboolean
is_touched (int size, gssize dx, gssize dy)
{
  gssize x = MAX (4 * dx - 2, 0), y = MAX (4 * dy - 2, 0);

  return x * x + y * y < (gssize) size * size;
}

#if LANES == 8

#define SHIFTED(low, high, n)                                                                      \
  (Floats) _mm256_alignr_epi8 ((Register) (high), (Register) (low), 4 * (n))

/* Loads that are out of line are the bottleneck, so the nearest neighbours are shifted in. */
INLINE Floats
get_beside (const float *src, gssize dx)
{
  if (dx % 4 == 0 || ABS (dx) > 4)
    return get (src + dx);

  Floats low = get (src + (dx & ~3)), high = get (src + (dx & ~3) + 4);
  return (dx & 3) == 1 ? SHIFTED (low, high, 1)
      : (dx & 3) == 2  ? SHIFTED (low, high, 2)
                       : SHIFTED (low, high, 3);
}

#else

INLINE Floats
get_beside (const float *src, gssize dx)
{
  return get (src + dx);
}

#endif

/* Gives the sums from the disc's reach above the first row to as far below the last. */
INLINE void
sweep_sized (Floats *sums, const float *src, gssize stride, const Weights *weights, int size, int n)
{
  const gssize reach = BOKEH_DISC_REACH (size);
  Floats waiting[2 * MOST_REACH + 1];

  FOR_EACH_VECTOR (j, 2 * reach)
    waiting[j] = splat (0);
  for (const Floats *end = sums + n; sums < end; sums++, src += stride) {
    Floats pairs[MOST_REACH + 1], wholes[MOST_REACH + 1], next[2 * MOST_REACH + 1];

    pairs[0] = wholes[0] = get (src);
    FOR_EACH_VECTOR (k, reach) {
      pairs[k + 1] = get_beside (src, -k - 1) + get_beside (src, k + 1);
      wholes[k + 1] = wholes[k] + pairs[k + 1];
    }
    FOR_EACH_VECTOR (j, reach + 1) {
      const gssize dy = reach - j;
      Floats span = pairs[0] * weights->at[dy][0];

      FOR_EACH_VECTOR (dx, reach + 1) {
        if (is_inside (size, dx, dy))
          span = wholes[dx];
        else if (dx > 0 && is_touched (size, dx, dy))
          span += pairs[dx] * weights->at[dy][dx];
      }
      next[reach + dy] = j > 0 ? waiting[reach + dy] + span : span;
      next[j] = reach > 0 ? waiting[j] + span : span;
    }
    *sums = next[0];
    FOR_EACH_VECTOR (j, 2 * reach)
      waiting[j] = next[j + 1];
  }
  FOR_EACH_VECTOR (j, 2 * reach)
    sums[j] = waiting[j];
}

#define SIZE(size)                                                                                 \
  case size:                                                                                       \
    sweep_sized (sums, src, stride, weights, size, n);                                             \
    break;
#define FOUR_SIZES(size) SIZE (size) SIZE ((size) + 1) SIZE ((size) + 2) SIZE ((size) + 3)
#define SIXTEEN_SIZES(size)                                                                        \
  FOUR_SIZES (size) FOUR_SIZES ((size) + 4) FOUR_SIZES ((size) + 8) FOUR_SIZES ((size) + 12)

G_STATIC_ASSERT (BOKEH_MOST_DISC_SIZE == 32);

static void
sweep (Floats *sums, const float *src, gssize stride, const Weights *weights, int size, int n)
{
  switch (size) {
    SIXTEEN_SIZES (1);
    SIXTEEN_SIZES (17);
    default:
      g_assert_not_reached ();
  }
}

INLINE void
cover_strip (
    BokehPlanes dst, gssize row_stride, const Floats *const *sums, float least, int count, int n)
{
  for (gssize y = 0; y < n; y++, dst.first += row_stride) {
    Floats weight = sums[count - 1][y],
           most = larger (larger (weight, sums[count][y]), splat (least));
    Floats scale = 1 / most, through = 1 - weight * scale;

    FOR_EACH_VECTOR (p, count) {
      float *result = dst.first + p * dst.stride;

      put (result, sums[p][y] * scale + get (result) * through);
    }
  }
}

static void
paint_vector (
    BokehPlanes dst, gssize row_stride, const BokehStrip *strip, const BokehSmallDisc *disc)
{
  const int reach = BOKEH_DISC_REACH (disc->size);
  Floats sums[BOKEH_MAX_PLANES + 2][MOST_SUMS];
  const Floats *results[BOKEH_MAX_PLANES + 2];
  Weights weights;

  for (int dy = 0; dy <= reach; dy++) {
    FOR_EACH_VECTOR (dx, MOST_REACH + 1)
      weights.at[dy][dx] = splat (disc->weights[dy][dx]);
  }
  for (int p = 0; p <= dst.count; p++) {
    BokehRowRange rows =
        p < dst.count ? strip->lit : (BokehRowRange){ -reach, strip->height + reach };

    sweep (sums[p], strip->slice.first + p * strip->slice.stride + rows.top * strip->row_stride,
        strip->row_stride, &weights, disc->size, rows.bottom - rows.top);
    results[p] = sums[p] + reach - rows.top;
  }
  if (dst.count == 4)
    cover_strip (dst, row_stride, results, BOKEH_LEAST_COVER * disc->area, 4, strip->height);
  else
    cover_strip (
        dst, row_stride, results, BOKEH_LEAST_COVER * disc->area, dst.count, strip->height);
}

/* Regions are no finer than this. */
#define STRIP_WIDTH ((LANES + 7) / 8 * 8)

static void
paint (BokehPlanes dst, gssize row_stride, const BokehStrip *strip, const BokehSmallDisc *disc)
{
  BokehStrip part = *strip;

  for (int x = 0; x < STRIP_WIDTH; x += LANES, dst.first += LANES, part.slice.first += LANES)
    paint_vector (dst, row_stride, &part, disc);
}

void
FOR_TARGET (bokeh_kernels_use_discs) (BokehKernels *kernels)
{
  kernels->paint = paint;
  kernels->strip_width = STRIP_WIDTH;
}

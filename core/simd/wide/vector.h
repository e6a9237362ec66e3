/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The vector types of the wide kernels, BOKEH_LANES wide, and the few operations for which the
 * compiler's vector extensions have no good spelling. */

#pragma once

#include <glib.h>
#include <immintrin.h>
#include <string.h>

#define LANES BOKEH_LANES
#define CACHE_LINE_FLOATS 16

typedef float Floats __attribute__ ((vector_size (4 * LANES)));
typedef gint32 Ints __attribute__ ((vector_size (4 * LANES)));
typedef guint32 Words __attribute__ ((vector_size (4 * LANES)));

/* Constant arguments then select the code at compile time. */
#define INLINE static inline __attribute__ ((always_inline))

#if LANES == 8

#define INTRINSIC(name) _mm256_##name
typedef __m256i Register;
#define ZIP_LOW_LANES 0, 8, 1, 9, 2, 10, 3, 11
#define ZIP_HIGH_LANES 4, 12, 5, 13, 6, 14, 7, 15

INLINE Words
get_widened (const guint8 *src, int bytes)
{
  if (bytes == 1)
    return (Words) _mm256_cvtepu8_epi32 (_mm_loadl_epi64 ((gconstpointer) src));
  return (Words) _mm256_cvtepu16_epi32 (_mm_loadu_si128 ((gconstpointer) src));
}

INLINE void
put_narrowed (guint8 *dst, int bytes, Words words)
{
  __m128i halves = _mm_packus_epi32 (
      _mm256_castsi256_si128 ((__m256i) words), _mm256_extracti128_si256 ((__m256i) words, 1));

  if (bytes == 1)
    _mm_storel_epi64 ((gpointer) dst, _mm_packus_epi16 (halves, halves));
  else
    _mm_storeu_si128 ((gpointer) dst, halves);
}

/* As bytes, held to 0..255. */
INLINE void
put_four_as_bytes (guint8 *dst, const Words words[4])
{
  __m256i low = _mm256_packs_epi32 ((__m256i) words[0], (__m256i) words[1]),
          high = _mm256_packs_epi32 ((__m256i) words[2], (__m256i) words[3]);

  _mm256_storeu_si256 ((gpointer) dst,
      _mm256_permutevar8x32_epi32 (
          _mm256_packus_epi16 (low, high), _mm256_setr_epi32 (0, 4, 1, 5, 2, 6, 3, 7)));
}

/* One lane of each pair, 0 and 1, 2 and 3, and so on through both, in an order that
 * order_pairs() undoes. */
INLINE Floats
evens_of (Floats low, Floats high)
{
  return _mm256_shuffle_ps (low, high, 0x88);
}

INLINE Floats
odds_of (Floats low, Floats high)
{
  return _mm256_shuffle_ps (low, high, 0xdd);
}

INLINE Floats
order_pairs (Floats pairs)
{
  return (Floats) _mm256_permute4x64_pd ((__m256d) pairs, 0xd8);
}

INLINE Floats
gather (const float *table, Ints index)
{
  return _mm256_i32gather_ps (table, (__m256i) index, 4);
}

INLINE Floats
permute (Floats values, Ints index)
{
  return _mm256_permutevar8x32_ps (values, (__m256i) index);
}

INLINE Floats
choose_if_above (Floats x, Floats limit, Floats above, Floats otherwise)
{
  return _mm256_blendv_ps (otherwise, above, (Floats) (x > limit));
}

#else

#define INTRINSIC(name) _mm512_##name
typedef __m512i Register;
#define EVEN_LANES 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30
#define ODD_LANES 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31
#define ZIP_LOW_LANES 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23
#define ZIP_HIGH_LANES 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31

INLINE Words
get_widened (const guint8 *src, int bytes)
{
  if (bytes == 1)
    return (Words) _mm512_cvtepu8_epi32 (_mm_loadu_si128 ((gconstpointer) src));
  return (Words) _mm512_cvtepu16_epi32 (_mm256_loadu_si256 ((gconstpointer) src));
}

INLINE void
put_narrowed (guint8 *dst, int bytes, Words words)
{
  if (bytes == 1)
    _mm_storeu_si128 ((gpointer) dst, _mm512_cvtepi32_epi8 ((__m512i) words));
  else
    _mm256_storeu_si256 ((gpointer) dst, _mm512_cvtepi32_epi16 ((__m512i) words));
}

INLINE Floats
evens_of (Floats low, Floats high)
{
  return __builtin_shufflevector (low, high, EVEN_LANES);
}

INLINE Floats
odds_of (Floats low, Floats high)
{
  return __builtin_shufflevector (low, high, ODD_LANES);
}

INLINE Floats
order_pairs (Floats pairs)
{
  return pairs;
}

INLINE Floats
gather (const float *table, Ints index)
{
  return _mm512_i32gather_ps ((__m512i) index, table, 4);
}

INLINE Floats
permute (Floats values, Ints index)
{
  return _mm512_permutexvar_ps ((__m512i) index, values);
}

INLINE Floats
choose_if_above (Floats x, Floats limit, Floats above, Floats otherwise)
{
  return _mm512_mask_blend_ps (_mm512_cmp_ps_mask (x, limit, _CMP_GT_OQ), otherwise, above);
}

#endif

INLINE Words
get_words (const void *src)
{
  Words words;

  memcpy (&words, src, sizeof words);
  return words;
}

INLINE void
put_words (void *dst, Words words)
{
  memcpy (dst, &words, sizeof words);
}

INLINE Floats
get (const float *src)
{
  return INTRINSIC (loadu_ps) (src);
}

INLINE void
put (float *dst, Floats values)
{
  INTRINSIC (storeu_ps) (dst, values);
}

INLINE Floats
splat (float value)
{
  return INTRINSIC (set1_ps) (value);
}

INLINE Ints
lane_numbers (void)
{
  Ints lanes;

  for (int lane = 0; lane < LANES; lane++)
    lanes[lane] = lane;
  return lanes;
}

INLINE Floats
to_floats (Words words)
{
  return __builtin_convertvector((Ints) words, Floats);
}

INLINE Words
truncate_to_words (Floats values)
{
  return (Words) INTRINSIC (cvttps_epi32) (values);
}

INLINE Floats
smaller (Floats a, Floats b)
{
  return INTRINSIC (min_ps) (a, b);
}

INLINE Floats
larger (Floats a, Floats b)
{
  return INTRINSIC (max_ps) (a, b);
}

/* The sums of lanes 0 and 1, 2 and 3, and so on through both. */
INLINE Floats
add_pairs (Floats low, Floats high)
{
  return order_pairs (evens_of (low, high) + odds_of (low, high));
}

/* Sends NaN to `low`. */
INLINE Floats
clamp (Floats x, Floats low, Floats high)
{
  return smaller (larger (x, low), high);
}

/* Floats from 0 to 1 order as integers do, and integer units
 * are idle where floating-point ones are the bottleneck. */
INLINE Floats
clamp_to_unit (Floats x)
{
  return (Floats) INTRINSIC (min_epi32) (
      INTRINSIC (max_epi32) ((Register) x, (Register) splat (0)), (Register) splat (1));
}

INLINE Floats
square_root (Floats x)
{
  return INTRINSIC (sqrt_ps) (x);
}

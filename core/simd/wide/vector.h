/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the wide kernels need besides floats: integers, bytes and lookups. */

#pragma once

#include "simd/wide/floats.h"

#if LANES == 4

#ifdef __aarch64__
#include "simd/wide/neon.h"
#else
typedef __m128i Register;
#endif
#define ZIP_LOW_LANES 0, 4, 1, 5
#define ZIP_HIGH_LANES 2, 6, 3, 7

/* 4 or 8 bytes, as the start of a register. */
INLINE Register
get_low (const guint8 *src, gsize bytes)
{
  typedef guint64 Halves __attribute__ ((vector_size (16)));
  guint32 quarter;
  guint64 half;

  if (bytes == sizeof quarter) {
    memcpy (&quarter, src, sizeof quarter);
    return (Register) (Words){ quarter };
  }
  memcpy (&half, src, sizeof half);
  return (Register) (Halves){ half };
}

INLINE Words
get_widened (const guint8 *src, int bytes)
{
  if (bytes == 1)
    return (Words) INTRINSIC (cvtepu8_epi32) (get_low (src, 4));
  return (Words) INTRINSIC (cvtepu16_epi32) (get_low (src, 8));
}

INLINE void
put_narrowed (guint8 *dst, int bytes, Words words)
{
  Register packed = INTRINSIC (packus_epi32) ((Register) words, (Register) words);

  if (bytes == 1)
    packed = INTRINSIC (packus_epi16) (packed, packed);
  memcpy (dst, &packed, (gsize) LANES * bytes);
}

/* As bytes, held to 0..255. */
INLINE void
put_four_as_bytes (guint8 *dst, const Words words[4])
{
  Register bytes =
      INTRINSIC (packus_epi16) (INTRINSIC (packs_epi32) ((Register) words[0], (Register) words[1]),
          INTRINSIC (packs_epi32) ((Register) words[2], (Register) words[3]));

  memcpy (dst, &bytes, sizeof bytes);
}

INLINE Floats
gather (const float *table, Ints index)
{
  return (Floats){ table[index[0]], table[index[1]], table[index[2]], table[index[3]] };
}

INLINE Floats
permute (Floats values, Ints index)
{
  const Words low_bytes = { 0, 0x04040404, 0x08080808, 0x0c0c0c0c };
  Words bytes =
      (Words) INTRINSIC (shuffle_epi8) ((Register) ((index & 3) * 4), (Register) low_bytes)
      + 0x03020100;

  return (Floats) INTRINSIC (shuffle_epi8) ((Register) values, (Register) bytes);
}

#elif LANES == 8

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

#else

typedef __m512i Register;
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
gather (const float *table, Ints index)
{
  return _mm512_i32gather_ps ((__m512i) index, table, 4);
}

INLINE Floats
permute (Floats values, Ints index)
{
  return _mm512_permutexvar_ps ((__m512i) index, values);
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
to_floats (Words words)
{
  return __builtin_convertvector((Ints) words, Floats);
}

INLINE Words
truncate_to_words (Floats values)
{
  return (Words) INTRINSIC (cvttps_epi32) (values);
}

/* The sums of lanes 0 and 1, 2 and 3, and so on through both. */
INLINE Floats
add_pairs (Floats low, Floats high)
{
  return order_pairs (evens_of (low, high) + odds_of (low, high));
}

/* Floats from 0 to 1 order as integers do, and integer units
 * are idle where floating-point ones are the bottleneck. */
INLINE Floats
clamp_to_unit (Floats x)
{
  return (Floats) INTRINSIC (min_epi32) (
      INTRINSIC (max_epi32) ((Register) x, (Register) splat (0)), (Register) splat (1));
}

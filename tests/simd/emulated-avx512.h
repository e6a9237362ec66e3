/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The AVX-512 intrinsics that the wide kernels use, lane by lane in plain C. Included ahead of
 * them, it lets any x86 CPU check their 16-lane form. It says nothing about speed. */

#pragma once

#include <immintrin.h>

typedef int EmulatedInts __attribute__ ((vector_size (64)));
typedef unsigned char EmulatedBytes __attribute__ ((vector_size (16)));
typedef unsigned short EmulatedHalves __attribute__ ((vector_size (32)));
typedef short EmulatedShorts __attribute__ ((vector_size (64)));
typedef unsigned short EmulatedUnsignedShorts __attribute__ ((vector_size (64)));
typedef unsigned char EmulatedManyBytes __attribute__ ((vector_size (32)));

#define EACH_LANE(value)                                                                           \
  __extension__({                                                                                  \
    __m512 each;                                                                                   \
    for (int lane = 0; lane < 16; lane++)                                                          \
      each[lane] = (value);                                                                        \
    each;                                                                                          \
  })
#define CONVERT(vector, From, To) __builtin_convertvector((From) (vector), To)

/* `value` is in terms of the vectors `of_a` and `of_b`, and of `lane`. */
#define EACH_SHORT(Type, a, b, value)                                                              \
  __extension__({                                                                                  \
    Type of_a = (Type) (a), of_b = (Type) (b);                                                     \
    EmulatedShorts each;                                                                           \
    for (int lane = 0; lane < 32; lane++)                                                          \
      each[lane] = (short) (value);                                                                \
    (__m512i) each;                                                                                \
  })
#define SATURATED(value) ((value) < -32768 ? -32768 : (value) > 32767 ? 32767 : (value))
#define UNPACKED(half) (lane % 2 ? of_b : of_a)[lane / 8 * 8 + 4 * (half) + lane % 8 / 2]

static inline __m512i
emulated_madd (__m512i a, __m512i b)
{
  EmulatedShorts x = (EmulatedShorts) a, y = (EmulatedShorts) b;
  EmulatedInts sums;

  for (int lane = 0; lane < 16; lane++)
    sums[lane] = x[2 * lane] * y[2 * lane] + x[2 * lane + 1] * y[2 * lane + 1];
  return (__m512i) sums;
}

static inline __m512i
emulated_packus (__m512i a, __m512i b)
{
  unsigned char __attribute__ ((vector_size (64))) bytes;

  for (int lane = 0; lane < 64; lane++) {
    int value = ((EmulatedShorts) (lane % 16 < 8 ? a : b))[lane / 16 * 8 + lane % 8];

    bytes[lane] = value < 0 ? 0 : value > 255 ? 255 : value;
  }
  return (__m512i) bytes;
}

static inline __m512
emulated_blend (EmulatedInts mask, __m512 unset, __m512 set)
{
  return EACH_LANE (mask[lane] ? set[lane] : unset[lane]);
}

static inline __m512
emulated_min (__m512 a, __m512 b)
{
  return emulated_blend (a < b, b, a);
}

static inline __m512
emulated_max (__m512 a, __m512 b)
{
  return emulated_blend (a > b, b, a);
}

static inline __m512i
emulated_pick (__m512i a, __m512i b, int larger)
{
  EmulatedInts picks_a =
      larger ? (EmulatedInts) a > (EmulatedInts) b : (EmulatedInts) a < (EmulatedInts) b;

  return (__m512i) emulated_blend (picks_a, (__m512) b, (__m512) a);
}

static inline __m256i
emulated_load (const void *src)
{
  __m256i vector;

  __builtin_memcpy (&vector, src, sizeof vector);
  return vector;
}

#undef _mm512_cmp_ps_mask
#undef _mm512_i32gather_ps
#undef _mm512_mask_blend_ps

#define _mm256_loadu_si256 emulated_load
#define _mm256_storeu_si256(dst, v) (*(__m256i_u *) (dst) = (v))
#define _mm512_cmp_ps_mask(a, b, greater) ((a) > (b))
#define _mm512_cvtepi32_epi16(v) ((__m256i) CONVERT (v, EmulatedInts, EmulatedHalves))
#define _mm512_cvtepi32_epi8(v) ((__m128i) CONVERT (v, EmulatedInts, EmulatedBytes))
#define _mm512_cvtepu16_epi32(v) CONVERT (v, EmulatedHalves, EmulatedInts)
#define _mm512_cvtepu8_epi32(v) CONVERT (v, EmulatedBytes, EmulatedInts)
#define _mm512_cvttps_epi32(v) CONVERT (v, __m512, EmulatedInts)
#define _mm512_i32gather_ps(index, table, scale) EACH_LANE ((table)[((EmulatedInts) (index))[lane]])
#define _mm512_loadu_ps(src) (*(const __m512_u *) (src))
#define _mm512_mask_blend_ps emulated_blend
#define _mm512_max_epi32(a, b) emulated_pick (a, b, 1)
#define _mm512_max_ps emulated_max
#define _mm512_min_epi32(a, b) emulated_pick (a, b, 0)
#define _mm512_min_ps emulated_min
#define _mm512_permutexvar_ps(index, v) EACH_LANE ((v)[((EmulatedInts) (index))[lane] & 15])
#define _mm512_set1_ps EACH_LANE
#define _mm512_sqrt_ps(v) EACH_LANE (__builtin_sqrtf ((v)[lane]))
#define _mm512_storeu_ps(dst, v) (*(__m512_u *) (dst) = (v))

#define _mm512_adds_epi16(a, b)                                                                    \
  EACH_SHORT (EmulatedShorts, a, b, SATURATED (of_a[lane] + of_b[lane]))
#define _mm512_avg_epu16(a, b)                                                                     \
  EACH_SHORT (EmulatedShorts, a, b, ((guint16) of_a[lane] + (guint16) of_b[lane] + 1) >> 1)
#define _mm512_cvtepu8_epi16(v) CONVERT (v, EmulatedManyBytes, EmulatedShorts)
#define _mm512_madd_epi16 emulated_madd
#define _mm512_max_epi16(a, b)                                                                     \
  EACH_SHORT (EmulatedShorts, a, b, (of_a[lane] > of_b[lane] ? of_a : of_b)[lane])
#define _mm512_min_epi16(a, b)                                                                     \
  EACH_SHORT (EmulatedShorts, a, b, (of_a[lane] < of_b[lane] ? of_a : of_b)[lane])
#define _mm512_mulhi_epi16(a, b) EACH_SHORT (EmulatedShorts, a, b, of_a[lane] * of_b[lane] >> 16)
#define _mm512_mulhi_epu16(a, b)                                                                   \
  EACH_SHORT (EmulatedUnsignedShorts, a, b, (unsigned) of_a[lane] * of_b[lane] >> 16)
#define _mm512_packs_epi32(a, b)                                                                   \
  EACH_SHORT (EmulatedInts, a, b, SATURATED ((lane % 8 < 4 ? of_a : of_b)[lane / 8 * 4 + lane % 4]))
#define _mm512_packus_epi16 emulated_packus
#define _mm512_subs_epi16(a, b)                                                                    \
  EACH_SHORT (EmulatedShorts, a, b, SATURATED (of_a[lane] - of_b[lane]))
#define _mm512_subs_epu16(a, b)                                                                    \
  EACH_SHORT (EmulatedUnsignedShorts, a, b, of_a[lane] > of_b[lane] ? of_a[lane] - of_b[lane] : 0)
#define _mm512_unpackhi_epi16(a, b) EACH_SHORT (EmulatedShorts, a, b, UNPACKED (1))
#define _mm512_unpacklo_epi16(a, b) EACH_SHORT (EmulatedShorts, a, b, UNPACKED (0))

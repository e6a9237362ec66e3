/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Vectors of floats, BOKEH_LANES wide, and the few operations for which the compiler's vector
 * extensions have no good spelling. With one lane or four they work on any CPU. */

#pragma once

#include <glib.h>
#include <math.h>
#include <string.h>

#define LANES BOKEH_LANES
#define CACHE_LINE_FLOATS 16

typedef float Floats __attribute__ ((vector_size (4 * LANES)));
typedef gint32 Ints __attribute__ ((vector_size (4 * LANES)));
typedef guint32 Words __attribute__ ((vector_size (4 * LANES)));

/* Constant arguments then select the code at compile time. */
#define INLINE static inline __attribute__ ((always_inline))

/* Loops that sum many rows keep a group of vectors in registers, to hide the latency of an
 * addition and to share the cost of fetching each row's pointer and weight. */
#ifdef BOKEH_KEEPS_LOOPS /* for sanitizers, which take minutes to instrument the unrolled code */
#define FOR_EACH_VECTOR(v, count) for (gssize v = 0; (v) < (count); (v)++)
#else
#define FOR_EACH_VECTOR(v, count) _Pragma ("GCC unroll 32") for (gssize v = 0; (v) < (count); (v)++)
#endif

#if defined __SSE2__ && LANES > 1
#define HAS_SSE
#include <immintrin.h>
#if LANES == 4
#define INTRINSIC(name) _mm_##name
#elif LANES == 8
#define INTRINSIC(name) _mm256_##name
#else
#define INTRINSIC(name) _mm512_##name
#endif
#elif defined __aarch64__ && LANES > 1
#define HAS_NEON
#include <arm_neon.h>
#endif

INLINE Floats
get (const float *src)
{
  typedef Floats Unaligned __attribute__ ((aligned (4), may_alias));

  return *(const Unaligned *) (gconstpointer) src;
}

INLINE void
put (float *dst, Floats values)
{
  typedef Floats Unaligned __attribute__ ((aligned (4), may_alias));

  *(Unaligned *) (gpointer) dst = values;
}

INLINE Floats
splat (float value)
{
  return value - (Floats){ 0 };
}

INLINE Ints
lane_numbers (void)
{
  Ints lanes;

  for (int lane = 0; lane < LANES; lane++)
    lanes[lane] = lane;
  return lanes;
}

/* GCC would otherwise load a vector again for each of its uses. */
#if defined __AVX2__ && LANES > 1 && (LANES < 16 || defined __AVX512F__)
#define IN_REGISTER(vector) __asm__("" : "+v"(vector))
#else
#define IN_REGISTER(vector) (void) (vector)
#endif

INLINE Floats
magnitude (Floats x)
{
  return (Floats) ((Ints) x & G_MAXINT32);
}

/* A mask has a truth for each lane, and takes &, | and ~. */
#if LANES == 16 && defined __AVX512F__

typedef __mmask16 Mask;

INLINE Mask
above (Floats x, Floats limit)
{
  return _mm512_cmp_ps_mask (x, limit, _CMP_GT_OQ);
}

INLINE Floats
choose (Mask mask, Floats chosen, Floats otherwise)
{
  return _mm512_mask_blend_ps (mask, otherwise, chosen);
}

INLINE Floats
only (Mask mask, Floats x)
{
  return _mm512_maskz_mov_ps (mask, x);
}

INLINE gboolean
any (Mask mask)
{
  return mask != 0;
}

#elif LANES == 1

typedef int Mask;

INLINE Mask
above (Floats x, Floats limit)
{
  return -(x[0] > limit[0]);
}

INLINE Floats
choose (Mask mask, Floats chosen, Floats otherwise)
{
  return mask ? chosen : otherwise;
}

INLINE Floats
only (Mask mask, Floats x)
{
  return choose (mask, x, splat (0));
}

INLINE gboolean
any (Mask mask)
{
  return mask != 0;
}

#else

typedef Ints Mask;

INLINE Mask
above (Floats x, Floats limit)
{
  return x > limit;
}

INLINE Floats
choose (Mask mask, Floats chosen, Floats otherwise)
{
#ifdef __SSE4_1__
  return INTRINSIC (blendv_ps) (otherwise, chosen, (Floats) mask);
#else
  return (Floats) ((mask & (Ints) chosen) | (~mask & (Ints) otherwise));
#endif
}

INLINE Floats
only (Mask mask, Floats x)
{
  return (Floats) (mask & (Ints) x);
}

INLINE gboolean
any (Mask mask)
{
#if defined HAS_SSE && LANES < 16
  return INTRINSIC (movemask_ps) ((Floats) mask) != 0;
#elif defined HAS_NEON
  return vmaxvq_u32 ((uint32x4_t) mask) != 0;
#else
  gint32 all = 0;

  for (int lane = 0; lane < LANES; lane++)
    all |= mask[lane];
  return all != 0;
#endif
}

#endif

/* Both give `b` if `a` is NaN. */
INLINE Floats
smaller (Floats a, Floats b)
{
#ifdef HAS_SSE
  return INTRINSIC (min_ps) (a, b);
#elif defined HAS_NEON
  return vminnmq_f32 (a, b);
#else
  return choose (above (b, a), a, b);
#endif
}

INLINE Floats
larger (Floats a, Floats b)
{
#ifdef HAS_SSE
  return INTRINSIC (max_ps) (a, b);
#elif defined HAS_NEON
  return vmaxnmq_f32 (a, b);
#else
  return choose (above (a, b), a, b);
#endif
}

INLINE Floats
square_root (Floats x)
{
#ifdef HAS_SSE
  return INTRINSIC (sqrt_ps) (x);
#elif defined HAS_NEON
  return vsqrtq_f32 (x);
#else
  for (int lane = 0; lane < LANES; lane++)
    x[lane] = sqrtf (x[lane]);
  return x;
#endif
}

/* Sends NaN to `low`. */
INLINE Floats
clamp (Floats x, Floats low, Floats high)
{
  return smaller (larger (x, low), high);
}

INLINE Floats
saturate (Floats x)
{
  return clamp (x, splat (0), splat (1));
}

/* One lane of each pair, 0 and 1, 2 and 3, and so on through both, in an order that
 * order_pairs() undoes. */
INLINE Floats
evens_of (Floats low, Floats high)
{
#if LANES == 1
  return low;
#elif LANES == 4
  return (Floats){ low[0], low[2], high[0], high[2] };
#elif LANES == 8
  return _mm256_shuffle_ps (low, high, 0x88);
#else
  return __builtin_shufflevector (
      low, high, 0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
#endif
}

INLINE Floats
odds_of (Floats low, Floats high)
{
#if LANES == 1
  return high;
#elif LANES == 4
  return (Floats){ low[1], low[3], high[1], high[3] };
#elif LANES == 8
  return _mm256_shuffle_ps (low, high, 0xdd);
#else
  return __builtin_shufflevector (
      low, high, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
#endif
}

INLINE Floats
order_pairs (Floats pairs)
{
#if LANES == 8
  return (Floats) _mm256_permute4x64_pd ((__m256d) pairs, 0xd8);
#else
  return pairs;
#endif
}

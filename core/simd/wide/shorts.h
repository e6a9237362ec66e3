/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Vectors of 16-bit integers, which have twice the lanes. */

#pragma once

#include "simd/wide/vector.h"

#define SHORT_LANES ((gssize) 2 * LANES)

typedef gint16 Shorts __attribute__ ((vector_size (4 * LANES)));
typedef guint16 UnsignedShorts __attribute__ ((vector_size (4 * LANES)));
typedef guint8 Bytes __attribute__ ((vector_size (4 * LANES)));

#define FOR_EACH_SHORT_STEP(i, n)                                                                  \
  _Pragma ("GCC unroll 2") for (gssize i = 0; (i) < (n); (i) += SHORT_LANES)

#define ON_SHORTS(name, a, b) ((Shorts) INTRINSIC (name) ((Register) (a), (Register) (b)))

/* Zips and packs work inside each 128 bits. These orders of 32-bit lanes, and of bytes, undo that.
 */
#if LANES == 4
#define ZIPPED_FIRST_LANES 0, 1, 2, 3
#define ZIPPED_SECOND_LANES 4, 5, 6, 7
#define PACKED_LANES 0, 1, 2, 3
#define QUAD_BYTES QUADS_FROM (0)
#elif LANES == 8
typedef __m128i HalfRegister;
#define ZIPPED_FIRST_LANES 0, 1, 2, 3, 8, 9, 10, 11
#define ZIPPED_SECOND_LANES 4, 5, 6, 7, 12, 13, 14, 15
#define PACKED_LANES 0, 1, 4, 5, 2, 3, 6, 7
#define QUAD_BYTES QUADS_FROM (0), QUADS_FROM (16)
#else
typedef __m256i HalfRegister;
#define ZIPPED_FIRST_LANES 0, 1, 2, 3, 16, 17, 18, 19, 4, 5, 6, 7, 20, 21, 22, 23
#define ZIPPED_SECOND_LANES 8, 9, 10, 11, 24, 25, 26, 27, 12, 13, 14, 15, 28, 29, 30, 31
#define PACKED_LANES 0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15
#define QUAD_BYTES QUADS_FROM (0), QUADS_FROM (16), QUADS_FROM (32), QUADS_FROM (48)
#endif
#define QUAD_FROM(b) (b), (b) + 4, (b) + 8, (b) + 12
#define QUADS_FROM(b) QUAD_FROM (b), QUAD_FROM ((b) + 1), QUAD_FROM ((b) + 2), QUAD_FROM ((b) + 3)

INLINE Shorts
get_shorts (const void *src)
{
  return (Shorts) get_words (src);
}

INLINE void
put_shorts (gint16 *dst, Shorts shorts)
{
  put_words (dst, (Words) shorts);
}

INLINE Shorts
splat_short (int value)
{
  return (Shorts){ 0 } + (gint16) value;
}

INLINE Shorts
wrapped_sum (Shorts a, Shorts b)
{
  return (Shorts) ((UnsignedShorts) a + (UnsignedShorts) b);
}

INLINE Shorts
wrapped_difference (Shorts a, Shorts b)
{
  return (Shorts) ((UnsignedShorts) a - (UnsignedShorts) b);
}

INLINE Shorts
get_bytes_as_shorts (const guint8 *src)
{
#if LANES == 4
  Register bytes = get_low (src, SHORT_LANES);
#else
  HalfRegister bytes;

  memcpy (&bytes, src, sizeof bytes);
#endif
  return (Shorts) INTRINSIC (cvtepu8_epi16) (bytes);
}

/* Signed words are held to 16 bits. */
INLINE Shorts
pack_words (Words first, Words second)
{
  Words packed = (Words) ON_SHORTS (packs_epi32, first, second);

  return (Shorts) __builtin_shufflevector (packed, packed, PACKED_LANES);
}

/* Each word holds the same lane of the four, held to 0..255. */
INLINE Words
pack_quads (const Words words[4])
{
  Shorts first = ON_SHORTS (packs_epi32, words[0], words[1]),
         second = ON_SHORTS (packs_epi32, words[2], words[3]);
  Bytes bytes = (Bytes) ON_SHORTS (packus_epi16, first, second);

  return (Words) __builtin_shufflevector (bytes, bytes, QUAD_BYTES);
}

/* Each word of the two holds a lane of `a` and the same lane of `b`, in an order that put_zipped()
 * knows. */
typedef struct {
  Words low, high;
} Zipped;

INLINE Zipped
zip_shorts (Shorts a, Shorts b)
{
  return (
      Zipped){ (Words) ON_SHORTS (unpacklo_epi16, a, b), (Words) ON_SHORTS (unpackhi_epi16, a, b) };
}

INLINE void
put_zipped (void *dst, Zipped zipped)
{
  put_words (dst, __builtin_shufflevector (zipped.low, zipped.high, ZIPPED_FIRST_LANES));
  put_words ((guint32 *) dst + LANES,
      __builtin_shufflevector (zipped.low, zipped.high, ZIPPED_SECOND_LANES));
}

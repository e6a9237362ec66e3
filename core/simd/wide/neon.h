/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The integer operations of the wide kernels on AArch64, under the names that x86 gives them. */

#pragma once

#include "simd/wide/floats.h"

#define INTRINSIC(name) neon_##name

typedef int16x8_t Register;

#define neon_adds_epi16 vqaddq_s16
#define neon_max_epi16 vmaxq_s16
#define neon_min_epi16 vminq_s16
#define neon_subs_epi16 vqsubq_s16
#define neon_unpackhi_epi16 vzip2q_s16
#define neon_unpacklo_epi16 vzip1q_s16
#define neon_cvttps_epi32 vcvtq_s32_f32

#define neon_cvtepu8_epi16(a) vmovl_u8 (vget_low_u8 ((uint8x16_t) (a)))
#define neon_cvtepu8_epi32(a) vmovl_u16 (vget_low_u16 (neon_cvtepu8_epi16 (a)))
#define neon_cvtepu16_epi32(a) vmovl_u16 (vget_low_u16 ((uint16x8_t) (a)))
#define neon_max_epi32(a, b) ((Register) vmaxq_s32 ((int32x4_t) (a), (int32x4_t) (b)))
#define neon_min_epi32(a, b) ((Register) vminq_s32 ((int32x4_t) (a), (int32x4_t) (b)))
#define neon_packs_epi32(a, b) vqmovn_high_s32 (vqmovn_s32 ((int32x4_t) (a)), (int32x4_t) (b))
#define neon_packus_epi16(a, b) ((Register) vqmovun_high_s16 (vqmovun_s16 (a), b))
#define neon_packus_epi32(a, b)                                                                    \
  ((Register) vqmovun_high_s32 (vqmovun_s32 ((int32x4_t) (a)), (int32x4_t) (b)))
#define neon_shuffle_epi8(a, b) vqtbl1q_u8 ((uint8x16_t) (a), (uint8x16_t) (b))
#define neon_avg_epu16(a, b) vrhaddq_u16 ((uint16x8_t) (a), (uint16x8_t) (b))
#define neon_subs_epu16(a, b) vqsubq_u16 ((uint16x8_t) (a), (uint16x8_t) (b))

INLINE Register
neon_mulhi_epi16 (Register a, Register b)
{
  return vuzp2q_s16 (
      (Register) vmull_s16 (vget_low_s16 (a), vget_low_s16 (b)), (Register) vmull_high_s16 (a, b));
}

INLINE Register
neon_mulhi_epu16 (Register a, Register b)
{
  uint16x8_t x = (uint16x8_t) a, y = (uint16x8_t) b;

  return vuzp2q_s16 (
      (Register) vmull_u16 (vget_low_u16 (x), vget_low_u16 (y)), (Register) vmull_high_u16 (x, y));
}

INLINE Register
neon_madd_epi16 (Register a, Register b)
{
  return (Register) vpaddq_s32 (
      vmull_s16 (vget_low_s16 (a), vget_low_s16 (b)), vmull_high_s16 (a, b));
}

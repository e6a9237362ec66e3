/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Denormal floats are far below any code, and on many CPUs a hundred times slower. */

#pragma once

#include <glib.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

typedef guint64 BokehFloatMode;

/* Makes this thread treat denormals as zero, and returns the mode to restore. */
static inline BokehFloatMode
bokeh_denormals_flush (void)
{
  BokehFloatMode mode = 0;

#if defined(__SSE2__)
  const guint flush_to_zero = 1U << 15, denormals_are_zero = 1U << 6;
  mode = _mm_getcsr ();
  _mm_setcsr ((guint) mode | flush_to_zero | denormals_are_zero);
#elif defined(__aarch64__)
  const guint64 flush_to_zero = 1U << 24;
  __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
  __asm__ volatile("msr fpcr, %0" : : "r"(mode | flush_to_zero));
#endif
  return mode;
}

static inline void
bokeh_denormals_restore (BokehFloatMode mode)
{
#if defined(__SSE2__)
  _mm_setcsr ((guint) mode);
#elif defined(__aarch64__)
  __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#endif
}

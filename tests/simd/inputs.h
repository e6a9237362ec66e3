/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Prepared rows for the row kernels. */

#pragma once

#include "simd/kernels.h"
#include "support/guarded.h"

#define MAX_LENGTH 1920
#define N_ROWS 16
#define ROW_LENGTH (5 * (MAX_LENGTH + 2 * BOKEH_BLOCK) + 16)

/* Rows of seeded inputs, which end on pages that trap. */
typedef struct {
  Guarded *memory;
  int length;
  gssize stride;          /* from one row of floats to the next */
  float *floats[N_ROWS];  /* from -0.1 to 1.1 */
  guint32 *words[N_ROWS]; /* any value, but close to those of the other rows */
  gint16 *shorts[N_ROWS]; /* from 0 to 8191 */
  float *table;
  BokehEnlargement enlargement;
  gboolean is_timed; /* a case then leaves out the copying that only its result needs */
} Inputs;

/* Just long enough for `n` results of `reads` inputs each. */
Inputs inputs_new (int reads, int n);
void inputs_clear (Inputs *inputs);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Inputs, inputs_clear)

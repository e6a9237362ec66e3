/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One call of each row kernel, on prepared rows. */

#pragma once

#include "simd/kernels.h"
#include "support/guarded.h"

#define MAX_LENGTH 1920
#define N_ROWS 16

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
} Inputs;

/* What a case writes first in its `out`, `n` times. */
typedef enum {
  GIVES_FLOATS,
  GIVES_WORDS,
  GIVES_SHORTS,
  GIVES_SAMPLES, /* bytes, with nothing written after them */
} Gives;

typedef struct {
  const char *name;
  gsize slot; /* of the kernel in BokehKernels */
  void (*call) (const BokehKernels *kernels, const Inputs *in, gpointer out, int variant, int n);
  Gives gives;
  int n_variants; /* the first is the one that is timed */
  int reads;      /* inputs for each result */
} Case;

/* Ends with a case that has no name. */
extern const Case cases[];

/* Just long enough for `c` to make `n` results. */
Inputs inputs_new (const Case *c, int n);
void inputs_clear (Inputs *inputs);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Inputs, inputs_clear)

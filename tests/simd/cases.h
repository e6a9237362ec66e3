/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One call of each row kernel, on prepared rows. */

#pragma once

#include "dof/prepass/kernels/cells.h"
#include "simd/inputs.h"

/* The slots of the prepass's own table count on from here. */
#define CELL_SLOTS offsetof (BokehKernels, strip_width)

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

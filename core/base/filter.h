/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A planned convolution, with zeros outside the picture and a total weight of about 1. It lives in
 * an arena, and has exactly one of the two functions. Both fail only if memory runs out. */

#pragma once

#include "base/workers.h"

/* The reach of a filter whose response never ends, or is not the same everywhere. It is only ever
 * given pictures of the size that it was planned for. */
#define BOKEH_ENDLESS_REACH (2 * BOKEH_MAX_SIZE)

typedef struct BokehFilter BokehFilter;

struct BokehFilter {
  int reach_x, reach_y; /* It reads this many samples to each side. */

  /* A stage that streams rows. Any number of threads may each open one. Between rows that
   * are further apart than the reach, the caller may narrow both it and its source. */
  BokehRows *(*open) (
      const BokehFilter *filter, BokehWorkspace *space, BokehRows *source, BokehRange range);

  /* From one whole image to another. */
  gboolean (*apply) (const BokehFilter *filter, BokehWorkers *workers, BokehRows *in,
      BokehRows *out, BokehRange range);

  const char *method; /* This name goes into the log. */
  /* The shape depends on the place on the grid, which a source that is a window must therefore
   * tell. */
  gboolean varies;
};

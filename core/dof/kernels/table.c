/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Built once for each width of vector, with BOKEH_TARGET naming it. */

#include "dof/kernels/composite.h"
#include "dof/kernels/reduce.h"
#include "dof/kernels/rounds.h"
#include "dof/kernels/slices.h"
#include "dof/kernels/split.h"

const BokehDofKernels G_PASTE (bokeh_dof_kernels_, BOKEH_TARGET) = {
  .follow_round = follow_round,
  .describe = describe,
  .weigh_sides = weigh_sides,
  .finish_estimate = finish_estimate,
  .split = split,
  .halve = halve,
  .bin = bin,
  .cut = cut,
  .accumulate = accumulate,
  .back = back,
  .flatten = flatten,
  .insert = insert,
  .find_seen_radii = find_seen_radii,
};

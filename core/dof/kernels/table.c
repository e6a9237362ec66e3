/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Built once for each width of vector, with BOKEH_TARGET naming it. */

#include "dof/kernels/composite.h"
#include "dof/kernels/edges.h"
#include "dof/kernels/field.h"
#include "dof/kernels/reduce.h"
#include "dof/kernels/slices.h"

const BokehDofKernels G_PASTE (bokeh_dof_kernels_, BOKEH_TARGET) = {
  .steepen = steepen,
  .find_jumps = find_jumps,
  .unmix = unmix,
  .take_whole = take_whole,
  .find_peaks = find_peaks,
  .lift = lift,
  .match_gains = match_gains,
  .take_sharp = take_sharp,
  .halve = halve,
  .find_seeds = find_seeds,
  .inpaint = inpaint,
  .bin = bin,
  .cut = cut,
  .accumulate = accumulate,
  .underlay = underlay,
  .flatten = flatten,
  .insert = insert,
  .add_sharp = add_sharp,
  .find_clear = find_clear,
  .keep_detail = keep_detail,
};

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/transpose.h"

typedef struct {
  const BokehPlane *dst, *src;
} Transposition;

static gboolean
transpose_blocks (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Transposition *job = data;

  for (int block; bokeh_band_take (band, &block);) {
    int top = block * BOKEH_BLOCK;

    space->kernels->transpose (job->dst->samples + top, job->dst->stride,
        bokeh_plane_row (job->src, top), job->src->stride, job->src->width,
        MIN (BOKEH_BLOCK, job->src->height - top));
  }
  return TRUE;
}

void
bokeh_transpose (BokehWorkers *workers, const BokehPlane *dst, const BokehPlane *src)
{
  bokeh_workers_run (workers, (src->height + BOKEH_BLOCK - 1) / BOKEH_BLOCK, transpose_blocks,
      &(Transposition){ dst, src });
}

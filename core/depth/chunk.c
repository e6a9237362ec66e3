/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/chunk.h"

#include <string.h>

static void
clear (BokehPlanes dst, int first, int end)
{
  for (int p = 0; first < end && p < dst.count; p++)
    memset (dst.first + p * dst.stride + first, 0, (end - first) * sizeof (float));
}

void
bokeh_chunk_slice (const BokehChunk *chunk, const BokehRung *rung, BokehPlanes dst,
    gssize row_stride, BokehRun run, BokehRowRange rows)
{
  const BokehGrid *grid = &chunk->layer->grid;
  int n_planes = chunk->result->n_planes, x = MAX (run.x, 0), first = x - run.x,
      end = MIN (run.n, grid->x.count - run.x);
  gssize spacing = bokeh_rows_spacing (chunk->source);
  gboolean is_near = chunk->side == BOKEH_NEAR;
  BokehSlice cut = { .behind = { 0, 0 }, .here_or_behind = { 0, 1 } };

  if (chunk->context->ladder->spread != BOKEH_SPREAD_GATHER) {
    cut.behind = rung->behind;
    cut.here_or_behind = rung->here_or_behind;
  }
  for (int y = rows.top; y < rows.bottom; y++, dst.first += row_stride) {
    if (y < 0 || y >= grid->y.count || end <= first) {
      clear (dst, 0, run.n);
      continue;
    }

    BokehRow in = bokeh_rows_get (chunk->source, y);
    cut.source = bokeh_row_planes (&in, x, n_planes);
    cut.next = cut.source.first + (chunk->level->image && y + 1 < grid->y.count ? spacing : 0);
    cut.radii = bokeh_source_radii (chunk->source, &in) + x;
    /* What did not come as far as a near source is behind it; for a far one, it is in front. */
    cut.present = (is_near ? chunk->level->across : in.plane[n_planes - 1]) + x;
    cut.present_scale = is_near ? chunk->level->down[y] : 1;
    chunk->result->kernels->slice ((BokehPlanes){ dst.first + first, dst.stride, n_planes },
        dst.count > n_planes ? dst.first + n_planes * dst.stride + first : chunk->spare, &cut,
        end - first);
    clear (dst, 0, first);
    clear (dst, end, run.n);
  }
}

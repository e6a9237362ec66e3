/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/chunk.h"

#include <string.h>

static void
clear (BokehPlanes dst, int first, int end)
{
  for (int p = 0; first < end && p < dst.count; p++)
    memset (dst.first + p * dst.stride + first, 0, (end - first) * sizeof (float));
}

/* Of samples that are all inside the picture, in rows that are evenly spaced. */
static void
slice_inside (const BokehChunk *chunk, const BokehRung *rung, BokehPlanes dst, gssize row_stride,
    BokehRun run, BokehRowRange rows)
{
  int n_planes = chunk->result->n_planes;
  BokehRow in = bokeh_rows_get (chunk->source, rows.top);
  BokehSlice cut = { bokeh_row_planes (&in, run.x, n_planes), bokeh_rows_spacing (chunk->source),
    row_stride, rows.bottom - rows.top, .behind = { 0, 0 }, .here_or_behind = { 0, 1 } };

  if (chunk->context->ladder->spread != BOKEH_SPREAD_GATHER) {
    cut.behind = rung->behind;
    cut.here_or_behind = rung->here_or_behind;
  }
  /* What did not come as far as a near source is behind it; for a far one, it is in front. */
  if (chunk->side == BOKEH_NEAR) {
    cut.across = chunk->level->across + run.x;
    cut.down = chunk->level->down + rows.top;
  }
  chunk->result->kernels->slice ((BokehPlanes){ dst.first, dst.stride, n_planes },
      dst.count > n_planes ? dst.first + n_planes * dst.stride : chunk->spare, &cut, run.n);
}

void
bokeh_chunk_slice (const BokehChunk *chunk, const BokehRung *rung, BokehPlanes dst,
    gssize row_stride, BokehRun run, BokehRowRange rows)
{
  const BokehGrid *grid = &chunk->layer->grid;
  int first = MAX (-run.x, 0), end = MAX (MIN (run.n, grid->x.count - run.x), first),
      bottom = MIN (rows.bottom, grid->y.count);

  /* A ring's rows may wrap around. */
  int height = chunk->level->image ? G_MAXINT16 : 1;
  for (int y = MAX (rows.top, 0); y < bottom && first < end; y += height)
    slice_inside (chunk, rung,
        (BokehPlanes){ dst.first + (y - rows.top) * row_stride + first, dst.stride, dst.count },
        row_stride, (BokehRun){ run.x + first, end - first },
        (BokehRowRange){ y, MIN (y + height, bottom) });

  for (int y = rows.top; y < rows.bottom; y++, dst.first += row_stride) {
    clear (dst, 0, y < 0 || y >= bottom ? end : first);
    clear (dst, end, run.n);
  }
}

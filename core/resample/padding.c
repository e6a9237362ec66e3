/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "resample/padding.h"

#include <string.h>

typedef struct {
  BokehRows rows;
  BokehRows *source;
  BokehPadding padding;
} Stage;

static void
fill (float *samples, float value, gssize n)
{
  for (gssize i = 0; i < n; i++)
    samples[i] = value;
}

static void
produce_padded (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  int width = self->source->grid.x.count, left = self->padding.x;
  BokehRow inside = *out;

  for (int p = 0; p < rows->n_planes; p++)
    inside.plane[p] += left;
  bokeh_rows_read (
      self->source, CLAMP (y - self->padding.y, 0, self->source->grid.y.count - 1), &inside);
  for (int p = 0; p < rows->n_planes; p++) {
    fill (out->plane[p], inside.plane[p][0], left);
    fill (inside.plane[p] + width, inside.plane[p][width - 1],
        bokeh_whole_blocks (rows->grid.x.count) - left - width);
  }
}

static void
produce_cropped (BokehRows *rows, int y, const BokehRow *out)
{
  const Stage *self = (const Stage *) rows;
  BokehRow in = bokeh_rows_get (self->source, y + self->padding.y);

  for (int p = 0; p < rows->n_planes; p++)
    memcpy (out->plane[p], in.plane[p] + self->padding.x, rows->grid.x.count * sizeof (float));
}

static BokehRows *
stage_new (BokehWorkspace *space, BokehProduceFunc produce, BokehRows *source, BokehPadding padding,
    const BokehGrid *grid)
{
  Stage *self = bokeh_rows_new (space, sizeof *self, produce, grid, source->n_planes);

  if (self)
    *self = (Stage){ self->rows, source, padding };
  return (BokehRows *) self;
}

BokehRows *
bokeh_pad (BokehWorkspace *space, BokehRows *pixels, BokehPadding padding)
{
  if (!pixels || padding.x + padding.y == 0)
    return pixels;

  BokehGrid grid = pixels->grid;
  grid.x.count += 2 * padding.x;
  grid.y.count += 2 * padding.y;
  return stage_new (space, produce_padded, pixels, padding, &grid);
}

BokehRows *
bokeh_crop (BokehWorkspace *space, BokehRows *padded, BokehPadding padding, const BokehGrid *grid)
{
  g_assert (padding.x % grid->x.step == 0 && padding.y % grid->y.step == 0);
  if (padding.x + padding.y == 0)
    return padded;
  return bokeh_rows_keep (padded, space, 1) ? stage_new (space, produce_cropped, padded,
             (BokehPadding){ padding.x / grid->x.step, padding.y / grid->y.step }, grid)
                                            : NULL;
}

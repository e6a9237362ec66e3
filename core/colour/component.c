/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/component.h"

/* A row is fetched from memory while the one this far above it is loaded. */
#define ROWS_AHEAD 2

/* The latest line from a picture's callback, which its components share. */
typedef struct {
  guint8 *bytes;
  int y;
} Line;

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  const BokehPicture *picture;
  Line *line, own_line;
  int index;
} Component;

void
bokeh_component_load (BokehRows *rows, int y, float *dst, BokehRun run)
{
  Component *self = (Component *) rows;
  const BokehWord *word = &self->light->loads[self->index];
  const BokehPicture *picture = self->picture;
  int plane = self->light->format->components[self->index].plane;
  const guint8 *bytes = self->line->bytes;

  if (!picture->convert_line) {
    bytes = picture->planes[plane] + y * picture->strides[plane];
    if (y + ROWS_AHEAD < rows->grid.y.count)
      bokeh_prefetch (bytes + ROWS_AHEAD * picture->strides[plane] + (gssize) run.x * word->step,
          (gssize) run.n * word->step);
  } else if (self->line->y != y * rows->grid.y.step) {
    self->line->y = y * rows->grid.y.step;
    picture->convert_line (picture->user_data, self->line->y, self->line->bytes);
  }
  rows->kernels->load (
      dst, bytes + self->light->offsets[self->index] + (gssize) run.x * word->step, word, run.n);
}

static void
produce_component (BokehRows *rows, int y, const BokehRow *out)
{
  bokeh_component_load (rows, y, out->plane[0], (BokehRun){ 0, rows->grid.x.count });
}

BokehRows *
bokeh_component_open (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture,
    int index, BokehRows *sibling)
{
  Component *self =
      bokeh_rows_new (space, sizeof *self, produce_component, &light->grids[index], 1);

  if (!self
      || (!sibling && !(self->own_line.bytes = bokeh_line_new (&space->arena, light->format))))
    return NULL;
  self->light = light;
  self->picture = picture;
  self->own_line.y = -1;
  self->line = sibling ? ((Component *) sibling)->line : &self->own_line;
  self->index = index;
  return &self->rows;
}

typedef struct {
  BokehRows rows;
  BokehRows *source;
} Halver;

static void
produce_halved (BokehRows *rows, int y, const BokehRow *out)
{
  BokehRows *source = ((Halver *) rows)->source;
  int width = source->grid.x.count;
  float *pair[2];

  for (int k = 0; k < 2; k++) {
    pair[k] = bokeh_rows_get (source, MIN (2 * y + k, source->grid.y.count - 1)).plane[0];
    pair[k][width] = pair[k][width - 1];
  }
  rows->kernels->halve_by_rms (out->plane[0], pair[0], pair[1], rows->grid.x.count);
}

BokehRows *
bokeh_component_halve (BokehWorkspace *space, BokehRows *source, const BokehGrid *grid)
{
  Halver *self = bokeh_rows_keep (source, space, 2)
      ? bokeh_rows_new (space, sizeof *self, produce_halved, grid, 1)
      : NULL;

  if (self)
    self->source = source;
  return (BokehRows *) self;
}

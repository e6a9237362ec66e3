/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/writer.h"

struct BokehWriter {
  const BokehKernels *kernels;
  const BokehLight *light;
  const BokehPicture *picture;
  int n_components;
  guint8 *line;
  float *ones; /* for padding, and an alpha that the light lacks */

  gboolean has_quads; /* each pixel is four bytes, which are stored together */
  BokehQuads quads;
};

static gboolean
describe_quads (BokehWriter *self)
{
  for (int i = 0; i < 4; i++) {
    self->quads.rows[i] = self->ones;
    self->quads.scales[i] = G_MAXUINT8;
  }
  for (int c = 0; c < self->n_components; c++) {
    const BokehComponent *component = &self->light->format->components[c];

    if (component->plane != 0 || component->step != 4 || component->bytes != 1
        || component->depth != 8 || component->sub_x + component->sub_y > 0)
      return FALSE;
    self->quads.scales[component->offset] = self->light->stores[c].scale;
    self->quads.offsets[component->offset] = self->light->stores[c].offset;
  }
  return TRUE;
}

BokehWriter *
bokeh_writer_new (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture)
{
  BokehWriter *self = bokeh_arena_new (&space->arena, BokehWriter, 1);

  if (!self)
    return NULL;
  self->kernels = space->kernels;
  self->light = light;
  self->picture = picture;
  self->n_components = light->n_colours + !!light->format->has_alpha;
  self->line = bokeh_line_new (&space->arena, light->format);
  self->ones = bokeh_ones_new (&space->arena, light->format->width);
  self->has_quads = describe_quads (self);
  return self->line && self->ones ? self : NULL;
}

static guint8 *
bytes_of (const BokehWriter *self, int index, int y)
{
  const BokehPicture *picture = self->picture;
  int plane = self->light->format->components[index].plane;

  if (picture->convert_line)
    return self->line;
  return picture->planes[plane] + y / self->light->grids[index].y.step * picture->strides[plane];
}

void
bokeh_writer_put (BokehWriter *self, int y, const BokehRow *row)
{
  const BokehLight *light = self->light;

  for (int c = 0; c < self->n_components; c++) {
    const float *samples = c < light->n_planes ? row->plane[c] : self->ones;

    if (self->has_quads)
      self->quads.rows[light->format->components[c].offset] = samples;
    else if (samples)
      self->kernels->store (bytes_of (self, c, y) + light->offsets[c], samples, &light->stores[c],
          light->grids[c].x.count);
  }
  if (self->has_quads)
    self->kernels->store_quads (bytes_of (self, 0, y), &self->quads, light->format->width);
  if (self->picture->convert_line)
    self->picture->convert_line (self->picture->user_data, y, self->line);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/writer.h"

struct BokehWriter {
  const BokehKernels *kernels;
  const BokehLight *light;
  const BokehPicture *picture, *original;
  const BokehTiles *changed;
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
bokeh_writer_new (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture,
    const BokehPicture *original, const BokehTiles *changed)
{
  BokehWriter *self = bokeh_arena_new (&space->arena, BokehWriter, 1);

  if (!self)
    return NULL;
  self->kernels = space->kernels;
  self->light = light;
  self->picture = picture;
  self->original = original;
  self->changed = changed;
  self->n_components = light->n_colours + !!light->format->has_alpha;
  self->line = bokeh_line_new (&space->arena, light->format);
  self->ones = bokeh_ones_new (&space->arena, light->format->width);
  self->has_quads = describe_quads (self);
  return self->line && self->ones ? self : NULL;
}

/* Of the row of a component that pixel row `y` is in. */
static guint8 *
bytes_of (const BokehWriter *self, const BokehPicture *picture, int index, int y)
{
  int plane = self->light->format->components[index].plane;

  if (picture->convert_line)
    return self->line;
  return picture->planes[plane] + y / self->light->grids[index].y.step * picture->strides[plane];
}

/* Pixels from `first`, which starts a block, up to `end`. */
static void
copy (const BokehWriter *self, int y, int first, int end)
{
  const BokehLight *light = self->light;
  guint done = 0;

  for (int c = 0; first < end && !self->picture->convert_line && c < self->n_components; c++) {
    const BokehComponent *component = &light->format->components[c];
    gsize from = (gsize) (first >> component->sub_x) * component->step,
          to = end < light->format->width
        ? (gsize) (end >> component->sub_x) * component->step
        : bokeh_format_row_bytes (light->format, component->plane);

    if (y % light->grids[c].y.step == 0 && !(done >> component->plane & 1))
      memcpy (bytes_of (self, self->picture, c, y) + from,
          bytes_of (self, self->original, c, y) + from, to - from);
    done |= 1U << component->plane;
  }
}

static void
store (const BokehWriter *self, int index, int y, const float *samples, BokehRun pixels)
{
  const BokehLight *light = self->light;
  int step = light->grids[index].x.step, x = pixels.x / step;

  self->kernels->store (bytes_of (self, self->picture, index, y) + light->offsets[index]
          + (gssize) x * light->stores[index].step,
      samples + x, &light->stores[index], (pixels.n + step - 1) / step);
}

static void
store_run (BokehWriter *self, int y, const BokehRow *row, BokehRun run)
{
  const BokehLight *light = self->light;

  for (int c = 0; c < light->n_planes; c++) {
    if (self->has_quads)
      self->quads.rows[light->format->components[c].offset] = row->plane[c] + run.x;
    else if (row->plane[c])
      store (self, c, y, row->plane[c], run);
  }
  if (self->has_quads)
    self->kernels->store_quads (
        bytes_of (self, self->picture, 0, y) + 4 * (gssize) run.x, &self->quads, run.n);
}

void
bokeh_writer_copy_unchanged (const BokehWriter *self, int y)
{
  int width = self->light->format->width, done = 0;

  for (BokehRun run = { 0 }; bokeh_tiles_next_run (self->changed, y, 1, width, &run);
       done = run.x + run.n)
    copy (self, y, done, run.x);
  copy (self, y, done, width);
}

void
bokeh_writer_put (BokehWriter *self, int y, const BokehRow *row)
{
  const BokehLight *light = self->light;
  int width = light->format->width;

  if (self->changed && self->picture->convert_line)
    self->original->convert_line (self->original->user_data, y, self->line);
  bokeh_writer_copy_unchanged (self, y);
  for (BokehRun run = { 0 }; bokeh_tiles_next_run (self->changed, y, 1, width, &run);)
    store_run (self, y, row, run);
  if (light->n_planes < self->n_components && (self->changed || !self->has_quads))
    store (self, light->n_planes, y, self->ones, (BokehRun){ 0, width });
  if (self->picture->convert_line)
    self->picture->convert_line (self->picture->user_data, y, self->line);
}

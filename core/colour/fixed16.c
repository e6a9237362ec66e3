/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* These stages keep 16-bit integers in their rows. */

#include "colour/fixed16.h"

#include <math.h>

/* Chroma has this many bits below its code. */
#define CHROMA_FRACTION_BITS 7

/* Halving reads two rows at a time, so the row after the next is the one to fetch ahead. */
#define ROWS_AHEAD 2

typedef struct Narrow Narrow;

typedef struct {
  BokehRows rows;
  const Narrow *fixed16;
  gint16 *subsampled; /* a row before it is doubled */
  gint16 shares[2];
} Chroma;

struct Narrow {
  BokehRows rows;
  const BokehLight *light;
  const BokehPicture *picture;
  BokehFixed16Word words[3];
  BokehFixed16Matrix matrix;
  BokehRows *chroma; /* both planes, as wide as the picture; NULL if it is not YUV */
};

/* A share of at most a half. */
static gint16
to_share (double share)
{
  return (gint16) MIN (lrint (share * 65536), G_MAXINT16);
}

gboolean
bokeh_fixed16_suits (const BokehLight *light, const BokehPicture *picture)
{
  gboolean suits = light->may_be_fixed16 && !picture->convert_line;

  for (int c = 0; c < light->n_colours; c++) {
    const BokehComponent *component = &light->format->components[c];

    suits &= component->bytes == 1 && component->depth == 8 && component->sub_x <= 1;
  }
  return suits;
}

void
bokeh_fixed16_load (const BokehKernels *kernels, const BokehLight *light,
    const BokehPicture *picture, int index, const BokehFixed16Word *word, int y, gint16 *dst,
    BokehRun run)
{
  const BokehComponent *component = &light->format->components[index];
  int plane = component->plane;
  gboolean starts_plane = index == 0 || component[-1].plane != plane;
  gssize stride = picture->strides[plane];
  const guint8 *bytes = picture->planes[plane] + y * stride + (gssize) run.x * word->step;

  kernels->fixed16_load (dst, bytes, word, run.n);
  if (starts_plane && y + ROWS_AHEAD < light->grids[index].y.count)
    bokeh_prefetch (bytes + ROWS_AHEAD * stride, (gssize) run.n * word->step);
}

static void
load (const Narrow *self, int index, int y, gint16 *dst, BokehRun run)
{
  bokeh_fixed16_load (
      self->rows.kernels, self->light, self->picture, index, &self->words[index], y, dst, run);
}

static void
produce_chroma (BokehRows *rows, int y, const BokehRow *out)
{
  const Chroma *self = (const Chroma *) rows;
  const BokehAxis *axis = &self->fixed16->light->grids[1].x;

  for (int p = 0; p < 2; p++) {
    gint16 *row = axis->step > 1 ? self->subsampled : bokeh_fixed16_plane (out, p);

    load (self->fixed16, p + 1, y, row, (BokehRun){ 0, axis->count });
    if (axis->step > 1) {
      row[-1] = row[0];
      row[axis->count] = row[axis->count - 1];
      rows->kernels->fixed16_double (
          bokeh_fixed16_plane (out, p), row, self->shares, rows->grid.x.count);
    }
  }
}

static BokehRows *
open_chroma (BokehWorkspace *space, const Narrow *fixed16)
{
  const BokehGrid *from = &fixed16->light->grids[1];
  Chroma *self = bokeh_rows_new (
      space, sizeof *self, produce_chroma, &(BokehGrid){ fixed16->rows.grid.x, from->y }, 2);

  if (!self)
    return NULL;
  self->fixed16 = fixed16;
  self->shares[0] = to_share (from->x.origin / 2);
  self->shares[1] = to_share ((1 - from->x.origin) / 2);
  self->subsampled = (gpointer) bokeh_row_new (&space->arena, from->x.count);
  return self->subsampled && bokeh_rows_keep (&self->rows, space, 2) ? &self->rows : NULL;
}

static void
decode_yuv (const Narrow *self, int y, gint16 *const rgb[3], BokehRun run)
{
  const BokehAxis *from = &self->chroma->grid.y;
  double position = CLAMP ((y - from->origin) / from->step, 0, from->count - 1);
  int nearest = (int) lrint (position),
      other = nearest + (position > nearest) - (position < nearest);
  BokehFixed16YuvRows yuv = { .y = rgb[0], .share = to_share (fabs (position - nearest)) };

  for (int k = 0; k < 2; k++) {
    BokehRow row = bokeh_rows_get (self->chroma, k ? other : nearest);

    yuv.u[k] = bokeh_fixed16_plane (&row, 0) + run.x;
    yuv.v[k] = bokeh_fixed16_plane (&row, 1) + run.x;
  }
  load (self, 0, y, rgb[0], run);
  self->rows.kernels->fixed16_yuv_to_light (
      rgb, &yuv, &self->matrix, &self->light->curves->fixed16, run.n);
}

static void
produce_light (BokehRows *rows, int y, const BokehRow *out)
{
  const Narrow *self = (const Narrow *) rows;

  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);) {
    gint16 *rgb[3] = { NULL };

    for (int c = 0; c < rows->n_planes; c++) {
      rgb[c] = bokeh_fixed16_plane (out, c) + run.x;
      if (!self->chroma) {
        load (self, c, y, rgb[c], run);
        rows->kernels->fixed16_curve (rgb[c], rgb[c], &self->light->curves->fixed16, run.n);
      }
    }
    if (self->chroma)
      decode_yuv (self, y, rgb, run);
  }
}

static BokehFixed16Matrix
describe_matrix (const BokehLight *light)
{
  const BokehYuvMatrix *m = &light->to_rgb;
  double unit = ldexp (light->loads[1].scale / light->loads[0].scale,
      16 + BOKEH_FIXED16_FRACTION_BITS - CHROMA_FRACTION_BITS);

  return (BokehFixed16Matrix){ (gint16) lrint (m->red_v * unit), (gint16) lrint (m->green_u * unit),
    (gint16) lrint (m->green_v * unit), (gint16) lrint (m->blue_u * unit) };
}

BokehRows *
bokeh_fixed16_open (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture,
    const BokehTiles *wanted)
{
  const BokehFormat *format = light->format;
  BokehGrid grid = bokeh_pixel_grid (format->width, format->height);
  Narrow *self = bokeh_rows_new (space, sizeof *self, produce_light, &grid, light->n_colours);

  if (!self)
    return NULL;
  self->light = light;
  self->picture = picture;
  self->rows.wanted = wanted;
  for (int c = 0; c < light->n_colours; c++) {
    self->words[c] = (BokehFixed16Word){ format->components[c].step, format->components[c].offset,
      (gint16) light->stores[c].offset,
      c && light->has_matrix ? CHROMA_FRACTION_BITS : BOKEH_FIXED16_FRACTION_BITS };
  }
  if (!light->has_matrix)
    return &self->rows;
  self->matrix = describe_matrix (light);
  self->chroma = open_chroma (space, self);
  return self->chroma ? &self->rows : NULL;
}

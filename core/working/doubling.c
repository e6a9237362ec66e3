/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/doubling.h"

#include "colour/fixed16.h"
#include "colour/writer.h"
#include "resample/resample.h"

#define CUBIC_TAPS 4

#define CODE (1 << BOKEH_FIXED16_FRACTION_BITS)

/* The gain multiplies a code's distance from this one, which keeps the product within 16 bits. That
 * distance is shifted up by 8 bits, so BOKEH_WHOLE_GAIN leaves it at the scale of the other codes.
 */
#define MIDDLE_CODE 128

/* Rows of working pixels that the components of one row of the frame can span between them. */
#define SHARED_ROWS 8

/* A stage whose rows hold 16-bit integers: one plane of the source, as wide as a component. */
typedef struct {
  BokehRows rows;
  BokehRows *source;
  const BokehTiles *tiles; /* Of the working picture. */
  int plane;
  float weights[3]; /* Of that plane, of the source's last one, and of 1. */
  gint16 *spares[2];
} Widener;

typedef struct {
  BokehRows *offsets, *gains, *matte;
  gint16 *result;
} Component;

typedef struct {
  const BokehKernels *kernels;
  const BokehDoubling *how;
  const BokehScene *scene;
  Component components[3];
  gint16 *gains, *original, *opaque, *negation;
  guint8 *chroma_bytes;
} Doubler;

/* Luma at every second byte, with chroma between, as in YUY2. */
static gboolean
is_packed_422 (const BokehFormat *format)
{
  const BokehComponent *c = format->components;

  return format->model == BOKEH_MODEL_YUV && c[0].plane == c[1].plane && c[0].step == 2
      && c[1].step == 4 && c[2].step == 4;
}

gboolean
bokeh_doubling_suits (const BokehScene *scene)
{
  const BokehFormat *format = scene->light->format;
  gboolean suits = !format->has_alpha && !scene->in->convert_line && !scene->out->convert_line;

  for (int c = 0; c < scene->light->n_colours; c++) {
    const BokehComponent *own = &format->components[c], *first = format->components;

    suits &= own->bytes == 1 && own->depth == 8 && own->sub_x <= 1 && own->sub_y <= 1
        && (own->step == 1 || own->step == 2 || own->step == 4)
        && (own->plane != first->plane || own->sub_x == first->sub_x || is_packed_422 (format));
  }
  return suits;
}

static void
produce_wide (BokehRows *rows, int y, const BokehRow *out)
{
  const Widener *self = (const Widener *) rows;
  const BokehAxis *from = &self->source->grid.x;
  const int ratio = from->step / rows->grid.x.step;

  for (BokehRun run = { 0 }; bokeh_tiles_next_run (self->tiles, y, 1, from->count, &run);) {
    BokehRow in = bokeh_rows_get (self->source, y);
    gint16 *row = ratio > 1 ? self->spares[0] : bokeh_fixed16_plane (out, 0) + run.x;

    rows->kernels->round_sum (row, in.plane[self->plane] + run.x,
        in.plane[self->source->n_planes - 1] + run.x, self->weights, run.n);
    for (int scale = 1, turn = 1; scale < ratio; scale *= 2, turn = !turn) {
      int n = run.n * scale;
      gint16 *doubled = 2 * scale < ratio ? self->spares[turn]
                                          : bokeh_fixed16_plane (out, 0) + (gssize) run.x * ratio;

      row[-2] = row[-1] = row[0];
      row[n] = row[n + 1] = row[n - 1];
      rows->kernels->double_shorts (doubled, row, 2 * n);
      row = doubled;
    }
  }
}

static BokehRows *
open_widener (BokehWorkspace *space, Widener how, const BokehAxis *to)
{
  const BokehGrid *from = &how.source->grid;
  int width = from->x.count * from->x.step / to->step;
  /* Its rows have room for twice as many 16-bit numbers as floats. */
  BokehGrid grid = { { (width + 1) / 2, to->step, to->origin }, from->y };
  Widener *self = bokeh_rows_new (space, sizeof *self, produce_wide, &grid, 1);

  if (!self)
    return NULL;
  how.rows = self->rows;
  *self = how;
  for (int i = 0; i < 2; i++) {
    if (!(self->spares[i] = (gpointer) bokeh_row_new (&space->arena, grid.x.count)))
      return NULL;
  }
  return bokeh_rows_keep (&self->rows, space, CUBIC_TAPS) ? &self->rows : NULL;
}

static gboolean
open_component (Doubler *self, BokehWorkspace *space, int index)
{
  const BokehDoubling *how = self->how;
  const BokehLight *light = self->scene->light;
  const BokehWord *word = &light->stores[index];
  const BokehGrid *grid = &light->grids[index];
  Component *component = &self->components[index];
  float recentring = how->detailed ? (MIDDLE_CODE - word->offset) * CODE : 0;

  /* Components on one grid share their gain and their matte. */
  if (index > 0 && bokeh_grids_are_equal (grid - 1, grid)) {
    *component = component[-1];
  } else if (how->detailed) {
    if (!(component->gains = open_widener (space,
              (Widener){ .source = how->coded,
                  .tiles = how->gain_tiles,
                  .weights = { 0, BOKEH_WHOLE_GAIN, 0.5F } },
              &grid->x)))
      return FALSE;
  } else if (how->matte) {
    component->matte = bokeh_resample (space, how->matte, grid, BOKEH_RESAMPLE_LINEAR);
    if (!bokeh_rows_keep (component->matte, space, bokeh_light_shared_rows (light)))
      return FALSE;
  }
  component->offsets = open_widener (space,
      (Widener){ .source = how->coded,
          .tiles = how->coded_tiles,
          .plane = index,
          .weights = { word->scale * CODE, recentring, word->offset * CODE + 1 } },
      &grid->x);
  component->result = (gpointer) bokeh_row_new (&space->arena, light->format->width / 2 + 1);
  return component->offsets && component->result;
}

/* Interpolates a run of row `y` of an axis with that step. */
static void
interpolate (const Doubler *self, gint16 *dst, BokehRows *wide, int y, int step, BokehRun run)
{
  const int ratio = wide->grid.y.step / step, near = y / ratio,
            towards = 2 * (y % ratio) + 1 < ratio ? -1 : 1;
  /* The distance from the nearest row, and Catmull and Rom's weights there. */
  const float t = (float) ABS (2 * (y % ratio) + 1 - ratio) / (float) (2 * ratio), u = 1 - t,
              before = -t * u * u / 2, after = -t * t * u / 2;
  const gint16 weights[] = { (gint16) (before * 65536), (gint16) ((t - 2 * after + before) * 65536),
    (gint16) (after * 65536) };
  const gint16 *rows[CUBIC_TAPS];

  for (int i = 0; i < CUBIC_TAPS; i++) {
    int k = towards > 0 ? i : CUBIC_TAPS - 1 - i, offset = ratio > 1 ? (k - 1) * towards : 0;
    BokehRow row = bokeh_rows_get (wide, CLAMP (near + offset, 0, wide->grid.y.count - 1));

    rows[k] = bokeh_fixed16_plane (&row, 0) + run.x;
  }
  if (ratio > 1)
    self->kernels->interpolate_shorts (dst + run.x, rows, weights, run.n);
  else
    memcpy (dst + run.x, rows[1], run.n * sizeof *dst);
}

static void
load_original (const Doubler *self, int index, int y, gint16 zero, gint16 lift, BokehRun run)
{
  const BokehComponent *component = &self->scene->light->format->components[index];

  bokeh_fixed16_load (self->kernels, self->scene->light, self->scene->in, index,
      &(BokehFixed16Word){ component->step, component->offset, zero, lift }, y, self->original,
      run);
}

/* Makes row `y` of a component, in its `result`. */
static void
make_row (const Doubler *self, int index, int y)
{
  const BokehKernels *kernels = self->kernels;
  const Component *component = &self->components[index];
  const BokehGrid *grid = &self->scene->light->grids[index];
  const int top = y * grid->y.step, step = grid->x.step, width = grid->x.count;
  const gboolean is_new_grid = index == 0 || component[-1].gains != component->gains;
  const gint16 *grain = bokeh_grain_tables_get (self->how->grain, self->scene->light, index, top);
  gint16 *row = component->result;

  for (BokehRun run = { 0 }; bokeh_tiles_next_run (self->how->changed, top, step, width, &run);) {
    interpolate (self, row, component->offsets, y, grid->y.step, run);
    if (grain)
      kernels->add_product (row + run.x, grain + run.x, self->negation, run.n);
  }
  for (BokehRun run = { 0 };
       component->gains && bokeh_tiles_next_run (self->how->detailed, top, step, width, &run);) {
    if (is_new_grid)
      interpolate (self, self->gains, component->gains, y, grid->y.step, run);
    load_original (self, index, y, MIDDLE_CODE, 8, run);
    kernels->add_product (row + run.x, self->original, self->gains + run.x, run.n);
    if (grain)
      kernels->add_product (row + run.x, grain + run.x, self->gains + run.x, run.n);
  }
  for (BokehRun run = { 0 }; component->matte && bokeh_rows_next_run (component->matte, y, &run);) {
    const float *shares = bokeh_rows_get (component->matte, y).plane[0] + run.x;

    kernels->round_sum (
        self->gains, shares, shares, (float[]){ BOKEH_WHOLE_SHARE, 0, 0.5F }, run.n);
    load_original (self, index, y, 0, BOKEH_FIXED16_FRACTION_BITS, run);
    kernels->blend_shorts (row + run.x, self->original, self->gains, run.n);
  }
}

/* The two chroma rows are packed first, which interleaves them, and then loaded as one. */
static void
pack_422 (const Doubler *self, guint8 *bytes, BokehRun run)
{
  const BokehComponent *c = self->scene->light->format->components;
  const int n_pairs = (run.n + 1) / 2, first = c[1].offset < c[2].offset ? 1 : 2;
  const gint16 *rows[2];

  self->kernels->pack_bytes (self->chroma_bytes,
      (const gint16 *[]){ self->components[first].result + run.x / 2,
          self->components[3 - first].result + run.x / 2 },
      2, n_pairs);
  self->kernels->fixed16_load (self->original, self->chroma_bytes,
      &(BokehFixed16Word){ 1, 0, 0, BOKEH_FIXED16_FRACTION_BITS }, 2 * n_pairs);
  /* With an odd width, the last pair has one luma that is no pixel's. */
  self->components[0].result[run.x + run.n] = self->components[0].result[run.x + run.n - 1];
  rows[c[0].offset] = self->components[0].result + run.x;
  rows[!c[0].offset] = self->original;
  self->kernels->pack_bytes (bytes + (gssize) 2 * run.x, rows, 2, 2 * n_pairs);
}

/* Writes the plane that starts with a component, on pixel row `y`. */
static void
pack_plane (const Doubler *self, int index, int y)
{
  const BokehLight *light = self->scene->light;
  const BokehComponent *components = light->format->components, *own = &components[index];
  const BokehGrid *grid = &light->grids[index];
  const BokehPicture *out = self->scene->out;
  guint8 *bytes = out->planes[own->plane] + y / grid->y.step * out->strides[own->plane];

  for (BokehRun run = { 0 };
       bokeh_tiles_next_run (self->how->changed, y, grid->x.step, grid->x.count, &run);) {
    const gint16 *rows[] = { self->opaque, self->opaque, self->opaque, self->opaque };

    if (is_packed_422 (light->format)) {
      pack_422 (self, bytes, run);
      continue;
    }
    for (int c = index; c < light->n_colours; c++) {
      if (components[c].plane == own->plane)
        rows[components[c].offset] = self->components[c].result + run.x;
    }
    self->kernels->pack_bytes (bytes + (gssize) run.x * own->step, rows, own->step, run.n);
  }
}

static gint16 *
constant_row_new (BokehArena *arena, int width, int value)
{
  gint16 *row = bokeh_arena_new (arena, gint16, bokeh_whole_blocks (width));

  for (int x = 0; row && x < width; x++)
    row[x] = (gint16) value;
  return row;
}

gboolean
bokeh_doubling_run (
    BokehWorkspace *space, const BokehDoubling *how, const BokehScene *scene, BokehBand *band)
{
  const BokehLight *light = scene->light;
  const BokehComponent *components = light->format->components;
  const int width = light->format->width + BOKEH_BLOCK;
  BokehWriter *writer = bokeh_writer_new (space, light, scene->out, scene->in, how->changed);
  Doubler self = { .kernels = space->kernels,
    .how = how,
    .scene = scene,
    .gains = constant_row_new (&space->arena, width, 0),
    .original = constant_row_new (&space->arena, width, 0),
    .opaque = constant_row_new (&space->arena, width, G_MAXUINT8 * CODE),
    .negation = constant_row_new (&space->arena, width, -BOKEH_WHOLE_GAIN),
    .chroma_bytes = bokeh_arena_new (&space->arena, guint8, width) };

  if (!writer || !self.gains || !self.original || !self.opaque || !self.negation
      || !self.chroma_bytes || !bokeh_rows_keep (how->coded, space, SHARED_ROWS))
    return FALSE;
  for (int c = 0; c < light->n_colours; c++) {
    if (!open_component (&self, space, c))
      return FALSE;
  }
  for (int y; bokeh_band_take (band, &y);) {
    guint packed = 0;

    bokeh_writer_copy_unchanged (writer, y);
    if (!bokeh_tiles_touch_rows (how->changed, y, y))
      continue;
    for (int c = 0; c < light->n_colours; c++) {
      if (y % light->grids[c].y.step == 0)
        make_row (&self, c, y / light->grids[c].y.step);
    }
    for (int c = 0; c < light->n_colours; packed |= 1U << components[c++].plane) {
      if (y % light->grids[c].y.step == 0 && !(packed >> components[c].plane & 1))
        pack_plane (&self, c, y);
    }
  }
  return TRUE;
}

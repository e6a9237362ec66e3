/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/halve.h"

#include "colour/component.h"
#include "colour/fixed16.h"
#include "resample/resample.h"
#include "working/kernels.h"

#define TENT_ROWS 4

/* A row of luma, and the run of it that is loaded. */
typedef struct {
  gint16 *codes;
  int y;
  BokehRun run;
} Line;

typedef struct {
  BokehRows rows;
  const BokehLight *light;
  const BokehPicture *picture;
  BokehRows *chroma[2];
  Line lines[TENT_ROWS];
  guint16 *sums, *squares;
  float *u, *v, *spare;
} Halver;

gboolean
bokeh_halve_suits (const BokehLight *light, const BokehPicture *picture)
{
  const BokehComponent *components = light->format->components;

  return bokeh_fixed16_suits (light, picture) && light->has_matrix
      && !light->curves->to_linear.table && components[1].sub_x == 1 && components[1].sub_y <= 1
      && !(light->has_highlight && light->highlight_size > 0);
}

static const gint16 *
get_luma (Halver *self, int y, BokehRun run)
{
  const BokehLight *light = self->light;
  const BokehComponent *luma = light->format->components;
  Line *line = &self->lines[y % TENT_ROWS];
  int width = light->format->width;

  if (line->y != y || run.x < line->run.x || run.x + run.n > line->run.x + line->run.n) {
    bokeh_fixed16_load (self->rows.kernels, light, self->picture, 0,
        &(BokehFixed16Word){ luma->step, luma->offset, (gint16) light->stores[0].offset,
            BOKEH_FIXED16_FRACTION_BITS },
        y, line->codes + run.x, run);
    line->codes[width] = line->codes[width - 1];
    line->y = y;
    line->run = run;
  }
  return line->codes;
}

static void
load_chroma (const Halver *self, int index, int y, float *dst, BokehRun run)
{
  BokehRows *chroma = self->chroma[index];
  const BokehAxis *axis = &chroma->grid.y;

  bokeh_component_load (chroma, y * 2 / axis->step, dst + run.x, run);
  if (axis->step > 1)
    return;
  bokeh_component_load (chroma, MIN (2 * y + 1, axis->count - 1), self->spare, run);
  self->rows.kernels->weighted_sum (dst + run.x, (const float *[]){ dst + run.x, self->spare },
      (float[]){ 0.5F, 0.5F }, 2, run.n);
}

/* The pixels under the wanted samples of a row, from the first to the last. */
static BokehRun
find_span (const Halver *self, int y)
{
  int first = G_MAXINT, end = 0;

  for (BokehRun run = { 0 }; bokeh_rows_next_run (&self->rows, y, &run); end = run.x + run.n)
    first = MIN (first, run.x);
  if (end == 0)
    return (BokehRun){ 0 };
  /* The tent reads one pixel more on each side, and vectors like a whole block. */
  first = MAX (2 * first - BOKEH_BLOCK, 0);
  return (BokehRun){ first, MIN (2 * end + BOKEH_BLOCK, self->light->format->width) - first };
}

static void
produce (BokehRows *rows, int y, const BokehRow *out)
{
  Halver *self = (Halver *) rows;
  const BokehLight *light = self->light;
  const int width = light->format->width;
  const BokehRun span = find_span (self, y);
  const gint16 *lumas[TENT_ROWS];

  if (span.n == 0)
    return;
  for (int k = 0; k < TENT_ROWS; k++)
    lumas[k] = get_luma (self, CLAMP (2 * y + k - 1, 0, light->format->height - 1), span) + span.x;
  rows->kernels->sum_moments (self->sums + span.x, self->squares + span.x, lumas, span.n);
  for (int i = 0; i < 2; i++) {
    guint16 *row = i ? self->squares : self->sums;

    row[-1] = row[0];
    row[width] = row[width + 1] = row[width - 1];
  }

  const BokehMoments moments = { .sums = self->sums,
    .squares = self->squares,
    .lumas = { lumas[1] - span.x, lumas[2] - span.x },
    .u = self->u,
    .v = self->v,
    .per_code = light->loads[0].scale,
    .matrix = light->to_rgb,
    .curve = light->curves->to_linear.polynomial,
    .curvature = light->curves->curvature,
    .highlight = light->has_highlight ? &light->highlight : NULL };
  for (BokehRun run = { 0 }; bokeh_rows_next_run (rows, y, &run);) {
    run.n = MIN (run.n, rows->grid.x.count - run.x);
    load_chroma (self, 0, y, self->u, run);
    load_chroma (self, 1, y, self->v, run);
    bokeh_working_kernels (rows->kernels)
        ->halve_to_light (bokeh_row_planes (out, 0, rows->n_planes), &moments, run.x, run.n);
  }
}

BokehRows *
bokeh_halve_open (BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture,
    const BokehTiles *wanted)
{
  BokehGrid grid = bokeh_grid_of_blocks (light->format->width, light->format->height, 2);
  Halver *self = bokeh_rows_new (
      space, sizeof *self, produce, &grid, light->n_colours + bokeh_light_is_limited (light));
  /* A row of floats at half size has room for one of 16-bit numbers at full size. */
  BokehPlane memory = bokeh_plane_new (&space->arena, grid.x.count, TENT_ROWS + 5);

  g_assert (bokeh_halve_suits (light, picture));
  if (!self || !memory.samples)
    return NULL;
  self->rows.wanted = wanted;
  self->light = light;
  self->picture = picture;
  for (int k = 0; k < TENT_ROWS; k++)
    self->lines[k] = (Line){ .codes = (gpointer) bokeh_plane_row (&memory, k), .y = -1 };
  self->sums = (gpointer) bokeh_plane_row (&memory, TENT_ROWS);
  self->squares = (gpointer) bokeh_plane_row (&memory, TENT_ROWS + 1);
  self->u = bokeh_plane_row (&memory, TENT_ROWS + 2);
  self->v = bokeh_plane_row (&memory, TENT_ROWS + 3);
  self->spare = bokeh_plane_row (&memory, TENT_ROWS + 4);
  for (int i = 0; i < 2; i++)
    self->chroma[i] = bokeh_component_open (space, light, picture, i + 1, NULL);
  return self->chroma[0] && self->chroma[1] ? &self->rows : NULL;
}

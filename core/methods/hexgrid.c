/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each plane in turn: shear the rows, transpose, shear again, run the formula, and undo that. */

#include "methods/hexgrid.h"

#include "base/transpose.h"
#include "methods/prefix/gather.h"
#include "methods/shear.h"

#include <string.h>

/* An allpass filter can turn samples from 0 to 1 into this much either way, over both shears. */
#define OVERSHOOT 3

static const BokehShear first_shear = { 2, 5 }, second_shear = { 1, 6 };

/* The formula runs on the transposed picture, so its x goes down the screen. */
const BokehLattice bokeh_hex_lattice = { { -2.0 / 5, 1 }, { 16.0 / 15, -1.0 / 6 } };

typedef struct {
  BokehFilter filter;
  BokehFormula formula;
  BokehPlane sheared;         /* once */
  BokehPlane turned, blurred; /* that transposed, before and after the blur */
} HexFilter;

typedef struct {
  const HexFilter *filter;
  BokehPlane in, out;
  BokehRange range;
} Job;

typedef struct {
  BokehRows rows;
  const BokehPlane *turned;
  float *copy;
} HexRows;

static gboolean
shear_rows (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehPlane *sheared = &job->filter->sheared;

  for (int y; bokeh_band_take (band, &y);)
    bokeh_shear_row (space->kernels, first_shear, y, bokeh_plane_row (sheared, y), sheared->width,
        bokeh_plane_row (&job->in, y), job->in.width);
  return TRUE;
}

static gboolean
unshear_rows (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;

  for (int y; bokeh_band_take (band, &y);)
    bokeh_unshear_row (space->kernels, first_shear, y, bokeh_plane_row (&job->out, y),
        job->out.width, bokeh_plane_row (&job->filter->sheared, y));
  return TRUE;
}

/* Bands overlap, and shearing writes in a row's margins, so it gets a copy. */
static void
produce_hex_row (BokehRows *rows, int y, const BokehRow *out)
{
  HexRows *self = (HexRows *) rows;

  memcpy (self->copy, bokeh_plane_row (self->turned, y), self->turned->width * sizeof (float));
  bokeh_shear_row (rows->kernels, second_shear, y, out->plane[0], rows->grid.x.count, self->copy,
      self->turned->width);
}

static gboolean
blur_rows (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehPlane *turned = &job->filter->turned, *blurred = &job->filter->blurred;
  BokehGrid grid = bokeh_pixel_grid (
      bokeh_sheared_width (second_shear, turned->width, turned->height), turned->height);
  HexRows *source = bokeh_rows_new (space, sizeof *source, produce_hex_row, &grid, 1);

  if (!source || !(source->copy = bokeh_row_new (&space->arena, turned->width)))
    return FALSE;
  source->turned = turned;

  BokehRows *rows = bokeh_gather (space, &job->filter->formula, &source->rows, job->range);
  if (!bokeh_rows_keep (rows, space, 1))
    return FALSE;
  for (int y; bokeh_band_take (band, &y);)
    bokeh_unshear_row (space->kernels, second_shear, y, bokeh_plane_row (blurred, y),
        blurred->width, bokeh_rows_get (rows, y).plane[0]);
  return TRUE;
}

static gboolean
apply (const BokehFilter *filter, BokehWorkers *workers, BokehRows *in, BokehRows *out,
    BokehRange range)
{
  const HexFilter *self = (const HexFilter *) filter;

  range.peak *= OVERSHOOT;
  for (int p = 0; p < in->n_planes; p++) {
    Job job = { self, bokeh_image_plane (in, p), bokeh_image_plane (out, p), range };

    bokeh_workers_run (workers, job.in.height, shear_rows, &job);
    bokeh_transpose (workers, &self->turned, &self->sheared);
    if (!bokeh_workers_run (workers, self->turned.height, blur_rows, &job))
      return FALSE;
    bokeh_transpose (workers, &self->sheared, &self->blurred);
    bokeh_workers_run (workers, job.out.height, unshear_rows, &job);
  }
  return TRUE;
}

BokehFilter *
bokeh_hex_filter_new (BokehArena *arena, const BokehFormula *formula, const BokehGrid *grid)
{
  HexFilter *self = formula->out_of_memory ? NULL : bokeh_arena_new (arena, HexFilter, 1);
  int height = grid->y.count, width = bokeh_sheared_width (first_shear, grid->x.count, height);

  if (!self)
    return NULL;
  self->filter =
      (BokehFilter){ BOKEH_ENDLESS_REACH, BOKEH_ENDLESS_REACH, NULL, apply, "hex-grid", FALSE };
  self->formula = *formula;
  self->sheared = bokeh_plane_new (arena, width, height);
  self->turned = bokeh_plane_new (arena, height, width);
  self->blurred = bokeh_plane_new (arena, height, width);
  return self->sheared.samples && self->turned.samples && self->blurred.samples ? &self->filter
                                                                                : NULL;
}

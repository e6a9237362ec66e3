/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "depth/sharp.h"

#include "depth/stack.h"
#include "resample/resample.h"

#include <string.h>

/* What a pixel counts for by itself, in case nothing else reaches it. */
#define OWN_WEIGHT 1e-7F

/* Less of a blur than this covers nothing. */
#define NO_COVER 1e-6F

/* A ramp this steep is a step. */
#define STEEP 1e4F

enum {
  SHARE_ROW,
  SPARE_ROW,
  THROUGH_ROW,
  SEEN_ROW,
  ONES_ROW,
  N_SCRATCH_ROWS
};

typedef struct {
  BokehRows rows;
  const BokehRung *rung;
  BokehRows *source, *blurred, *near;
  BokehRow veil; /* a run of `near`, enlarged */
  float *scratch[N_SCRATCH_ROWS];
} Sharpener;

/* Those that are sharp, and that nothing covers. */
static void
find_kept (const Sharpener *self, float *kept, const float *radii, const float *cover, int n)
{
  const BokehKernels *kernels = self->rows.kernels;
  float *uncovered = self->scratch[SPARE_ROW];

  kernels->multiply (kept, radii, radii, n);
  kernels->ramp (kept, kept, -STEEP, 1 + STEEP * BOKEH_SHARP_RADIUS * BOKEH_SHARP_RADIUS, n);
  if (cover) {
    kernels->ramp (uncovered, cover, -1 / NO_COVER, 2, n);
    kernels->multiply (kept, kept, uncovered, n);
  }
}

static gboolean
is_all_zeros (const float *row, int n)
{
  guint32 any = 0, bits;

  for (int x = 0; x < n; x++) {
    memcpy (&bits, row + x, sizeof bits);
    any |= bits;
  }
  return any == 0;
}

/* The near layers over a run of pixels. FALSE if they are clear there. */
static gboolean
enlarge_near (const Sharpener *self, int y, BokehRow *veil, int x, int n)
{
  static const float even[] = { 0, 0.25F, 0.75F, 0 }, odd[] = { 0, 0.75F, 0.25F, 0 };
  const BokehKernels *kernels = self->rows.kernels;
  int last = self->near->n_planes - 1;

  if (self->near->grid.x.step == 1) {
    *veil = bokeh_rows_get (self->near, y);
    for (int p = 0; p <= last; p++)
      veil->plane[p] += x;
    return TRUE;
  }

  /* At half size, pixels 2i - 1 and 2i lie between samples i and i + 1. */
  BokehRow above = bokeh_rows_get (self->near, (y + 1) / 2),
           below = bokeh_rows_get (self->near, (y + 1) / 2 + 1);
  float *mixed = self->scratch[SEEN_ROW];
  int first = x / 2, count = n / 2 + 2;

  *veil = self->veil;
  for (int p = last; p >= 0; p--) {
    kernels->weighted_sum (mixed,
        (const float *[]){ above.plane[p] + first, below.plane[p] + first },
        (y % 2 ? odd : even) + 1, 2, count);
    if (p == last && is_all_zeros (mixed, count))
      return FALSE;
    kernels->double_row (veil->plane[p] - 1, mixed - 1, odd, even, n + 1);
  }
  return TRUE;
}

/* out = share * (near + own * (1 - near's cover)) + (1 - share) * out */
static void
insert_run (const Sharpener *self, int y, const BokehRow *out, int x, int n)
{
  const BokehKernels *kernels = self->rows.kernels;
  int n_light = self->rows.n_planes - 1;
  const BokehRamp behind = self->rung->behind, reached = self->rung->here_or_behind;
  BokehRow own = bokeh_rows_get (self->source, y), veil;
  const float *radii = bokeh_source_radii (self->source, &own) + x;
  float *share = self->scratch[SHARE_ROW], *rest = self->scratch[SPARE_ROW],
        *through = self->scratch[THROUGH_ROW];
  gboolean is_veiled = self->near && enlarge_near (self, y, &veil, x, n);

  /* Behind a pixel that is partly foreground, the best guess is that pixel. */
  kernels->ramp (share, radii, -behind.slope, 1 - behind.offset, n);
  kernels->ramp (rest, radii, STEEP * reached.slope, STEEP * reached.offset, n);
  kernels->multiply (share, share, rest, n);

  kernels->ramp (rest, share, -1, 1, n);
  bokeh_source_decode (self->source, y, x, n);
  if (is_veiled)
    kernels->ramp (through, veil.plane[n_light], -1, 1, n);
  for (int p = 0; p < n_light; p++) {
    float *seen = is_veiled ? self->scratch[SEEN_ROW] : own.plane[p] + x;

    if (is_veiled)
      kernels->combine (seen, veil.plane[p], self->scratch[ONES_ROW], own.plane[p] + x, through, n);
    kernels->combine (out->plane[p] + x, seen, share, out->plane[p] + x, rest, n);
  }
  find_kept (self, out->plane[n_light] + x, radii, is_veiled ? veil.plane[n_light] : NULL, n);
}

static void
produce_inserted (BokehRows *rows, int y, const BokehRow *out)
{
  const Sharpener *self = (const Sharpener *) rows;
  int width = rows->grid.x.count;

  bokeh_rows_read (self->blurred, y, out);
  memset (out->plane[rows->n_planes - 1], 0, width * sizeof (float));

  BokehRow own = bokeh_rows_get (self->source, y);
  const BokehRadii *bounds = bokeh_source_bounds (self->source, &own);
  for (int x = 0, end; x < width; x = end + BOKEH_BLOCK) {
    for (end = x;
         end < width && bokeh_radii_overlap (bounds[end / BOKEH_BLOCK], self->rung->radii);)
      end += BOKEH_BLOCK;
    if (end > x)
      insert_run (self, y, out, x, MIN (end, width) - x);
  }
}

static void
produce_added (BokehRows *rows, int y, const BokehRow *out)
{
  const Sharpener *self = (const Sharpener *) rows;
  const BokehKernels *kernels = rows->kernels;
  int width = rows->grid.x.count, n_light = rows->n_planes - 1;
  BokehRow own = bokeh_rows_get (self->source, y), sum = bokeh_rows_get (self->blurred, y);
  const float *radii = bokeh_source_radii (self->source, &own), *ones = self->scratch[ONES_ROW];
  float *share = self->scratch[SHARE_ROW], *total = self->scratch[SPARE_ROW];

  bokeh_source_decode (self->source, y, 0, width);
  bokeh_ramp_apply (kernels, self->rung->here_or_behind, share, radii, width);
  bokeh_ramp_apply (kernels, self->rung->behind, total, radii, width);
  kernels->weighted_sum (
      share, (const float *[]){ share, total, ones }, (float[]){ 1, -1, OWN_WEIGHT }, 3, width);
  kernels->weighted_sum (
      total, (const float *[]){ share, sum.plane[n_light] }, (float[]){ 1, 1 }, 2, width);
  for (int p = 0; p < n_light; p++) {
    kernels->combine (out->plane[p], sum.plane[p], ones, own.plane[p], share, width);
    kernels->divide (out->plane[p], out->plane[p], total, OWN_WEIGHT, width);
  }
  find_kept (self, out->plane[n_light], radii, sum.plane[n_light], width);
}

static Sharpener *
sharpener_new (BokehWorkspace *space, BokehProduceFunc produce, const BokehLadder *ladder,
    BokehRows *source, BokehRows *blurred)
{
  Sharpener *self = bokeh_rows_keep (source, space, 1) ? bokeh_rows_new (space, sizeof *self,
                        produce, &source->grid, source->n_planes - BOKEH_N_EXTRA_PLANES + 1)
                                                       : NULL;

  for (int i = 0; self && i < N_SCRATCH_ROWS; i++) {
    if (!(self->scratch[i] = bokeh_ones_new (&space->arena, source->grid.x.count)))
      return NULL;
  }
  if (!self
      || !(self->blurred = bokeh_resample (space, blurred, &source->grid, BOKEH_RESAMPLE_CUBIC)))
    return NULL;
  self->rung = &ladder->sharp;
  self->source = source;
  return self;
}

BokehRows *
bokeh_sharp_insert (BokehWorkspace *space, const BokehLadder *ladder, BokehRows *source,
    BokehRows *blurred, BokehRows *near)
{
  Sharpener *self = blurred ? sharpener_new (space, produce_inserted, ladder, source,
                        bokeh_make_opaque (space, blurred, NO_COVER, blurred->n_planes - 1))
                            : NULL;

  if (!self || !near)
    return (BokehRows *) self;
  self->near = near;
  for (int p = 0; p < near->n_planes; p++) {
    if (!(self->veil.plane[p] = bokeh_row_new (&space->arena, source->grid.x.count)))
      return NULL;
  }
  return &self->rows;
}

BokehRows *
bokeh_sharp_add (
    BokehWorkspace *space, const BokehLadder *ladder, BokehRows *source, BokehRows *blurred)
{
  Sharpener *self = sharpener_new (space, produce_added, ladder, source, blurred);

  return self && bokeh_rows_keep (self->blurred, space, 1) ? &self->rows : NULL;
}

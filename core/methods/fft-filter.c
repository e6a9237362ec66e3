/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "methods/fft-filter.h"

#include "methods/fft.h"

#include <math.h>
#include <string.h>

/* How one axis is cut up. */
typedef struct {
  int reach;
  int size; /* of a tile */
  int step; /* results in each */
} Tiling;

typedef struct {
  BokehFilter filter;
  Tiling x, y;
  BokehFft fft;
  BokehComplexPlane response;
} FftFilter;

typedef struct {
  const FftFilter *filter;
  BokehRows *in, *out;
  int n_across, n_tiles; /* in a plane */
} Job;

static int
count_tiles (const Tiling *tiling, int length)
{
  return (length + tiling->step - 1) / tiling->step;
}

/* Larger tiles waste less on overlap, but fall out of the cache. */
static Tiling
choose_tiling (int length, int reach)
{
  Tiling best = { 0 };
  double least = INFINITY;

  reach = MIN (reach, length - 1);
  for (int size = BOKEH_BLOCK; size <= 4 * BOKEH_MAX_SIZE; size *= 2) {
    /* What wraps around in a tile that holds the whole axis falls on zeros. */
    Tiling tiling = { reach, size, size >= length + reach ? length : size - 2 * reach };
    double cost = tiling.step > 0 ? count_tiles (&tiling, length) * pow (size, 1.2) : INFINITY;

    if (cost < least) {
      least = cost;
      best = tiling;
    }
  }
  return best;
}

double
bokeh_fft_work (const BokehGrid *grid, int reach_x, int reach_y)
{
  Tiling x = choose_tiling (grid->x.count, reach_x), y = choose_tiling (grid->y.count, reach_y);
  double area = (double) x.size * y.size,
         n_tiles = count_tiles (&x, grid->x.count) * count_tiles (&y, grid->y.count);

  return n_tiles * area * log2 (area) / ((double) grid->x.count * grid->y.count);
}

/* Where tile `index` of the job starts, and in which plane. */
typedef struct {
  int plane, x, y;
} Place;

static Place
place_of (const Job *job, int plane, int index)
{
  return (Place){ plane, index % job->n_across * job->filter->x.step,
    index / job->n_across * job->filter->y.step };
}

static void
load_tile (const Job *job, const BokehPlane *tile, Place place)
{
  BokehPlane in = bokeh_image_plane (job->in, place.plane);
  int left = place.x - job->filter->x.reach, top = place.y - job->filter->y.reach;
  int first = MAX (-left, 0), end = MIN (tile->width, in.width - left);

  for (int y = 0; y < tile->height; y++) {
    float *row = memset (bokeh_plane_row (tile, y), 0, tile->width * sizeof (float));

    if (place.y < in.height && top + y >= 0 && top + y < in.height)
      memcpy (row + first, bokeh_plane_row (&in, top + y) + left + first,
          (end - first) * sizeof (float));
  }
}

static void
store_tile (const Job *job, const BokehPlane *tile, Place place)
{
  const Tiling *across = &job->filter->x, *down = &job->filter->y;
  BokehPlane out = bokeh_image_plane (job->out, place.plane);

  for (int y = 0; y < MIN (down->step, out.height - place.y); y++) {
    memcpy (bokeh_plane_row (&out, place.y + y) + place.x,
        bokeh_plane_row (tile, down->reach + y) + across->reach,
        MIN (across->step, out.width - place.x) * sizeof (float));
  }
}

/* The shape is real, so two tiles of a plane ride as the real and imaginary parts of one. */
static gboolean
convolve_pairs (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const FftFilter *self = job->filter;
  int n_pairs = (job->n_tiles + 1) / 2;
  BokehComplexPlane tile, spectrum;

  if (!bokeh_complex_plane_init (&tile, &space->arena, self->x.size, self->y.size)
      || !bokeh_complex_plane_init (&spectrum, &space->arena, self->y.size, self->x.size))
    return FALSE;

  for (int pair; bokeh_band_take (band, &pair);) {
    Place one = place_of (job, pair / n_pairs, pair % n_pairs * 2),
          other = place_of (job, pair / n_pairs, pair % n_pairs * 2 + 1);

    load_tile (job, &tile.re, one);
    load_tile (job, &tile.im, other);
    bokeh_fft_forward (&self->fft, space->kernels, &spectrum, &tile);
    for (int y = 0; y < self->x.size; y++)
      space->kernels->multiply_complex (bokeh_complex_plane_row (&spectrum, y),
          bokeh_complex_plane_row (&self->response, y), self->y.size);
    bokeh_fft_inverse (&self->fft, space->kernels, &tile, &spectrum);
    store_tile (job, &tile.re, one);
    store_tile (job, &tile.im, other);
  }
  return TRUE;
}

static gboolean
apply (const BokehFilter *filter, BokehWorkers *workers, BokehRows *in, BokehRows *out,
    BokehRange range)
{
  const FftFilter *self = (const FftFilter *) filter;
  Job job = { self, in, out, count_tiles (&self->x, in->grid.x.count), 0 };

  job.n_tiles = job.n_across * count_tiles (&self->y, in->grid.y.count);
  return bokeh_workers_run (workers, in->n_planes * ((job.n_tiles + 1) / 2), convolve_pairs, &job);
}

BokehFilter *
bokeh_fft_filter_new (BokehWorkspace *space, const BokehRaster *raster, const BokehGrid *grid)
{
  FftFilter *self = bokeh_arena_new (&space->arena, FftFilter, 1);
  Tiling x = choose_tiling (grid->x.count, raster->reach_x),
         y = choose_tiling (grid->y.count, raster->reach_y);
  BokehComplexPlane shape;

  if (!self || !bokeh_fft_init (&self->fft, &space->arena, MAX (x.size, y.size))
      || !bokeh_complex_plane_init (&self->response, &space->arena, y.size, x.size)
      || !bokeh_complex_plane_init (&shape, &space->arena, x.size, y.size))
    return NULL;
  self->filter = (BokehFilter){ x.reach, y.reach, NULL, apply, "fft", FALSE };
  self->x = x;
  self->y = y;

  for (int dy = -y.reach; dy <= y.reach; dy++) {
    for (int dx = -x.reach; dx <= x.reach; dx++) {
      bokeh_plane_row (&shape.re, (y.size - dy) % y.size)[(x.size - dx) % x.size] =
          (float) (*bokeh_raster_at (raster, dx, dy) / x.size / y.size);
    }
  }
  bokeh_fft_forward (&self->fft, space->kernels, &self->response, &shape);
  return &self->filter;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/people.h"

#include "map/blobs.h"

#define N_BINS 1024

/* Hair is this many cells wider than the solid part of a mask. */
#define HAIR_CELLS 3

typedef struct {
  const BokehPeople *people;
  BokehBlobs blobs;
  float depths[BOKEH_MOST_BLOBS + 1]; /* by label */
} Job;

BokehGrid
bokeh_people_grid (const BokehGrid *depth, const BokehMask *mask)
{
  return bokeh_pixel_grid (MAX (depth->x.count, mask->width), MAX (depth->y.count, mask->height));
}

gboolean
bokeh_people_init (
    BokehPeople *self, BokehWorkspace *space, const BokehGrid *depth, const BokehMask *mask)
{
  BokehGrid own = bokeh_pixel_grid (mask->width, mask->height),
            merged = bokeh_people_grid (depth, mask);

  *self =
      (BokehPeople){ bokeh_image_new (space, depth, 1), bokeh_image_new (space, &own, 1), NULL };
  return self->depth && self->mask && (self->merged = bokeh_image_new (space, &merged, 1));
}

static void
load_mask (const BokehPlane *plane, const BokehMask *mask, BokehHalf half)
{
  int halves_x = half == BOKEH_LEFT_HALF || half == BOKEH_RIGHT_HALF,
      halves_y = half == BOKEH_TOP_HALF || half == BOKEH_BOTTOM_HALF,
      left = half == BOKEH_RIGHT_HALF ? mask->width : 0,
      top = half == BOKEH_BOTTOM_HALF ? mask->height : 0;

  for (int y = 0; y < plane->height; y++) {
    const guint16 *codes = mask->codes + ((top + y) >> halves_y) * mask->stride;
    float *row = bokeh_plane_row (plane, y);

    for (int x = 0; x < plane->width; x++)
      row[x] = (float) codes[(left + x) >> halves_x] / G_MAXUINT16;
  }
}

static float
find_median (const BokehBlobs *blobs, int index, const BokehPlane *depth)
{
  int counts[N_BINS] = { 0 }, rest = blobs->blobs[index].n_cells / 2, bin = 0;

  for (int i = 0; i < BOKEH_BLOB_SIDE * BOKEH_BLOB_SIDE; i++) {
    if (blobs->labels[i] == index + 1)
      counts[(int) (CLAMP (bokeh_blobs_read (depth, i), 0, 1) * (N_BINS - 1) + 0.5F)]++;
  }
  while ((rest -= counts[bin]) >= 0)
    bin++;
  return (float) bin / (N_BINS - 1);
}

static inline float
read_stretched (const BokehPlane *plane, float x, float y)
{
  return bokeh_plane_read (
      plane, x * (float) plane->width - 0.5F, y * (float) plane->height - 0.5F);
}

static gboolean
merge_band (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  const Job *job = data;
  const BokehPlane depth = bokeh_image_plane (job->people->depth, 0),
                   mask = bokeh_image_plane (job->people->mask, 0),
                   merged = bokeh_image_plane (job->people->merged, 0);

  for (int y; bokeh_band_take (band, &y);) {
    float *row = bokeh_plane_row (&merged, y), down = ((float) y + 0.5F) / (float) merged.height;
    const guint8 *labels = job->blobs.labels + (gssize) (down * BOKEH_BLOB_SIDE) * BOKEH_BLOB_SIDE;

    for (int x = 0; x < merged.width; x++) {
      float across = ((float) x + 0.5F) / (float) merged.width;
      int label = labels[(int) (across * BOKEH_BLOB_SIDE)];

      row[x] = read_stretched (&depth, across, down);
      if (label)
        row[x] += (job->depths[label] - row[x]) * read_stretched (&mask, across, down);
    }
  }
  return TRUE;
}

gboolean
bokeh_people_merge (
    const BokehPeople *self, BokehWorkers *workers, const BokehMask *mask, BokehHalf half)
{
  const BokehPlane depth = bokeh_image_plane (self->depth, 0),
                   shares = bokeh_image_plane (self->mask, 0);
  Job job = { .people = self };

  load_mask (&shares, mask, half);
  bokeh_blobs_find (&job.blobs, &shares);
  for (int i = 0; i < job.blobs.count; i++)
    job.depths[i + 1] = find_median (&job.blobs, i, &depth);
  for (int i = 0; i < HAIR_CELLS; i++)
    bokeh_blobs_widen (&job.blobs);
  return bokeh_workers_run (workers, self->merged->grid.y.count, merge_band, &job);
}

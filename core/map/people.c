/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "map/people.h"

#include "map/instances.h"

#define SIDE BOKEH_BLOB_SIDE

/* Hair is this many cells wider than the solid part of a mask. */
#define HAIR_CELLS 3

/* Within this many cells of where two people meet, the map's own edge says whose a pixel is. That
 * edge is made this many times steeper. */
#define SEAM_CELLS 2
#define SEAM_STEEPNESS 3

typedef struct {
  const BokehPeople *people;
  /* These are the depths of the people at each cell. Where there is nobody, the least is larger. */
  BokehInterval depths[BOKEH_N_CELLS];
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

static void
find_depths (BokehInterval *depths, const BokehPlane *mask, const BokehPlane *depth)
{
  BokehInstances found;

  bokeh_instances_find (&found, mask, depth);
  bokeh_blobs_cover (&found.people, mask, HAIR_CELLS);

  const int reach = found.people.count > 1 ? SEAM_CELLS : 0;
  for (int i = 0; i < BOKEH_N_CELLS; i++) {
    depths[i] = (BokehInterval){ G_MAXFLOAT, -G_MAXFLOAT };
    if (!found.people.labels[i])
      continue;
    for (int y = MAX (i / SIDE - reach, 0); y <= MIN (i / SIDE + reach, SIDE - 1); y++) {
      for (int x = MAX (i % SIDE - reach, 0); x <= MIN (i % SIDE + reach, SIDE - 1); x++) {
        int label = found.people.labels[y * SIDE + x];

        if (label)
          depths[i] = (BokehInterval){ MIN (depths[i].least, found.depths[label]),
            MAX (depths[i].most, found.depths[label]) };
      }
    }
  }
}

/* Gives the depth of the person who is closer to `value`, or a blend of both on their edge. */
static inline float
choose_depth (BokehInterval people, float value)
{
  float middle = (people.least + people.most) / 2;

  return CLAMP (middle + (value - middle) * SEAM_STEEPNESS, people.least, people.most);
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
    const BokehInterval *cells = job->depths + (gssize) (down * SIDE) * SIDE;

    for (int x = 0; x < merged.width; x++) {
      float across = ((float) x + 0.5F) / (float) merged.width;
      BokehInterval people = cells[(int) (across * SIDE)];

      row[x] = read_stretched (&depth, across, down);
      if (people.least <= people.most)
        row[x] += (choose_depth (people, row[x]) - row[x]) * read_stretched (&mask, across, down);
    }
  }
  return TRUE;
}

gboolean
bokeh_people_merge (const BokehPeople *self, BokehWorkers *workers, const BokehMask *mask,
    BokehHalf half, BokehDepthMode mode)
{
  const BokehPlane depth = bokeh_image_plane (self->depth, 0),
                   shares = bokeh_image_plane (self->mask, 0);
  Job job = { .people = self };

  load_mask (&shares, mask, half);
  if (mode == BOKEH_DEPTH_DISPARITY || mode == BOKEH_DEPTH_DISTANCE) {
    find_depths (job.depths, &shares, &depth);
  } else {
    const float sharp = mode == BOKEH_DEPTH_MASK ? 1 : 0;

    for (int i = 0; i < BOKEH_N_CELLS; i++)
      job.depths[i] = (BokehInterval){ sharp, sharp };
  }
  return bokeh_workers_run (workers, self->merged->grid.y.count, merge_band, &job);
}

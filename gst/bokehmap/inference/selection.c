/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/inference/selection.h"

#include "bokehmap/inference/crop.h"

#include <math.h>

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_map_debug);
#define GST_CAT_DEFAULT gst_bokeh_map_debug

#define SIDE BOKEH_BLOB_SIDE

/* The confidence that a region needs. A person mostly has over 0.85, and clutter has 0.6 in the
 * median. But a person who touches clutter makes one large region with it, so a large one gets
 * the benefit of the doubt. In a call, that holds only while it moves. */
static const struct {
  float small, large, large_and_still;
} needs[] = {
  [GST_BOKEH_PEOPLE_ALL] = { .small = 0.77F, .large = 0.5F, .large_and_still = 0.5F },
  [GST_BOKEH_PEOPLE_MAIN] = { .small = 0.88F, .large = 0.55F, .large_and_still = 0.85F },
};

/* A region goes from small to large between these shares of the picture. */
#define SMALL_AREA 0.01F
#define LARGE_AREA 0.12F

/* It counts as still after this many seconds without motion. A new one starts at a third. */
#define STILL_SECONDS 3.0F

/* It moves if the luma of this share of its cells has changed by this many codes within so many
 * seconds. */
#define MOVING_SHARE 0.02F
#define LEAST_CHANGE 12
#define MOTION_SECONDS 1.0F

/* With `people=main`, a head must be this share of the main person's. */
#define LEAST_HEAD 0.5F

/* What has passed a test may fall to these shares of its threshold, so that nothing flickers. */
#define CONFIDENCE_HYSTERESIS 0.95F
#define HEAD_HYSTERESIS 0.8F

/* These are time constants, in seconds: of a region's measures, and of the memory of a main person
 * whom the network has lost. */
#define SMOOTHING_SECONDS 0.3F
#define MEMORY_SECONDS 5.0F

/* A region's soft outline is up to this many cells wide. */
#define OUTLINE_CELLS 3

/* Gives the length of a blob's longest run on one row of the mask, in samples. */
static int
measure_run (const BokehPlane *mask, const BokehBlobs *blobs, int label, int y)
{
  const float *row = bokeh_plane_row (mask, y);
  int longest = 0;

  for (int x = 0, run = 0; x < mask->width; x++) {
    run = row[x] > 0.5F && bokeh_blobs_get_label (blobs, mask, x, y) == label ? run + 1 : 0;
    longest = MAX (longest, run);
  }
  return longest;
}

/* Gives the width of a blob's head in heights of the picture. A head is round, so that is the
 * blob's width half as far below its top. It is bounded by the blob's area, since a raised hand may
 * be the top: a whole body has at most 16 heads' squares, and a head alone has one. */
static float
measure_head (const BokehPlane *mask, const BokehBlobs *blobs, int label, float aspect)
{
  const BokehBlob *blob = &blobs->blobs[label - 1];
  const float height = (float) mask->height, size = sqrtf ((float) blob->n_cells * aspect) / SIDE;
  float width = 0, top = -1;

  for (int y = (int) (blob->box.top * height);
       y < MIN ((int) (blob->box.bottom * height), mask->height); y++) {
    width = (float) measure_run (mask, blobs, label, y) * aspect / (float) mask->width;
    if (top < 0 && width >= size / 8)
      top = (float) y / height;
    if (top >= 0 && (float) y / height - top >= width / 2)
      break;
  }
  return CLAMP (width, size / 4, size);
}

/* Gives the last mask's region that a blob overlaps most, or NULL if it is new. */
static const GstBokehRegion *
find_earlier (const GstBokehSelection *self, const BokehBlobs *blobs, int label)
{
  int overlaps[BOKEH_MOST_BLOBS + 1] = { 0 }, best = 1;

  for (int i = 0; i < BOKEH_N_CELLS; i++)
    overlaps[self->blobs.labels[i]] += blobs->labels[i] == label;
  for (int i = 2; i <= self->blobs.count; i++)
    best = overlaps[i] > overlaps[best] ? i : best;
  /* A small piece that has come off a person must earn its own place. */
  return overlaps[best] > 0
          && 4 * blobs->blobs[label - 1].n_cells >= self->blobs.blobs[best - 1].n_cells
      ? &self->regions[best - 1]
      : NULL;
}

static GstBokehRegion
follow_region (const GstBokehSelection *self, const GstBokehSelectionInput *input,
    const BokehBlobs *blobs, int label, const guint8 *has_changed)
{
  const BokehPlane mask = gst_bokeh_raster_as_plane (input->mask, 1);
  const GstBokehRegion *earlier = find_earlier (self, blobs, label);
  const float n_cells = (float) blobs->blobs[label - 1].n_cells,
              share = earlier ? -expm1f (-input->seconds / SMOOTHING_SECONDS) : 1;
  GstBokehRegion region =
      earlier ? *earlier : (GstBokehRegion){ .still_seconds = STILL_SECONDS / 3 };
  int n_sure = 0, n_changed = 0;

  for (int i = 0; i < BOKEH_N_CELLS; i++) {
    if (blobs->labels[i] == label) {
      n_sure += bokeh_blobs_read (&mask, i) > GST_BOKEH_SURE;
      n_changed += has_changed[i];
    }
  }
  region.confidence += share * ((float) n_sure / n_cells - region.confidence);
  region.still_seconds =
      (float) n_changed > MOVING_SHARE * n_cells ? 0 : region.still_seconds + input->seconds;
  if (input->people == GST_BOKEH_PEOPLE_MAIN)
    region.head += share * (measure_head (&mask, blobs, label, input->aspect) - region.head);
  return region;
}

static float
interpolate (float from, float to, float share)
{
  return from + (to - from) * CLAMP (share, 0, 1);
}

static gboolean
is_person (const GstBokehRegion *region, const BokehBlob *blob, GstBokehPeople people)
{
  float area = (float) blob->n_cells / BOKEH_N_CELLS,
        if_large = interpolate (needs[people].large, needs[people].large_and_still,
            region->still_seconds / STILL_SECONDS),
        need = interpolate (
            needs[people].small, if_large, (area - SMALL_AREA) / (LARGE_AREA - SMALL_AREA));

  return region->confidence >= need * (region->is_person ? CONFIDENCE_HYSTERESIS : 1);
}

/* Marks the cells whose luma has changed lately. */
static void
find_motion (GstBokehSelection *self, const GstBokehSelectionInput *input, guint8 *has_changed)
{
  const GstBokehSize size = input->rgb->size;
  const gboolean is_first = !self->mask.values;

  self->luma_age += input->seconds;
  for (int i = 0; i < BOKEH_N_CELLS; i++) {
    const float *rgb = input->rgb->values
        + (gssize) 3 * (i / SIDE * size.height / SIDE * size.width + i % SIDE * size.width / SIDE);
    const guint8 luma = (guint8) ((rgb[0] + 2 * rgb[1] + rgb[2]) * (G_MAXUINT8 / 4.0F));

    has_changed[i] = !is_first && ABS (luma - self->luma[i]) > LEAST_CHANGE;
    if (is_first || self->luma_age >= MOTION_SECONDS)
      self->luma[i] = luma;
  }
  if (self->luma_age >= MOTION_SECONDS)
    self->luma_age = 0;
}

/* Keeps the people whose heads are large enough beside that of the largest. */
static void
keep_main (GstBokehSelection *self, float seconds)
{
  int largest = -1;

  for (int i = 0; i < self->blobs.count; i++) {
    if (self->regions[i].is_person
        && (largest < 0 || self->blobs.blobs[i].n_cells > self->blobs.blobs[largest].n_cells))
      largest = i;
  }
  self->main_head *= expf (-seconds / MEMORY_SECONDS);
  if (largest >= 0
      && (self->regions[largest].is_kept
          || self->regions[largest].head >= LEAST_HEAD * self->main_head))
    self->main_head = self->regions[largest].head;
  for (GstBokehRegion *region = self->regions; region < self->regions + self->blobs.count; region++)
    region->is_kept = region->is_person
        && region->head >= LEAST_HEAD * (region->is_kept ? HEAD_HYSTERESIS : 1) * self->main_head;
}

/* Clears all of the mask but the regions that are kept, with their outlines and thin parts. */
static void
erase_others (const GstBokehSelection *self, const BokehBlobs *grown)
{
  const BokehPlane mask = gst_bokeh_raster_as_plane (&self->mask, 1);

  for (int y = 0; y < mask.height; y++) {
    const guint8 *labels = grown->labels + (gssize) ((2 * y + 1) * SIDE / (2 * mask.height)) * SIDE;
    float *row = bokeh_plane_row (&mask, y);

    for (int i = 0; i < SIDE; i++) {
      if (labels[i] && self->regions[labels[i] - 1].is_kept)
        continue;
      for (int x = i * mask.width / SIDE; x < (i + 1) * mask.width / SIDE; x++)
        row[x] = 0;
    }
  }
}

GstBokehRaster *
gst_bokeh_selection_take (
    GstBokehSelection *self, const GstBokehSelectionInput *input, GError **error)
{
  const BokehPlane mask = gst_bokeh_raster_as_plane (input->mask, 1);
  GstBokehRegion regions[BOKEH_MOST_BLOBS];
  guint8 has_changed[BOKEH_N_CELLS];
  BokehBlobs blobs;

  find_motion (self, input, has_changed);
  bokeh_blobs_find (&blobs, &mask);
  for (int i = 0; i < blobs.count; i++) {
    regions[i] = follow_region (self, input, &blobs, i + 1, has_changed);
    regions[i].is_person =
        !input->has_confidence || is_person (&regions[i], &blobs.blobs[i], input->people);
    if (input->people == GST_BOKEH_PEOPLE_ALL)
      regions[i].is_kept = regions[i].is_person;
  }
  self->blobs = blobs;
  memcpy (self->regions, regions, blobs.count * sizeof *regions);
  if (input->people == GST_BOKEH_PEOPLE_MAIN)
    keep_main (self, input->seconds);
  for (int i = 0; i < blobs.count; i++)
    GST_LOG ("a region of %d cells has a confidence of %.2f and a head of %.3f, has been still for "
             "%.1f s, and is %s",
        blobs.blobs[i].n_cells, self->regions[i].confidence, self->regions[i].head,
        self->regions[i].still_seconds, self->regions[i].is_kept ? "kept" : "left out");

  if (!gst_bokeh_raster_copy (&self->mask, input->mask, 1, error))
    return NULL;
  bokeh_blobs_cover (&blobs, &mask, OUTLINE_CELLS);
  erase_others (self, &blobs);
  return &self->mask;
}

void
gst_bokeh_selection_clear (GstBokehSelection *self)
{
  gst_bokeh_raster_clear (&self->mask);
  memset (self, 0, sizeof *self);
}

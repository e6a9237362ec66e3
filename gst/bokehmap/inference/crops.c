/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/inference/crops.h"

#include <math.h>

/* A crop is a square this many times the size of its person, and at least this share of the frame.
 */
#define ROOM 1.4F
#define LEAST_CROP 0.15F

/* A crop stays where it is while no side is off by more than this share, so the mask does not
 * shake. */
#define SLACK 0.08F

/* Somebody who joins the others is found within this many runs. */
#define RUNS_BETWEEN_WHOLE_FRAMES 12

/* The first crop may have seen only a part of a person. */
#define MOST_ROUNDS 3

static GstBokehRaster *
run_on_crop (GstBokehCrop *crop, const GstBokehNetworkInput *input, GError **error)
{
  if (!crop->thumbnail) {
    crop->box = crop->wanted;
    crop->thumbnail = gst_bokeh_thumbnail_new (input->framing, input->size, &crop->box, error);
  }

  const GstBokehRaster *rgb =
      crop->thumbnail ? gst_bokeh_thumbnail_take (crop->thumbnail, input->frame, error) : NULL;
  return rgb ? gst_bokeh_network_run (
             input->network, rgb, &input->scale, input->is_share, input->cancellable, error)
             : NULL;
}

GstBokehRaster *
gst_bokeh_crops_run_on_whole (
    GstBokehCrops *self, const GstBokehNetworkInput *input, GError **error)
{
  self->whole.wanted = GST_BOKEH_WHOLE_BOX;
  return run_on_crop (&self->whole, input, error);
}

static BokehBox
frame_person (BokehBox person, float aspect)
{
  float side = MAX (ROOM * MAX ((person.right - person.left) * aspect, person.bottom - person.top),
            LEAST_CROP),
        width = MIN (side / aspect, 1), height = MIN (side, 1),
        left = CLAMP ((person.left + person.right - width) / 2, 0, 1 - width),
        top = CLAMP ((person.top + person.bottom - height) / 2, 0, 1 - height);

  return (BokehBox){ left, top, left + width, top + height };
}

static gboolean
holds_middle_of (BokehBox box, BokehBox other)
{
  float x = (other.left + other.right) / 2, y = (other.top + other.bottom) / 2;

  return x > box.left && x < box.right && y > box.top && y < box.bottom;
}

/* One crop serves both if it shows the other whole, and nearly as large as its own would. */
static gboolean
can_share_crop (BokehBox person, BokehBox other, float aspect)
{
  BokehBox crop = frame_person (person, aspect), own = frame_person (other, aspect);

  return other.left >= crop.left && other.right <= crop.right && other.top >= crop.top
      && other.bottom <= crop.bottom && (own.right - own.left) * ROOM >= crop.right - crop.left;
}

static gboolean
is_close (BokehBox a, BokehBox b)
{
  return MAX (fabsf (a.left - b.left), fabsf (a.right - b.right)) <= SLACK * (b.right - b.left)
      && MAX (fabsf (a.top - b.top), fabsf (a.bottom - b.bottom)) <= SLACK * (b.bottom - b.top);
}

static int
compare_sizes (const void *a, const void *b)
{
  return ((const BokehBlob *) b)->n_cells - ((const BokehBlob *) a)->n_cells;
}

/* Those in one crop make a group. The people that are known already have been seen better. */
static void
add_people (GstBokehCrops *self, const GstBokehRaster *mask, float aspect)
{
  BokehPlane plane = gst_bokeh_raster_as_plane (mask, 1);
  int n_known = self->n_people;
  BokehBlobs found;

  bokeh_blobs_find (&found, &plane);
  qsort (found.blobs, found.count, sizeof *found.blobs, compare_sizes);
  for (const BokehBlob *blob = found.blobs; blob < found.blobs + found.count; blob++) {
    int i = 0;

    while (i < self->n_people && !holds_middle_of (self->people[i], blob->box)
        && !(i >= n_known && can_share_crop (self->people[i], blob->box, aspect)))
      i++;
    if (i < n_known)
      continue;
    if (i == self->n_people && i < GST_BOKEH_MOST_CROPS)
      self->people[self->n_people++] = blob->box;

    BokehBox *group = &self->people[MIN (i, GST_BOKEH_MOST_CROPS - 1)];
    *group = (BokehBox){ MIN (group->left, blob->box.left), MIN (group->top, blob->box.top),
      MAX (group->right, blob->box.right), MAX (group->bottom, blob->box.bottom) };
  }
}

/* TRUE if any crop had to move. */
static gboolean
aim_crops (GstBokehCrops *self, float aspect)
{
  gboolean has_moved = FALSE;

  for (int i = 0; i < self->n_people; i++) {
    BokehBox wanted = frame_person (self->people[i], aspect);

    if (!self->parts[i].thumbnail || !is_close (self->parts[i].wanted, wanted)) {
      g_clear_pointer (&self->parts[i].thumbnail, gst_bokeh_thumbnail_free);
      self->parts[i].wanted = wanted;
      has_moved = TRUE;
    }
  }
  return has_moved;
}

/* With `replaces`, the mask forgets what it had there. */
static void
paste (const GstBokehRaster *mask, const GstBokehRaster *seen, BokehBox box, gboolean replaces)
{
  const BokehPlane from = gst_bokeh_raster_as_plane (seen, 1),
                   to = gst_bokeh_raster_as_plane (mask, 1);
  float left = box.left * (float) to.width, right = box.right * (float) to.width,
        top = box.top * (float) to.height, bottom = box.bottom * (float) to.height,
        across = (float) from.width / (right - left), down = (float) from.height / (bottom - top);

  for (int y = (int) lroundf (top); y < MIN (lroundf (bottom), to.height); y++) {
    float *row = bokeh_plane_row (&to, y);

    for (int x = (int) lroundf (left), end = (int) MIN (lroundf (right), to.width); x < end; x++) {
      float value = bokeh_plane_read (
          &from, ((float) x + 0.5F - left) * across - 0.5F, ((float) y + 0.5F - top) * down - 0.5F);

      row[x] = replaces ? value : MAX (row[x], value);
    }
  }
}

static gboolean
run_on_people (GstBokehCrops *self, const GstBokehNetworkInput *input, float aspect, GError **error)
{
  g_assert (self->mask.values);
  memset (self->mask.values, 0, gst_bokeh_size_get_area (self->mask.size) * sizeof (float));
  for (int i = 0; i < self->n_people; i++) {
    const GstBokehRaster *seen = run_on_crop (&self->parts[i], input, error);

    if (!seen)
      return FALSE;
    paste (&self->mask, seen, self->parts[i].box, FALSE);
  }
  self->n_people = 0;
  add_people (self, &self->mask, aspect);
  return TRUE;
}

static gboolean
make_first_mask (
    GstBokehCrops *self, const GstBokehNetworkInput *input, float aspect, GError **error)
{
  const GstBokehRaster *seen = gst_bokeh_crops_run_on_whole (self, input, error);
  int n_rounds = MOST_ROUNDS;

  if (!seen)
    return FALSE;
  add_people (self, seen, aspect);
  aim_crops (self, aspect);
  do {
    if (!run_on_people (self, input, aspect, error))
      return FALSE;
  } while (--n_rounds > 0 && aim_crops (self, aspect));
  return TRUE;
}

/* Moves the mask onto the frame at hand, and forgets all of it that no crop covers. */
static void
move_mask (GstBokehCrops *self, const BokehFlow *flow)
{
  BokehPlane mask = gst_bokeh_raster_as_plane (&self->mask, 1),
             moved = gst_bokeh_raster_as_plane (&self->moved, 1);
  gsize bytes = gst_bokeh_size_get_area (self->mask.size) * sizeof (float);

  if (flow->width > 0)
    bokeh_flow_carry (flow, &moved, &mask);
  else
    memcpy (moved.samples, mask.samples, bytes);
  memset (mask.samples, 0, bytes);
  for (int i = 0; i < self->n_people; i++) {
    BokehBox box = self->parts[i].wanted;
    int left = (int) (box.left * (float) mask.width),
        right = (int) (box.right * (float) mask.width);

    for (int y = (int) (box.top * (float) mask.height);
         y < (int) (box.bottom * (float) mask.height); y++)
      memcpy (bokeh_plane_row (&mask, y) + left, bokeh_plane_row (&moved, y) + left,
          (right - left) * sizeof (float));
  }
}

/* Somebody who is new shows as the whole picture has them, until their own turn comes. */
static gboolean
find_newcomers (
    GstBokehCrops *self, const GstBokehNetworkInput *input, float aspect, GError **error)
{
  const GstBokehRaster *seen = gst_bokeh_crops_run_on_whole (self, input, error);
  int n_known = self->n_people;

  if (!seen)
    return FALSE;
  move_mask (self, input->flow);
  add_people (self, seen, aspect);
  if (self->n_people > n_known) {
    paste (&self->mask, seen, GST_BOKEH_WHOLE_BOX, FALSE);
    self->turn = n_known;
  }
  self->n_since_whole = 0;
  return TRUE;
}

static gboolean
update_mask (GstBokehCrops *self, const GstBokehNetworkInput *input, float aspect, GError **error)
{
  aim_crops (self, aspect);
  if (self->n_people == 0
      || (!is_close (self->parts->wanted, GST_BOKEH_WHOLE_BOX)
          && ++self->n_since_whole >= RUNS_BETWEEN_WHOLE_FRAMES))
    return find_newcomers (self, input, aspect, error);

  GstBokehCrop *crop = &self->parts[self->turn++ % self->n_people];
  const GstBokehRaster *seen = run_on_crop (crop, input, error);
  if (!seen)
    return FALSE;
  if (self->n_people > 1)
    move_mask (self, input->flow);
  else
    memset (self->mask.values, 0, gst_bokeh_size_get_area (self->mask.size) * sizeof (float));
  paste (&self->mask, seen, crop->box, TRUE);
  self->turn %= self->n_people;
  self->n_people = 0;
  add_people (self, &self->mask, aspect);
  return TRUE;
}

GstBokehRaster *
gst_bokeh_crops_find_people (
    GstBokehCrops *self, const GstBokehNetworkInput *input, int side, GError **error)
{
  float aspect = (float) gst_bokeh_framing_get_aspect (input->framing);
  int shorter = MAX ((int) ((float) side / MAX (aspect, 1 / aspect)), 16);
  GstBokehSize size =
      aspect > 1 ? (GstBokehSize){ side, shorter } : (GstBokehSize){ shorter, side };
  gboolean follows_on = self->mask.values && gst_bokeh_size_is_equal (self->mask.size, size);

  if (!gst_bokeh_raster_resize (&self->mask, size, 1, error)
      || !gst_bokeh_raster_resize (&self->moved, size, 1, error))
    return NULL;
  return (follows_on ? update_mask : make_first_mask) (self, input, aspect, error) ? &self->mask
                                                                                   : NULL;
}

void
gst_bokeh_crops_clear (GstBokehCrops *self)
{
  g_clear_pointer (&self->whole.thumbnail, gst_bokeh_thumbnail_free);
  for (int i = 0; i < GST_BOKEH_MOST_CROPS; i++)
    g_clear_pointer (&self->parts[i].thumbnail, gst_bokeh_thumbnail_free);
  gst_bokeh_raster_clear (&self->mask);
  gst_bokeh_raster_clear (&self->moved);
  *self = (GstBokehCrops){ 0 };
}

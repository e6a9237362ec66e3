/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/inference/crops.h"

#include <math.h>

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_map_debug);
#define GST_CAT_DEFAULT gst_bokeh_map_debug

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

/* Where the whole picture shows nobody, squares are searched. The network finds something in many
 * of them, so it must be sure of this share of what it finds. */
#define LEAST_SURE_SHARE 0.8F

/* These are those squares, in the order in which they are tried: their places along the picture's
 * longer side, and their size as a share of its shorter one. */
static const struct {
  float place, size;
} searches[] = { { 0.5F, 1 }, { 0, 1 }, { 1, 1 }, { 0.5F, 0.6F }, { 0.33F, 0.6F },
  { 0.67F, 0.6F } };

/* Video tries only the first few, one at a time. */
#define N_VIDEO_SEARCHES 3

GstBokehRaster *
gst_bokeh_crops_run_on_whole (
    GstBokehCrops *self, const GstBokehNetworkInput *input, GError **error)
{
  self->whole.wanted = GST_BOKEH_WHOLE_BOX;
  return gst_bokeh_crop_run (&self->whole, input, error);
}

static BokehBox
frame_person (BokehBox person, float aspect)
{
  float side = ROOM * MAX ((person.right - person.left) * aspect, person.bottom - person.top);

  return gst_bokeh_square_around ((person.left + person.right) / 2,
      (person.top + person.bottom) / 2, MAX (side, LEAST_CROP), aspect);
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
      gst_bokeh_crop_aim (&self->parts[i], wanted);
      has_moved = TRUE;
    }
  }
  return has_moved;
}

static gboolean
run_on_people (GstBokehCrops *self, const GstBokehNetworkInput *input, float aspect, GError **error)
{
  gst_bokeh_raster_zero (&self->mask);
  for (int i = 0; i < self->n_people; i++) {
    const GstBokehRaster *seen = gst_bokeh_crop_run (&self->parts[i], input, error);

    if (!seen)
      return FALSE;
    gst_bokeh_crop_paste (&self->parts[i], &self->mask, seen, FALSE);
  }
  self->n_people = 0;
  add_people (self, &self->mask, aspect);
  return TRUE;
}

/* Looks for a first person in one of the squares. The mask is then theirs, or empty. */
static gboolean
search (
    GstBokehCrops *self, const GstBokehNetworkInput *input, int index, float aspect, GError **error)
{
  const float place = searches[index].place;
  g_auto (GstBokehCrop)
      crop = { .wanted = gst_bokeh_square_around (aspect > 1 ? place : 0.5F,
                   aspect > 1 ? 0.5F : place, searches[index].size * MIN (aspect, 1), aspect) };
  const GstBokehRaster *seen = gst_bokeh_crop_run (&crop, input, error);
  int n_found = 0, n_sure = 0;

  if (!seen)
    return FALSE;
  for (gsize i = 0; i < gst_bokeh_size_get_area (seen->size); i++) {
    n_found += seen->values[i] > 0.5F;
    n_sure += seen->values[i] > GST_BOKEH_SURE;
  }
  GST_LOG ("in square %d, the network is sure of %d of the %d samples that it finds", index, n_sure,
      n_found);
  gst_bokeh_raster_zero (&self->mask);
  if (n_found > 0 && (float) n_sure >= LEAST_SURE_SHARE * (float) n_found) {
    gst_bokeh_crop_paste (&crop, &self->mask, seen, TRUE);
    add_people (self, &self->mask, aspect);
  }
  return TRUE;
}

static gboolean
make_first_mask (GstBokehCrops *self, const GstBokehNetworkInput *input,
    const GstBokehCropsOptions *options, GError **error)
{
  const float aspect = (float) gst_bokeh_framing_get_aspect (input->framing);
  const int n_searches = options->is_still ? (int) G_N_ELEMENTS (searches) : 1;
  const GstBokehRaster *seen = gst_bokeh_crops_run_on_whole (self, input, error);

  if (!seen)
    return FALSE;
  add_people (self, seen, aspect);
  for (int next = 0;; next++) {
    int n_rounds = MOST_ROUNDS;

    aim_crops (self, aspect);
    do {
      if (!run_on_people (self, input, aspect, error))
        return FALSE;
    } while (--n_rounds > 0 && aim_crops (self, aspect));
    if (self->n_people > 0 || next == n_searches)
      return TRUE;
    if (!search (self, input, next, aspect, error))
      return FALSE;
  }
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
    gst_bokeh_crop_paste (&self->whole, &self->mask, seen, FALSE);
    self->turn = n_known;
  }
  self->n_since_whole = 0;
  return TRUE;
}

static GstBokehCrop *
take_turn (GstBokehCrops *self, gboolean favours_largest)
{
  int turn = self->turn % self->n_people;

  self->has_favoured = favours_largest && turn > 1 && !self->has_favoured;
  if (self->has_favoured)
    return self->parts;
  self->turn = (turn + 1) % self->n_people;
  return &self->parts[turn];
}

static gboolean
update_mask (GstBokehCrops *self, const GstBokehNetworkInput *input,
    const GstBokehCropsOptions *options, GError **error)
{
  const float aspect = (float) gst_bokeh_framing_get_aspect (input->framing);

  aim_crops (self, aspect);
  /* While there is nobody, the whole picture and a square take turns. */
  if (self->n_people == 0) {
    self->n_searches = (self->n_searches + 1) % (2 * N_VIDEO_SEARCHES);
    if (self->n_searches % 2 == 0)
      return search (self, input, self->n_searches / 2, aspect, error);
  }
  if (self->n_people == 0
      || (!is_close (self->parts->wanted, GST_BOKEH_WHOLE_BOX)
          && ++self->n_since_whole >= RUNS_BETWEEN_WHOLE_FRAMES))
    return find_newcomers (self, input, aspect, error);

  GstBokehCrop *crop = take_turn (self, options->favours_largest);
  const GstBokehRaster *seen = gst_bokeh_crop_run (crop, input, error);
  if (!seen)
    return FALSE;
  if (self->n_people > 1)
    move_mask (self, input->flow);
  else
    gst_bokeh_raster_zero (&self->mask);
  gst_bokeh_crop_paste (crop, &self->mask, seen, TRUE);
  self->n_people = 0;
  add_people (self, &self->mask, aspect);
  return TRUE;
}

GstBokehRaster *
gst_bokeh_crops_find_people (GstBokehCrops *self, const GstBokehNetworkInput *input,
    const GstBokehCropsOptions *options, GError **error)
{
  const int side = options->side;
  float aspect = (float) gst_bokeh_framing_get_aspect (input->framing);
  int shorter = MAX ((int) ((float) side / MAX (aspect, 1 / aspect)), 16);
  GstBokehSize size =
      aspect > 1 ? (GstBokehSize){ side, shorter } : (GstBokehSize){ shorter, side };
  gboolean follows_on = self->mask.values && gst_bokeh_size_is_equal (self->mask.size, size);

  if (!gst_bokeh_raster_resize (&self->mask, size, 1, error)
      || !gst_bokeh_raster_resize (&self->moved, size, 1, error))
    return NULL;
  return (follows_on ? update_mask : make_first_mask) (self, input, options, error) ? &self->mask
                                                                                    : NULL;
}

void
gst_bokeh_crops_clear (GstBokehCrops *self)
{
  gst_bokeh_crop_clear (&self->whole);
  for (int i = 0; i < GST_BOKEH_MOST_CROPS; i++)
    gst_bokeh_crop_clear (&self->parts[i]);
  gst_bokeh_raster_clear (&self->mask);
  gst_bokeh_raster_clear (&self->moved);
  *self = (GstBokehCrops){ 0 };
}

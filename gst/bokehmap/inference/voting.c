/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/inference/voting.h"

#include <math.h>

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_map_debug);
#define GST_CAT_DEFAULT gst_bokeh_map_debug

/* The squares' sides, as shares of the picture's shorter one. Those after the usual ones serve a
 * small person, and vote only while there have been fewer than ENOUGH_VOTES. */
static const float sides[] = { 1, 0.7F, 0.5F, 0.35F, 0.25F };
#define N_USUAL_SIDES 3
#define ENOUGH_VOTES 6

/* No further size is begun after this many votes, which bounds the time for a crowd. */
#define MOST_VOTES 30

/* A square votes if the first mask covers between these shares of it. The network makes little of
 * one that is nearly empty, or all person. */
#define LEAST_COVER 0.12F
#define MOST_COVER 0.85F

/* The first mask has this weight. A square has at most 1, in its middle. */
#define FIRST_WEIGHT 0.5F

typedef struct {
  const GstBokehRaster *first;
  GstBokehRaster vote; /* The newest square's mask is in its place here. */
  GstBokehRaster sums, weights;
  int count;
} Ballot;

/* Gives the share of a box that the first mask covers, from a sample of it. */
static float
measure_cover (const GstBokehRaster *mask, BokehBox box)
{
  const int n = 32;
  const BokehPlane plane = gst_bokeh_raster_as_plane (mask, 1);
  int count = 0;

  for (int j = 0; j < n; j++) {
    float y = box.top + (box.bottom - box.top) * ((float) j + 0.5F) / (float) n;

    for (int i = 0; i < n; i++) {
      float x = box.left + (box.right - box.left) * ((float) i + 0.5F) / (float) n;

      count += bokeh_plane_read (&plane, x * (float) plane.width, y * (float) plane.height) > 0.5F;
    }
  }
  return (float) count / (float) (n * n);
}

/* Gives the intersection over union of the newest vote and the first mask. */
static float
measure_agreement (const Ballot *self, GstVideoRectangle place)
{
  int n_both = 0, n_either = 0;

  for (gssize y = place.y; y < place.y + place.h; y++) {
    const float *vote = self->vote.values + y * self->vote.size.width,
                *first = self->first->values + y * self->vote.size.width;

    for (int x = place.x; x < place.x + place.w; x++) {
      n_both += MIN (vote[x], first[x]) > 0.5F;
      n_either += MAX (vote[x], first[x]) > 0.5F;
    }
  }
  return (float) n_both / (float) MAX (n_either, 1);
}

/* A Hann window over `length` samples from `start`, since the network lacks context at a crop's
 * edge. At the picture's own edge no other crop has more, so the window stays open there. */
static float
weigh_sample (int index, int start, int length, int size)
{
  float along = ((float) (index - start) + 0.5F) / (float) length,
        sine = sinf ((float) G_PI * along);

  return (along < 0.5F ? start == 0 : start + length == size) ? 1 : sine * sine;
}

static void
count_vote (Ballot *self, GstVideoRectangle place)
{
  const GstBokehSize size = self->vote.size;
  /* A square that has taken the background for the person counts for next to nothing. */
  const float agreement = powf (measure_agreement (self, place), 4);
  g_autofree float *window = g_new (float, size.width);

  for (int x = place.x; x < place.x + place.w; x++)
    window[x] = agreement * weigh_sample (x, place.x, place.w, size.width);
  for (int y = place.y; y < place.y + place.h; y++) {
    const float down = weigh_sample (y, place.y, place.h, size.height);
    const gssize row = (gssize) y * size.width;

    for (int x = place.x; x < place.x + place.w; x++) {
      self->sums.values[row + x] += down * window[x] * self->vote.values[row + x];
      self->weights.values[row + x] += down * window[x];
    }
  }
  self->count++;
}

static gboolean
poll_square (Ballot *self, const GstBokehNetworkInput *input, BokehBox box, GError **error)
{
  const float cover = measure_cover (self->first, box);
  g_auto (GstBokehCrop) crop = { .wanted = box };

  if (cover < LEAST_COVER || cover > MOST_COVER)
    return TRUE;

  const GstBokehRaster *seen = gst_bokeh_crop_run (&crop, input, error);
  if (!seen)
    return FALSE;
  gst_bokeh_crop_paste (&crop, &self->vote, seen, TRUE);
  count_vote (self, gst_bokeh_crop_locate (&crop, self->vote.size));
  return TRUE;
}

/* Slides a square of so many heights over the picture, by at most half its side at a time. */
static gboolean
poll_size (Ballot *self, const GstBokehNetworkInput *input, float side, GError **error)
{
  const float aspect = (float) gst_bokeh_framing_get_aspect (input->framing),
              width = MIN (side / aspect, 1), height = MIN (side, 1);
  const int across = (int) ceilf (2 / width - 2.01F), down = (int) ceilf (2 / height - 2.01F);

  for (int j = 0; j <= down; j++) {
    for (int i = 0; i <= across; i++) {
      float left = (1 - width) * (float) i / (float) MAX (across, 1),
            top = (1 - height) * (float) j / (float) MAX (down, 1);

      if (!poll_square (self, input, (BokehBox){ left, top, left + width, top + height }, error))
        return FALSE;
    }
  }
  return TRUE;
}

static void
ballot_clear (Ballot *self)
{
  gst_bokeh_raster_clear (&self->vote);
  gst_bokeh_raster_clear (&self->sums);
  gst_bokeh_raster_clear (&self->weights);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Ballot, ballot_clear)

gboolean
gst_bokeh_vote (const GstBokehRaster *mask, const GstBokehNetworkInput *input, GError **error)
{
  const float shorter = (float) MIN (gst_bokeh_framing_get_aspect (input->framing), 1);
  g_auto (Ballot) self = { .first = mask };

  if (!gst_bokeh_raster_resize (&self.vote, mask->size, 1, error)
      || !gst_bokeh_raster_resize (&self.sums, mask->size, 1, error)
      || !gst_bokeh_raster_resize (&self.weights, mask->size, 1, error))
    return FALSE;
  gst_bokeh_raster_zero (&self.sums);
  gst_bokeh_raster_zero (&self.weights);
  for (gsize i = 0;
       i < G_N_ELEMENTS (sides) && self.count < (i < N_USUAL_SIDES ? MOST_VOTES : ENOUGH_VOTES);
       i++) {
    if (!poll_size (&self, input, sides[i] * shorter, error))
      return FALSE;
  }
  GST_DEBUG ("%d crops have voted on the mask", self.count);
  for (gsize i = 0; i < gst_bokeh_size_get_area (mask->size); i++)
    mask->values[i] = (self.sums.values[i] + FIRST_WEIGHT * mask->values[i])
        / (self.weights.values[i] + FIRST_WEIGHT);
  return TRUE;
}

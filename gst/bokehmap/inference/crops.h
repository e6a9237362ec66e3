/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The person model knows people who fill the picture. So it looks again at each one that it finds.
 */

#pragma once

#include "bokehmap/inference/network.h"
#include "bokehmap/thumbnail.h"
#include "map/motion.h"

G_BEGIN_DECLS

#define GST_BOKEH_MOST_CROPS 4

typedef struct {
  BokehBox wanted, box; /* the second is on whole samples */
  GstBokehThumbnail *thumbnail;
} GstBokehCrop;

/* Empty when zeroed. */
typedef struct {
  GstBokehCrop whole, parts[GST_BOKEH_MOST_CROPS];
  BokehBox people[GST_BOKEH_MOST_CROPS]; /* or groups of them, in the last mask */
  int n_people, n_since_whole;
  int turn; /* In video, the part that is looked at next. */
  GstBokehRaster mask, moved;
} GstBokehCrops;

typedef struct {
  GstBokehNetwork *network;
  GstBokehSize size; /* of its input */
  GstBokehScale scale;
  gboolean is_share;
  const GstBokehFraming *framing; /* must not change until the crops are cleared */
  GstBuffer *frame;
  const BokehFlow *flow; /* From this frame to the one before it that was looked at. */
  GstBokehCancellable *cancellable;
} GstBokehNetworkInput;

/* One crop at the whole picture, for any model. Both results last until the next call. */
GstBokehRaster *gst_bokeh_crops_run_on_whole (
    GstBokehCrops *self, const GstBokehNetworkInput *input, GError **error);

/* The mask's longer side is `side`. The first frame of a shot takes as many runs of the network as
 * it needs. Each later one takes a single run, on one of the people of the frame before, and the
 * rest of the mask moves along with the picture. */
GstBokehRaster *gst_bokeh_crops_find_people (
    GstBokehCrops *self, const GstBokehNetworkInput *input, int side, GError **error);

void gst_bokeh_crops_clear (GstBokehCrops *self);

G_END_DECLS

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The person model knows only people who fill the picture. So it runs again on a square crop around
 * each person that it finds. */

#pragma once

#include "bokehmap/inference/network.h"
#include "bokehmap/thumbnail.h"
#include "map/motion.h"

G_BEGIN_DECLS

/* Any further people share the last crop. */
#define GST_BOKEH_MOST_CROPS 4

typedef struct {
  BokehBox wanted; /* The crop should show this part of the picture. */
  BokehBox box;    /* It does show this, which lies on whole samples. */
  GstBokehThumbnail *thumbnail;
} GstBokehCrop;

/* All zeros is a valid start. */
typedef struct {
  GstBokehCrop whole, parts[GST_BOKEH_MOST_CROPS];
  /* These are the people, or groups of them, in the last mask. */
  BokehBox people[GST_BOKEH_MOST_CROPS];
  /* The network has run this often since it last saw the whole picture. */
  int n_people, n_since_whole;
  int turn;             /* In video, the network runs on this part next. */
  GstBokehRaster mask;  /* This is the result. */
  GstBokehRaster moved; /* This is room for the mask while it is warped. */
} GstBokehCrops;

/* All that one run of the network needs. */
typedef struct {
  GstBokehNetwork *network;
  GstBokehSize size; /* The network takes pictures of this size. */
  GstBokehScale scale;
  /* Its output is a mask, so logits are turned into probabilities. */
  gboolean is_share;
  /* It must not change until the crops are cleared. */
  const GstBokehFraming *framing;
  GstBuffer *frame;
  /* It leads from this frame to the last one that the network saw. */
  const BokehFlow *flow;
  GstBokehCancellable *cancellable;
} GstBokehNetworkInput;

/* Runs any model once, on the whole picture. The result lasts until the next call. */
GstBokehRaster *gst_bokeh_crops_run_on_whole (
    GstBokehCrops *self, const GstBokehNetworkInput *input, GError **error);

/* The mask's longer side is `side`. The first frame of a shot takes as many runs of the network as
 * it needs. Each later one takes a single run, on one of the people of the frame before, and the
 * rest of the mask moves along with the picture. */
GstBokehRaster *gst_bokeh_crops_find_people (
    GstBokehCrops *self, const GstBokehNetworkInput *input, int side, GError **error);

void gst_bokeh_crops_clear (GstBokehCrops *self);

G_END_DECLS

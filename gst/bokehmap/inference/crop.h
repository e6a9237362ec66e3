/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One run of a network on a part of the picture. */

#pragma once

#include "bokehmap/inference/network.h"
#include "bokehmap/thumbnail.h"
#include "map/motion.h"

G_BEGIN_DECLS

/* A mask's value above this shows that the network is sure. */
#define GST_BOKEH_SURE 0.9F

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

/* All zeros is a valid start. */
typedef struct {
  BokehBox wanted; /* The crop should show this part of the picture. */
  BokehBox box;    /* It does show this, which lies on whole samples. */
  GstBokehThumbnail *thumbnail;
} GstBokehCrop;

/* Gives a square whose side is so many heights of the picture, as near to that middle as it fits.
 * `aspect` is the picture's, and a side that is longer than the picture's is cut. */
BokehBox gst_bokeh_square_around (float x, float y, float side, float aspect);

void gst_bokeh_crop_aim (GstBokehCrop *self, BokehBox wanted);
void gst_bokeh_crop_clear (GstBokehCrop *self);

/* The result is the network's until its next run. */
GstBokehRaster *gst_bokeh_crop_run (
    GstBokehCrop *self, const GstBokehNetworkInput *input, GError **error);

/* The samples of a mask of the whole picture that lie in the crop. */
GstVideoRectangle gst_bokeh_crop_locate (const GstBokehCrop *self, GstBokehSize mask);

/* Stretches what the network has `seen` over the crop's place in `mask`. With `replaces`, the mask
 * forgets what it had there, and otherwise keeps the larger value. */
void gst_bokeh_crop_paste (const GstBokehCrop *self, const GstBokehRaster *mask,
    const GstBokehRaster *seen, gboolean replaces);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstBokehCrop, gst_bokeh_crop_clear)

G_END_DECLS

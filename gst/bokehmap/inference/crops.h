/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The person model knows only people who fill the picture. So it runs again on a square crop around
 * each person that it finds. */

#pragma once

#include "bokehmap/inference/crop.h"

G_BEGIN_DECLS

/* Any further people share the last crop. */
#define GST_BOKEH_MOST_CROPS 4

/* All zeros is a valid start. */
typedef struct {
  GstBokehCrop whole, parts[GST_BOKEH_MOST_CROPS];
  /* These are the people, or groups of them, in the last mask. */
  BokehBox people[GST_BOKEH_MOST_CROPS];
  /* The network has run this often since it last saw the whole picture. */
  int n_people, n_since_whole;
  int turn;              /* In video, the network runs on this part next. */
  gboolean has_favoured; /* The last run was an extra one for the largest person. */
  int n_searches;        /* In video, so many runs have looked for a first person. */
  GstBokehRaster mask;   /* This is the result. */
  GstBokehRaster moved;  /* This is room for the mask while it is warped. */
} GstBokehCrops;

typedef struct {
  int side;          /* The mask's longer side has this many samples. */
  gboolean is_still; /* There is time to search all of the picture. */
  /* The largest person gets every other run, since only their outline shows. */
  gboolean favours_largest;
} GstBokehCropsOptions;

/* Runs any model once, on the whole picture. The result lasts until the next call. */
GstBokehRaster *gst_bokeh_crops_run_on_whole (
    GstBokehCrops *self, const GstBokehNetworkInput *input, GError **error);

/* The first frame of a shot takes as many runs of the network as it needs. Each later one takes a
 * single run, on one of the people of the frame before, and the rest of the mask moves along with
 * the picture. */
GstBokehRaster *gst_bokeh_crops_find_people (GstBokehCrops *self, const GstBokehNetworkInput *input,
    const GstBokehCropsOptions *options, GError **error);

void gst_bokeh_crops_clear (GstBokehCrops *self);

G_END_DECLS

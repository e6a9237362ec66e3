/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides which regions of a mask stay. The person model takes chairs and shelves for people, but
 * is less sure of them, and they do not move. With `people=main`, those far behind go too. */

#pragma once

#include "bokehmap/raster.h"
#include "map/blobs.h"

G_BEGIN_DECLS

/* Editors store these values: never renumber one. */
typedef enum {
  GST_BOKEH_PEOPLE_ALL = 0,
  GST_BOKEH_PEOPLE_MAIN = 1,
} GstBokehPeople;

/* What is known of one region. Each measure is smoothed over time. */
typedef struct {
  float confidence;    /* The network is sure of this share of it. */
  float head;          /* Its head is this many heights of the picture wide. */
  float still_seconds; /* It has not moved for this long. */
  gboolean is_person, is_kept;
} GstBokehRegion;

/* All zeros is a valid start. */
typedef struct {
  GstBokehRaster mask; /* This is the result. */
  BokehBlobs blobs;    /* These are the regions of the last mask. */
  GstBokehRegion regions[BOKEH_MOST_BLOBS];
  /* This is the main person's head. It is remembered for a while after they have gone. */
  float main_head;
  /* Motion is measured against this luma of each cell, which is so many seconds old. */
  guint8 luma[BOKEH_N_CELLS];
  float luma_age;
} GstBokehSelection;

typedef struct {
  const GstBokehRaster *mask;
  const GstBokehRaster *rgb; /* This is the whole picture, in any size. */
  GstBokehPeople people;
  /* The mask is the person model's, whose values tell how sure it is. A matte's do not. */
  gboolean has_confidence;
  float aspect;  /* This is the picture's width over its height. */
  float seconds; /* This much time has passed since the last mask. */
} GstBokehSelectionInput;

/* Gives the mask with only the regions that stay. It is the selection's until the next call. */
GstBokehRaster *gst_bokeh_selection_take (
    GstBokehSelection *self, const GstBokehSelectionInput *input, GError **error);
void gst_bokeh_selection_clear (GstBokehSelection *self);

G_END_DECLS

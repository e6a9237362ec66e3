/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* All that bokehmap and bokehblur share: a GstCustomMeta, which bokehmap registers, and an event.
 * Maps lie over the whole frame, as it is stored. */

#pragma once

#include <gst/gst.h>

G_BEGIN_DECLS

#define GST_BOKEH_META_NAME "GstBokehMapMeta"

/* The name of the details of the message that bokehmap posts if it has found nobody by the end. */
#define GST_BOKEH_NOBODY "nobody"

/* Rows of 16-bit grey in native byte order, each padded to 4 bytes. Without a buffer there is none.
 */
typedef struct {
  GstBuffer *buffer;
  int width, height;
} GstBokehMetaMap;

typedef struct {
  GstBokehMetaMap mask, disparity;
  /* This mask goes with the map on the depth pad. The two above are then absent. */
  GstBokehMetaMap pad_people;
  gboolean is_pending; /* A network has no map for this frame yet, so nothing may be sharp. */
} GstBokehMetaMaps;

void gst_bokeh_meta_register (void);

/* The buffers are the frame's. */
GstBokehMetaMaps gst_bokeh_meta_get (GstBuffer *frame);

/* Replaces any map of that kind which the writable `frame` has. */
void gst_bokeh_meta_set (GstBuffer *frame, const GstBokehMetaMap *map, gboolean is_mask);

/* Gives a writable frame that has no maps a mask of people, for the map on the depth pad. */
void gst_bokeh_meta_set_pad_people (GstBuffer *frame, const GstBokehMetaMap *mask);

/* Says that one of the writable frame's maps is still being made. */
void gst_bokeh_meta_set_pending (GstBuffer *frame);

/* A sticky event that says whether the frames after it have maps. Unlike a meta, it gets past any
 * element, so that a loss can be told. */
GstEvent *gst_bokeh_meta_new_promise (gboolean has_maps);

/* Updates `has_maps` from any event of its stream. */
void gst_bokeh_meta_follow_promise (gboolean *has_maps, GstEvent *event);

G_END_DECLS

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the element keeps for one set of caps: a core blur for each part of a frame that occurs.
 * Used by the streaming thread alone. With only its element set, it is empty. */

#pragma once

#include "bokehblur/depth/gstbokehdepth.h"
#include "bokehblur/gstbokehapertureimage.h"
#include "bokehblur/gstbokehproperties.h"
#include "bokehblur/video/gstbokehformat.h"

G_BEGIN_DECLS

/* What a warning is about. Each topic's warning is posted once, until it changes. */
typedef enum {
  GST_BOKEH_TOPIC_METHOD,
  GST_BOKEH_TOPIC_SHAPE,
  GST_BOKEH_TOPIC_ALPHA,
  GST_BOKEH_TOPIC_META,
  GST_BOKEH_TOPIC_MAP,
  GST_BOKEH_N_TOPICS,
} GstBokehTopic;

typedef struct {
  BokehBlur *blur;
  /* The blur has been configured for the current settings. */
  gboolean is_planned;
} GstBokehPlanned;

typedef struct {
  GstElement *element; /* It posts the messages, and is not referenced. */
  /* These have been posted, and still hold. */
  char *warnings[GST_BOKEH_N_TOPICS];
  GstBokehPlanned blurs[GST_BOKEH_MAX_VIEWS][GST_BOKEH_N_PARTS];
  GstBokehProperties properties;
  /* It is for the properties' location, and is made once it is needed. */
  GstBokehApertureLoader *loader;
  GSList *old_loaders;      /* Those for earlier locations that have not finished. */
  gboolean awaits_aperture; /* The blurs are planned with a disc until the loader is done. */
  /* The video's tag says that it is shown so. */
  GstVideoOrientationMethod orientation;
  GstBokehMap map; /* This is for the frame at hand, and owns its buffer. */
  /* That frame has a map. It stays set after the buffer is given back. */
  gboolean has_map;
  gboolean awaits_map;   /* That frame should have one, and has none. */
  gboolean expects_meta; /* A bokehmap upstream has promised maps. */
  /* A frame has come out, so no setting may stop the stream. */
  gboolean is_running;
  GstClockTime last_pts;
  /* This many frames have had no timestamp. The count seeds their grain. */
  guint64 n_untimed;
  BokehFocusState focus_state; /* After the last frame. The blurs for new caps start from it. */
  /* Autofocus chose the focus for the last frame. */
  gboolean has_autofocused;
  double focus; /* It chose this, in the depth mode's unit. */
} GstBokehStream;

void gst_bokeh_stream_set_properties (GstBokehStream *stream, const GstBokehProperties *properties);

/* Takes over the reference in `map`. `has_pad` tells whether the depth pad is linked. */
void gst_bokeh_stream_set_map (GstBokehStream *stream, const GstBokehMap *map, gboolean has_pad);

/* Warns, once, of each setting that cannot apply to the frame at hand. */
void gst_bokeh_stream_check (GstBokehStream *stream, const GstVideoInfo *info, gboolean has_pad);

/* After a flush, nothing follows on from earlier frames. */
void gst_bokeh_stream_forget (GstBokehStream *stream);

gboolean gst_bokeh_stream_process (
    GstBokehStream *stream, GstVideoFrame *in, GstVideoFrame *out, GError **error);

/* Frees the blurs, for new caps. */
void gst_bokeh_stream_reset (GstBokehStream *stream);

/* Frees everything. */
void gst_bokeh_stream_clear (GstBokehStream *stream);

G_END_DECLS

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-bokehblur
 * @title: bokehblur
 *
 * Blurs video as a camera lens does: in linear light, so that points of light become bright discs
 * with crisp rims. An optional map on the `depth` request pad decides what stays sharp.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=night.mp4 ! decodebin ! videoconvert ! \
 *     bokehblur radius=24 highlight-gain=3 ! videoconvert ! autovideosink
 * ]| Plays a video out of focus, with its clipped lights restored.
 * |[
 * gst-launch-1.0 filesrc location=photo.png ! pngdec ! bokehblur name=b @preset=auto ! \
 *     videoconvert ! pngenc ! filesink location=out.png \
 *     filesrc location=depth.png ! pngdec ! b.depth
 * ]| Keeps the subject of a photograph sharp, by its depth map.
 * |[
 * gst-launch-1.0 videotestsrc ! bokehblur @preset=miniature focus-y=0.6 ! autovideosink
 * ]| Keeps a level band sharp, with no map at all.
 */

#include "bokehblur/gstbokehblur.h"

#include "bokehblur/depth/gstbokehmetamap.h"
#include "bokehblur/gstbokehpresets.h"
#include "bokehblur/gstbokehproperties.h"
#include "bokehblur/gstbokehstream.h"
#include "bokehblur/video/gstbokehallocator.h"
#include "bokehblur/video/gstbokehbuffer.h"
#include "bokehblur/video/gstbokehframe.h"
#include "common/gstbokehcaps.h"
#include "common/gstbokehnavigation.h"
#include "common/gstbokehorientation.h"

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_depth_debug);
GST_DEBUG_CATEGORY (gst_bokeh_blur_debug);
#define GST_CAT_DEFAULT gst_bokeh_blur_debug

struct _GstBokehBlur {
  GstVideoFilter parent;
  GstBokehDepth *depth;

  /* Under the object lock */
  GstBokehProperties properties;
  gboolean properties_changed;
  gboolean has_autofocused;

  /* The streaming thread's */
  GstBokehStream stream;
  gboolean downstream_reads_video_meta;
  gboolean frame_was_mapped;
  double notified_focus;
};

#define parent_class gst_bokeh_blur_parent_class
G_DEFINE_TYPE_WITH_CODE (GstBokehBlur, gst_bokeh_blur, GST_TYPE_VIDEO_FILTER,
    G_IMPLEMENT_INTERFACE (GST_TYPE_PRESET, gst_bokeh_presets_interface_init))
GST_ELEMENT_REGISTER_DEFINE (bokehblur, "bokehblur", GST_RANK_NONE, GST_TYPE_BOKEH_BLUR)

static void
gst_bokeh_blur_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstBokehBlur *self = GST_BOKEH_BLUR (object);

  GST_OBJECT_LOCK (self);
  GstClockTime timeout = self->properties.depth_timeout;
  gst_bokeh_properties_set (&self->properties, id, value);
  gboolean changes_latency = timeout != self->properties.depth_timeout;
  self->properties_changed = TRUE;
  GST_OBJECT_UNLOCK (self);

  if (changes_latency)
    gst_element_post_message (GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

/* Under the object lock. */
static double
get_current_focus (const GstBokehBlur *self)
{
  const BokehSettings *settings = &self->properties.settings;

  if (settings->autofocus && self->has_autofocused)
    return self->properties.current_focus;
  return settings->depth_mode == BOKEH_DEPTH_DISTANCE ? settings->focus_distance : settings->focus;
}

static void
gst_bokeh_blur_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstBokehBlur *self = GST_BOKEH_BLUR (object);

  GST_OBJECT_LOCK (self);
  self->properties.current_focus = get_current_focus (self);
  gst_bokeh_properties_get (&self->properties, id, value);
  GST_OBJECT_UNLOCK (self);
}

static void
gst_bokeh_blur_finalize (GObject *object)
{
  gst_bokeh_depth_free (GST_BOKEH_BLUR (object)->depth);
  gst_bokeh_properties_clear (&GST_BOKEH_BLUR (object)->properties);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static GstFlowReturn
post_error (GstBokehBlur *self, const GError *error)
{
  if (g_error_matches (error, BOKEH_ERROR, BOKEH_ERROR_NO_MEMORY))
    GST_ELEMENT_ERROR (self, RESOURCE, NO_SPACE_LEFT, ("%s", error->message), (NULL));
  else if (g_error_matches (error, BOKEH_ERROR, BOKEH_ERROR_SETTINGS))
    GST_ELEMENT_ERROR (self, LIBRARY, SETTINGS, ("%s", error->message), (NULL));
  else if (error->domain == GST_STREAM_ERROR || error->domain == GST_RESOURCE_ERROR)
    gst_element_message_full (GST_ELEMENT (self), GST_MESSAGE_ERROR, error->domain, error->code,
        g_strdup (error->message), NULL, __FILE__, GST_FUNCTION, __LINE__);
  else
    GST_ELEMENT_ERROR (self, RESOURCE, FAILED, ("%s", error->message), (NULL));
  return GST_FLOW_ERROR;
}

static GstPad *
gst_bokeh_blur_request_new_pad (
    GstElement *element, GstPadTemplate *template, const char *name, const GstCaps *caps)
{
  return gst_bokeh_depth_request_pad (GST_BOKEH_BLUR (element)->depth, template);
}

static void
gst_bokeh_blur_release_pad (GstElement *element, GstPad *pad)
{
  gst_bokeh_depth_release_pad (GST_BOKEH_BLUR (element)->depth, pad);
}

static GstStateChangeReturn
gst_bokeh_blur_change_state (GstElement *element, GstStateChange transition)
{
  gst_bokeh_depth_see_transition (GST_BOKEH_BLUR (element)->depth, transition);
  return GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
}

static gboolean
gst_bokeh_blur_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstBokehBlur *self = GST_BOKEH_BLUR (trans);

  gst_bokeh_depth_see_video_event (self->depth, event);
  gst_bokeh_orientation_follow (&self->stream.orientation, event);
  gst_bokeh_meta_follow_promise (&self->stream.expects_meta, event);
  if (GST_EVENT_TYPE (event) == GST_EVENT_FLUSH_STOP)
    gst_bokeh_stream_forget (&self->stream);
  return GST_BASE_TRANSFORM_CLASS (parent_class)->sink_event (trans, event);
}

/* A click or a touch moves the focus point, if anything follows that point. */
static void
follow_click (GstBokehBlur *self, GstEvent *event)
{
  double x, y;

  if (!gst_bokeh_navigation_parse_click (event, GST_BASE_TRANSFORM_SRC_PAD (self), &x, &y))
    return;

  GST_OBJECT_LOCK (self);
  const BokehSettings *settings = &self->properties.settings;
  gboolean follows = settings->autofocus || settings->depth_source == BOKEH_SOURCE_LINEAR
      || settings->depth_source == BOKEH_SOURCE_RADIAL;
  BokehFocusOn on =
      settings->focus_on == BOKEH_FOCUS_ON_SUBJECT ? BOKEH_FOCUS_ON_POINT : settings->focus_on;
  GST_OBJECT_UNLOCK (self);

  if (follows)
    g_object_set (self, "focus-x", x, "focus-y", y, "focus-on", on, NULL);
}

static gboolean
gst_bokeh_blur_src_event (GstBaseTransform *trans, GstEvent *event)
{
  GstBokehDepth *depth = GST_BOKEH_BLUR (trans)->depth;
  g_autoptr (GstEvent) held = gst_event_ref (event);

  follow_click (GST_BOKEH_BLUR (trans), event);
  gst_bokeh_depth_begin_upstream_event (depth, held);
  gboolean handled = GST_BASE_TRANSFORM_CLASS (parent_class)->src_event (trans, event);
  gst_bokeh_depth_end_upstream_event (depth, held, handled);
  return handled;
}

static gboolean
gst_bokeh_blur_query (GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  GstClockTime timeout;

  if (direction == GST_PAD_SINK)
    gst_bokeh_format_warn_if_too_large (GST_ELEMENT (trans), query);
  if (!GST_BASE_TRANSFORM_CLASS (parent_class)->query (trans, direction, query))
    return FALSE;
  if (direction == GST_PAD_SRC && GST_QUERY_TYPE (query) == GST_QUERY_LATENCY) {
    g_object_get (trans, "depth-timeout", &timeout, NULL);
    gst_bokeh_depth_add_latency (GST_BOKEH_BLUR (trans)->depth, query, timeout);
  }
  return TRUE;
}

static gboolean
gst_bokeh_blur_stop (GstBaseTransform *trans)
{
  GstBokehBlur *self = GST_BOKEH_BLUR (trans);

  gst_bokeh_stream_clear (&self->stream);
  GST_OBJECT_LOCK (self);
  self->properties_changed = TRUE;
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static gboolean
gst_bokeh_blur_set_info (GstVideoFilter *filter, GstCaps *in_caps, GstVideoInfo *in_info,
    GstCaps *out_caps, GstVideoInfo *out_info)
{
  GST_DEBUG_OBJECT (filter, "new caps %" GST_PTR_FORMAT, in_caps);
  gst_bokeh_stream_reset (&GST_BOKEH_BLUR (filter)->stream);
  return gst_bokeh_format_parse (in_info, in_caps);
}

/* At any frame the radius may become 0, and upstream's own buffers then go to whoever holds ours.
 */
static gboolean
gst_bokeh_blur_propose_allocation (GstBaseTransform *trans, GstQuery *decided, GstQuery *query)
{
  g_autoptr (GstBufferPool) pool = NULL;
  guint held = 0, size, least, most;

  if (!GST_BASE_TRANSFORM_CLASS (parent_class)->propose_allocation (trans, decided, query))
    return FALSE;
  if (decided && gst_query_get_n_allocation_pools (decided) > 0)
    gst_query_parse_nth_allocation_pool (decided, 0, NULL, NULL, &held, NULL);
  if (gst_query_get_n_allocation_pools (query) > 0) {
    gst_query_parse_nth_allocation_pool (query, 0, &pool, &size, &least, &most);
    gst_query_set_nth_allocation_pool (query, 0, pool, size, MAX (least, held + 1), most);
  }
  return TRUE;
}

static gboolean
gst_bokeh_blur_decide_allocation (GstBaseTransform *trans, GstQuery *query)
{
  GST_BOKEH_BLUR (trans)->downstream_reads_video_meta =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  gst_bokeh_allocator_offer (query);
  return GST_BASE_TRANSFORM_CLASS (parent_class)->decide_allocation (trans, query);
}

/* Nothing moves in the picture, so every meta stays true, unless it belongs to the memory. */
static gboolean
gst_bokeh_blur_transform_meta (
    GstBaseTransform *trans, GstBuffer *out, GstMeta *meta, GstBuffer *in)
{
  return !gst_meta_api_type_has_tag (
      meta->info->api, g_quark_from_static_string (GST_META_TAG_MEMORY_REFERENCE_STR));
}

static void
take_properties (GstBokehBlur *self)
{
  GST_OBJECT_LOCK (self);
  if (self->properties_changed)
    gst_bokeh_stream_set_properties (&self->stream, &self->properties);
  self->properties_changed = FALSE;
  GST_OBJECT_UNLOCK (self);
}

static void
gst_bokeh_blur_before_transform (GstBaseTransform *trans, GstBuffer *buffer)
{
  GstBokehBlur *self = GST_BOKEH_BLUR (trans);

  if (trans->segment.format == GST_FORMAT_TIME) {
    GstClockTime time =
        gst_segment_to_stream_time (&trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer));

    if (GST_CLOCK_TIME_IS_VALID (time))
      gst_object_sync_values (GST_OBJECT (self), time);
  }

  take_properties (self);
}

/* A map's buffer may be from a small pool, so it is not held while the frame is downstream. */
static void
give_map_back (GstBokehBlur *self)
{
  gst_clear_buffer (&self->stream.map.buffer);
  gst_bokeh_depth_give_back (self->depth);
}

static GstFlowReturn
take_map (GstBokehBlur *self, GstBuffer **frame)
{
  const GstVideoInfo *info = &GST_VIDEO_FILTER (self)->in_info;
  g_autoptr (GError) error = NULL;
  GstBokehMap map;

  if (!gst_bokeh_buffer_admit (frame, info, &error))
    return post_error (self, error);

  GstFlowReturn flow =
      gst_bokeh_depth_pair (self->depth, *frame, info, self->stream.properties.depth_timeout, &map);
  if (flow == GST_FLOW_OK) {
    if (map.buffer)
      map.people = gst_bokeh_meta_get (*frame).pad_people;
    else if (!gst_bokeh_depth_is_linked (self->depth))
      gst_bokeh_map_from_meta (&map, *frame, self->stream.orientation);
    gst_bokeh_stream_set_map (&self->stream, &map, gst_bokeh_depth_is_linked (self->depth));
    gst_bokeh_stream_check (&self->stream, info, gst_bokeh_depth_is_linked (self->depth));
  }
  return flow;
}

/* Every frame takes its map, even one that is dropped or passed through, so that maps never pile
 * up. */
static GstFlowReturn
gst_bokeh_blur_submit_input_buffer (GstBaseTransform *trans, gboolean is_discont, GstBuffer *buffer)
{
  GstBokehBlur *self = GST_BOKEH_BLUR (trans);
  GstFlowReturn flow = GST_VIDEO_FILTER (trans)->negotiated ? GST_FLOW_OK : GST_FLOW_NOT_NEGOTIATED;

  if (flow == GST_FLOW_OK && !gst_bokeh_buffer_is_gap (buffer)) {
    flow = take_map (self, &buffer);
  } else if (GST_BUFFER_PTS_IS_VALID (buffer)) {
    g_autoptr (GstEvent) gap =
        gst_event_new_gap (GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer));

    gst_bokeh_depth_see_video_event (self->depth, gap);
  }
  if (flow != GST_FLOW_OK) {
    gst_buffer_unref (buffer);
    return flow;
  }
  flow = GST_BASE_TRANSFORM_CLASS (parent_class)->submit_input_buffer (trans, is_discont, buffer);
  if (flow != GST_FLOW_OK)
    give_map_back (self);
  return flow;
}

static GstFlowReturn
gst_bokeh_blur_generate_output (GstBaseTransform *trans, GstBuffer **out)
{
  GstFlowReturn flow = GST_BASE_TRANSFORM_CLASS (parent_class)->generate_output (trans, out);

  give_map_back (GST_BOKEH_BLUR (trans));
  return flow;
}

/* Passthrough is decided for each buffer, and not by the base class's mode: a radius keyframed
 * through 0 then renegotiates nothing, and strides that only we understand go no further. */
static GstFlowReturn
gst_bokeh_blur_prepare_output_buffer (GstBaseTransform *trans, GstBuffer *in, GstBuffer **out)
{
  GstBokehBlur *self = GST_BOKEH_BLUR (trans);
  const GstVideoInfo *info = &GST_VIDEO_FILTER (trans)->in_info;

  if (gst_bokeh_buffer_is_gap (in)
      || (bokeh_settings_change_nothing (&self->stream.properties.settings)
          && (self->downstream_reads_video_meta
              || gst_bokeh_buffer_has_default_layout (in, info)))) {
    *out = in;
    return GST_FLOW_OK;
  }

  GstFlowReturn flow =
      GST_BASE_TRANSFORM_CLASS (parent_class)->prepare_output_buffer (trans, in, out);
  if (flow == GST_FLOW_ERROR) {
    GST_ELEMENT_ERROR (self, RESOURCE, NO_SPACE_LEFT,
        ("Not enough memory for a %dx%d output frame", info->width, info->height), (NULL));
  }
  return flow;
}

static void
finish_frame (GstBokehBlur *self)
{
  GST_OBJECT_LOCK (self);
  self->has_autofocused = self->stream.has_autofocused;
  self->properties.current_focus = self->stream.focus;

  double focus = get_current_focus (self);
  GST_OBJECT_UNLOCK (self);

  self->stream.is_running = TRUE;
  if (focus != self->notified_focus) {
    self->notified_focus = focus;
    g_object_notify (G_OBJECT (self), "current-focus");
  }
}

static GstFlowReturn
gst_bokeh_blur_transform (GstBaseTransform *trans, GstBuffer *in, GstBuffer *out)
{
  GstBokehBlur *self = GST_BOKEH_BLUR (trans);

  if (in == out) {
    finish_frame (self);
    return GST_FLOW_OK;
  }

  /* GstVideoFilter only warns if a buffer does not map, and would push the unwritten frame. */
  self->frame_was_mapped = FALSE;
  GstFlowReturn flow = GST_BASE_TRANSFORM_CLASS (parent_class)->transform (trans, in, out);
  if (flow == GST_FLOW_OK && !self->frame_was_mapped) {
    GST_ELEMENT_ERROR (self, RESOURCE, READ, ("Could not map a video frame"), (NULL));
    return GST_FLOW_ERROR;
  }
  if (flow == GST_FLOW_OK)
    finish_frame (self);
  return flow;
}

static GstFlowReturn
gst_bokeh_blur_transform_frame (GstVideoFilter *filter, GstVideoFrame *in, GstVideoFrame *out)
{
  GstBokehBlur *self = GST_BOKEH_BLUR (filter);
  g_autoptr (GError) error = NULL;

  /* Mapping takes the size from the video meta, which may include padding. */
  in->info.width = out->info.width = filter->in_info.width;
  in->info.height = out->info.height = filter->in_info.height;

  self->frame_was_mapped = TRUE;
  if (bokeh_settings_change_nothing (&self->stream.properties.settings))
    gst_bokeh_frame_copy (out, in);
  else if (!gst_bokeh_stream_process (&self->stream, in, out, &error))
    return post_error (self, error);

  return GST_FLOW_OK;
}

static void
gst_bokeh_blur_class_init (GstBokehBlurClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstVideoFilterClass *filter_class = GST_VIDEO_FILTER_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_bokeh_caps_of_frames ();
  g_autoptr (GstCaps) map_caps = gst_bokeh_caps_of_maps ();

  GST_DEBUG_CATEGORY_INIT (gst_bokeh_blur_debug, "bokehblur", 0, "Lens blur");
  GST_DEBUG_CATEGORY_INIT (gst_bokeh_depth_debug, "bokehdepth", 0, "Pairing of frames and maps");

  object_class->set_property = gst_bokeh_blur_set_property;
  object_class->get_property = gst_bokeh_blur_get_property;
  object_class->finalize = gst_bokeh_blur_finalize;
  gst_bokeh_properties_install (object_class);

  gst_element_class_set_static_metadata (element_class, "Lens blur", "Filter/Effect/Video",
      "Blurs video as a camera lens does: lights become discs or polygons, "
      "and a depth map, mask or tilt-shift decides what stays sharp",
      "The bokehblur developers");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));

  /* After `sink`, so that a link without a pad name takes that one. */
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("depth", GST_PAD_SINK, GST_PAD_REQUEST, map_caps));
  element_class->request_new_pad = GST_DEBUG_FUNCPTR (gst_bokeh_blur_request_new_pad);
  element_class->release_pad = GST_DEBUG_FUNCPTR (gst_bokeh_blur_release_pad);
  element_class->change_state = GST_DEBUG_FUNCPTR (gst_bokeh_blur_change_state);

  trans_class->sink_event = GST_DEBUG_FUNCPTR (gst_bokeh_blur_sink_event);
  trans_class->src_event = GST_DEBUG_FUNCPTR (gst_bokeh_blur_src_event);
  trans_class->query = GST_DEBUG_FUNCPTR (gst_bokeh_blur_query);
  trans_class->submit_input_buffer = GST_DEBUG_FUNCPTR (gst_bokeh_blur_submit_input_buffer);
  trans_class->generate_output = GST_DEBUG_FUNCPTR (gst_bokeh_blur_generate_output);
  trans_class->propose_allocation = GST_DEBUG_FUNCPTR (gst_bokeh_blur_propose_allocation);
  trans_class->stop = GST_DEBUG_FUNCPTR (gst_bokeh_blur_stop);
  trans_class->decide_allocation = GST_DEBUG_FUNCPTR (gst_bokeh_blur_decide_allocation);
  trans_class->transform_meta = GST_DEBUG_FUNCPTR (gst_bokeh_blur_transform_meta);
  trans_class->before_transform = GST_DEBUG_FUNCPTR (gst_bokeh_blur_before_transform);
  trans_class->prepare_output_buffer = GST_DEBUG_FUNCPTR (gst_bokeh_blur_prepare_output_buffer);
  trans_class->transform = GST_DEBUG_FUNCPTR (gst_bokeh_blur_transform);
  trans_class->transform_ip = NULL;
  filter_class->set_info = GST_DEBUG_FUNCPTR (gst_bokeh_blur_set_info);
  filter_class->transform_frame = GST_DEBUG_FUNCPTR (gst_bokeh_blur_transform_frame);
}

static void
gst_bokeh_blur_init (GstBokehBlur *self)
{
  self->stream.element = GST_ELEMENT (self);
  self->depth = gst_bokeh_depth_new (GST_ELEMENT (self), GST_BASE_TRANSFORM_SINK_PAD (self));
  gst_bokeh_properties_init (&self->properties, g_type_class_peek (GST_TYPE_BOKEH_BLUR));
  self->properties_changed = TRUE;
  self->notified_focus = self->properties.current_focus;

  /* So that the gap flag is kept, like every other. */
  gst_base_transform_set_gap_aware (GST_BASE_TRANSFORM (self), TRUE);
}

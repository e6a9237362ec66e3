/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-bokehmap
 * @title: bokehmap
 *
 * Makes a mask of the people in the picture, or a depth map, with a neural network. Frames pass
 * unchanged, each with a meta that holds its map for `bokehblur`.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 v4l2src ! videoconvert ! bokehmap ! bokehblur ! videoconvert ! autovideosink
 * ]| Keeps the person sharp, and blurs the room.
 */

#include "bokehmap/gstbokehmap.h"

#include "bokehmap/compensation.h"
#include "bokehmap/properties.h"
#include "bokehmap/worker.h"
#include "common/gstbokehcaps.h"
#include "common/gstbokehorientation.h"

GST_DEBUG_CATEGORY (gst_bokeh_map_debug);
#define GST_CAT_DEFAULT gst_bokeh_map_debug

/* What has happened since the stream started. */
typedef struct {
  gboolean has_passed_frame, has_made_mask, has_found_people;
  gboolean has_warned, has_assumed;
  gboolean has_promised, promised_maps;
} History;

struct _GstBokehMapper {
  GstVideoFilter parent;
  GstBokehMapProperties properties; /* under the object lock */
  GstBokehCancellable *cancellable;

  /* The streaming thread's */
  GstBokehFraming framing;
  GstBokehWorker worker;
  GstBokehCompensation compensation;
  History history;
  gboolean knows_if_live, is_live;
  gboolean is_awaited;       /* a request has been started, and not collected */
  gboolean is_first_request; /* it was started before any frame had passed */
  gboolean follows_request;  /* no cut or flush has come since it was started */
  GstClockTime request_time;
  guint n_since_request;
  gboolean is_mask;
};

#define parent_class gst_bokeh_mapper_parent_class
G_DEFINE_TYPE (GstBokehMapper, gst_bokeh_mapper, GST_TYPE_VIDEO_FILTER)

static void
gst_bokeh_mapper_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_bokeh_map_properties_set (&GST_BOKEH_MAPPER (object)->properties, id, value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_bokeh_mapper_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GST_OBJECT_LOCK (object);
  gst_bokeh_map_properties_get (&GST_BOKEH_MAPPER (object)->properties, id, value);
  GST_OBJECT_UNLOCK (object);
}

static void
gst_bokeh_mapper_finalize (GObject *object)
{
  gst_bokeh_worker_clear (&GST_BOKEH_MAPPER (object)->worker);
  gst_bokeh_cancellable_free (GST_BOKEH_MAPPER (object)->cancellable);
  g_free (GST_BOKEH_MAPPER (object)->properties.settings.location);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
post (GstBokehMapper *self, GstMessageType type, const GError *error)
{
  gst_element_message_full (GST_ELEMENT (self), type, error->domain, error->code,
      g_strdup (error->message), NULL, __FILE__, GST_FUNCTION, __LINE__);
}

/* The next frame follows on from no other. */
static void
forget (GstBokehMapper *self)
{
  gst_bokeh_compensation_clear (&self->compensation);
  self->knows_if_live = self->follows_request = FALSE;
}

/* FALSE if it has not changed. */
static gboolean
take_settings (GstBokehMapper *self, GstBokehModelSettings *settings)
{
  GST_OBJECT_LOCK (self);
  gboolean is_new = self->properties.has_new_settings && self->properties.enabled;
  if (is_new) {
    g_free (settings->location);
    *settings = self->properties.settings;
    settings->location = g_strdup (settings->location);
    self->properties.has_new_settings = FALSE;
  }
  GST_OBJECT_UNLOCK (self);
  return is_new;
}

static void
ask_for_reload (GstBokehMapper *self)
{
  GST_OBJECT_LOCK (self);
  self->properties.has_new_settings = TRUE;
  GST_OBJECT_UNLOCK (self);
}

/* Loading takes many frames' time, which a live stream would spend without a map. */
static gboolean
gst_bokeh_mapper_start (GstBaseTransform *trans)
{
  GstBokehMapper *self = GST_BOKEH_MAPPER (trans);
  GstBokehModelSettings settings = { 0 };
  g_autoptr (GError) error = NULL;

  if (take_settings (self, &settings)
      && !gst_bokeh_inference_choose (&self->worker.inference, &settings, &error)) {
    post (self, GST_MESSAGE_ERROR, error);
    ask_for_reload (self);
  }
  g_free (settings.location);
  return !error;
}

/* The model stays, for the next stream. */
static gboolean
gst_bokeh_mapper_stop (GstBaseTransform *trans)
{
  GstBokehMapper *self = GST_BOKEH_MAPPER (trans);

  gst_bokeh_worker_stop (&self->worker);
  forget (self);
  if (!self->worker.inference.model.network && !self->worker.inference.next.network)
    ask_for_reload (self);
  self->framing.orientation = GST_BOKEH_UNTAGGED;
  self->history = (History){ 0 };
  self->is_awaited = FALSE;
  return TRUE;
}

static GstStateChangeReturn
gst_bokeh_mapper_change_state (GstElement *element, GstStateChange transition)
{
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED
      || transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    gst_bokeh_cancellable_set (
        GST_BOKEH_MAPPER (element)->cancellable, transition == GST_STATE_CHANGE_PAUSED_TO_READY);
  if (transition == GST_STATE_CHANGE_READY_TO_NULL) {
    gst_bokeh_inference_clear (&GST_BOKEH_MAPPER (element)->worker.inference);
    ask_for_reload (GST_BOKEH_MAPPER (element));
  }
  return GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
}

static gboolean
gst_bokeh_mapper_set_info (GstVideoFilter *filter, GstCaps *in_caps, GstVideoInfo *in_info,
    GstCaps *out_caps, GstVideoInfo *out_info)
{
  forget (GST_BOKEH_MAPPER (filter));
  GST_BOKEH_MAPPER (filter)->framing.info = *in_info;
  return TRUE;
}

static gboolean
gst_bokeh_mapper_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstBokehMapper *self = GST_BOKEH_MAPPER (trans);
  GstVideoOrientationMethod before = self->framing.orientation;

  gst_bokeh_orientation_follow (&self->framing.orientation, event);
  if (before != self->framing.orientation || GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT)
    forget (self);
  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START)
    self->history.has_promised = FALSE;
  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS && self->history.has_made_mask
      && !self->history.has_found_people)
    gst_element_message_full_with_details (GST_ELEMENT (self), GST_MESSAGE_INFO, GST_STREAM_ERROR,
        GST_STREAM_ERROR_FAILED, g_strdup ("Nobody was found in the picture"), NULL, __FILE__,
        GST_FUNCTION, __LINE__, gst_structure_new_empty (GST_BOKEH_NOBODY));
  return GST_BASE_TRANSFORM_CLASS (parent_class)->sink_event (trans, event);
}

/* Upstream's buffers go on as they are, so downstream has the say. A crop would misplace the map.
 */
static gboolean
gst_bokeh_mapper_propose_allocation (GstBaseTransform *trans, GstQuery *decided, GstQuery *query)
{
  guint index;

  if (!gst_pad_peer_query (GST_BASE_TRANSFORM_SRC_PAD (trans), query))
    return FALSE;
  if (gst_query_find_allocation_meta (query, GST_VIDEO_CROP_META_API_TYPE, &index))
    gst_query_remove_nth_allocation_meta (query, index);
  return TRUE;
}

static gboolean
is_upstream_live (GstBokehMapper *self)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean is_live = FALSE;

  if (gst_pad_peer_query (GST_BASE_TRANSFORM_SINK_PAD (self), query))
    gst_query_parse_latency (query, &is_live, NULL, NULL);
  GST_DEBUG_OBJECT (self, "the network runs %s the stream", is_live ? "beside" : "in");
  return is_live;
}

static void
judge_map (GstBokehMapper *self, const GstBokehInference *inference)
{
  const GstBokehRaster *map = &inference->temporal.map;
  History *history = &self->history;

  if (inference->temporal.n_faults > 0 && !history->has_warned)
    GST_ELEMENT_WARNING (self, STREAM, FAILED,
        ("The model gives values that are NaN or infinite, which count as 0. Check model-input"),
        (NULL));
  history->has_warned |= inference->temporal.n_faults > 0;
  if (gst_bokeh_inference_assumes_scale (inference) && !history->has_assumed)
    GST_ELEMENT_INFO (self, RESOURCE, SETTINGS,
        ("The model has no preprocessor_config.json, so it is fed from 0 to 1. If its map looks "
         "wrong, set model-input"),
        (NULL));
  history->has_assumed |= gst_bokeh_inference_assumes_scale (inference);
  history->has_made_mask |= self->is_mask;
  for (gsize i = 0;
       self->is_mask && !history->has_found_people && i < gst_bokeh_size_get_area (map->size); i++)
    history->has_found_people = map->values[i] > 0.5F;
}

/* A model that fails is an error at the start. Later it must not stop the stream. */
static gboolean
collect_request (GstBokehMapper *self, GError **error)
{
  GstBokehWorker *worker = &self->worker;

  if (!self->is_awaited || gst_bokeh_worker_is_busy (worker))
    return TRUE;
  self->is_awaited = FALSE;
  if (worker->request.error
      && (self->is_first_request || gst_bokeh_cancellable_is_set (self->cancellable)
          || (!worker->request.has_new_settings && !worker->request.has_map))) {
    g_propagate_error (error, g_steal_pointer (&worker->request.error));
    return FALSE;
  }
  if (worker->request.error)
    post (self, GST_MESSAGE_WARNING, worker->request.error);
  if (!worker->request.has_map || !self->follows_request)
    return TRUE;
  self->is_mask = worker->inference.model.settings.kind == GST_BOKEH_KIND_PERSON;
  judge_map (self, &worker->inference);
  return gst_bokeh_compensation_load (&self->compensation, &worker->inference.temporal.map, error);
}

static gboolean
start_request (GstBokehMapper *self, GstBuffer *frame, double smoothing, GError **error)
{
  GstBokehRequest *request = &self->worker.request;
  GstClockTime time = GST_BUFFER_PTS (frame);
  gboolean is_timed =
      GST_CLOCK_TIME_IS_VALID (time) && GST_CLOCK_TIME_IS_VALID (self->request_time);

  request->has_new_settings = take_settings (self, &request->settings);
  /* A live source may have only a few buffers, and cannot lend one for long. */
  request->source = (GstBokehInputFrame){ self->framing,
    self->is_live ? gst_buffer_copy_deep (frame) : gst_buffer_ref (frame), request->source.rgb,
    self->follows_request, self->is_live, smoothing,
    is_timed ? (double) ABS (GST_CLOCK_DIFF (self->request_time, time)) / GST_SECOND : 1 / 30.0,
    self->compensation.to_mark, self->cancellable };
  if (!request->source.frame) {
    g_set_error_literal (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, "Could not copy a video frame");
    return FALSE;
  }
  self->request_time = time;
  self->n_since_request = 0;
  self->follows_request = TRUE;
  self->is_first_request = !self->history.has_passed_frame;
  self->is_awaited = gst_bokeh_compensation_mark (&self->compensation, error)
      && gst_bokeh_raster_copy (&request->source.rgb, self->compensation.rgb, 3, error)
      && gst_bokeh_worker_start (&self->worker, error);
  return self->is_awaited && (self->is_live || collect_request (self, error));
}

/* Frames from one run of the network to the next. A mask of people is carried well by the picture's
 * motion while there is little of it, so their network then rests, unless `smoothing` is off. */
static guint
choose_interval (const GstBokehMapper *self, const GstBokehMapProperties *properties)
{
  const double still = 0.002, calm = 0.04; /* Shares of the picture that have changed. */
  const guint still_interval = 6, calm_interval = 3;

  if (properties->settings.kind != GST_BOKEH_KIND_PERSON || properties->settings.location
      || properties->smoothing == 0)
    return properties->interval;

  double change = gst_bokeh_compensation_measure_change (&self->compensation);
  return MAX (properties->interval,
      change < still      ? still_interval
          : change < calm ? calm_interval
                          : 1);
}

static gboolean
add_map (
    GstBokehMapper *self, GstBuffer *frame, const GstBokehMapProperties *properties, GError **error)
{
  gboolean follows_on;

  if (!self->knows_if_live)
    self->is_live = is_upstream_live (self);
  self->knows_if_live = TRUE;
  if (!gst_bokeh_compensation_watch (
          &self->compensation, &self->framing, frame, &follows_on, error))
    return FALSE;
  if (!follows_on)
    GST_DEBUG_OBJECT (
        self, "a shot starts at %" GST_TIME_FORMAT, GST_TIME_ARGS (GST_BUFFER_PTS (frame)));
  self->follows_request &= follows_on;

  gboolean is_due =
      ++self->n_since_request >= choose_interval (self, properties) || properties->has_new_settings;
  if (!collect_request (self, error)
      || (!self->is_awaited && (is_due || !self->follows_request)
          && !start_request (self, frame, properties->smoothing, error)))
    return FALSE;

  if (!self->compensation.map.values) {
    gst_bokeh_meta_set_pending (frame);
    return TRUE;
  }

  GstBokehMetaMap map = gst_bokeh_compensation_deliver (&self->compensation, &self->framing, error);
  if (!map.buffer)
    return FALSE;
  gst_bokeh_meta_set (frame, &map, self->is_mask);
  gst_buffer_unref (map.buffer);
  return TRUE;
}

/* Not the base class's way with frames, which would map them for writing, and so copy them. */
static GstFlowReturn
gst_bokeh_mapper_transform_ip (GstBaseTransform *trans, GstBuffer *frame)
{
  GstBokehMapper *self = GST_BOKEH_MAPPER (trans);
  GstClockTime time = trans->segment.format == GST_FORMAT_TIME
      ? gst_segment_to_stream_time (&trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (frame))
      : GST_CLOCK_TIME_NONE;
  g_autoptr (GError) error = NULL;

  if (!GST_VIDEO_FILTER (trans)->negotiated)
    return GST_FLOW_NOT_NEGOTIATED;
  if (gst_buffer_get_size (frame) == 0 && GST_BUFFER_FLAG_IS_SET (frame, GST_BUFFER_FLAG_GAP))
    return GST_FLOW_OK;
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (self), time);

  /* Its location must not be read. */
  GST_OBJECT_LOCK (self);
  const GstBokehMapProperties properties = self->properties;
  GST_OBJECT_UNLOCK (self);

  if (!self->history.has_promised || self->history.promised_maps != properties.enabled) {
    gst_pad_push_event (trans->srcpad, gst_bokeh_meta_new_promise (properties.enabled));
    self->history.has_promised = TRUE;
    self->history.promised_maps = properties.enabled;
  }
  if (!properties.enabled) {
    forget (self);
  } else if (!add_map (self, frame, &properties, &error)) {
    if (gst_bokeh_cancellable_is_set (self->cancellable))
      return GST_FLOW_FLUSHING;
    post (self, GST_MESSAGE_ERROR, error);
    return GST_FLOW_ERROR;
  }
  self->history.has_passed_frame = TRUE;
  return GST_FLOW_OK;
}

static void
gst_bokeh_mapper_class_init (GstBokehMapperClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_bokeh_caps_of_frames ();

  GST_DEBUG_CATEGORY_INIT (gst_bokeh_map_debug, "bokehmap", 0, "Maps from a neural network");
  gst_bokeh_meta_register ();

  object_class->set_property = gst_bokeh_mapper_set_property;
  object_class->get_property = gst_bokeh_mapper_get_property;
  object_class->finalize = gst_bokeh_mapper_finalize;
  gst_bokeh_map_properties_install (object_class);
  element_class->change_state = GST_DEBUG_FUNCPTR (gst_bokeh_mapper_change_state);

  gst_element_class_set_static_metadata (element_class, "Map for lens blur", "Filter/Effect/Video",
      "Finds the people or the depth in the picture with a neural network, for bokehblur",
      "The bokehblur developers");
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (
      element_class, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));

  trans_class->start = GST_DEBUG_FUNCPTR (gst_bokeh_mapper_start);
  trans_class->stop = GST_DEBUG_FUNCPTR (gst_bokeh_mapper_stop);
  trans_class->sink_event = GST_DEBUG_FUNCPTR (gst_bokeh_mapper_sink_event);
  trans_class->propose_allocation = GST_DEBUG_FUNCPTR (gst_bokeh_mapper_propose_allocation);
  trans_class->transform = NULL;
  trans_class->transform_ip = GST_DEBUG_FUNCPTR (gst_bokeh_mapper_transform_ip);
  GST_VIDEO_FILTER_CLASS (klass)->set_info = GST_DEBUG_FUNCPTR (gst_bokeh_mapper_set_info);
}

static void
gst_bokeh_mapper_init (GstBokehMapper *self)
{
  self->properties = GST_BOKEH_MAP_DEFAULTS;
  self->framing.orientation = GST_BOKEH_UNTAGGED;
  self->cancellable = gst_bokeh_cancellable_new ();
  gst_bokeh_worker_init (&self->worker);
  gst_base_transform_set_in_place (GST_BASE_TRANSFORM (self), TRUE);
  gst_base_transform_set_gap_aware (GST_BASE_TRANSFORM (self), TRUE);
}

gboolean
gst_bokeh_mapper_register (GstPlugin *plugin, const char *folder)
{
  g_autofree char *person_model = g_build_filename (folder, "person.onnx", NULL);

  gst_bokeh_inference_set_person_model (person_model);
  return gst_element_register (plugin, "bokehmap", GST_RANK_NONE, GST_TYPE_BOKEH_MAPPER);
}

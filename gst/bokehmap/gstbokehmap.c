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

/* Where the network runs. It is found out anew after each flush and change of caps. */
typedef enum {
  PACE_UNKNOWN,
  PACE_WAITS, /* In the streaming thread, so every frame gets its own map. */
  PACE_LIVE,  /* On the worker's thread, so no frame waits. */
} Pace;

/* What has become of the newest request to the worker. */
typedef enum {
  REQUEST_NONE,     /* There has been none since the shot began, so one is due. */
  REQUEST_RUNNING,  /* Its map will be used. */
  REQUEST_OUTDATED, /* It still runs, but a cut or a flush has made its map useless. */
  REQUEST_DONE,
} RequestState;

/* What downstream was last told about the frames to come. */
typedef enum {
  PROMISED_NOTHING,
  PROMISED_MAPS,
  PROMISED_NO_MAPS,
} Promise;

/* What the masks have shown so far, for the message at the end of the stream. */
typedef enum {
  PEOPLE_NOT_SOUGHT,
  PEOPLE_NOT_FOUND,
  PEOPLE_FOUND,
} People;

/* Messages that are posted once in a stream. */
typedef enum {
  TOLD_NOT_FINITE = 1 << 0,
  TOLD_ASSUMED_SCALE = 1 << 1,
} Told;

/* The state of one stream. All zeros is its start. */
typedef struct {
  Pace pace;
  RequestState request;
  Promise promise;
  People people;
  Told told;
  GstBokehModelKind kind; /* Of the model that made the newest map. */

  guint64 n_frames;          /* Those that have passed. */
  guint64 request_index;     /* The number of the frame that the newest request is for, */
  GstClockTime request_time; /* and its timestamp. */
} Stream;

struct _GstBokehMapper {
  GstVideoFilter parent;

  GstBokehMapProperties properties; /* These are under the object lock. */
  GstBokehCancellable *cancellable; /* Any thread may set it. */

  /* The rest belongs to the streaming thread. */
  GstBokehFraming framing;
  GstBokehWorker worker;
  GstBokehCompensation compensation;
  Stream stream;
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

static gboolean
is_running (RequestState state)
{
  return state == REQUEST_RUNNING || state == REQUEST_OUTDATED;
}

/* After a cut, no earlier frame's map is of any use. */
static void
begin_shot (Stream *stream)
{
  stream->request = is_running (stream->request) ? REQUEST_OUTDATED : REQUEST_NONE;
}

/* The next frame follows on from no other. */
static void
forget (GstBokehMapper *self)
{
  gst_bokeh_compensation_clear (&self->compensation);
  begin_shot (&self->stream);
  self->stream.pace = PACE_UNKNOWN;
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
  self->stream = (Stream){ 0 };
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
    self->stream.promise = PROMISED_NOTHING;
  if (GST_EVENT_TYPE (event) == GST_EVENT_EOS && self->stream.people == PEOPLE_NOT_FOUND)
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

static Pace
find_pace (GstBokehMapper *self)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean is_live = FALSE;

  if (gst_pad_peer_query (GST_BASE_TRANSFORM_SINK_PAD (self), query))
    gst_query_parse_latency (query, &is_live, NULL, NULL);
  GST_DEBUG_OBJECT (self, "the network runs %s the stream", is_live ? "beside" : "in");
  return is_live ? PACE_LIVE : PACE_WAITS;
}

/* TRUE only the first time that it is asked about a message. */
static gboolean
is_news (Stream *stream, Told message)
{
  gboolean was_told = (stream->told & message) != 0;

  stream->told |= message;
  return !was_told;
}

/* Tells the user what a new map shows to be amiss. */
static void
inspect_map (GstBokehMapper *self, const GstBokehInference *inference)
{
  const GstBokehRaster *map = &inference->temporal.map;
  Stream *stream = &self->stream;

  if (inference->temporal.n_faults > 0 && is_news (stream, TOLD_NOT_FINITE))
    GST_ELEMENT_WARNING (self, STREAM, FAILED,
        ("The model gives values that are NaN or infinite, which count as 0. Check model-input"),
        (NULL));
  if (gst_bokeh_inference_assumes_scale (inference) && is_news (stream, TOLD_ASSUMED_SCALE))
    GST_ELEMENT_INFO (self, RESOURCE, SETTINGS,
        ("The model has no preprocessor_config.json, so it is fed from 0 to 1. If its map looks "
         "wrong, set model-input"),
        (NULL));
  if (stream->kind != GST_BOKEH_KIND_PERSON)
    return;
  for (gsize i = 0; stream->people != PEOPLE_FOUND && i < gst_bokeh_size_get_area (map->size); i++)
    stream->people = map->values[i] > 0.5F ? PEOPLE_FOUND : PEOPLE_NOT_FOUND;
}

/* Takes the worker's map if it is ready. A model that fails is an error at the start. Later it must
 * not stop the stream, and the model before it goes on. */
static gboolean
collect_request (GstBokehMapper *self, GError **error)
{
  GstBokehWorker *worker = &self->worker;
  GstBokehRequest *request = &worker->request;
  Stream *stream = &self->stream;

  if (!is_running (stream->request) || gst_bokeh_worker_is_busy (worker))
    return TRUE;
  stream->request = stream->request == REQUEST_RUNNING ? REQUEST_DONE : REQUEST_NONE;
  if (request->error
      && (stream->request_index == 0 || gst_bokeh_cancellable_is_set (self->cancellable)
          || (!request->has_new_settings && !request->has_map))) {
    g_propagate_error (error, g_steal_pointer (&request->error));
    return FALSE;
  }
  if (request->error)
    post (self, GST_MESSAGE_WARNING, request->error);
  if (!request->has_map || stream->request != REQUEST_DONE)
    return TRUE;

  stream->kind = worker->inference.model.settings.kind;
  inspect_map (self, &worker->inference);
  return gst_bokeh_compensation_load (&self->compensation, &worker->inference.temporal.map, error);
}

static gboolean
start_request (
    GstBokehMapper *self, GstBuffer *frame, const GstBokehMapProperties *properties, GError **error)
{
  GstBokehRequest *request = &self->worker.request;
  Stream *stream = &self->stream;
  GstClockTime time = GST_BUFFER_PTS (frame);
  gboolean is_live = stream->pace == PACE_LIVE,
           is_timed =
               GST_CLOCK_TIME_IS_VALID (time) && GST_CLOCK_TIME_IS_VALID (stream->request_time);

  request->has_new_settings = take_settings (self, &request->settings);
  request->source = (GstBokehInputFrame){
    .framing = self->framing,
    /* A live source may have only a few buffers, and cannot lend one for long. */
    .frame = is_live ? gst_buffer_copy_deep (frame) : gst_buffer_ref (frame),
    .rgb = request->source.rgb,
    .follows_on = stream->request == REQUEST_DONE,
    .is_live = is_live,
    .smoothing = properties->smoothing,
    .people = properties->people,
    .seconds = is_timed ? (double) ABS (GST_CLOCK_DIFF (stream->request_time, time)) / GST_SECOND
                        : 1 / 30.0,
    .flow = self->compensation.to_mark,
    .cancellable = self->cancellable,
  };
  if (!request->source.frame) {
    g_set_error_literal (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, "Could not copy a video frame");
    return FALSE;
  }
  if (!gst_bokeh_compensation_mark (&self->compensation, error)
      || !gst_bokeh_raster_copy (&request->source.rgb, self->compensation.rgb, 3, error)
      || !gst_bokeh_worker_start (&self->worker, error))
    return FALSE;

  stream->request = REQUEST_RUNNING;
  stream->request_index = stream->n_frames;
  stream->request_time = time;
  return is_live || collect_request (self, error);
}

/* Frames from one run of the network to the next. A mask of people is carried well by the picture's
 * motion while there is little of it, so their network then rests, unless `smoothing` is off. A
 * call runs for hours, so a live stream also bounds the rate. */
static guint
choose_interval (const GstBokehMapper *self, const GstBokehMapProperties *properties)
{
  const double still = 0.002, calm = 0.04; /* Shares of the picture that have changed. */
  const guint still_interval = 6, calm_interval = 3;
  const double most_live_rate = 15; /* These are runs a second. */
  const GstVideoInfo *info = &self->framing.info;

  if (properties->settings.kind != GST_BOKEH_KIND_PERSON || properties->settings.location
      || properties->smoothing == 0)
    return properties->interval;

  double change = gst_bokeh_compensation_measure_change (&self->compensation);
  guint interval = change < still ? still_interval : change < calm ? calm_interval : 1;

  if (self->stream.pace == PACE_LIVE) {
    double frames_per_run = info->fps_n / (most_live_rate * info->fps_d);

    interval = MAX (interval, (guint) MIN (frames_per_run + 0.5, still_interval));
  }
  return MAX (properties->interval, interval);
}

static gboolean
add_map (
    GstBokehMapper *self, GstBuffer *frame, const GstBokehMapProperties *properties, GError **error)
{
  Stream *stream = &self->stream;
  gboolean follows_on;

  if (stream->pace == PACE_UNKNOWN)
    stream->pace = find_pace (self);
  if (!gst_bokeh_compensation_watch (
          &self->compensation, &self->framing, frame, &follows_on, error))
    return FALSE;
  if (!follows_on) {
    GST_DEBUG_OBJECT (
        self, "a shot starts at %" GST_TIME_FORMAT, GST_TIME_ARGS (GST_BUFFER_PTS (frame)));
    begin_shot (stream);
  }

  gboolean is_due = stream->n_frames - stream->request_index >= choose_interval (self, properties)
      || properties->has_new_settings;
  if (!collect_request (self, error))
    return FALSE;
  if ((stream->request == REQUEST_NONE || (stream->request == REQUEST_DONE && is_due))
      && !start_request (self, frame, properties, error))
    return FALSE;
  if (!self->compensation.map.values) {
    gst_bokeh_meta_set_pending (frame);
    return TRUE;
  }

  GstBokehMetaMap map = gst_bokeh_compensation_deliver (&self->compensation, &self->framing, error);
  if (!map.buffer)
    return FALSE;
  gst_bokeh_meta_set (frame, &map, stream->kind == GST_BOKEH_KIND_PERSON);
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

  Promise promise = properties.enabled ? PROMISED_MAPS : PROMISED_NO_MAPS;
  if (self->stream.promise != promise)
    gst_pad_push_event (trans->srcpad, gst_bokeh_meta_new_promise (properties.enabled));
  self->stream.promise = promise;
  if (!properties.enabled) {
    forget (self);
  } else if (!add_map (self, frame, &properties, &error)) {
    if (gst_bokeh_cancellable_is_set (self->cancellable))
      return GST_FLOW_FLUSHING;
    post (self, GST_MESSAGE_ERROR, error);
    return GST_FLOW_ERROR;
  }
  self->stream.n_frames++;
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

static gboolean
register_element (GstPlugin *plugin)
{
  const char *file = plugin ? gst_plugin_get_filename (plugin) : NULL;
  g_autofree char *folder = file ? g_path_get_dirname (file) : NULL;

  if (folder)
    gst_bokeh_inference_set_plugin_folder (folder);
  return gst_element_register (plugin, "bokehmap", GST_RANK_NONE, GST_TYPE_BOKEH_MAPPER);
}

GST_ELEMENT_REGISTER_DEFINE_CUSTOM (bokehmap, register_element)

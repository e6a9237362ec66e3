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

#include "bokehmap/meta.h"
#include "bokehmap/steady.h"
#include "bokehmap/thumbnail.h"

GST_DEBUG_CATEGORY_STATIC (gst_bokeh_map_debug);
#define GST_CAT_DEFAULT gst_bokeh_map_debug

#define FORMATS                                                                                    \
  "{ I420, YV12, NV12, NV21, YUY2, UYVY, YVYU, Y42B, NV16, Y444, AYUV, A420, RGBx, BGRx, xRGB, "   \
  "xBGR, "                                                                                         \
  "RGBA, BGRA, ARGB, ABGR, RGB, BGR, GBR, P010_10LE, I420_10LE, I422_10LE, Y444_10LE, I420_12LE, " \
  "I422_12LE, Y444_12LE, AYUV64, ARGB64, RGBA64_LE, RGBA64_BE, GRAY8, GRAY16_LE, GRAY16_BE }"

enum {
  PROP_MODEL_LOCATION = 1,
  PROP_MODEL_KIND,
  PROP_MODEL_INPUT,
  PROP_INTERVAL,
  PROP_SMOOTHING,
  PROP_N_THREADS,
};

typedef struct {
  GstBokehModelKind kind;
  GstBokehModelInput input;
  guint interval, n_threads;
  double smoothing;
} Settings;

struct _GstBokehMapper {
  GstVideoFilter parent;

  /* Under the object lock */
  char *location;
  Settings settings;
  gboolean model_changed;

  /* The streaming thread's */
  GstBokehNetwork *network;
  GstVideoOrientationMethod turn;
  GstBokehThumbnail *thumbnail;
  GstBokehSteady steady;
  GstBuffer *map;
  GstBokehSize map_size;
  GstClockTime map_time;
  guint map_uses;
  gboolean has_warned;
};

static char *person_model;

#define parent_class gst_bokeh_mapper_parent_class
G_DEFINE_TYPE (GstBokehMapper, gst_bokeh_mapper, GST_TYPE_VIDEO_FILTER)

static void
gst_bokeh_mapper_set_property (GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstBokehMapper *self = GST_BOKEH_MAPPER (object);

  GST_OBJECT_LOCK (self);
  self->model_changed |= !(pspec->flags & GST_PARAM_CONTROLLABLE);
  switch (id) {
    case PROP_MODEL_LOCATION:
      g_free (self->location);
      self->location = g_value_dup_string (value);
      break;
    case PROP_MODEL_KIND:
      self->settings.kind = g_value_get_enum (value);
      break;
    case PROP_MODEL_INPUT:
      self->settings.input = g_value_get_enum (value);
      break;
    case PROP_INTERVAL:
      self->settings.interval = g_value_get_uint (value);
      break;
    case PROP_SMOOTHING:
      self->settings.smoothing = g_value_get_double (value);
      break;
    case PROP_N_THREADS:
      self->settings.n_threads = g_value_get_uint (value);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_bokeh_mapper_get_property (GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstBokehMapper *self = GST_BOKEH_MAPPER (object);

  GST_OBJECT_LOCK (self);
  switch (id) {
    case PROP_MODEL_LOCATION:
      g_value_set_string (value, self->location);
      break;
    case PROP_MODEL_KIND:
      g_value_set_enum (value, (int) self->settings.kind);
      break;
    case PROP_MODEL_INPUT:
      g_value_set_enum (value, (int) self->settings.input);
      break;
    case PROP_INTERVAL:
      g_value_set_uint (value, self->settings.interval);
      break;
    case PROP_SMOOTHING:
      g_value_set_double (value, self->settings.smoothing);
      break;
    case PROP_N_THREADS:
      g_value_set_uint (value, self->settings.n_threads);
      break;
    default:
      G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
  GST_OBJECT_UNLOCK (self);
}

static void
gst_bokeh_mapper_finalize (GObject *object)
{
  g_free (GST_BOKEH_MAPPER (object)->location);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
post_error (GstBokehMapper *self, const GError *error)
{
  gst_element_message_full (GST_ELEMENT (self), GST_MESSAGE_ERROR, error->domain, error->code,
      g_strdup (error->message), NULL, __FILE__, GST_FUNCTION, __LINE__);
}

/* The next frame follows on from no other. */
static void
forget (GstBokehMapper *self)
{
  g_clear_pointer (&self->thumbnail, gst_bokeh_thumbnail_free);
  gst_bokeh_steady_clear (&self->steady);
  gst_clear_buffer (&self->map);
}

static gboolean
gst_bokeh_mapper_stop (GstBaseTransform *trans)
{
  GstBokehMapper *self = GST_BOKEH_MAPPER (trans);

  forget (self);
  g_clear_pointer (&self->network, gst_bokeh_network_free);
  self->turn = GST_VIDEO_ORIENTATION_IDENTITY;
  self->has_warned = FALSE;
  return TRUE;
}

/* Gives the settings, and has the network that belongs to them open. */
static gboolean
take_settings (GstBokehMapper *self, Settings *settings, GError **error)
{
  GST_OBJECT_LOCK (self);
  gboolean is_own = self->location && *self->location;
  g_autofree char *path = self->model_changed || !self->network
      ? g_strdup (is_own ? self->location : person_model)
      : NULL;
  *settings = self->settings;
  self->model_changed = FALSE;
  GST_OBJECT_UNLOCK (self);

  if (!path)
    return TRUE;
  forget (self);
  g_clear_pointer (&self->network, gst_bokeh_network_free);
  if (!is_own && settings->kind == GST_BOKEH_KIND_DEPTH) {
    g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
        "model-kind=depth needs a depth model in model-location");
    return FALSE;
  }
  GST_DEBUG_OBJECT (self, "opening %s on %u threads", path, settings->n_threads);
  self->network = gst_bokeh_network_open (
      path, settings->n_threads ? settings->n_threads : g_get_num_processors (), error);
  return self->network != NULL;
}

/* Loading takes many frames' time, which a live source would not wait for. */
static gboolean
gst_bokeh_mapper_start (GstBaseTransform *trans)
{
  g_autoptr (GError) error = NULL;
  Settings settings;

  if (!take_settings (GST_BOKEH_MAPPER (trans), &settings, &error))
    post_error (GST_BOKEH_MAPPER (trans), error);
  return !error;
}

static gboolean
gst_bokeh_mapper_set_info (GstVideoFilter *filter, GstCaps *in_caps, GstVideoInfo *in_info,
    GstCaps *out_caps, GstVideoInfo *out_info)
{
  forget (GST_BOKEH_MAPPER (filter));
  return TRUE;
}

static gboolean
gst_bokeh_mapper_sink_event (GstBaseTransform *trans, GstEvent *event)
{
  GstBokehMapper *self = GST_BOKEH_MAPPER (trans);
  GstVideoOrientationMethod turn = self->turn;
  GstTagList *tags;

  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START)
    turn = GST_VIDEO_ORIENTATION_IDENTITY;
  if (GST_EVENT_TYPE (event) == GST_EVENT_TAG) {
    gst_event_parse_tag (event, &tags);
    gst_video_orientation_from_tag (tags, &turn);
  }
  if (turn != self->turn || GST_EVENT_TYPE (event) == GST_EVENT_SEGMENT) {
    forget (self);
    self->turn = turn;
  }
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
make_map (GstBokehMapper *self, GstBuffer *frame, const Settings *settings, GError **error)
{
  GstClockTime time = GST_BUFFER_PTS (frame);
  gboolean is_timed = GST_CLOCK_TIME_IS_VALID (time) && GST_CLOCK_TIME_IS_VALID (self->map_time);
  GstBokehInference inference = { .kind = settings->kind,
    .smoothing = settings->smoothing,
    .seconds =
        is_timed ? (double) ABS (GST_CLOCK_DIFF (self->map_time, time)) / GST_SECOND : 1 / 30.0 };

  gst_clear_buffer (&self->map);
  if (!self->thumbnail)
    self->thumbnail = gst_bokeh_thumbnail_new (
        &GST_VIDEO_FILTER (self)->in_info, self->turn, self->network, error);
  if (self->thumbnail)
    inference.rgb = gst_bokeh_thumbnail_take (self->thumbnail, frame, error);
  if (!inference.rgb
      || !gst_bokeh_network_run (
          self->network, inference.rgb, settings->input, &inference.output, error)
      || !gst_bokeh_steady_take (&self->steady, &inference, error))
    return FALSE;

  GST_LOG_OBJECT (self, "a %dx%d picture gave a %dx%d map, from %g to %g",
      inference.rgb->size.width, inference.rgb->size.height, inference.output.size.width,
      inference.output.size.height, self->steady.black, self->steady.white);
  if (self->steady.n_faults > 0 && !self->has_warned)
    GST_ELEMENT_WARNING (self, STREAM, FAILED,
        ("The model gives values that are NaN or infinite, which count as 0. Check model-input"),
        (NULL));
  self->has_warned |= self->steady.n_faults > 0;
  self->map =
      gst_bokeh_thumbnail_pack_map (self->thumbnail, &self->steady.map, &self->map_size, error);
  self->map_time = time;
  self->map_uses = 0;
  return self->map != NULL;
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
  Settings settings;

  if (!GST_VIDEO_FILTER (trans)->negotiated)
    return GST_FLOW_NOT_NEGOTIATED;
  if (gst_buffer_get_size (frame) == 0 && GST_BUFFER_FLAG_IS_SET (frame, GST_BUFFER_FLAG_GAP))
    return GST_FLOW_OK;
  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (self), time);
  if (!take_settings (self, &settings, &error)
      || ((!self->map || self->map_uses >= settings.interval)
          && !make_map (self, frame, &settings, &error))) {
    post_error (self, error);
    return GST_FLOW_ERROR;
  }
  self->map_uses++;
  gst_bokeh_meta_set (frame, self->map, self->map_size, settings.kind == GST_BOKEH_KIND_PERSON);
  return GST_FLOW_OK;
}

static void
install_properties (GObjectClass *klass)
{
  static const GEnumValue kinds[] = {
    { GST_BOKEH_KIND_PERSON, "A mask, from 0 to 1", "person" },
    { GST_BOKEH_KIND_DEPTH, "Relative disparity, in any range", "depth" },
    { 0 },
  };
  static const GEnumValue inputs[] = {
    { GST_BOKEH_INPUT_UNIT, "From 0 to 1", "unit" },
    { GST_BOKEH_INPUT_BYTES, "From 0 to 255", "bytes" },
    { GST_BOKEH_INPUT_IMAGENET, "By ImageNet's mean and deviation", "imagenet" },
    { GST_BOKEH_INPUT_SIGNED, "From -1 to 1", "signed" },
    { 0 },
  };
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  GType kind = g_enum_register_static ("GstBokehModelKind", kinds),
        input = g_enum_register_static ("GstBokehModelInput", inputs);

  g_object_class_install_property (klass, PROP_MODEL_LOCATION,
      g_param_spec_string ("model-location", "Model",
          "An ONNX file; if unset, the installed person model", NULL, flags));
  g_object_class_install_property (klass, PROP_MODEL_KIND,
      g_param_spec_enum (
          "model-kind", "Model kind", "What the model gives", kind, GST_BOKEH_KIND_PERSON, flags));
  g_object_class_install_property (klass, PROP_MODEL_INPUT,
      g_param_spec_enum ("model-input", "Model input", "The scale of the model's input", input,
          GST_BOKEH_INPUT_UNIT, flags));
  g_object_class_install_property (klass, PROP_INTERVAL,
      g_param_spec_uint ("interval", "Interval",
          "Runs the network on every nth frame, and reuses the map between", 1, 60, 1,
          flags | GST_PARAM_CONTROLLABLE));
  g_object_class_install_property (klass, PROP_SMOOTHING,
      g_param_spec_double ("smoothing", "Smoothing",
          "The share of the previous map that is kept where nothing moves", 0, 0.99, 0.7,
          flags | GST_PARAM_CONTROLLABLE));
  g_object_class_install_property (klass, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "Threads for the network (0 = one for each processor)", 0, 256, 1, flags));
  gst_type_mark_as_plugin_api (kind, 0);
  gst_type_mark_as_plugin_api (input, 0);
}

static void
gst_bokeh_mapper_class_init (GstBokehMapperClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_caps_from_string (GST_VIDEO_CAPS_MAKE (FORMATS));

  GST_DEBUG_CATEGORY_INIT (gst_bokeh_map_debug, "bokehmap", 0, "Maps from a neural network");
  gst_bokeh_meta_register ();

  object_class->set_property = gst_bokeh_mapper_set_property;
  object_class->get_property = gst_bokeh_mapper_get_property;
  object_class->finalize = gst_bokeh_mapper_finalize;
  install_properties (object_class);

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
  gst_base_transform_set_in_place (GST_BASE_TRANSFORM (self), TRUE);
  gst_base_transform_set_gap_aware (GST_BASE_TRANSFORM (self), TRUE);
}

gboolean
gst_bokeh_mapper_register (GstPlugin *plugin, const char *folder)
{
  g_free (person_model);
  person_model = g_build_filename (folder, "person.onnx", NULL);
  return gst_element_register (plugin, "bokehmap", GST_RANK_NONE, GST_TYPE_BOKEH_MAPPER);
}

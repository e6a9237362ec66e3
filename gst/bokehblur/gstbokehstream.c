/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehblur/gstbokehstream.h"

#include "bokehblur/gstbokehwarnings.h"
#include "bokehblur/video/gstbokehframe.h"
#include "common/gstbokehorientation.h"

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_blur_debug);
#define GST_CAT_DEFAULT gst_bokeh_blur_debug

#define N_BLURS (GST_BOKEH_MAX_VIEWS * GST_BOKEH_N_PARTS)

static GstBokehPlanned *
blur_at (GstBokehStream *stream, int index)
{
  return &stream->blurs[index / GST_BOKEH_N_PARTS][index % GST_BOKEH_N_PARTS];
}

static void
replan (GstBokehStream *stream)
{
  for (int i = 0; i < N_BLURS; i++)
    blur_at (stream, i)->is_planned = FALSE;
}

/* A loader that is still at work is set aside, since waiting for it would stop the stream. */
static void
retire_loader (GstBokehStream *stream)
{
  if (stream->loader)
    stream->old_loaders = g_slist_prepend (stream->old_loaders, g_steal_pointer (&stream->loader));
  for (GSList *link = stream->old_loaders, *next; link; link = next) {
    next = link->next;
    if (gst_bokeh_aperture_loader_is_done (link->data)) {
      gst_bokeh_aperture_loader_free (link->data);
      stream->old_loaders = g_slist_delete_link (stream->old_loaders, link);
    }
  }
  stream->awaits_aperture = FALSE;
}

void
gst_bokeh_stream_set_properties (GstBokehStream *stream, const GstBokehProperties *properties)
{
  if (g_strcmp0 (stream->properties.aperture_location, properties->aperture_location) != 0
      || stream->properties.settings.shape != properties->settings.shape)
    retire_loader (stream);
  gst_bokeh_properties_copy (&stream->properties, properties);
  replan (stream);
}

void
gst_bokeh_stream_forget (GstBokehStream *stream)
{
  for (int i = 0; i < N_BLURS; i++) {
    if (blur_at (stream, i)->blur)
      bokeh_blur_forget (blur_at (stream, i)->blur);
  }
}

void
gst_bokeh_stream_set_map (GstBokehStream *stream, const GstBokehMap *map, gboolean has_pad)
{
  gboolean awaits_map = !map->buffer && (has_pad || stream->expects_meta || map->is_pending);

  if (stream->has_map != (map->buffer != NULL) || stream->awaits_map != awaits_map
      || map->kind != stream->map.kind)
    replan (stream);
  if (map->series != stream->map.series)
    gst_bokeh_stream_forget (stream);
  gst_clear_buffer (&stream->map.buffer);
  stream->map = *map;
  stream->has_map = map->buffer != NULL;
  stream->awaits_map = awaits_map;
}

static BokehSettings
get_settings (const GstBokehStream *stream)
{
  BokehSettings settings = stream->properties.settings;

  settings.has_map = stream->has_map;
  /* Nobody knows yet what may be shown, so all of it gets the whole radius. */
  if (stream->awaits_map && settings.depth_source == BOKEH_SOURCE_PAD)
    settings.far_amount = 1;
  if (stream->map.kind != GST_BOKEH_MAP_STREAMED && settings.depth_source == BOKEH_SOURCE_PAD) {
    settings.depth_mode =
        stream->map.kind == GST_BOKEH_MAP_META_MASK ? BOKEH_DEPTH_MASK : BOKEH_DEPTH_DISPARITY;
    settings.depth_encoding = BOKEH_ENCODING_GREY;
  }
  return settings;
}

/* Posts `text` unless it is NULL, or the last that was said on that topic. Takes it over. */
static void
warn_once (GstBokehStream *stream, GstBokehTopic topic, char *text)
{
  gboolean is_news = text && g_strcmp0 (text, stream->warnings[topic]) != 0;

  if (is_news && topic <= GST_BOKEH_TOPIC_SHAPE)
    GST_ELEMENT_WARNING (stream->element, LIBRARY, SETTINGS, ("%s", text), (NULL));
  else if (is_news)
    GST_ELEMENT_WARNING (stream->element, STREAM, FORMAT, ("%s", text), (NULL));
  g_free (stream->warnings[topic]);
  stream->warnings[topic] = text;
}

static gboolean
is_live (const GstBokehStream *stream)
{
  g_autoptr (GstPad) sink = gst_element_get_static_pad (stream->element, "sink");
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  gboolean live = FALSE;

  if (gst_pad_peer_query (sink, query))
    gst_query_parse_latency (query, &live, NULL, NULL);
  return live;
}

/* Gives the settings their aperture picture. The result says why the kernel cannot be made, or is
 * NULL. A live stream that is running does not wait for the picture, and has a disc meanwhile. */
static GError *
load_shape (GstBokehStream *stream, BokehSettings *settings)
{
  GError *error = NULL;

  if (settings->shape != BOKEH_SHAPE_IMAGE) {
    bokeh_settings_check (settings, &error);
    return error;
  }
  if (!stream->loader)
    stream->loader = gst_bokeh_aperture_loader_new (stream->properties.aperture_location);
  if (stream->is_running && !gst_bokeh_aperture_loader_is_done (stream->loader)
      && is_live (stream)) {
    GST_DEBUG_OBJECT (stream->element, "the kernel is a disc until its picture is decoded");
    stream->awaits_aperture = TRUE;
    settings->shape = BOKEH_SHAPE_DISC;
    return NULL;
  }
  settings->aperture_image = gst_bokeh_aperture_loader_get (stream->loader, &error);
  /* The stream fails, and the next try should read the file again. */
  if (error && !stream->is_running)
    retire_loader (stream);
  return error;
}

static gboolean
configure (GstBokehStream *stream, BokehBlur *blur, GError **error)
{
  BokehSettings settings = get_settings (stream);
  g_autoptr (GError) lack = load_shape (stream, &settings);

  if (lack && !stream->is_running) {
    g_propagate_error (error, g_steal_pointer (&lack));
    return FALSE;
  }
  warn_once (stream, GST_BOKEH_TOPIC_SHAPE,
      lack ? g_strconcat (lack->message, ". The kernel is a disc for now", NULL) : NULL);
  if (lack)
    settings.shape = BOKEH_SHAPE_DISC;
  /* A call's encoder would spend its few bits on the grain. */
  if (settings.grain_match && is_live (stream)) {
    GST_DEBUG_OBJECT (stream->element, "the stream is live, so its grain is not matched");
    settings.grain_match = FALSE;
  }
  if (!bokeh_blur_configure (blur, &settings, error))
    return FALSE;
  if (gst_debug_category_get_threshold (GST_CAT_DEFAULT) >= GST_LEVEL_DEBUG) {
    g_autofree char *plan = bokeh_blur_describe (blur);

    GST_DEBUG_OBJECT (stream->element, "%s", plan);
  }
  return TRUE;
}

void
gst_bokeh_stream_check (GstBokehStream *stream, const GstVideoInfo *info, gboolean has_pad)
{
  BokehSettings settings = get_settings (stream);
  gboolean lacks_meta = stream->expects_meta && !stream->has_map && !stream->map.is_pending
      && !has_pad && settings.depth_source == BOKEH_SOURCE_PAD;

  warn_once (stream, GST_BOKEH_TOPIC_METHOD, gst_bokeh_warning_about_method (&settings));
  warn_once (stream, GST_BOKEH_TOPIC_ALPHA, gst_bokeh_warning_about_alpha (&settings, info));
  if (lacks_meta)
    warn_once (stream, GST_BOKEH_TOPIC_META,
        g_strdup ("An element between bokehmap and bokehblur drops the map, so everything is "
                  "blurred. Put bokehmap after any that flips, crops or deinterlaces"));
}

static gboolean
prepare (
    GstBokehStream *stream, GstBokehPlanned *planned, const BokehFormat *format, GError **error)
{
  BokehSimd level;

  if (!planned->blur && bokeh_simd_choose (&level, error)) {
    *planned = (GstBokehPlanned){ bokeh_blur_new (format, level, error), FALSE };
    if (planned->blur)
      bokeh_blur_restore_focus (planned->blur, &stream->focus_state);
  }
  if (planned->blur && !planned->is_planned)
    planned->is_planned = configure (stream, planned->blur, error);
  return planned->blur && planned->is_planned;
}

static BokehMoment
advance_to (GstBokehStream *stream, GstClockTime pts)
{
  gboolean known = GST_CLOCK_TIME_IS_VALID (pts) && GST_CLOCK_TIME_IS_VALID (stream->last_pts);
  double seconds =
      known ? (double) ABS (GST_CLOCK_DIFF (stream->last_pts, pts)) / GST_SECOND : 1 / 30.0;

  stream->last_pts = pts;
  return (BokehMoment){ seconds, GST_CLOCK_TIME_IS_VALID (pts) ? pts : stream->n_untimed++ };
}

/* Returns the last blur that it ran, or NULL if one fails. */
static BokehBlur *
process_parts (
    GstBokehStream *stream, GstVideoFrame *in, BokehMap *map, GstVideoFrame *out, GError **error)
{
  GstBokehPart parts[2];
  GstBokehView views[GST_BOKEH_MAX_VIEWS];
  int n_parts = gst_bokeh_frame_get_parts (in, parts),
      n_views = gst_bokeh_format_get_views (&in->info, views);
  BokehMoment moment = advance_to (stream, GST_BUFFER_PTS (in->buffer));
  GstBokehPlanned *planned = NULL;

  for (int i = 0; i < n_views * n_parts; i++) {
    const GstBokehView *view = &views[i / n_parts];
    GstBokehPart part = parts[i % n_parts];
    BokehFormat format = gst_bokeh_format_describe (&view->info, part);
    GstBokehPicture source, target;

    planned = &stream->blurs[i / n_parts][part];
    gst_bokeh_picture_init (&source, in, view, part);
    gst_bokeh_picture_init (&target, out, view, part);
    if (map)
      map->half = view->half;
    if (!prepare (stream, planned, &format, error)
        || !bokeh_blur_process (
            planned->blur, &source.picture, map, moment, &target.picture, error))
      return NULL;
    GST_LOG_OBJECT (
        stream->element, "the grain is %.2f codes", bokeh_blur_get_grain (planned->blur));
    stream->has_autofocused = bokeh_blur_get_autofocus (planned->blur, &stream->focus);
    stream->focus_state = bokeh_blur_save_focus (planned->blur);
  }
  return planned ? planned->blur : NULL;
}

static void
check_map (
    GstBokehStream *stream, const BokehMap *map, const BokehBlur *blur, const GstVideoInfo *video)
{
  BokehMapReading reading = bokeh_blur_get_reading (blur);
  char *warning = gst_bokeh_warning_about_aspect (&stream->map.info, map->turn, video);

  GST_LOG_OBJECT (stream->element, "read the map as encoding %d, turned by %d%d%d",
      reading.encoding, map->turn.transposes, map->turn.flips_x, map->turn.flips_y);
  warn_once (stream, GST_BOKEH_TOPIC_MAP,
      warning ? warning : gst_bokeh_warning_about_values (&reading, &stream->map.info));
}

gboolean
gst_bokeh_stream_process (
    GstBokehStream *stream, GstVideoFrame *in, GstVideoFrame *out, GError **error)
{
  const GstVideoInfo *info = &stream->map.info;
  GstVideoFrame frame;
  GstBokehPicture picture;
  GstMapInfo people = GST_MAP_INFO_INIT;

  if (stream->awaits_aperture && gst_bokeh_aperture_loader_is_done (stream->loader)) {
    stream->awaits_aperture = FALSE;
    replan (stream);
  }
  if (!stream->has_map || stream->properties.settings.depth_source != BOKEH_SOURCE_PAD)
    return process_parts (stream, in, NULL, out, error) != NULL;

  if (!gst_video_frame_map (&frame, info, stream->map.buffer, GST_MAP_READ)) {
    g_set_error_literal (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, "Could not read a depth map");
    return FALSE;
  }
  frame.info.width = info->width;
  gst_bokeh_picture_init (&picture, &frame, &(GstBokehView){ .info = *info }, GST_BOKEH_PART_FRAME);

  BokehMap map = { gst_bokeh_format_describe (info, GST_BOKEH_PART_FRAME), picture.picture,
    stream->map.origin,
    gst_bokeh_orientation_match (info, stream->map.orientation, &in->info, stream->orientation),
    .half = BOKEH_WHOLE };
  const GstBokehMetaMap *mask = &stream->map.people;
  if (mask->buffer && gst_buffer_map (mask->buffer, &people, GST_MAP_READ))
    map.people = (BokehMask){ (gconstpointer) people.data, GST_ROUND_UP_2 (mask->width),
      mask->width, mask->height };

  const BokehBlur *blur = process_parts (stream, in, &map, out, error);
  gst_video_frame_unmap (&frame);
  if (map.people.codes)
    gst_buffer_unmap (mask->buffer, &people);
  if (blur && stream->map.kind == GST_BOKEH_MAP_STREAMED)
    check_map (stream, &map, blur, &in->info);
  return blur != NULL;
}

void
gst_bokeh_stream_reset (GstBokehStream *stream)
{
  for (int i = 0; i < N_BLURS; i++)
    g_clear_pointer (&blur_at (stream, i)->blur, bokeh_blur_free);
}

void
gst_bokeh_stream_clear (GstBokehStream *stream)
{
  gst_bokeh_stream_reset (stream);
  gst_bokeh_properties_clear (&stream->properties);
  gst_clear_buffer (&stream->map.buffer);
  retire_loader (stream);
  g_slist_free_full (stream->old_loaders, (GDestroyNotify) gst_bokeh_aperture_loader_free);
  for (int topic = 0; topic < GST_BOKEH_N_TOPICS; topic++)
    g_free (stream->warnings[topic]);
  *stream = (GstBokehStream){ .element = stream->element };
}

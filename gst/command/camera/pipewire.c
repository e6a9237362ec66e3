/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/camera/pipewire.h"

#include "command/base/error.h"

#ifdef HAVE_PIPEWIRE

#include <pipewire/pipewire.h>
#include <spa/param/video/format-utils.h>

#define POD_BYTES 1024

/* A client that keeps a few frames in its queue leaves the rest to write into. */
#define USUAL_BUFFERS 8
#define LEAST_BUFFERS 2
#define MOST_BUFFERS 32

struct PipewireCamera {
  GstVideoInfo info; /* This is what clients get. */
  guint64 n_sent;
  GstVideoInfo given;           /* The last frame was like this, */
  GstVideoConverter *converter; /* and this packs such frames. */

  /* The loop's thread calls the handlers with the loop's lock held, which guards the stream. */
  struct pw_thread_loop *loop;
  struct pw_stream *stream;
};

/* One client's failure is announced as an error too, so decisions ask the stream for its state. */
static void
see_state (void *data, enum pw_stream_state old, enum pw_stream_state state, const char *cause)
{
  GST_DEBUG ("the PipeWire camera is %s %s", pw_stream_state_as_string (state), cause ? cause : "");
}

static gboolean
is_streaming (const PipewireCamera *self)
{
  return pw_stream_get_state (self->stream, NULL) == PW_STREAM_STATE_STREAMING;
}

/* Once a client has agreed on the format, PipeWire is told which buffers to share. */
static void
see_param (void *data, uint32_t id, const struct spa_pod *param)
{
  PipewireCamera *self = data;
  guint8 bytes[POD_BYTES];
  struct spa_pod_builder builder = SPA_POD_BUILDER_INIT (bytes, sizeof bytes);

  if (id != SPA_PARAM_Format || !param)
    return;

  /* clang-format off */
  const struct spa_pod *params[2];
  params[0] = spa_pod_builder_add_object (&builder, SPA_TYPE_OBJECT_ParamBuffers, SPA_PARAM_Buffers,
      SPA_PARAM_BUFFERS_buffers, SPA_POD_CHOICE_RANGE_Int (USUAL_BUFFERS, LEAST_BUFFERS, MOST_BUFFERS),
      SPA_PARAM_BUFFERS_blocks, SPA_POD_Int (1),
      SPA_PARAM_BUFFERS_size, SPA_POD_Int ((int) self->info.size),
      SPA_PARAM_BUFFERS_stride, SPA_POD_Int (self->info.stride[0]),
      SPA_PARAM_BUFFERS_dataType, SPA_POD_CHOICE_FLAGS_Int (1 << SPA_DATA_MemFd | 1 << SPA_DATA_MemPtr));
  params[1] = spa_pod_builder_add_object (&builder, SPA_TYPE_OBJECT_ParamMeta, SPA_PARAM_Meta,
      SPA_PARAM_META_type, SPA_POD_Id (SPA_META_Header),
      SPA_PARAM_META_size, SPA_POD_Int (sizeof (struct spa_meta_header)));
  /* clang-format on */
  pw_stream_update_params (self->stream, params, G_N_ELEMENTS (params));
}

static void
choose_format (GstVideoInfo *info, const GstVideoInfo *frames)
{
  gst_video_info_set_format (
      info, GST_VIDEO_FORMAT_YUY2, GST_ROUND_UP_2 (frames->width), frames->height);
  info->fps_n = frames->fps_n;
  info->fps_d = frames->fps_d;
  info->par_n = frames->par_n;
  info->par_d = frames->par_d;
  /* Clients assume a limited range. Keeping the camera's matrix saves a trip through RGB. */
  if (GST_VIDEO_INFO_IS_YUV (frames))
    info->colorimetry.matrix = frames->colorimetry.matrix;
}

static int
connect_stream (PipewireCamera *self)
{
  guint8 bytes[POD_BYTES];
  struct spa_pod_builder builder = SPA_POD_BUILDER_INIT (bytes, sizeof bytes);
  struct spa_video_info_raw format = { .format = SPA_VIDEO_FORMAT_YUY2,
    .size = SPA_RECTANGLE (self->info.width, self->info.height),
    .framerate = SPA_FRACTION (self->info.fps_n, self->info.fps_d) };
  const struct spa_pod *offer =
      spa_format_video_raw_build (&builder, SPA_PARAM_EnumFormat, &format);

  /* As the driver, it sets the pace of its clients. */
  return pw_stream_connect (self->stream, PW_DIRECTION_OUTPUT, PW_ID_ANY,
      PW_STREAM_FLAG_DRIVER | PW_STREAM_FLAG_MAP_BUFFERS, &offer, 1);
}

PipewireCamera *
pipewire_camera_new (const GstVideoInfo *frames, GError **error)
{
  static const struct pw_stream_events handlers = { PW_VERSION_STREAM_EVENTS,
    .state_changed = see_state, .param_changed = see_param };
  g_autoptr (PipewireCamera) self = g_new0 (PipewireCamera, 1);

  choose_format (&self->info, frames);
  pw_init (NULL, NULL);
  self->loop = pw_thread_loop_new ("pipewire", NULL);
  if (self->loop)
    self->stream = pw_stream_new_simple (pw_thread_loop_get_loop (self->loop), PIPEWIRE_NODE_NAME,
        pw_properties_new (PW_KEY_MEDIA_CLASS, "Video/Source", PW_KEY_MEDIA_TYPE, "Video",
            PW_KEY_MEDIA_ROLE, "Camera", PW_KEY_NODE_NAME, PIPEWIRE_NODE_NAME,
            PW_KEY_NODE_DESCRIPTION, PIPEWIRE_NODE_NAME, NULL),
        &handlers, self);
  if (!self->stream || connect_stream (self) < 0 || pw_thread_loop_start (self->loop) < 0)
    return FAIL_NULL (error,
        "PipeWire does not answer. Start it, or send to a loopback device with to=/dev/videoN.");
  return g_steal_pointer (&self);
}

void
pipewire_camera_free (PipewireCamera *self)
{
  if (self->loop)
    pw_thread_loop_stop (self->loop);
  g_clear_pointer (&self->stream, pw_stream_destroy);
  g_clear_pointer (&self->loop, pw_thread_loop_destroy);
  g_clear_pointer (&self->converter, gst_video_converter_free);
  g_free (self);
}

gboolean
pipewire_camera_check (PipewireCamera *self, GError **error)
{
  const char *cause = NULL;

  pw_thread_loop_lock (self->loop);
  gboolean is_connected = pw_stream_get_state (self->stream, &cause) > PW_STREAM_STATE_UNCONNECTED
      || FAIL (error, "PipeWire has dropped the camera: %s. Start the camera again.",
          cause ? cause : "the connection was closed");
  pw_thread_loop_unlock (self->loop);
  return is_connected;
}

gboolean
pipewire_camera_has_client (PipewireCamera *self)
{
  pw_thread_loop_lock (self->loop);
  gboolean has_client = is_streaming (self);
  pw_thread_loop_unlock (self->loop);
  return has_client;
}

/* It packs the frame straight into the shared memory. */
static void
fill (PipewireCamera *self, struct spa_buffer *buffer, const GstVideoFrame *frame)
{
  struct spa_meta_header *header =
      spa_buffer_find_meta_data (buffer, SPA_META_Header, sizeof *header);
  const struct spa_data *block = &buffer->datas[0];
  const gboolean fits = block->data && block->maxsize >= self->info.size;

  if (fits)
    gst_video_converter_frame (
        self->converter, frame, &(GstVideoFrame){ .info = self->info, .data = { block->data } });
  *block->chunk =
      (struct spa_chunk){ .size = fits ? self->info.size : 0, .stride = self->info.stride[0] };
  /* PipeWire's clock is the monotonic one. */
  if (header)
    *header = (struct spa_meta_header){ .pts = g_get_monotonic_time () * (gint64) GST_USECOND,
      .seq = self->n_sent };
  self->n_sent++;
}

gboolean
pipewire_camera_send (PipewireCamera *self, GstSample *frame, GError **error)
{
  GstVideoInfo info = sample_get_info (frame);
  GstVideoFrame mapped;

  /* Another camera may have been plugged in, while the clients keep their format. */
  if (!self->converter || !gst_video_info_is_equal (&info, &self->given)) {
    g_clear_pointer (&self->converter, gst_video_converter_free);
    self->converter = sample_new_converter (&info, &self->info);
    self->given = info;
  }
  if (!gst_video_frame_map (&mapped, &info, gst_sample_get_buffer (frame), GST_MAP_READ))
    return FAIL (error, "A frame for PipeWire could not be read.");
  pw_thread_loop_lock (self->loop);

  struct pw_buffer *buffer = is_streaming (self) ? pw_stream_dequeue_buffer (self->stream) : NULL;
  if (buffer) {
    fill (self, buffer->buffer, &mapped);
    pw_stream_queue_buffer (self->stream, buffer);
  }
  /* Buffers only come back in a cycle of the graph, so one is run even with nothing to send. */
  if (is_streaming (self))
    pw_stream_trigger_process (self->stream);
  pw_thread_loop_unlock (self->loop);
  gst_video_frame_unmap (&mapped);
  return TRUE;
}

#else

PipewireCamera *
pipewire_camera_new (const GstVideoInfo *frames, GError **error)
{
  return FAIL_NULL (error,
      "This command was built without PipeWire. Install libpipewire-0.3-dev, and build it again.");
}

/* With no camera to call them on, the rest are never reached. */

void
pipewire_camera_free (PipewireCamera *self)
{
  g_assert_not_reached ();
}

gboolean
pipewire_camera_check (PipewireCamera *self, GError **error)
{
  g_assert_not_reached ();
}

gboolean
pipewire_camera_has_client (PipewireCamera *self)
{
  g_assert_not_reached ();
}

gboolean
pipewire_camera_send (PipewireCamera *self, GstSample *frame, GError **error)
{
  g_assert_not_reached ();
}

#endif

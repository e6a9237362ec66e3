/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/thumbnail.h"

#include "common/gstbokehorientation.h"

#define NARROWEST_SCALED 16

typedef struct {
  GstVideoConverter *converter;
  GstVideoFrame frame;
} Step;

struct GstBokehThumbnail {
  GstVideoInfo info;
  BokehTurn turn;
  Step steps[2];
  int n_steps;
  GstBokehRaster rgb;

  /* Scaling would mix the colours of transparent pixels into their neighbours. So a picture that
   * has any goes to a second thumbnail, which first lays it over grey at full size. */
  GstBokehFraming framing;
  BokehBox box;
  GstBokehThumbnail *flattener; /* NULL until it is needed. */
  gboolean flattens;
};

/* Where the pixels of an upright picture are stored. */
typedef struct {
  gssize origin, across, down;
} Walk;

static GstBokehSize
turn_size (GstBokehSize size, BokehTurn turn)
{
  return turn.transposes ? (GstBokehSize){ size.height, size.width } : size;
}

static Walk
walk_upright (BokehTurn turn, GstBokehSize stored, gssize step, gssize stride)
{
  gssize origin = 0;

  if (turn.flips_x) {
    origin += (stored.width - 1) * step;
    step = -step;
  }
  if (turn.flips_y) {
    origin += (stored.height - 1) * stride;
    stride = -stride;
  }
  return turn.transposes ? (Walk){ origin, stride, step } : (Walk){ origin, step, stride };
}

static GstBuffer *
try_buffer (gsize bytes, GError **error)
{
  gpointer data = g_try_malloc0 (bytes);

  if (!data)
    g_set_error_literal (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT, "Not enough memory for a map");
  return data ? gst_buffer_new_wrapped (data, bytes) : NULL;
}

static gboolean
add_step (GstBokehThumbnail *self, GstVideoFormat format, GstBokehSize size,
    const GstVideoRectangle *part, GError **error)
{
  const GstVideoInfo *from =
      self->n_steps ? &self->steps[self->n_steps - 1].frame.info : &self->info;
  Step *step = &self->steps[self->n_steps++];
  GstVideoInfo to;

  gst_video_info_set_format (&to, format, size.width, size.height);
  to.fps_n = from->fps_n;
  to.fps_d = from->fps_d;
  if (to.finfo == from->finfo) {
    to.colorimetry = from->colorimetry;
    to.chroma_site = from->chroma_site;
  }

  g_autoptr (GstBuffer) buffer = try_buffer (to.size, error);
  if (!buffer)
    return FALSE;

  GstStructure *options = gst_structure_new ("options", GST_VIDEO_CONVERTER_OPT_RESAMPLER_METHOD,
      GST_TYPE_VIDEO_RESAMPLER_METHOD, GST_VIDEO_RESAMPLER_METHOD_LINEAR,
      GST_VIDEO_CONVERTER_OPT_DITHER_METHOD, GST_TYPE_VIDEO_DITHER_METHOD, GST_VIDEO_DITHER_NONE,
      NULL);
  if (part)
    gst_structure_set (options, GST_VIDEO_CONVERTER_OPT_SRC_X, G_TYPE_INT, part->x,
        GST_VIDEO_CONVERTER_OPT_SRC_Y, G_TYPE_INT, part->y, GST_VIDEO_CONVERTER_OPT_SRC_WIDTH,
        G_TYPE_INT, part->w, GST_VIDEO_CONVERTER_OPT_SRC_HEIGHT, G_TYPE_INT, part->h, NULL);
  step->converter = gst_video_converter_new (from, &to, options);
  if (step->converter && gst_video_frame_map (&step->frame, &to, buffer, GST_MAP_READWRITE))
    return TRUE;
  g_set_error (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
      "Cannot convert %s for the network", GST_VIDEO_INFO_NAME (from));
  return FALSE;
}

double
gst_bokeh_framing_get_aspect (const GstBokehFraming *framing)
{
  double aspect = gst_bokeh_aspect_of (&framing->info);

  return gst_bokeh_orientation_get_turn (framing->orientation).transposes ? 1 / aspect : aspect;
}

/* Widens an upright span to whole chroma samples of a stored axis, and gives its start there. */
static int
snap_span (float *from, float *to, gboolean flips, int size, int *length)
{
  const int unit = 4;
  int first = MIN ((int) ((flips ? 1 - *to : *from) * (float) size), size - 1) / unit * unit,
      end = CLAMP (GST_ROUND_UP_N ((int) ((flips ? 1 - *from : *to) * (float) size + 0.5F), unit),
          first + 1, size);

  *from = (float) (flips ? size - end : first) / (float) size;
  *to = (float) (flips ? size - first : end) / (float) size;
  *length = end - first;
  return first;
}

static GstBokehThumbnail *
create (const GstBokehFraming *framing, GstBokehSize size, BokehBox *box, gboolean flattens,
    GError **error)
{
  GstBokehThumbnail *self = g_new0 (GstBokehThumbnail, 1);
  const GstVideoInfo *info = &framing->info;
  BokehTurn turn = gst_bokeh_orientation_get_turn (framing->orientation);
  GstBokehSize stored = turn_size (size, turn),
               whole = { info->width, GST_VIDEO_INFO_FIELD_HEIGHT (info) };
  GstVideoRectangle part;

  self->info = *info;
  self->info.interlace_mode = GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  self->info.height = whole.height;
  self->turn = turn;
  self->framing = *framing;
  self->box = *box;
  self->flattens = flattens;
  part.x = snap_span (turn.transposes ? &box->top : &box->left,
      turn.transposes ? &box->bottom : &box->right, turn.flips_x, whole.width, &part.w);
  part.y = snap_span (turn.transposes ? &box->left : &box->top,
      turn.transposes ? &box->right : &box->bottom, turn.flips_y, whole.height, &part.h);

  /* GStreamer cannot start a row of some formats in the middle. It scales others several times as
   * fast if it need not convert them too, but its scaler of YUY2 fails on a few pixels. */
  GstVideoFormat rgb =
      GST_VIDEO_INFO_HAS_ALPHA (info) ? GST_VIDEO_FORMAT_RGBA : GST_VIDEO_FORMAT_RGBx;
  gboolean is_intricate = flattens
      || (info->finfo->flags & (GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_TILED))
      || info->finfo->pixel_stride[0] == 0,
           scales_first = !is_intricate && GST_VIDEO_INFO_IS_YUV (info) && info->finfo->bits == 8
      && info->finfo->w_sub[1] < 2 && MIN (part.w, stored.width) >= NARROWEST_SCALED;
  if ((!is_intricate || add_step (self, rgb, whole, NULL, error))
      && (!scales_first || add_step (self, GST_VIDEO_INFO_FORMAT (info), stored, &part, error))
      && add_step (self, rgb, stored, scales_first ? NULL : &part, error)
      && gst_bokeh_raster_resize (&self->rgb, size, 3, error))
    return self;
  gst_bokeh_thumbnail_free (self);
  return NULL;
}

GstBokehThumbnail *
gst_bokeh_thumbnail_new (
    const GstBokehFraming *framing, GstBokehSize size, BokehBox *box, GError **error)
{
  return create (framing, size, box, FALSE, error);
}

void
gst_bokeh_thumbnail_free (GstBokehThumbnail *self)
{
  while (self) {
    GstBokehThumbnail *next = self->flattener;

    for (int i = 0; i < self->n_steps; i++) {
      g_clear_pointer (&self->steps[i].converter, gst_video_converter_free);
      if (self->steps[i].frame.buffer)
        gst_video_frame_unmap (&self->steps[i].frame);
    }
    gst_bokeh_raster_clear (&self->rgb);
    g_free (self);
    self = next;
  }
}

/* Lays an RGBA picture over grey, in place. FALSE if it was opaque. */
static gboolean
flatten (const GstBokehThumbnail *self, const GstVideoFrame *rgba)
{
  /* GStreamer widens an alpha of two bits with zeros, and scaling may round it down by a code. */
  const int grey = 128, opaque = 255 - (256 >> MIN (self->info.finfo->depth[3], 8));
  gboolean has_changed = FALSE;

  for (gssize y = 0; y < rgba->info.height; y++) {
    guint8 *pixel = (guint8 *) rgba->data[0] + y * rgba->info.stride[0];

    for (int x = 0; x < rgba->info.width; x++, pixel += 4) {
      if (pixel[3] >= opaque)
        continue;
      for (int c = 0; c < 3; c++)
        pixel[c] = (guint8) (grey + (pixel[c] - grey) * pixel[3] / G_MAXUINT8);
      has_changed = TRUE;
    }
  }
  return has_changed;
}

/* Gives the last step's picture. */
static const GstVideoFrame *
convert (GstBokehThumbnail *self, const GstVideoFrame *frame)
{
  for (int i = 0; i < self->n_steps; i++) {
    gst_video_converter_frame (self->steps[i].converter, frame, &self->steps[i].frame);
    frame = &self->steps[i].frame;
    if (self->flattens && i == 0)
      flatten (self, frame);
  }
  return frame;
}

const GstBokehRaster *
gst_bokeh_thumbnail_take (GstBokehThumbnail *self, GstBuffer *buffer, GError **error)
{
  GstVideoFrame frame;

  if (!gst_video_frame_map (&frame, &self->info, buffer, GST_MAP_READ)) {
    g_set_error_literal (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ, "Could not map a video frame");
    return NULL;
  }

  const GstVideoFrame *small = convert (self, &frame);
  if (GST_VIDEO_INFO_HAS_ALPHA (&self->info) && flatten (self, small)) {
    if (!self->flattener)
      self->flattener = create (&self->framing, self->rgb.size, &self->box, TRUE, error);
    small = self->flattener ? convert (self->flattener, &frame) : NULL;
  }
  gst_video_frame_unmap (&frame);
  if (!small)
    return NULL;

  Walk walk =
      walk_upright (self->turn, turn_size (self->rgb.size, self->turn), 4, small->info.stride[0]);
  float *value = self->rgb.values;
  for (int y = 0; y < self->rgb.size.height; y++) {
    const guint8 *row = (const guint8 *) small->data[0] + walk.origin + y * walk.down;

    for (int x = 0; x < self->rgb.size.width; x++) {
      for (int c = 0; c < 3; c++)
        *value++ = (float) row[x * walk.across + c] * (1 / 255.0F);
    }
  }
  return &self->rgb;
}

GstBokehMetaMap
gst_bokeh_framing_pack_map (
    const GstBokehFraming *framing, const GstBokehRaster *map, GError **error)
{
  BokehTurn turn = gst_bokeh_orientation_get_turn (framing->orientation);
  GstBokehSize size = turn_size (map->size, turn);
  gsize stride = GST_ROUND_UP_2 (size.width);
  GstBuffer *buffer = try_buffer (stride * size.height * sizeof (guint16), error);
  Walk walk = walk_upright (turn, size, 1, (gssize) stride);
  const float *value = map->values;
  GstMapInfo memory;

  if (!buffer)
    return (GstBokehMetaMap){ 0 };
  gst_buffer_map (buffer, &memory, GST_MAP_WRITE);
  for (int y = 0; y < map->size.height; y++) {
    guint16 *row = (guint16 *) memory.data + walk.origin + y * walk.down;

    for (int x = 0; x < map->size.width; x++)
      row[x * walk.across] = (guint16) (int) (*value++ * G_MAXUINT16 + 0.25F);
  }
  gst_buffer_unmap (buffer, &memory);
  return (GstBokehMetaMap){ buffer, size.width, size.height };
}

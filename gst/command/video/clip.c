/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/clip.h"

#include "command/base/files.h"
#include "command/base/pipeline.h"
#include "command/base/report.h"

static const Container containers[] = {
  { ".mp4", "mp4mux", "avenc_aac" },
  { ".m4v", "mp4mux", "avenc_aac" },
  { ".mov", "qtmux", "avenc_aac" },
  { ".mkv", "matroskamux", "vorbisenc" },
  { ".webm", "webmmux", "vorbisenc" },
  { ".avi", "avimux", "lamemp3enc" },
};

const Container *
clip_find_container (const char *path)
{
  const char *suffix = strrchr (path, '.');

  for (guint i = 0; suffix && i < G_N_ELEMENTS (containers); i++) {
    if (g_ascii_strcasecmp (suffix, containers[i].suffix) == 0)
      return &containers[i];
  }
  return NULL;
}

static GstCaps *
choose_caps (const GstVideoInfo *info, const Container *container, gboolean is_deep)
{
  /* H.264 and H.265 have 4:2:0 only at even sizes. */
  gboolean is_odd =
      (info->width % 2 || info->height % 2) && !g_str_equal (container->muxer, "webmmux");
  GstVideoColorimetry colorimetry = info->colorimetry;

  if (is_odd)
    report_note ("The size %dx%d is odd, so the video is 4:4:4, which some players cannot show.",
        info->width, info->height);
  if (!GST_VIDEO_INFO_IS_YUV (info) && colorimetry.primaries != GST_VIDEO_COLOR_PRIMARIES_BT2020)
    gst_video_colorimetry_from_string (&colorimetry, GST_VIDEO_COLORIMETRY_BT709);
  else if (!GST_VIDEO_INFO_IS_YUV (info))
    colorimetry.matrix = GST_VIDEO_COLOR_MATRIX_BT2020;

  g_autofree char *text = gst_video_colorimetry_to_string (&colorimetry);
  return gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING,
      is_odd ? (is_deep ? "Y444_10LE" : "Y444") : (is_deep ? "I420_10LE" : "I420"), "width",
      G_TYPE_INT, info->width, "height", G_TYPE_INT, info->height, "colorimetry", G_TYPE_STRING,
      text, NULL);
}

/* No frames are reordered: at a variable rate, mp4mux would then cut off the last ones. */
static GstElement *
append_encoder (
    GstElement *last, const GstVideoInfo *info, const Container *container, gboolean is_deep)
{
  const int smallest_for_x265 = 64;

  if (g_str_equal (container->muxer, "webmmux")) {
    last = pipeline_append (last,
        element_new ("vp9enc", "deadline", "1", "cpu-used", "6", "row-mt", "true", "end-usage",
            "vbr", "min-quantizer", "12", "max-quantizer", "12", "lag-in-frames", "0", NULL));
    g_object_set (last, "threads", (int) MIN (g_get_num_processors (), 16), NULL);
    return last;
  }
  /* Players know deep video best as H.265. */
  if (is_deep && MIN (info->width, info->height) >= smallest_for_x265) {
    last = pipeline_append (last,
        element_new ("x265enc", "speed-preset", "veryfast", "option-string",
            "crf=16:bframes=0:log-level=error", NULL));
    return pipeline_append (last, element_new ("h265parse", NULL));
  }
  /* In its mode of constant quality, x264enc would still hold to its default bit rate. */
  return pipeline_append (last,
      element_new ("x264enc", "pass", "qual", "quantizer", "16", "vbv-buf-capacity", "0",
          "option-string", "bframes=0", "speed-preset", "veryfast", NULL));
}

static void
note_losses (
    const GstVideoInfo *info, const Source *source, const Container *container, gboolean is_deep)
{
  if ((int) info->finfo->depth[0] > (is_deep ? 10 : 8))
    report_note ("The %s video has %d bits, where the input has %u.", container->suffix,
        is_deep ? 10 : 8, info->finfo->depth[0]);
  if (GST_VIDEO_INFO_HAS_ALPHA (info))
    report_note ("The video cannot hold transparency. A PNG sequence can.");
  if (source_get_profile (source))
    report_note ("The video cannot hold the picture's colour profile.");
}

void
clip_append (GstElement *last, const GstVideoInfo *info, const Source *source,
    const Container *container, const char *path)
{
  gboolean is_avi = g_str_equal (container->muxer, "avimux");
  gboolean is_deep = info->finfo->depth[0] > 8 && !is_avi && source->decoder;
  g_autoptr (GstCaps) caps = choose_caps (info, container, is_deep);
  GstElement *file = file_element_new ("filesink", files_stage (path)),
             *muxer = element_new (container->muxer, NULL);

  note_losses (info, source, container, is_deep);
  last = pipeline_append (
      last, element_new ("queue", "max-size-buffers", "2", "max-size-bytes", "0", NULL));
  if (is_avi) {
    gst_caps_set_simple (caps, "framerate", GST_TYPE_FRACTION, info->fps_n ? info->fps_n : 30,
        info->fps_n ? info->fps_d : 1, NULL);
    last = pipeline_append (last, element_new ("videorate", "name", "steadier", NULL));
  }
  last = pipeline_append (
      pipeline_append (last, element_new ("videoconvert", NULL)), element_new ("videoscale", NULL));
  last = append_encoder (pipeline_append (last, caps_filter_new (caps)), info, container, is_deep);
  pipeline_append (pipeline_append (last, muxer), file);
  g_object_set (file, "async", FALSE, NULL);

  /* The default clock is too coarse for a variable frame rate. */
  if (g_object_class_find_property (G_OBJECT_GET_CLASS (muxer->sinkpads->data), "trak-timescale"))
    g_object_set (
        muxer->sinkpads->data, "trak-timescale", info->fps_d == 1001 ? 120000 : 90000, NULL);
  if (source->decoder && decoder_has_other_tracks (source->decoder))
    tracks_copy (source->path, muxer, container);
}

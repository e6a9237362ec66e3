/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames pass through the command as GstSamples, whatever they came from. */

#pragma once

#include <gst/video/video.h>

#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define SAMPLE_GRAY16 GST_VIDEO_FORMAT_GRAY16_LE
#define SAMPLE_RGBA64 GST_VIDEO_FORMAT_RGBA64_LE
#else
#define SAMPLE_GRAY16 GST_VIDEO_FORMAT_GRAY16_BE
#define SAMPLE_RGBA64 GST_VIDEO_FORMAT_RGBA64_BE
#endif

GstVideoInfo sample_get_info (GstSample *sample);

static inline GstClockTime
sample_get_time (GstSample *sample)
{
  return GST_BUFFER_PTS (gst_sample_get_buffer (sample));
}

static inline GstClockTime
sample_get_duration (GstSample *sample)
{
  return GST_BUFFER_DURATION (gst_sample_get_buffer (sample));
}

static inline GstClockTime
sample_get_end (GstSample *sample)
{
  return sample_get_time (sample) + sample_get_duration (sample);
}

/* Fails for a size that the elements do not take. The error names `path`. */
gboolean sample_set_format (GstVideoInfo *info, GstVideoFormat format, int width, int height,
    const char *path, GError **error);

/* Takes the buffer, whose planes lie as `info` says. */
GstSample *sample_new (GstBuffer *buffer, const GstVideoInfo *info);

/* The same pixels in a buffer of its own, whose times and metas may be changed. */
GstSample *sample_copy (GstSample *sample);

/* The same pixels, at that place in a clip of that rate. */
GstSample *sample_retime (
    GstSample *sample, GstClockTime time, GstClockTime duration, int fps_n, int fps_d);

/* To the format and size of `info`. A picture of another shape gets black borders. */
GstSample *sample_convert (GstSample *sample, const GstVideoInfo *info, GError **error);

/* Gives the converter that sample_convert() uses, for a caller that has its own memory. */
GstVideoConverter *sample_new_converter (const GstVideoInfo *from, const GstVideoInfo *wanted);

/* To RGB or grey, with the same size, primaries and transfer function. */
GstSample *sample_convert_format (GstSample *sample, GstVideoFormat format, GError **error);

/* To another size with square pixels. */
GstSample *sample_resize (GstSample *sample, int width, int height, GError **error);

/* The chroma of a frame that is laid on its side must be as fine across as down. */
GstSample *sample_turn (GstSample *sample, GstVideoOrientationMethod method, GError **error);

gboolean sample_is_opaque (GstSample *sample);

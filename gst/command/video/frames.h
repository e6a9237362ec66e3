/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Between FFmpeg's frames and GStreamer's. */

#pragma once

#include "command/base/sample.h"
#include "command/video/libav.h"

/* Shares the pixels if the blur takes their format, and else converts them to the nearest that
 * loses nothing. The sample has no times. */
GstSample *frames_to_sample (const AVFrame *frame, AVRational rate, GstVideoMultiviewMode views,
    gboolean will_transpose, const char *path, GError **error);

/* Fills a frame that has only its format, size, matrix and range yet. Gives a status. */
int frames_from_sample (AVFrame *frame, GstSample *sample);

enum AVPixelFormat frames_get_format (GstSample *sample);

/* The same layout, without the old way to say that its range is full. */
enum AVPixelFormat frames_drop_range (enum AVPixelFormat format);

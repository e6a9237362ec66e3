/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames of a video file. Their times count from the first. */

#pragma once

#include "command/video/demuxer.h"
#include "command/video/frames.h"

typedef struct {
  Demuxer *demuxer;
  AVRational rate;
  GstVideoOrientationMethod turn; /* It makes the stored frames upright. */
  GstVideoMultiviewMode views;
  /* The first frame has this time on the file's clock, in nanoseconds. */
  gint64 origin;
  gboolean is_still;

  AVFrame *frame; /* This is the current frame. */
  GstClockTime time, duration;
  guint64 n_decoded; /* Frames so far, the current one included. */

  AVCodecContext *codec;
  AVPacket *packet;
  AVFrame *next; /* It has no pixels at the end of the file. */
  GstClockTime next_time;
  /* It holds the times of all frames, once they are asked for. */
  GArray *times;
} Decoder;

/* At its first frame. */
Decoder *decoder_open (const char *path, GError **error);
void decoder_free (Decoder *self);

/* FALSE with no error at the end, where the last frame stays. */
gboolean decoder_advance (Decoder *self, GError **error);

/* Forwards to the frame that shows at `time`, or else to the last. */
gboolean decoder_seek (Decoder *self, GstClockTime time, GError **error);

/* The current frame, upright. */
GstSample *decoder_get_sample (const Decoder *self, GError **error);

/* Reads the whole file the first time, but decodes nothing. */
const GArray *decoder_list_times (Decoder *self);

/* As the file states it; 0 if it does not. */
GstClockTime decoder_get_length (const Decoder *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Decoder, decoder_free)

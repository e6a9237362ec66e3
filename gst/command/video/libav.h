/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* FFmpeg's libraries, as the command uses them: on descriptors, with errors for the user, and alike
 * from version 5.1 on. */

#pragma once

#include <gst/gst.h>
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>

#define LIBAV_NANOSECONDS ((AVRational){ 1, GST_SECOND })

#if LIBAVUTIL_VERSION_INT >= AV_VERSION_INT(58, 7, 100)
#define LIBAV_DURATION(frame) ((frame)->duration)
#define LIBAV_IS_INTERLACED(frame) (((frame)->flags & AV_FRAME_FLAG_INTERLACED) != 0)
#define LIBAV_IS_TOP_FIRST(frame) (((frame)->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0)
#else
#define LIBAV_DURATION(frame) ((frame)->pkt_duration)
#define LIBAV_IS_INTERLACED(frame) ((frame)->interlaced_frame)
#define LIBAV_IS_TOP_FIRST(frame) ((frame)->top_field_first)
#endif

void libav_init (void);

/* What the libraries last logged as an error in this thread. It is empty if there was none. */
const char *libav_get_complaint (void);
void libav_forget_complaint (void);

/* Whether `status` is good. If not, the error starts with "Could not `verb` `path`". */
gboolean libav_check (int status, const char *verb, const char *path, GError **error);

/* Takes the descriptor. */
AVIOContext *libav_file_new (int descriptor, gboolean writes);
void libav_file_clear (AVIOContext **file);

/* The first of these names, with spaces between them, that this FFmpeg was built with; or NULL. */
const AVCodec *libav_find_encoder (const char *names);

/* What an encoder takes. The first two end in -1 and the last in 0. NULL stands for anything. */
const enum AVPixelFormat *libav_list_pixel_formats (const AVCodec *encoder);
const enum AVSampleFormat *libav_list_sample_formats (const AVCodec *encoder);
const int *libav_list_sample_rates (const AVCodec *encoder);

/* `*decoder` is the caller's to free, also after a failure. Gives a status. */
int libav_open_decoder (AVCodecContext **decoder, const AVCodec *codec, const AVStream *stream);

/* NULL if there is none. */
const void *libav_get_side_data (
    const AVStream *stream, enum AVPacketSideDataType type, size_t *size);
void libav_add_side_data (
    AVStream *stream, enum AVPacketSideDataType type, const void *data, size_t size);

void libav_set_field_order (AVFrame *frame, enum AVFieldOrder order);

static inline void
libav_frame_free (AVFrame *frame)
{
  av_frame_free (&frame);
}

static inline void
libav_packet_free (AVPacket *packet)
{
  av_packet_free (&packet);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (AVFrame, libav_frame_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AVPacket, libav_packet_free)

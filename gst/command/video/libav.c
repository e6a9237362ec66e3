/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/libav.h"

#include "command/base/error.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#define FILE_BUFFER (1 << 16)
#define HAS_CODED_SIDE_DATA (LIBAVCODEC_VERSION_INT >= AV_VERSION_INT (60, 30, 100))

#if LIBAVFORMAT_VERSION_MAJOR >= 61
typedef const uint8_t WrittenByte;
#else
typedef uint8_t WrittenByte;
#endif

#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
static const void *
list_config (const AVCodec *encoder, enum AVCodecConfig config)
{
  const void *list = NULL;

  avcodec_get_supported_config (NULL, encoder, config, 0, &list, NULL);
  return list;
}
#define LIST(encoder, field, config) list_config (encoder, config)
#else
#define LIST(encoder, field, config) ((encoder)->field)
#endif

static _Thread_local char complaint[200];

static G_GNUC_PRINTF (3, 0) void hear (void *source, int level, const char *format, va_list args)
{
  char line[sizeof complaint];

  if (level > AV_LOG_WARNING)
    return;
  g_vsnprintf (line, sizeof line, format, args);
  g_strchomp (line);
  GST_DEBUG ("FFmpeg says: %s", line);
  if (g_str_has_suffix (line, "."))
    line[strlen (line) - 1] = '\0';
  if (level <= AV_LOG_ERROR)
    g_strlcpy (complaint, line, sizeof complaint);
}

void
libav_init (void)
{
  av_log_set_callback (hear);
}

const char *
libav_get_complaint (void)
{
  return complaint;
}

void
libav_forget_complaint (void)
{
  complaint[0] = '\0';
}

gboolean
libav_check (int status, const char *verb, const char *path, GError **error)
{
  gboolean is_vague = status == AVERROR (EINVAL) || status == AVERROR_INVALIDDATA
      || status == AVERROR_EXTERNAL || status == -1;

  return status >= 0
      || FAIL (error, "Could not %s %s: %s.", verb, path,
          is_vague && *complaint ? complaint : av_err2str (status));
}

static int
read_bytes (void *descriptor, uint8_t *bytes, int size)
{
  gssize count = read (GPOINTER_TO_INT (descriptor), bytes, size);

  return count > 0 ? (int) count : count == 0 ? AVERROR_EOF : AVERROR (errno);
}

static int
write_bytes (void *descriptor, WrittenByte *bytes, int size)
{
  for (gssize done = 0, count; done < size; done += count) {
    count = write (GPOINTER_TO_INT (descriptor), bytes + done, size - done);
    if (count < 0)
      return AVERROR (errno);
  }
  return size;
}

static int64_t
seek (void *descriptor, int64_t offset, int whence)
{
  struct stat status;

  if (whence == AVSEEK_SIZE)
    return fstat (GPOINTER_TO_INT (descriptor), &status) == 0 ? status.st_size : AVERROR (errno);
  offset = lseek (GPOINTER_TO_INT (descriptor), offset, whence & ~AVSEEK_FORCE);
  return offset >= 0 ? offset : AVERROR (errno);
}

AVIOContext *
libav_file_new (int descriptor, gboolean writes)
{
  return avio_alloc_context (av_malloc (FILE_BUFFER), FILE_BUFFER, writes,
      GINT_TO_POINTER (descriptor), read_bytes, write_bytes, seek);
}

void
libav_file_clear (AVIOContext **file)
{
  if (!*file)
    return;
  close (GPOINTER_TO_INT ((*file)->opaque));
  av_free ((*file)->buffer);
  avio_context_free (file);
}

const AVCodec *
libav_find_encoder (const char *names)
{
  g_auto (GStrv) list = g_strsplit (names, " ", -1);
  const AVCodec *found = NULL;

  for (char **name = list; *name && !found; name++)
    found = avcodec_find_encoder_by_name (*name);
  return found;
}

const enum AVPixelFormat *
libav_list_pixel_formats (const AVCodec *encoder)
{
  return LIST (encoder, pix_fmts, AV_CODEC_CONFIG_PIX_FORMAT);
}

const enum AVSampleFormat *
libav_list_sample_formats (const AVCodec *encoder)
{
  return LIST (encoder, sample_fmts, AV_CODEC_CONFIG_SAMPLE_FORMAT);
}

const int *
libav_list_sample_rates (const AVCodec *encoder)
{
  return LIST (encoder, supported_samplerates, AV_CODEC_CONFIG_SAMPLE_RATE);
}

int
libav_open_decoder (AVCodecContext **decoder, const AVCodec *codec, const AVStream *stream)
{
  if (!codec)
    return AVERROR_DECODER_NOT_FOUND;
  *decoder = avcodec_alloc_context3 (codec);
  avcodec_parameters_to_context (*decoder, stream->codecpar);
  (*decoder)->pkt_timebase = stream->time_base;
  (*decoder)->thread_count = codec->type == AVMEDIA_TYPE_VIDEO ? 0 : 1;
  return avcodec_open2 (*decoder, codec, NULL);
}

const void *
libav_get_side_data (const AVStream *stream, enum AVPacketSideDataType type, size_t *size)
{
#if HAS_CODED_SIDE_DATA
  const AVPacketSideData *found = av_packet_side_data_get (
      stream->codecpar->coded_side_data, stream->codecpar->nb_coded_side_data, type);

  *size = found ? found->size : 0;
  return found ? found->data : NULL;
#else
  return av_stream_get_side_data (stream, type, size);
#endif
}

void
libav_add_side_data (
    AVStream *stream, enum AVPacketSideDataType type, const void *data, size_t size)
{
#if HAS_CODED_SIDE_DATA
  AVPacketSideData *added = av_packet_side_data_new (
      &stream->codecpar->coded_side_data, &stream->codecpar->nb_coded_side_data, type, size, 0);
  uint8_t *room = added ? added->data : NULL;
#else
  uint8_t *room = av_stream_new_side_data (stream, type, size);
#endif

  if (room)
    memcpy (room, data, size);
}

void
libav_set_field_order (AVFrame *frame, enum AVFieldOrder order)
{
  gboolean is_interlaced = order > AV_FIELD_PROGRESSIVE,
           is_top_first = order == AV_FIELD_TT || order == AV_FIELD_TB;

#ifdef AV_FRAME_FLAG_INTERLACED
  frame->flags =
      is_interlaced * AV_FRAME_FLAG_INTERLACED | is_top_first * AV_FRAME_FLAG_TOP_FIELD_FIRST;
#else
  frame->interlaced_frame = is_interlaced;
  frame->top_field_first = is_top_first;
#endif
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GStreamer's encoders make the pixels of a file, and this adds what they leave out. */

#include "command/picture/picture.h"

#include "command/base/files.h"
#include "command/base/pipeline.h"
#include "command/base/report.h"

#include <errno.h>
#include <gio/gio.h>
#include <glib/gstdio.h>

/* Where a PNG's first chunk has its type, and where the next one starts. */
#define PNG_HEADER 12
#define PNG_AFTER_HEADER 33

static void
append_number (GString *bytes, guint32 number, int n_bytes)
{
  for (int i = n_bytes - 1; i >= 0; i--)
    g_string_append_c (bytes, (char) (number >> 8 * i));
}

/* `chunk` is its type and data. */
static void
insert_png_chunk (GString *file, gssize at, const GString *chunk)
{
  g_autoptr (GString) whole = g_string_new (NULL);
  guint32 crc = G_MAXUINT32;

  for (gsize bit = 0; bit < 8 * chunk->len; bit++)
    crc = crc >> 1 ^ ((crc ^ (guint8) chunk->str[bit / 8] >> bit % 8) & 1 ? 0xedb88320 : 0);
  append_number (whole, chunk->len - 4, 4);
  g_string_append_len (whole, chunk->str, (gssize) chunk->len);
  append_number (whole, ~crc, 4);
  g_string_insert_len (file, at, whole->str, (gssize) whole->len);
}

static void
add_png_profile (GString *file, const GstMapInfo *profile)
{
  g_autoptr (GZlibCompressor) zlib = g_zlib_compressor_new (G_ZLIB_COMPRESSOR_FORMAT_ZLIB, -1);
  g_autoptr (GString) chunk = g_string_new_len ("iCCPICC profile\0\0", 17);
  gsize start = chunk->len, room = 2 * profile->size + 1024, n_read, n_written;

  g_string_set_size (chunk, start + room);
  g_converter_convert (G_CONVERTER (zlib), profile->data, profile->size, chunk->str + start, room,
      G_CONVERTER_INPUT_AT_END, &n_read, &n_written, NULL);
  insert_png_chunk (file, PNG_AFTER_HEADER, g_string_truncate (chunk, start + n_written));
}

static void
add_jpeg_profile (GString *file, const GstMapInfo *profile)
{
  const gsize most = 65519, count = (profile->size + most - 1) / most;
  g_autoptr (GString) segments = g_string_new (NULL);

  for (gsize i = 0; i < count; i++) {
    gsize size = MIN (most, profile->size - i * most);

    append_number (segments, 0xffe20000 | (size + 16), 4);
    g_string_append_len (segments, "ICC_PROFILE", 12);
    append_number (segments, (i + 1) << 8 | count, 2);
    g_string_append_len (segments, (const char *) profile->data + i * most, (gssize) size);
  }
  /* After the JFIF segment, which must come first. */
  g_string_insert_len (
      file, 4 + GST_READ_UINT16_BE (file->str + 4), segments->str, (gssize) segments->len);
}

static GstCaps *
caps_for (const char *format)
{
  return gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING, format, NULL);
}

static GString *
encode (GstSample *sample, const char *format, GstElement *encoder, const char *path)
{
  g_autoptr (GstCaps) caps = caps_for (format);
  g_autoptr (GstSample) encoded = convert_sample (sample, caps, encoder, path);
  GString *file = g_string_set_size (
      g_string_new (NULL), gst_buffer_get_size (gst_sample_get_buffer (encoded)));

  gst_buffer_extract (gst_sample_get_buffer (encoded), 0, file->str, file->len);
  return file;
}

/* pngenc has 16 bits only for grey. It filters no rows, so a grey picture three or four times as
 * wide has the very bytes of one in colour, and only the header differs. */
static GString *
encode_deep_colour (GstSample *sample, const char *path)
{
  g_autoptr (GstCaps) rgba = caps_for ("RGBA64_BE");
  g_autoptr (GstSample) converted = convert_sample (sample, rgba, NULL, path);
  GstVideoInfo info = info_of_sample (converted), grey;
  g_autoptr (GstBuffer) buffer = gst_buffer_copy (gst_sample_get_buffer (converted));
  gsize n_pixels = (gsize) info.width * info.height, n_channels = 3;
  GstMapInfo map;

  if (!gst_buffer_map (buffer, &map, GST_MAP_READWRITE))
    report_failure ("Not enough memory for %s.", path);
  for (gsize i = 0; i < n_pixels; i++)
    n_channels = GST_READ_UINT16_BE (map.data + 8 * i + 6) == G_MAXUINT16 ? n_channels : 4;
  gst_video_info_set_format (
      &grey, GST_VIDEO_FORMAT_GRAY16_BE, n_channels * info.width, info.height);
  for (gsize i = 0; i < n_pixels; i++)
    memmove (map.data + i / info.width * grey.stride[0] + i % info.width * 2 * n_channels,
        map.data + 8 * i, 2 * n_channels);
  gst_buffer_unmap (buffer, &map);
  if (gst_buffer_get_video_meta (buffer))
    gst_buffer_remove_meta (buffer, &gst_buffer_get_video_meta (buffer)->meta);

  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&grey);
  g_autoptr (GstSample) wide = gst_sample_new (buffer, caps, NULL, NULL);
  GString *file = encode (wide, "GRAY16_BE", element_new ("pngenc", NULL), path);
  g_autoptr (GString) header = g_string_new_len (file->str + PNG_HEADER, 17);

  GST_WRITE_UINT32_BE (header->str + 4, info.width);
  header->str[13] = n_channels == 4 ? 6 : 2;
  insert_png_chunk (g_string_erase (file, PNG_HEADER - 4, PNG_AFTER_HEADER - PNG_HEADER + 4),
      PNG_HEADER - 4, header);
  return file;
}

static GString *
encode_as (GstSample *sample, PictureKind kind, const char *path)
{
  GstVideoInfo info = info_of_sample (sample);
  gboolean is_deep = info.finfo->depth[0] > 8, is_grey = GST_VIDEO_INFO_IS_GRAY (&info),
           has_alpha = GST_VIDEO_INFO_HAS_ALPHA (&info);

  if (info.colorimetry.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020)
    report_note (
        "A picture file cannot say that its colours are wide or HDR, so they will look pale.");
  if (kind == PICTURE_JPEG) {
    if (is_deep || has_alpha)
      report_note ("JPEG cannot hold %s. PNG can.",
          is_deep ? "more than 8 bits, or transparency" : "transparency");
    return encode (sample, is_grey ? "GRAY8" : "RGB",
        element_new ("jpegenc", "quality", "95", "idct-method", "islow", NULL), path);
  }
  if (is_deep && !is_grey)
    return encode_deep_colour (sample, path);
  return encode (sample,
      is_deep         ? "GRAY16_BE"
          : is_grey   ? "GRAY8"
          : has_alpha ? "RGBA"
                      : "RGB",
      element_new ("pngenc", NULL), path);
}

void
picture_write (GstSample *sample, GstBuffer *profile, PictureKind kind, const char *path)
{
  GstVideoInfo info = info_of_sample (sample);
  g_autoptr (GString) file = encode_as (sample, kind, path);
  GstMapInfo map;

  if (profile
      && gst_buffer_memcmp (profile, 16, GST_VIDEO_INFO_IS_GRAY (&info) ? "GRAY" : "RGB ", 4)
          != 0) {
    report_note ("The colour profile is left out, since it is not one for the output's channels.");
  } else if (profile && gst_buffer_map (profile, &map, GST_MAP_READ)) {
    (kind == PICTURE_PNG ? add_png_profile : add_jpeg_profile) (file, &map);
    gst_buffer_unmap (profile, &map);
  }

  FILE *stream = g_fopen (files_stage (path), "wb");
  if (!stream || fwrite (file->str, 1, file->len, stream) != file->len || fclose (stream) != 0)
    report_failure (
        "Could not write %s: %s. Make room, or choose another folder.", path, g_strerror (errno));
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/video/source.h"

#include "command/base/files.h"
#include "command/base/report.h"
#include "command/base/sniff.h"
#include "command/picture/picture.h"

static GstSample *
stamp (const Source *self, GstSample *picture, guint64 index)
{
  g_autoptr (GstBuffer) frame = gst_buffer_copy (gst_sample_get_buffer (picture));
  g_autoptr (GstCaps) caps = gst_caps_copy (gst_sample_get_caps (picture));

  gst_caps_set_simple (caps, "framerate", GST_TYPE_FRACTION, self->rate_n, self->rate_d, NULL);
  GST_BUFFER_PTS (frame) = gst_util_uint64_scale (index * GST_SECOND, self->rate_d, self->rate_n);
  GST_BUFFER_DURATION (frame) =
      gst_util_uint64_scale ((index + 1) * GST_SECOND, self->rate_d, self->rate_n)
      - GST_BUFFER_PTS (frame);
  return gst_sample_new (frame, caps, NULL, gst_structure_copy (gst_sample_get_info (picture)));
}

static GstSample *
read_frame (const Source *self, guint64 index)
{
  if (self->decoder)
    return decoder_next (self->decoder);
  if (index >= self->length)
    return NULL;

  g_autoptr (GstSample) picture = index < self->files->len
      ? picture_read (self->files->pdata[index])
      : gst_sample_ref (self->current);
  return stamp (self, picture, index);
}

static void
start (Source *self)
{
  self->length = self->files ? self->files->len : 0;
  if (!(self->current = read_frame (self, 0)))
    report_failure ("%s holds no frame that can be decoded. It may be damaged; try it in a player.",
        self->path);
}

void
source_open (Source *self, const char *path, int rate_n, int rate_d)
{
  *self = (Source){ .path = path, .first_number = 1, .rate_n = rate_n, .rate_d = rate_d };
  if (files_is_pattern (path) && !g_file_test (path, G_FILE_TEST_EXISTS)) {
    self->files = files_list (path, &self->first_number);
  } else {
    files_add_input (path);
    sniff_file (path);
    if (picture_is_readable (path) && !picture_is_animated (path))
      g_ptr_array_add (self->files = g_ptr_array_new_with_free_func (g_free), g_strdup (path));
    else if (sniff_loader_package (path))
      report_failure ("%s cannot be read. It is damaged, or it needs the package %s.", path,
          sniff_loader_package (path));
    else
      self->decoder = decoder_open_file (path, FALSE);
  }
  start (self);
}

void
source_open_camera (Source *self, const char *device)
{
  if (!g_file_test (device, G_FILE_TEST_EXISTS))
    report_failure ("No camera found at %s. Connect one, or name it with device=PATH.", device);
  *self = (Source){ .path = device,
    .is_camera = TRUE,
    .decoder = g_file_test (device, G_FILE_TEST_IS_REGULAR) ? decoder_open_file (device, TRUE)
                                                            : decoder_open_camera (device) };
  start (self);
}

void
source_clear (Source *self)
{
  g_clear_pointer (&self->current, gst_sample_unref);
  g_clear_pointer (&self->decoder, decoder_free);
  g_clear_pointer (&self->files, g_ptr_array_unref);
}

gboolean
source_is_still (const Source *self)
{
  return self->files && self->files->len == 1;
}

gboolean
source_advance (Source *self)
{
  GstSample *next = read_frame (self, self->index + 1);

  if (!next)
    return FALSE;
  gst_sample_unref (self->current);
  self->current = next;
  self->index++;
  return TRUE;
}

double
source_get_share_done (const Source *self)
{
  if (!self->decoder)
    return (double) self->index / (double) self->length;

  GstClockTime duration = decoder_get_duration (self->decoder);
  return GST_CLOCK_TIME_IS_VALID (duration)
      ? MIN (
          (double) GST_BUFFER_PTS (gst_sample_get_buffer (self->current)) / (double) duration, 0.99)
      : -1;
}

guint64
source_count_frames (const Source *self)
{
  return self->decoder ? decoder_count_frames (self->path) : self->length;
}

const char *
source_get_orientation (const Source *self)
{
  const char *tag = self->decoder ? decoder_get_orientation (self->decoder) : NULL;

  return g_strcmp0 (tag, "rotate-0") == 0 ? NULL : tag;
}

GstBuffer *
source_get_profile (const Source *self)
{
  const GstStructure *info = gst_sample_get_info (self->current);

  return info ? gst_value_get_buffer (gst_structure_get_value (info, "profile")) : NULL;
}

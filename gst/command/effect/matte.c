/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/matte.h"

#include "command/base/error.h"
#include "command/base/report.h"
#include "command/effect/metas.h"
#include "common/gstbokehorientation.h"

#include <math.h>

/* Tools round a matte's sides to multiples of up to 32, which changes its shape by this share. */
#define SHAPE_TOLERANCE 0.04

/* A mask of labels has codes such as 0 and 1, which is at most this in 16 bits. */
#define LARGEST_LABEL (4 * 257)

/* A picture's colours are judged at this many pixels along its longer side. Compression leaves grey
 * within this many codes of itself, on average. */
#define SURVEY_SIDE 128
#define TOLERANCE 3

/* What the opaque parts of a picture show. */
typedef enum {
  TONES_FLAT,
  TONES_GREY,
  TONES_COLOUR,
} Tones;

static Tones
find_tones (GstSample *picture)
{
  GstVideoInfo info = sample_get_info (picture);
  const int step = MAX (MAX (info.width, info.height) / SURVEY_SIDE, 1);
  g_autoptr (GstSample)
      small =
          sample_resize (picture, MAX (info.width / step, 1), MAX (info.height / step, 1), NULL),
      rgba = small ? sample_convert_format (small, GST_VIDEO_FORMAT_RGBA, NULL) : NULL;
  gint64 count = 0, chroma = 0, sum = 0, squares = 0;
  GstMapInfo memory;

  if (!rgba || !gst_buffer_map (gst_sample_get_buffer (rgba), &memory, GST_MAP_READ))
    return TONES_FLAT;
  info = sample_get_info (rgba);
  for (gssize y = 0; y < info.height; y++) {
    const guint8 *pixel = memory.data + y * info.stride[0];

    for (int x = 0; x < info.width; x++, pixel += 4) {
      if (pixel[3] < G_MAXUINT8 - 1)
        continue;
      count++;
      chroma += MAX (ABS (pixel[0] - pixel[1]), ABS (pixel[2] - pixel[1]));
      sum += pixel[1];
      squares += (gint64) pixel[1] * pixel[1];
    }
  }
  gst_buffer_unmap (gst_sample_get_buffer (rgba), &memory);
  if (chroma > TOLERANCE * count)
    return TONES_COLOUR;
  return squares * count - sum * sum > count * count * TOLERANCE * TOLERANCE ? TONES_GREY
                                                                             : TONES_FLAT;
}

static gboolean
has_transparency (const Source *source)
{
  return source_has_alpha (source) && !sample_is_opaque (source->frame);
}

gboolean
matte_is_cut_out (const Source *maps, const Source *frames)
{
  return has_transparency (maps)
      && (find_tones (maps->frame) != TONES_GREY
          || (frames && find_tones (frames->frame) != TONES_COLOUR));
}

gboolean
matte_open (Matte *self, const char *path, AVRational rate, GError **error)
{
  Source *maps = &self->pairing.maps;

  if (!source_open (maps, path, &(SourceOptions){ .rate = rate, .is_map = TRUE }, error))
    return FALSE;
  if (!has_transparency (maps) && find_tones (maps->frame) == TONES_COLOUR)
    return FAIL (error,
        "%s is in colour, and nothing in it is transparent. A matte is white on black, or a "
        "cut-out.",
        path);
  gst_util_set_object_arg (G_OBJECT (viewer_get_element (&self->reader)), "depth-mode", "mask");
  return TRUE;
}

void
matte_clear (Matte *self)
{
  source_clear (&self->pairing.maps);
  viewer_clear (&self->reader);
  g_clear_pointer (&self->read, gst_sample_unref);
  gst_clear_buffer (&self->holder);
}

gboolean
matte_start (Matte *self, Source *frames, GstClockTime end, GError **error)
{
  if (!pairing_start (&self->pairing, frames, end, error))
    return FALSE;
  if (!frames)
    return TRUE;

  const Source *maps = &self->pairing.maps;
  const GstVideoInfo own = sample_get_info (maps->frame), frame = sample_get_info (frames->frame);
  const double shape = (double) own.width / own.height;

  /* A tool may or may not have made the pixels square. */
  if (fabs (shape * frame.height / frame.width - 1) <= SHAPE_TOLERANCE
      || fabs (shape / gst_bokeh_aspect_of (&frame) - 1) <= SHAPE_TOLERANCE)
    return TRUE;
  if (own.width != own.height)
    return FAIL (error,
        "The matte %s is %dx%d, which is another shape than the %dx%d of %s. Give one of the whole "
        "picture, the same way up.",
        maps->path, own.width, own.height, frame.width, frame.height, frames->path);
  report_note ("The matte %s is square, as a network gives it, and %s has another shape. It is "
               "stretched to fit.",
      maps->path, frames->path);
  return TRUE;
}

static gboolean
read_frame (Matte *self, GstSample *frame, GError **error)
{
  const GstVideoInfo info = sample_get_info (frame);
  g_autoptr (GstSample) canvas = viewer_new_canvas (info.width, info.height, error),
                        grey = canvas ? viewer_draw (&self->reader, canvas, frame, error) : NULL;

  gst_clear_buffer (&self->holder);
  self->holder = grey ? metas_new_holder (grey, TRUE, error) : NULL;
  return self->holder != NULL;
}

GstBokehMetaMap
matte_find (Matte *self, GstSample *frame, GError **error)
{
  GstSample *found = pairing_find (&self->pairing, frame, error);

  if (!found)
    return (GstBokehMetaMap){ 0 };
  if (found == self->read)
    return gst_bokeh_meta_get (self->holder).mask;
  g_clear_pointer (&self->read, gst_sample_unref);
  if (!read_frame (self, found, error))
    return (GstBokehMetaMap){ 0 };

  const int white = self->has_shown ? G_MAXUINT16 : metas_find_largest (self->holder);
  self->has_shown = white > 0;
  if (white == 0 && source_is_still (&self->pairing.maps))
    report_note ("The matte %s is all black, so it keeps nothing.", self->pairing.maps.path);
  /* In a video, such codes are the noise of its compression. */
  if (white > 0 && white <= LARGEST_LABEL && !self->pairing.maps.decoder) {
    g_object_set (self->reader.element, "depth-white", MIN (white, 257.0) / G_MAXUINT16, NULL);
    if (!read_frame (self, found, error))
      return (GstBokehMetaMap){ 0 };
  }
  self->read = gst_sample_ref (found);
  return gst_bokeh_meta_get (self->holder).mask;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames of a picture, a sequence or a video: upright, all of one format and size, and with
 * times that count from the first. */

#pragma once

#include "command/base/sequence.h"
#include "command/picture/picture.h"
#include "command/video/decoder.h"

typedef struct {
  AVRational rate; /* Pictures are shown at this many a second. */
  gboolean is_map, holds_metres;
} SourceOptions;

typedef struct {
  const char *path;
  SourceOptions options;
  GstSample *frame;

  /* What the frame came from: one of these two */
  Picture picture;
  Decoder *decoder;

  Sequence files; /* There are none unless the path is a pattern. */
  /* These count pictures, pages or repeats. The length of a video is 0. */
  guint64 index, length;
  gboolean is_repeated; /* Each frame is the same picture. */
  FloatScale floats;
  GstVideoOrientationMethod added_turn;
} Source;

/* At its first frame. `path` must last. */
gboolean source_open (Source *self, const char *path, const SourceOptions *options, GError **error);
void source_clear (Source *self);

/* Whether it is a file that `source_open` takes. */
gboolean source_is_readable (const char *path);

/* Takes other pixels for a picture that has just been opened. */
gboolean source_replace_pixels (Source *self, VipsImage *image, GError **error);

gboolean source_is_still (const Source *self);
gboolean source_has_alpha (const Source *self);

/* The decoder of a video; NULL for pictures, whatever reads them. */
const Decoder *source_get_video (const Source *self);

/* How the stored frames are turned upright. The second is for a file that does not say. */
GstVideoOrientationMethod source_get_turn (const Source *self);
gboolean source_turn (Source *self, GstVideoOrientationMethod turn, GError **error);

/* Makes a clip of a still. */
void source_repeat (Source *self, guint64 n_frames);

/* Opens a second source at the first frame of such a clip. It shares the pixels. */
void source_open_copy (Source *self, const Source *repeated);

/* Scales a still that has just been opened, or has just been made a clip. */
gboolean source_resize_still (Source *self, int width, int height, GError **error);

/* FALSE with no error at the end, where the last frame stays. */
gboolean source_advance (Source *self, GError **error);

/* Forwards to the frame that shows at `time`, or that has this index; or else to the last. */
gboolean source_seek (Source *self, GstClockTime time, GError **error);
gboolean source_seek_index (Source *self, guint64 index, GError **error);

/* After a seek to the value of --start, it fails if the source ends before that. */
gboolean source_check_start (const Source *self, GstClockTime start, GError **error);

/* For a video, these two read the whole file once. */
guint64 source_count_frames (Source *self);
guint64 source_count_before (Source *self, GstClockTime time);

/* 0 if it is not known. */
GstClockTime source_get_length (const Source *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Source, source_clear)

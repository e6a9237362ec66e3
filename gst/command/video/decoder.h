/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames of a video file or a camera, decoded in a pipeline of their own. */

#pragma once

#include <gst/video/video.h>

typedef struct Decoder Decoder;

/* With `is_paced`, frames come at their own rate, and the late ones are dropped. */
Decoder *decoder_open_file (const char *path, gboolean is_paced);
Decoder *decoder_open_camera (const char *device);
void decoder_free (Decoder *self);

/* With its time as running time, and its true colorimetry. NULL at the end. */
GstSample *decoder_next (Decoder *self);

/* These three are known after the first frame. The first gives a tag, or NULL. */
const char *decoder_get_orientation (Decoder *self);
GstClockTime decoder_get_duration (Decoder *self);
gboolean decoder_has_other_tracks (const Decoder *self);

/* Reads the file through, without decoding it. */
guint64 decoder_count_frames (const char *path);

gboolean decoder_is_video (GstPad *parsed);

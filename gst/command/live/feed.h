/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The frames of a call: from a camera, or from a file that stands in for one by keeping its own
 * pace. It can be closed while nobody watches, and its times never go back. */

#pragma once

#include "command/camera/camera.h"
#include "command/media/source.h"

typedef struct {
  const CameraOptions *options;
  AVRational rate; /* A sequence is shown at this many pictures a second. */
  gboolean is_file, is_open;
  Camera camera;
  Source file;
  GstClockTime position; /* The newest frame ends here. */
  gboolean is_at_next;   /* The file's frame has not been given yet. */
  gint64 epoch;          /* The file's time 0 was at this monotonic time, in microseconds. */
} Feed;

void feed_init (Feed *self, const CameraOptions *options, AVRational rate);

/* Does nothing if it is open. After a failure it is closed. */
gboolean feed_open (Feed *self, GError **error);
void feed_close (Feed *self);

/* It must be open. */
const char *feed_get_name (const Feed *self);

/* Waits for the next frame. At the end of a file, it gives NULL with no error. */
GstSample *feed_pull (Feed *self, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/live/feed.h"

/* A camera's scene does not wait, so a file that is this many microseconds late skips ahead. */
#define MOST_LATENESS 200000

void
feed_init (Feed *self, const CameraOptions *options, AVRational rate)
{
  *self = (Feed){ .options = options,
    .rate = rate,
    .is_file = options->device && g_file_test (options->device, G_FILE_TEST_IS_REGULAR) };
}

static gboolean
open_file (Feed *self, GError **error)
{
  self->is_at_next = TRUE;
  return source_open (
      &self->file, self->options->device, &(SourceOptions){ .rate = self->rate }, error);
}

gboolean
feed_open (Feed *self, GError **error)
{
  if (self->is_open)
    return TRUE;
  GST_DEBUG ("the camera is opened at %" GST_TIME_FORMAT, GST_TIME_ARGS (self->position));
  self->is_open = self->is_file ? open_file (self, error)
                                : camera_open (&self->camera, self->options, self->position, error);
  if (!self->is_open)
    feed_close (self);
  return self->is_open;
}

void
feed_close (Feed *self)
{
  camera_clear (&self->camera);
  source_clear (&self->file);
  self->is_open = FALSE;
}

const char *
feed_get_name (const Feed *self)
{
  g_assert (self->is_open);
  return self->is_file ? self->options->device : self->camera.name;
}

/* Gives the microseconds by which the file's frame is overdue. */
static gint64
find_lateness (const Feed *self)
{
  return g_get_monotonic_time () - self->epoch
      - (gint64) GST_TIME_AS_USECONDS (sample_get_time (self->file.frame));
}

static GstSample *
pull_file (Feed *self, GError **error)
{
  const CameraOptions *options = self->options;

  if (!self->is_at_next && !source_advance (&self->file, error))
    return NULL;
  self->is_at_next = FALSE;
  self->epoch = self->epoch ? self->epoch : g_get_monotonic_time ();
  if (find_lateness (self) > MOST_LATENESS) {
    if (!source_seek (&self->file, (g_get_monotonic_time () - self->epoch) * GST_USECOND, error))
      return NULL;
    /* The time that the seek took must not call for another. */
    self->epoch += find_lateness (self);
  }

  const gint64 lateness = find_lateness (self);
  g_usleep (MAX (-lateness, 0));

  GstSample *frame = self->file.frame;
  return options->width ? sample_resize (frame, options->width, options->height, error)
                        : gst_sample_ref (frame);
}

GstSample *
feed_pull (Feed *self, GError **error)
{
  g_assert (self->is_open);

  GstSample *frame = self->is_file ? pull_file (self, error) : camera_pull (&self->camera, error);
  if (frame)
    self->position = sample_get_end (frame);
  return frame;
}

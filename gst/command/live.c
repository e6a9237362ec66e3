/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/live.h"

#include "command/camera/screen.h"

/* A file stands in for a camera by keeping its own pace. */
typedef struct {
  Camera camera;
  Source file;
  gint64 began;
} Feed;

static GstSample *
pull (Feed *self, const CameraOptions *options, GError **error)
{
  if (!self->file.frame)
    return camera_pull (&self->camera, error);
  if (self->began && !source_advance (&self->file, error))
    return NULL;
  self->began = self->began ? self->began : g_get_monotonic_time ();

  gint64 early = self->began + (gint64) GST_TIME_AS_USECONDS (sample_get_time (self->file.frame))
      - g_get_monotonic_time ();
  g_usleep (MAX (early, 0));
  return options->width ? sample_resize (self->file.frame, options->width, options->height, error)
                        : gst_sample_ref (self->file.frame);
}

static gboolean
show (Feed *feed, const CameraOptions *options, Effect *effect, Screen *screen, GError **error)
{
  g_autoptr (GError) failure = NULL;

  for (gboolean goes_on = TRUE; goes_on;) {
    g_autoptr (GstSample) frame = pull (feed, options, &failure);
    g_autoptr (GstSample) result = frame ? effect_apply (effect, frame, &failure) : NULL;

    goes_on = result && screen_show (screen, result, &failure);
  }
  if (!failure)
    return effect_finish (effect, error);
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

gboolean
live_run (const CameraOptions *options, const char *to, Recipe *recipe, GError **error)
{
  g_autofree char *device = options->device ? g_strdup (options->device) : camera_find ();
  Feed feed = { 0 };
  Effect effect = { 0 };
  Screen screen = { 0 };
  gboolean is_done = effect_open (&effect, recipe, NULL, error)
      && (g_file_test (device, G_FILE_TEST_IS_REGULAR)
              ? source_open (&feed.file, device, &(SourceOptions){ .rate = recipe->rate }, error)
              : camera_open (&feed.camera, device, options->width, options->height, error))
      && effect_start (&effect, NULL, GST_CLOCK_TIME_NONE, error)
      && screen_open (&screen, to, effect.filter, error);

  if (is_done && to)
    g_print ("Sending %s to %s. Press Ctrl-C to stop.\n", device, to);
  else if (is_done)
    g_print ("Showing %s. Click to move the focus, and press Ctrl-C to stop.\n", device);
  is_done = is_done && show (&feed, options, &effect, &screen, error);
  screen_clear (&screen);
  effect_clear (&effect);
  camera_clear (&feed.camera);
  source_clear (&feed.file);
  return is_done;
}

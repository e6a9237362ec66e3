/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/live/call.h"

#include "command/base/elements.h"
#include "command/base/report.h"
#include "command/camera/screen.h"
#include "command/live/control.h"
#include "command/live/feed.h"
#include "command/live/steering.h"

/* These are in microseconds. A resting camera looks this often for a client or a request. */
#define REST_INTERVAL 50000
/* A browser opens a camera, closes it and opens it again, so the device is kept for this long. */
#define LINGER_TIME G_USEC_PER_SEC
/* A camera that is busy or unplugged is tried again after this long. */
#define RETRY_TIME G_USEC_PER_SEC

typedef struct {
  Feed feed;
  Effect effect;
  Screen screen;
  Control *control; /* It is NULL if the socket could not be made. */

  gboolean is_over;
  gboolean follows_on; /* The next frame comes right after the one before it. */
  gint64 watched_at;   /* A client was last seen at this monotonic time. */
  gint64 retry_at;     /* It is 0 unless the camera has failed. */
} Call;

/* A preset may choose a band too. */
static gboolean
has_depth_source (const Settings *settings)
{
  g_autoptr (GstElement) blur = element_new ("bokehblur", NULL, NULL);

  settings_apply (settings, blur, NULL);
  return settings_find (settings, "depth-source")
      || !element_is_set_to (blur, "depth-source", "pad");
}

static void
add_defaults (Recipe *recipe)
{
  if (recipe->matte || has_depth_source (&recipe->settings) || !element_find_class ("bokehmap"))
    return;
  recipe->depth = recipe->depth ? recipe->depth : "person";
  if (g_str_equal (recipe->depth, "person") || g_str_equal (recipe->depth, "auto"))
    settings_add_defaults (
        &recipe->settings, (const char *const[]){ "@preset=auto", "people=main", NULL });
}

static char *
take_words (char **words, gpointer effect, GError **error)
{
  return steering_take_words (effect, words, error);
}

static void
take_changes (Call *self)
{
  if (self->control)
    control_serve (self->control);
  for (Input input; self->screen.window && (input = window_wait (self->screen.window, 0)).kind;) {
    self->is_over |= steering_is_quit (&input);
    steering_take_input (&self->effect, &input);
  }
}

static gboolean
show (Call *self, GstSample *frame, GError **error)
{
  /* The mask of an earlier frame would keep a part of the room sharp. */
  if (!self->follows_on)
    effect_flush (&self->effect);
  self->follows_on = TRUE;

  g_autoptr (GstSample) result = effect_apply (&self->effect, frame, error);
  return result && screen_show (&self->screen, result, error);
}

static void
rest (Call *self)
{
  if (self->feed.is_open && g_get_monotonic_time () > self->watched_at + LINGER_TIME) {
    GST_DEBUG ("nobody watches, so the camera is closed");
    feed_close (&self->feed);
  }
  self->follows_on = FALSE;
  g_usleep (REST_INTERVAL);
}

/* A call keeps its PipeWire camera while the real one is away. */
static void
retry_later (Call *self, const GError *failure)
{
  report_note ("%s The camera waits for it.", failure->message);
  feed_close (&self->feed);
  self->retry_at = g_get_monotonic_time () + RETRY_TIME;
  self->follows_on = FALSE;
}

static gboolean
pass_frame (Call *self, GError **error)
{
  g_autoptr (GError) failure = NULL;
  g_autoptr (GstSample) frame =
      feed_open (&self->feed, &failure) ? feed_pull (&self->feed, &failure) : NULL;

  if (frame && self->retry_at) {
    self->retry_at = 0;
    report_forget_notes ();
    report_note ("%s is back.", feed_get_name (&self->feed));
  }
  if (frame)
    return show (self, frame, error);

  /* A file that is damaged would fail at the same place again. */
  if (failure && self->screen.pipewire && !(self->feed.is_file && self->feed.is_open)) {
    retry_later (self, failure);
    return TRUE;
  }
  self->is_over = TRUE;
  if (failure)
    g_propagate_error (error, g_error_copy (failure));
  return !failure;
}

static gboolean
step (Call *self, GError **error)
{
  const gint64 now = g_get_monotonic_time ();

  take_changes (self);
  if (!screen_check (&self->screen, error))
    return FALSE;
  if (screen_is_watched (&self->screen) && now >= self->retry_at) {
    self->watched_at = now;
    return pass_frame (self, error);
  }
  rest (self);
  return TRUE;
}

/* The first frame shows that the camera works, and gives the format to offer. */
static gboolean
start (Call *self, const char *to, Recipe *recipe, GError **error)
{
  g_autoptr (GError) failure = NULL;

  if (!effect_open (&self->effect, recipe, NULL, error) || !feed_open (&self->feed, error)
      || !effect_start (&self->effect, NULL, GST_CLOCK_TIME_NONE, error))
    return FALSE;

  g_autoptr (GstSample) first = feed_pull (&self->feed, error);
  g_autoptr (GstSample) result = first ? effect_apply (&self->effect, first, error) : NULL;
  if (!result)
    return FALSE;
  /* Whoever sees the camera can already set it. */
  self->control = control_new (take_words, &self->effect, &failure);
  if (failure)
    report_note ("%s So bokehblur set cannot reach this camera.", failure->message);
  if (!screen_open (&self->screen, to, result, error)
      || !screen_show (&self->screen, result, error))
    return FALSE;

  self->follows_on = TRUE;
  self->watched_at = g_get_monotonic_time ();
  if (to)
    g_print ("Sending %s to %s. Change it with bokehblur set, and press Ctrl-C to stop.\n",
        feed_get_name (&self->feed), to);
  else
    g_print ("Showing %s. " STEERING_KEYS "q: quit.\n", feed_get_name (&self->feed));
  return TRUE;
}

gboolean
call_run (const CameraOptions *options, const char *to, Recipe *recipe, GError **error)
{
  Call self = { 0 };

  add_defaults (recipe);
  feed_init (&self.feed, options, recipe->rate);

  gboolean is_working = start (&self, to, recipe, error);
  while (is_working && !self.is_over)
    is_working = step (&self, error);
  is_working = is_working && effect_finish (&self.effect, error);
  g_clear_pointer (&self.control, control_free);
  screen_clear (&self.screen);
  effect_clear (&self.effect);
  feed_close (&self.feed);
  return is_working;
}

/* The camera has a working folder of its own. */
static char *
make_absolute (const char *word)
{
  const char *prefix = "aperture-location=";

  if (!g_str_has_prefix (word, prefix) || g_str_equal (word, prefix))
    return g_strdup (word);

  g_autofree char *path = g_canonicalize_filename (word + strlen (prefix), NULL);
  return g_strconcat (prefix, path, NULL);
}

gboolean
call_set (const GPtrArray *words, GError **error)
{
  g_auto (GStrv) sent = g_new0 (char *, words->len + 1);

  for (guint i = 0; i < words->len; i++)
    sent[i] = make_absolute (words->pdata[i]);

  g_autofree char *reply = control_send (sent, error);
  if (reply && words->len == 0)
    g_print ("%s\n", reply);

  g_auto (GStrv) advice = g_strsplit (reply && words->len > 0 ? reply : "", "\n", -1);
  for (char **line = advice; *line; line++)
    report_advice (*line);
  return reply != NULL;
}

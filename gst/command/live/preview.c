/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/live/preview.h"

#include "command/live/player.h"
#include "command/live/steering.h"

/* A picture that stands is shown again after this many microseconds. A sink notices a new size, or
 * that its window was closed, only when it gets a frame. */
#define REDRAW_INTERVAL 250000

static const struct {
  const char *key;
  int seconds;
} seeks[] = { { "Left", -1 }, { "Right", 1 }, { "Down", -10 }, { "Up", 10 } };

typedef struct {
  Player player;
  Window *window;
  gboolean is_paused, is_over;
  /* The inputs since the last frame have asked for these. They are done together, so that a key
   * that is held down builds up no backlog. */
  gboolean has_changed;
  GstClockTimeDiff seek;
} Preview;

static void
take_input (Preview *self, const Input *input)
{
  self->is_over |= steering_is_quit (input);
  self->has_changed |= steering_take_input (&self->player.effect, input);
  if (input->kind != INPUT_KEY)
    return;
  self->is_paused ^= g_str_equal (input->key, "space");
  for (guint i = 0; i < G_N_ELEMENTS (seeks); i++)
    self->seek += g_str_equal (input->key, seeks[i].key) ? seeks[i].seconds * GST_SECOND : 0;
}

static gboolean
is_playing (const Preview *self)
{
  return !self->is_paused && player_moves (&self->player);
}

/* Waits until the monotonic time `due`, or until an input needs a new picture. */
static void
take_inputs (Preview *self, gint64 due)
{
  for (;;) {
    const gboolean hurries =
        self->is_over || self->seek || (self->has_changed && !is_playing (self));
    const Input input = window_wait (self->window, hurries ? 0 : due - g_get_monotonic_time ());

    if (input.kind == INPUT_NONE)
      return;
    take_input (self, &input);
  }
}

static gboolean
render_next (Preview *self, GError **error)
{
  const GstClockTimeDiff seek = self->seek;
  const gboolean has_changed = self->has_changed;

  self->seek = 0;
  self->has_changed = FALSE;
  if (seek && player_moves (&self->player))
    return player_seek (&self->player, seek, error);
  if (is_playing (self))
    return player_advance (&self->player, error);
  return !has_changed || player_repeat (&self->player, error);
}

/* Every frame is shown, so a clip that takes too long to render plays slowly. */
static gboolean
play (Preview *self, GError **error)
{
  gint64 due = g_get_monotonic_time ();

  while (window_show (self->window, self->player.result, error)) {
    const gint64 now = g_get_monotonic_time (),
                 duration =
                     (gint64) GST_TIME_AS_USECONDS (sample_get_duration (self->player.frame));

    due = is_playing (self) ? CLAMP (due + duration, now, now + duration) : now + REDRAW_INTERVAL;
    take_inputs (self, due);
    if (self->is_over)
      return TRUE;
    if (!render_next (self, error))
      break;
  }
  return FALSE;
}

gboolean
preview_run (
    const char *path, GstClockTime start, GstClockTime duration, Recipe *recipe, GError **error)
{
  PlayerOptions options = { .path = path, .start = start, .duration = duration };
  Preview self = { 0 };

  if (!window_check_display (error))
    return FALSE;
  window_find_screen_size (&options.most_width, &options.most_height);

  gboolean is_done =
      player_open (&self.player, &options, recipe, error) && (self.window = window_new (error));
  if (is_done) {
    /* Standard output is for the settings alone, so that a shell can pass them on. */
    g_printerr (STEERING_KEYS "Space: pause. Arrows: seek. q: quit and print the settings.\n");
    steering_remember (&self.player.effect);
    is_done = play (&self, error);
  }
  g_clear_pointer (&self.window, window_free);
  player_clear (&self.player);
  return is_done;
}

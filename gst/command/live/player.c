/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/live/player.h"

#include "command/base/times.h"

#include <math.h>

/* A picture that is fitted to the screen takes this share of it, which leaves room for the bars. */
#define SCREEN_SHARE 0.9

/* No more pixels than this are rendered, so that a change shows at once on any screen. */
#define MOST_PIXELS (1920 * 1200)

static void
choose_size (Player *self)
{
  const GstVideoInfo info = sample_get_info (self->source.frame);
  const double width = (double) info.width * info.par_n / info.par_d, height = info.height;
  double scale = MIN (self->options.most_width / width, self->options.most_height / height);

  scale = MIN (scale < 1 ? SCREEN_SHARE * scale : 1, sqrt (MOST_PIXELS / (width * height)));
  self->width = (int) MAX (lround (scale * width), 1);
  self->height = (int) MAX (lround (scale * height), 1);
  GST_DEBUG ("%dx%d is shown at %dx%d", info.width, info.height, self->width, self->height);
}

/* Gives where the loop ends. That is none for a whole clip, and 0 for a still that stands. */
static GstClockTime
find_end (const Player *self)
{
  const Setting *longest = settings_find_longest (&self->recipe->settings);
  const GstClockTime end = GST_CLOCK_TIME_IS_VALID (self->options.duration)
      ? self->options.start + self->options.duration
      : GST_CLOCK_TIME_NONE;

  return self->effect.is_still ? MIN (end, longest ? keys_get_end (&longest->keys) : 0) : end;
}

gboolean
player_moves (const Player *self)
{
  return find_end (self) > self->options.start;
}

/* Takes `frame`, which is NULL after an error. */
static gboolean
render (Player *self, GstSample *frame, GError **error)
{
  g_clear_pointer (&self->frame, gst_sample_unref);
  g_clear_pointer (&self->result, gst_sample_unref);
  self->frame = frame;
  self->result = frame ? effect_apply (&self->effect, frame, error) : NULL;
  return self->result != NULL;
}

static gboolean
render_still (Player *self, GstClockTime time, GError **error)
{
  GstSample *still = self->source.frame;

  return render (self, sample_retime (still, time, sample_get_duration (still), 0, 1), error);
}

static gboolean
render_clip (Player *self, GError **error)
{
  return render (self, sample_resize (self->source.frame, self->width, self->height, error), error);
}

/* Sources and their maps only go forwards, so a seek opens them again. The models stay loaded. */
static gboolean
open_at (Player *self, GstClockTime time, GError **error)
{
  Source *source = &self->source;

  effect_clear (&self->effect);
  source_clear (source);
  if (!source_open (
          source, self->options.path, &(SourceOptions){ .rate = self->recipe->rate }, error)
      || !effect_open (&self->effect, self->recipe, source, error)
      || !source_seek (source, time, error))
    return FALSE;
  choose_size (self);

  const int full_height = sample_get_info (source->frame).height;
  if (self->height != full_height)
    effect_set_full_height (&self->effect, full_height);
  if (!effect_start (&self->effect, source, GST_CLOCK_TIME_NONE, error))
    return FALSE;
  if (!self->effect.is_still)
    return render_clip (self, error);
  return source_resize_still (source, self->width, self->height, error)
      && render_still (self, time, error);
}

static gboolean
go_to (Player *self, GstClockTime time, GError **error)
{
  if (!self->effect.is_still)
    return open_at (self, time, error);
  effect_flush (&self->effect);
  return render_still (self, time, error);
}

gboolean
player_open (Player *self, const PlayerOptions *options, Recipe *recipe, GError **error)
{
  *self = (Player){ .options = *options, .recipe = recipe };
  return open_at (self, options->start, error)
      && (self->effect.is_still || source_check_start (&self->source, options->start, error));
}

void
player_clear (Player *self)
{
  g_clear_pointer (&self->frame, gst_sample_unref);
  g_clear_pointer (&self->result, gst_sample_unref);
  effect_clear (&self->effect);
  source_clear (&self->source);
}

gboolean
player_advance (Player *self, GError **error)
{
  const GstClockTime next = sample_get_end (self->frame);
  g_autoptr (GError) failure = NULL;

  if (next + TIME_TOLERANCE >= find_end (self))
    return go_to (self, self->options.start, error);
  if (self->effect.is_still)
    return render_still (self, next, error);
  if (source_advance (&self->source, &failure))
    return render_clip (self, error);
  if (!failure)
    return go_to (self, self->options.start, error);
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

gboolean
player_seek (Player *self, GstClockTimeDiff distance, GError **error)
{
  const GstClockTime now = sample_get_time (self->frame), start = self->options.start,
                     wanted = MAX ((GstClockTimeDiff) now + distance, (GstClockTimeDiff) start);

  g_assert (player_moves (self));
  return go_to (self, MAX (MIN (wanted, find_end (self) - 2 * TIME_TOLERANCE), start), error);
}

gboolean
player_repeat (Player *self, GError **error)
{
  g_clear_pointer (&self->result, gst_sample_unref);
  self->result = effect_repeat (&self->effect, error);
  return self->result != NULL;
}

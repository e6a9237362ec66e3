/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/job.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/progress.h"
#include "command/base/report.h"
#include "command/base/times.h"
#include "command/effect/preroll.h"
#include "command/effect/saving.h"
#include "command/media/check.h"

typedef struct {
  const JobOptions *options;
  Source *input;
  const Setting *longest; /* of those that move */
  GstClockTime start, end;
  Effect effect;
  Viewer map_viewer;
  Staging staging;
  Output result, maps;
  Progress progress;
  guint64 n_done;
} Job;

gboolean
job_check (const JobOptions *options, const Recipe *recipe, const char *output, GError **error)
{
  const char *map = options->saved_map;

  if (map && !files_has_suffix (map, ".png .mkv"))
    return FAIL (
        error, "--save-map=%s: the name must end in .png or .mkv, which lose nothing.", map);
  if (map && !recipe->depth && !recipe->matte)
    return FAIL (error, "--save-map has no map to save without depth=, such as depth=auto.");
  return output_check_name (output ? output : ".mkv", options->output.codec, error);
}

/* A picture lasts as long as its settings move. */
static void
repeat_still (Job *self)
{
  const Keys *keys = &self->longest->keys;
  gint64 count = av_rescale_q_rnd ((gint64) keys_get_end (keys), LIBAV_NANOSECONDS,
      av_inv_q (self->input->options.rate), AV_ROUND_UP);

  source_repeat (self->input, count + !keys->is_ramp);
}

static gboolean
go_to_start (Job *self, GError **error)
{
  GstClockTime start = self->options->start, duration = self->options->output.duration;

  if (source_is_still (self->input) && self->longest)
    repeat_still (self);
  if (!source_seek (self->input, start, error) || !source_check_start (self->input, start, error))
    return FALSE;
  self->start = sample_get_time (self->input->frame);
  self->end = GST_CLOCK_TIME_IS_VALID (duration) ? self->start + duration : GST_CLOCK_TIME_NONE;
  return TRUE;
}

static gboolean
open_outputs (Job *self, const char *path, GError **error)
{
  const char *map = self->options->saved_map;
  OutputOptions options = self->options->output,
                of_maps = { "ffv1", .is_map = TRUE, .duration = GST_CLOCK_TIME_NONE };

  /* Grain and a moving blur take more bits than what they are made from. */
  options.may_grow = self->longest || settings_find (&self->effect.recipe->settings, "grain");
  if (g_strcmp0 (map, path) == 0)
    return FAIL (error, "%s cannot hold both the result and the map. Choose another name.", path);
  if (!output_open (&self->result, path, &options, self->input, &self->staging, error)
      || (map && !output_open (&self->maps, map, &of_maps, self->input, &self->staging, error)))
    return FALSE;
  if (self->result.is_picture)
    self->end = sample_get_end (self->input->frame);
  if (self->maps.is_picture && !self->result.is_picture && !self->effect.is_still
      && depth_moves (&self->effect.depth))
    return FAIL (error,
        "--save-map=%s would hold one frame's map. Name a .mkv, or a sequence such as "
        "map%%04d.png.",
        map);
  return TRUE;
}

/* A map has its frame's times. */
static gboolean
save_map (Job *self, GError **error)
{
  GstSample *frame = self->input->frame;
  GstVideoInfo info = sample_get_info (frame);

  if (self->maps.is_picture && self->n_done > 0)
    return TRUE;

  g_autoptr (GstSample) map = saving_draw (&self->map_viewer, &self->effect, error);
  if (!map)
    return FALSE;

  g_autoptr (GstSample) timed = sample_retime (
      map, sample_get_time (frame), sample_get_duration (frame), info.fps_n, info.fps_d);
  return output_write (&self->maps, timed, error);
}

static void
show_progress (Job *self)
{
  GstClockTime end = MIN (self->end, source_get_length (self->input));
  g_autofree char *focus = effect_describe_focus (&self->effect, 2),
                  *what = g_strdup_printf ("Frame %" G_GUINT64_FORMAT "%s%s", self->n_done,
                      focus ? ", " : "", focus ? focus : "");

  progress_show (&self->progress, what,
      end > self->start ? (double) (sample_get_end (self->input->frame) - self->start)
              / (double) (end - self->start)
                        : -1);
}

static gboolean
render_frame (Job *self, GError **error)
{
  g_autoptr (GstSample) result = effect_apply (&self->effect, self->input->frame, error);

  if (!result || !output_write (&self->result, result, error)
      || (self->options->saved_map && !save_map (self, error)))
    return FALSE;
  self->n_done++;
  if (progress_is_due (&self->progress))
    show_progress (self);
  return TRUE;
}

static gboolean
render (Job *self, GError **error)
{
  g_autoptr (GError) failure = NULL;

  self->result.is_unchanged = effect_is_idle (&self->effect);
  if (!preroll_run (&self->effect, self->input, error))
    return FALSE;
  while (render_frame (self, &failure)
      && sample_get_end (self->input->frame) + TIME_TOLERANCE < self->end
      && source_advance (self->input, &failure))
    ;
  report_status ("");
  if (failure) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  return effect_finish (&self->effect, error) && output_finish (&self->result, error)
      && output_finish (&self->maps, error) && check_output (&self->result, error);
}

static void
give_last_notes (const Job *self)
{
  GstClockTime reached = sample_get_end (self->input->frame);
  g_autofree char *focus = effect_describe_focus (&self->effect, 2),
                  *saved = self->options->saved_map
      ? saving_describe (&self->effect, self->options->saved_map, self->result.is_picture)
      : NULL;

  if (self->longest
      && reached + TIME_TOLERANCE < MIN (self->end, keys_get_end (&self->longest->keys)))
    report_note ("The clip ends after %.2f seconds, and %s takes %.2f.", time_to_seconds (reached),
        self->longest->word, time_to_seconds (keys_get_end (&self->longest->keys)));
  if (focus && self->result.is_picture && report_has_terminal ())
    report_note ("Autofocus found %s.", focus);
  if (saved)
    report_note ("For the same result from the saved map, give: %s", saved);
}

gboolean
job_run (
    const JobOptions *options, Recipe *recipe, Source *input, const char *output, GError **error)
{
  Job self = { options, input, settings_find_longest (&recipe->settings),
    .staging = { .overwrites = options->overwrites,
        .chosen_path = options->chose_name ? output : NULL,
        .input = input->path } };
  gboolean is_done = effect_open (&self.effect, recipe, input, error) && go_to_start (&self, error)
      && open_outputs (&self, output, error) && effect_start (&self.effect, input, self.end, error)
      && render (&self, error) && staging_commit (&self.staging, error);

  if (is_done)
    give_last_notes (&self);
  output_clear (&self.result);
  output_clear (&self.maps);
  staging_clear (&self.staging);
  viewer_clear (&self.map_viewer);
  effect_clear (&self.effect);
  return is_done;
}

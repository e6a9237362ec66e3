/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/preroll.h"

#include "bokeh.h"
#include "command/base/progress.h"
#include "command/base/times.h"

/* Opens the input a second time, since a source only goes forwards. */
static gboolean
open_earlier (
    Source *earlier, const Source *input, gboolean is_still, GstClockTime time, GError **error)
{
  if (!is_still)
    return source_open (earlier, input->path, &input->options, error)
        && source_seek (earlier, time, error);
  source_open_copy (earlier, input);
  return source_seek (earlier, time, error);
}

static gboolean
run_frames (Effect *effect, Source *earlier, GstClockTime end, GError **error)
{
  const GstClockTime start = sample_get_time (earlier->frame);
  g_autoptr (GError) failure = NULL;
  Progress progress = { 0 };

  for (gboolean goes_on = TRUE;
       goes_on && sample_get_time (earlier->frame) + TIME_TOLERANCE < end;) {
    g_autoptr (GstSample) result = effect_apply (effect, earlier->frame, &failure);

    if (progress_is_due (&progress))
      progress_show (&progress, "Following the focus and the maps up to the start",
          (double) (sample_get_time (earlier->frame) - start) / (double) (end - start));
    goes_on = result && source_advance (earlier, &failure);
  }
  if (!failure)
    return TRUE;
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

gboolean
preroll_run (Effect *effect, Source *input, GError **error)
{
  const GstClockTime start = sample_get_time (input->frame),
                     length = MIN (effect_find_memory (effect), start);
  g_auto (Source) earlier = { 0 };
  BokehQuality quality;

  if (length == 0)
    return TRUE;
  GST_DEBUG ("the effect first runs for %" GST_TIME_FORMAT, GST_TIME_ARGS (length));
  if (!open_earlier (&earlier, input, effect->is_still, start - length, error))
    return FALSE;
  depth_rewind (&effect->depth,
      source_count_before (input, start)
          - source_count_before (input, sample_get_time (earlier.frame)));

  /* Nobody sees these frames, and what is remembered of them does not depend on the quality. */
  g_object_get (effect->blur, "quality", &quality, NULL);
  g_object_set (effect->blur, "quality", BOKEH_QUALITY_FAST, NULL);
  gboolean is_done = run_frames (effect, &earlier, start, error);
  g_object_set (effect->blur, "quality", quality, NULL);
  return is_done;
}

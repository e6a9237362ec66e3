/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/runner.h"

void
gst_bokeh_runner_init (GstBokehRunner *self)
{
  g_mutex_init (&self->lock);
  g_cond_init (&self->changed);
}

void
gst_bokeh_runner_clear (GstBokehRunner *self)
{
  gst_bokeh_runner_stop (self);
  gst_bokeh_finder_clear (&self->finder);
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->changed);
}

gboolean
gst_bokeh_runner_is_busy (GstBokehRunner *self)
{
  g_mutex_lock (&self->lock);
  gboolean is_busy = self->is_busy;
  g_mutex_unlock (&self->lock);
  return is_busy;
}

/* If a new model fails, the one before makes the map. */
static void
do_task (GstBokehRunner *self)
{
  GstBokehTask *task = &self->task;

  g_clear_error (&task->error);
  if (task->has_new_choice)
    gst_bokeh_finder_choose (&self->finder, &task->choice, &task->error);

  gboolean tries_next = self->finder.next.network != NULL;
  task->has_map =
      gst_bokeh_finder_run (&self->finder, &task->shot, task->error ? NULL : &task->error)
      || (tries_next && gst_bokeh_finder_run (&self->finder, &task->shot, NULL));
  gst_clear_buffer (&task->shot.frame);
}

static gpointer
serve (gpointer data)
{
  GstBokehRunner *self = data;

  g_mutex_lock (&self->lock);
  while (self->is_busy || !self->is_leaving) {
    if (!self->is_busy) {
      g_cond_wait (&self->changed, &self->lock);
      continue;
    }
    g_mutex_unlock (&self->lock);
    do_task (self);
    g_mutex_lock (&self->lock);
    self->is_busy = FALSE;
  }
  g_mutex_unlock (&self->lock);
  return NULL;
}

static void
raise_flag (GstBokehRunner *self, gboolean *flag)
{
  g_mutex_lock (&self->lock);
  *flag = TRUE;
  g_cond_signal (&self->changed);
  g_mutex_unlock (&self->lock);
}

gboolean
gst_bokeh_runner_start (GstBokehRunner *self, GError **error)
{
  if (!self->task.shot.is_live) {
    do_task (self);
    return TRUE;
  }
  if (!self->thread && !(self->thread = g_thread_try_new ("bokehmap", serve, self, error)))
    return FALSE;
  raise_flag (self, &self->is_busy);
  return TRUE;
}

void
gst_bokeh_runner_stop (GstBokehRunner *self)
{
  if (self->thread) {
    raise_flag (self, &self->is_leaving);
    g_thread_join (g_steal_pointer (&self->thread));
    self->is_leaving = FALSE;
  }
  gst_clear_buffer (&self->task.shot.frame);
  gst_bokeh_raster_clear (&self->task.shot.rgb);
  g_clear_pointer (&self->task.choice.location, g_free);
  g_clear_error (&self->task.error);
}

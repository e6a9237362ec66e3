/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/worker.h"

void
gst_bokeh_worker_init (GstBokehWorker *self)
{
  g_mutex_init (&self->lock);
  g_cond_init (&self->changed);
}

void
gst_bokeh_worker_clear (GstBokehWorker *self)
{
  gst_bokeh_worker_stop (self);
  gst_bokeh_inference_clear (&self->inference);
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->changed);
}

gboolean
gst_bokeh_worker_is_busy (GstBokehWorker *self)
{
  g_mutex_lock (&self->lock);
  gboolean is_busy = self->state == GST_BOKEH_WORKER_BUSY;
  g_mutex_unlock (&self->lock);
  return is_busy;
}

/* If a new model fails, the one before makes the map. */
static void
do_request (GstBokehWorker *self)
{
  GstBokehRequest *request = &self->request;

  g_clear_error (&request->error);
  if (request->has_new_settings)
    gst_bokeh_inference_choose (&self->inference, &request->settings, &request->error);

  gboolean tries_next = self->inference.next.network != NULL;
  request->has_map = gst_bokeh_inference_run (&self->inference, &request->source,
                         request->error ? NULL : &request->error)
      || (tries_next && gst_bokeh_inference_run (&self->inference, &request->source, NULL));
  gst_clear_buffer (&request->source.frame);
}

static gpointer
serve (gpointer data)
{
  GstBokehWorker *self = data;

  g_mutex_lock (&self->lock);
  while (self->state != GST_BOKEH_WORKER_STOPPING) {
    if (self->state == GST_BOKEH_WORKER_IDLE) {
      g_cond_wait (&self->changed, &self->lock);
      continue;
    }
    g_mutex_unlock (&self->lock);
    do_request (self);
    g_mutex_lock (&self->lock);
    self->state = GST_BOKEH_WORKER_IDLE;
    g_cond_broadcast (&self->changed);
  }
  g_mutex_unlock (&self->lock);
  return NULL;
}

/* Waits for any request that is still running. */
static void
go_to (GstBokehWorker *self, GstBokehWorkerState state)
{
  g_mutex_lock (&self->lock);
  while (self->state == GST_BOKEH_WORKER_BUSY)
    g_cond_wait (&self->changed, &self->lock);
  self->state = state;
  g_cond_broadcast (&self->changed);
  g_mutex_unlock (&self->lock);
}

gboolean
gst_bokeh_worker_start (GstBokehWorker *self, GError **error)
{
  if (!self->request.source.is_live) {
    do_request (self);
    return TRUE;
  }
  if (!self->thread && !(self->thread = g_thread_try_new ("bokehmap", serve, self, error)))
    return FALSE;
  go_to (self, GST_BOKEH_WORKER_BUSY);
  return TRUE;
}

void
gst_bokeh_worker_stop (GstBokehWorker *self)
{
  if (self->thread) {
    go_to (self, GST_BOKEH_WORKER_STOPPING);
    g_thread_join (g_steal_pointer (&self->thread));
    go_to (self, GST_BOKEH_WORKER_IDLE);
  }
  gst_clear_buffer (&self->request.source.frame);
  gst_bokeh_raster_clear (&self->request.source.rgb);
  g_clear_pointer (&self->request.settings.location, g_free);
  g_clear_error (&self->request.error);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/finder.h"

#include "common/gstbokehmodels.h"

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_map_debug);
#define GST_CAT_DEFAULT gst_bokeh_map_debug

/* The longer side of a mask of people. */
#define STILL_SIDE 1024
#define VIDEO_SIDE 384

static char *person_model;

void
gst_bokeh_finder_set_person_model (const char *path)
{
  g_free (person_model);
  person_model = g_strdup (path);
}

static void
model_clear (GstBokehModel *model)
{
  g_clear_pointer (&model->network, gst_bokeh_network_free);
  g_free (model->choice.location);
  *model = (GstBokehModel){ 0 };
}

static char *
locate (const GstBokehChoice *choice, GError **error)
{
  if (choice->location && *choice->location)
    return g_strdup (choice->location);
  if (choice->kind == GST_BOKEH_KIND_PERSON)
    return g_strdup (person_model);

  g_autofree char *path = gst_bokeh_depth_model_path (GST_BOKEH_MODEL_FILE);
  if (choice->kind == GST_BOKEH_KIND_DEPTH && g_file_test (path, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&path);
  g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      choice->kind == GST_BOKEH_KIND_DEPTH ? "There is no depth model. Fetch one with \"bokehblur "
                                             "models depth\", or give your own in model-location"
                                           : "model-kind=distance needs a model in model-location");
  return NULL;
}

gboolean
gst_bokeh_finder_choose (GstBokehFinder *self, const GstBokehChoice *choice, GError **error)
{
  GstBokehModel *next = &self->next;

  model_clear (next);
  next->choice = *choice;
  if (!(next->choice.location = locate (choice, error)))
    return FALSE;
  next->is_bundled = g_str_equal (next->choice.location, person_model);
  next->feeding.scale = gst_bokeh_scale_for (GST_BOKEH_INPUT_UNIT);
  GST_DEBUG ("opening %s on %u threads", next->choice.location, choice->n_threads);
  return (next->is_bundled || gst_bokeh_feeding_read (&next->feeding, next->choice.location, error))
      && (next->network = gst_bokeh_network_open (next->choice.location,
              choice->n_threads ? choice->n_threads : g_get_num_processors (), error));
}

static gboolean
run_model (
    GstBokehFinder *self, const GstBokehModel *model, const GstBokehShot *shot, GError **error)
{
  const GstBokehChoice *choice = &model->choice;
  gboolean is_still = shot->framing.info.fps_n == 0 && !shot->is_live;
  GstBokehSight sight = { model->network,
    gst_bokeh_network_get_size (model->network,
        gst_bokeh_feeding_get_size (&model->feeding, gst_bokeh_framing_get_aspect (&shot->framing),
            (int) choice->size, is_still)),
    choice->input == GST_BOKEH_INPUT_AUTO ? model->feeding.scale
                                          : gst_bokeh_scale_for (choice->input),
    choice->kind == GST_BOKEH_KIND_PERSON, &shot->framing, shot->frame, &shot->flow,
    shot->cancellable };
  const GstBokehRaster *output = model->is_bundled && sight.is_share
      ? gst_bokeh_looks_find_people (
          &self->looks, &sight, is_still ? STILL_SIDE : VIDEO_SIDE, error)
      : gst_bokeh_looks_take_one (&self->looks, &sight, error);

  if (!output
      || !gst_bokeh_steady_take (&self->steady,
          &(GstBokehInference){ &shot->rgb, *output, choice->kind, shot->smoothing, shot->seconds },
          error))
    return FALSE;
  GST_LOG ("a %dx%d picture gave a %dx%d map, from %g to %g, with %d people", sight.size.width,
      sight.size.height, output->size.width, output->size.height, self->steady.black,
      self->steady.white, self->looks.n_people);
  return TRUE;
}

static void
start_afresh (GstBokehFinder *self)
{
  gst_bokeh_looks_clear (&self->looks);
  gst_bokeh_steady_clear (&self->steady);
}

gboolean
gst_bokeh_finder_run (GstBokehFinder *self, const GstBokehShot *shot, GError **error)
{
  if (!shot->follows_on || self->next.network)
    start_afresh (self);
  if (!self->next.network)
    return self->model.network && run_model (self, &self->model, shot, error);

  gboolean works = run_model (self, &self->next, shot, error);
  /* A run that was ended says nothing of its model. */
  if (!works && gst_bokeh_cancellable_is_set (shot->cancellable))
    return FALSE;
  model_clear (works ? &self->model : &self->next);
  if (works)
    self->model = self->next;
  else
    start_afresh (self);
  self->next = (GstBokehModel){ 0 };
  return works;
}

gboolean
gst_bokeh_finder_assumes_scale (const GstBokehFinder *self)
{
  const GstBokehModel *model = &self->model;

  return !model->is_bundled && !model->feeding.is_stated
      && model->choice.input == GST_BOKEH_INPUT_AUTO
      && !gst_bokeh_network_takes_bytes (model->network);
}

void
gst_bokeh_finder_clear (GstBokehFinder *self)
{
  start_afresh (self);
  model_clear (&self->model);
  model_clear (&self->next);
}

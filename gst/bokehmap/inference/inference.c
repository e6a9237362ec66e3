/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/inference/inference.h"

#include "common/gstbokehmodels.h"

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_map_debug);
#define GST_CAT_DEFAULT gst_bokeh_map_debug

/* The longer side of a mask of people. */
#define STILL_SIDE 1024
#define VIDEO_SIDE 384

#define PERSON_MODEL "bokehblur/person/person.onnx"

/* The folder that the plugin was loaded from, or NULL if it is linked in. */
static char *plugin_folder;

void
gst_bokeh_inference_set_plugin_folder (const char *folder)
{
  g_free (plugin_folder);
  plugin_folder = g_strdup (folder);
}

/* In a build folder the model is beside the plugin, and once installed it is in a data directory.
 * If it is nowhere, this is where it should be. */
static char *
find_person_model (void)
{
  g_autoptr (GPtrArray) paths = g_ptr_array_new_with_free_func (g_free);

  if (plugin_folder)
    g_ptr_array_add (paths, g_build_filename (plugin_folder, "bokehmap", "person.onnx", NULL));
  g_ptr_array_add (paths, g_build_filename (g_get_user_data_dir (), PERSON_MODEL, NULL));
  /* This is where ./run install puts it, whatever the user's data directory is now. */
  if (plugin_folder)
    g_ptr_array_add (paths, g_build_filename (plugin_folder, "..", "..", PERSON_MODEL, NULL));
  g_ptr_array_add (paths, g_build_filename (DATA_DIR, PERSON_MODEL, NULL));
  for (const char *const *folder = g_get_system_data_dirs (); *folder; folder++)
    g_ptr_array_add (paths, g_build_filename (*folder, PERSON_MODEL, NULL));
  for (guint i = 0; i < paths->len; i++) {
    if (g_file_test (paths->pdata[i], G_FILE_TEST_EXISTS))
      return g_ptr_array_steal_index (paths, i);
  }
  return g_build_filename (DATA_DIR, PERSON_MODEL, NULL);
}

static void
model_clear (GstBokehModel *model)
{
  g_clear_pointer (&model->network, gst_bokeh_network_free);
  g_free (model->settings.location);
  *model = (GstBokehModel){ 0 };
}

static char *
locate (const GstBokehModelSettings *settings, GError **error)
{
  if (settings->location && *settings->location)
    return g_strdup (settings->location);
  if (settings->kind == GST_BOKEH_KIND_PERSON)
    return find_person_model ();

  g_autofree char *path = gst_bokeh_depth_model_path (GST_BOKEH_MODEL_FILE);
  if (settings->kind == GST_BOKEH_KIND_DEPTH && g_file_test (path, G_FILE_TEST_EXISTS))
    return g_steal_pointer (&path);
  g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS,
      settings->kind == GST_BOKEH_KIND_DEPTH
          ? "There is no depth model. Fetch one with \"bokehblur "
            "models depth\", or give your own in model-location"
          : "model-kind=distance needs a model in model-location");
  return NULL;
}

gboolean
gst_bokeh_inference_choose (
    GstBokehInference *self, const GstBokehModelSettings *settings, GError **error)
{
  GstBokehModel *next = &self->next;

  model_clear (next);
  next->settings = *settings;
  if (!(next->settings.location = locate (settings, error)))
    return FALSE;

  g_autofree char *person_model = find_person_model ();
  next->is_bundled = g_str_equal (next->settings.location, person_model);
  next->preprocessing.scale = gst_bokeh_scale_for (GST_BOKEH_INPUT_UNIT);
  GST_DEBUG ("opening %s on %u threads", next->settings.location, settings->n_threads);
  return (next->is_bundled
             || gst_bokeh_preprocessing_read (&next->preprocessing, next->settings.location, error))
      && (next->network = gst_bokeh_network_open (next->settings.location,
              settings->n_threads ? settings->n_threads : g_get_num_processors (), error));
}

static gboolean
run_model (GstBokehInference *self, const GstBokehModel *model, const GstBokehInputFrame *source,
    GError **error)
{
  const GstBokehModelSettings *settings = &model->settings;
  gboolean is_still = source->framing.info.fps_n == 0 && !source->is_live;
  GstBokehSize wanted = gst_bokeh_preprocessing_get_size (&model->preprocessing,
      gst_bokeh_framing_get_aspect (&source->framing), (int) settings->size, is_still);
  GstBokehNetworkInput input = {
    .network = model->network,
    .size = gst_bokeh_network_get_size (model->network, wanted),
    .scale = settings->input == GST_BOKEH_INPUT_AUTO ? model->preprocessing.scale
                                                     : gst_bokeh_scale_for (settings->input),
    .is_share = settings->kind == GST_BOKEH_KIND_PERSON,
    .framing = &source->framing,
    .frame = source->frame,
    .flow = &source->flow,
    .cancellable = source->cancellable,
  };
  const GstBokehRaster *output = model->is_bundled && input.is_share
      ? gst_bokeh_crops_find_people (
          &self->crops, &input, is_still ? STILL_SIDE : VIDEO_SIDE, error)
      : gst_bokeh_crops_run_on_whole (&self->crops, &input, error);

  if (!output
      || !gst_bokeh_temporal_filter_take (&self->temporal,
          &(GstBokehNetworkOutput){
              &source->rgb, *output, settings->kind, source->smoothing, source->seconds },
          error))
    return FALSE;
  GST_LOG ("a %dx%d picture gave a %dx%d map, from %g to %g, with %d people", input.size.width,
      input.size.height, output->size.width, output->size.height, self->temporal.black,
      self->temporal.white, self->crops.n_people);
  return TRUE;
}

static void
start_afresh (GstBokehInference *self)
{
  gst_bokeh_crops_clear (&self->crops);
  gst_bokeh_temporal_filter_clear (&self->temporal);
}

gboolean
gst_bokeh_inference_run (GstBokehInference *self, const GstBokehInputFrame *source, GError **error)
{
  if (!source->follows_on || self->next.network)
    start_afresh (self);
  if (!self->next.network)
    return self->model.network && run_model (self, &self->model, source, error);

  gboolean works = run_model (self, &self->next, source, error);
  /* A run that was ended says nothing of its model. */
  if (!works && gst_bokeh_cancellable_is_set (source->cancellable))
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
gst_bokeh_inference_assumes_scale (const GstBokehInference *self)
{
  const GstBokehModel *model = &self->model;

  return !model->is_bundled && !model->preprocessing.is_stated
      && model->settings.input == GST_BOKEH_INPUT_AUTO
      && !gst_bokeh_network_takes_bytes (model->network);
}

void
gst_bokeh_inference_clear (GstBokehInference *self)
{
  start_afresh (self);
  model_clear (&self->model);
  model_clear (&self->next);
}

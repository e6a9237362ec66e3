/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bokehmap/inference/inference.h"

#include "bokehmap/inference/voting.h"
#include "common/gstbokehmodels.h"

GST_DEBUG_CATEGORY_EXTERN (gst_bokeh_map_debug);
#define GST_CAT_DEFAULT gst_bokeh_map_debug

/* The longer side of a mask of people. */
#define STILL_SIDE 1024
#define VIDEO_SIDE 384

/* Where the person model hedges, a picture would be half sharp, like a ghost. So its mask is made
 * six times as steep. Any other may be a true matte, and loses only its haze. */
#define PERSON_MODEL_DOUBT ((BokehInterval){ 0.45F - 1 / 12.0F, 0.45F + 1 / 12.0F })
#define MATTE_DOUBT ((BokehInterval){ 0.2F, 0.8F })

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
  if (settings->kind == GST_BOKEH_KIND_PERSON) {
    g_autofree char *found = find_person_model ();

    if (g_file_test (found, G_FILE_TEST_EXISTS))
      return g_steal_pointer (&found);
    g_set_error (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND,
        "The person model is missing from %s. In bokehblur's source folder, run \"./run models\" "
        "and then \"./run install\"",
        found);
    return NULL;
  }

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
is_still (const GstBokehInputFrame *source)
{
  return source->framing.info.fps_n == 0 && !source->is_live;
}

/* Runs the person model. A clip of no fixed rate looks like a still, so only its start votes. */
static const GstBokehRaster *
find_people (GstBokehInference *self, const GstBokehNetworkInput *input,
    const GstBokehInputFrame *source, GError **error)
{
  const gboolean votes = is_still (source) && !self->crops.mask.values;
  const GstBokehCropsOptions options = { .side = is_still (source) ? STILL_SIDE : VIDEO_SIDE,
    .is_still = is_still (source),
    .favours_largest = source->people == GST_BOKEH_PEOPLE_MAIN };
  const GstBokehRaster *mask = gst_bokeh_crops_find_people (&self->crops, input, &options, error);

  return mask && (!votes || gst_bokeh_vote (mask, input, error)) ? mask : NULL;
}

static gboolean
run_model (GstBokehInference *self, const GstBokehModel *model, const GstBokehInputFrame *source,
    GError **error)
{
  const GstBokehModelSettings *settings = &model->settings;
  const double aspect = gst_bokeh_framing_get_aspect (&source->framing);
  GstBokehSize wanted = gst_bokeh_preprocessing_get_size (
      &model->preprocessing, aspect, (int) settings->size, is_still (source));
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
  const gboolean is_person_model = model->is_bundled && input.is_share;
  const GstBokehRaster *output = is_person_model
      ? find_people (self, &input, source, error)
      : gst_bokeh_crops_run_on_whole (&self->crops, &input, error);

  if (output && (is_person_model || (input.is_share && source->people == GST_BOKEH_PEOPLE_MAIN)))
    output = gst_bokeh_selection_take (&self->selection,
        &(GstBokehSelectionInput){ .mask = output,
            .rgb = &source->rgb,
            .people = source->people,
            .has_confidence = is_person_model,
            .aspect = (float) aspect,
            .seconds = (float) source->seconds },
        error);
  if (!output)
    return FALSE;

  const GstBokehNetworkOutput result = { .rgb = &source->rgb,
    .output = *output,
    .kind = settings->kind,
    .doubt = is_person_model ? PERSON_MODEL_DOUBT : MATTE_DOUBT,
    .smoothing = source->smoothing,
    .seconds = source->seconds };
  if (!gst_bokeh_temporal_filter_take (&self->temporal, &result, error))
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
  gst_bokeh_selection_clear (&self->selection);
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

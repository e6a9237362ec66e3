/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/effect/networks.h"

#include "command/base/elements.h"
#include "command/base/files.h"
#include "command/media/source.h"
#include "common/gstbokehmeta.h"
#include "common/gstbokehmodels.h"

gboolean
networks_are_meant (const char *depth)
{
  return (files_has_suffix (depth, ".onnx") || g_str_equal (depth, "person")
             || g_str_equal (depth, "auto"))
      && !source_is_readable (depth);
}

/* Beside a depth model, the person model is the command's own choice. */
static void
apply (const Networks *self, NetworkKind kind, const Settings *settings)
{
  settings_apply (settings, self->elements[kind],
      kind == NETWORK_PERSON && self->elements[NETWORK_DEPTH] ? "model-" : NULL);
  settings_bind (settings, self->elements[kind]);
}

static gboolean
add (Networks *self, NetworkKind kind, const char *model, const Settings *settings, GError **error)
{
  GstElement *element = element_new (
      "bokehmap", error, "model-kind", kind == NETWORK_DEPTH ? "depth" : "person", NULL);

  if (!element)
    return FALSE;
  g_object_set (element, "model-location", model, NULL);
  self->elements[kind] = element;
  apply (self, kind, settings);
  return TRUE;
}

gboolean
networks_load (
    Networks *self, const char *depth, gboolean has_matte, const Settings *settings, GError **error)
{
  g_autofree char *fetched = gst_bokeh_depth_model_path (GST_BOKEH_MODEL_FILE);

  if (networks_are_loaded (self))
    return TRUE;
  if (files_has_suffix (depth, ".onnx"))
    return files_add_input (depth, error) && add (self, NETWORK_DEPTH, depth, settings, error);
  if (g_str_equal (depth, "auto")
      && (settings_find (settings, "model-location") || g_file_test (fetched, G_FILE_TEST_EXISTS))
      && !add (self, NETWORK_DEPTH, NULL, settings, error))
    return FALSE;
  return has_matte || add (self, NETWORK_PERSON, NULL, settings, error);
}

void
networks_apply (Networks *self, const Settings *settings)
{
  for (int i = 0; i < N_NETWORKS; i++) {
    if (self->elements[i])
      apply (self, i, settings);
  }
}

gboolean
networks_are_loaded (const Networks *self)
{
  return self->elements[NETWORK_DEPTH] || self->elements[NETWORK_PERSON];
}

void
networks_clear (Networks *self)
{
  networks_stop (self);
  for (int i = 0; i < N_NETWORKS; i++)
    element_clear (&self->elements[i]);
}

void
networks_set_threads (Networks *self, guint n_threads)
{
  for (int i = 0; i < N_NETWORKS; i++) {
    if (self->elements[i])
      g_object_set (self->elements[i], "n-threads", n_threads, NULL);
  }
}

gboolean
networks_make_depth (const Networks *self)
{
  g_autofree char *kind = element_get_text (
      self->elements[self->elements[NETWORK_DEPTH] ? NETWORK_DEPTH : NETWORK_PERSON], "model-kind");

  return !g_str_equal (kind, "person");
}

static gboolean
says_nobody (GstMessage *message)
{
  const GstStructure *details = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_INFO)
    gst_message_parse_info_details (message, &details);
  return details && gst_structure_has_name (details, GST_BOKEH_NOBODY);
}

gboolean
networks_start (
    Networks *self, const char *subject, gboolean is_live, gboolean needs_people, GError **error)
{
  FilterOptions options = {
    .subject = subject, .is_live = is_live, .ignores = needs_people ? NULL : says_nobody
  };

  for (int i = 0; i < N_NETWORKS; i++) {
    if (self->elements[i] && !(self->filters[i] = filter_new (self->elements[i], &options, error)))
      return FALSE;
  }
  return TRUE;
}

void
networks_flush (Networks *self)
{
  for (int i = 0; i < N_NETWORKS; i++) {
    if (self->filters[i])
      filter_flush (self->filters[i]);
  }
}

GstSample *
networks_run (Networks *self, GstSample *frame, GError **error)
{
  GstSample *result = gst_sample_ref (frame);

  for (int i = 0; i < N_NETWORKS; i++) {
    if (!self->filters[i])
      continue;

    g_autoptr (GstSample) before = result;
    if (!filter_push (self->filters[i], before, &result, error))
      return NULL;
  }
  return result;
}

gboolean
networks_finish (Networks *self, GError **error)
{
  for (int i = 0; i < N_NETWORKS; i++) {
    if (self->filters[i] && !filter_finish (self->filters[i], error))
      return FALSE;
  }
  networks_stop (self);
  return TRUE;
}

void
networks_stop (Networks *self)
{
  for (int i = 0; i < N_NETWORKS; i++)
    g_clear_pointer (&self->filters[i], filter_free);
}

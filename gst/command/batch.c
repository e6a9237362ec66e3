/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/batch.h"

#include "command/base/error.h"
#include "command/base/files.h"
#include "command/base/report.h"

#include <errno.h>

#define MEDIA_SUFFIXES PICTURE_SUFFIXES " " MUXER_SUFFIXES " .heic .heif .gif .bmp .mts .ts .flv"

typedef struct {
  const JobOptions *options;
  Recipe *recipe;
  const char *folder;
  GHashTable *names; /* of the inputs */
  GHashTable *taken; /* by results */
} Batch;

static gboolean
open_input (Source *source, const char *path, const Recipe *recipe, GError **error)
{
  return source_open (source, path, &(SourceOptions){ .rate = recipe->rate }, error);
}

gboolean
batch_run_one (const JobOptions *options, Recipe *recipe, const char *input, const char *output,
    GError **error)
{
  g_auto (Source) source = { 0 };

  return job_check (options, recipe, output, error) && open_input (&source, input, recipe, error)
      && job_run (options, recipe, &source, output, error);
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

static void
add_folder (GPtrArray *files, const char *folder, GDir *listing)
{
  g_autoptr (GPtrArray) found = g_ptr_array_new_with_free_func (g_free);

  for (const char *name; (name = g_dir_read_name (listing));) {
    if (name[0] != '.')
      g_ptr_array_add (found, g_build_filename (folder, name, NULL));
  }
  g_ptr_array_sort (found, compare_names);
  for (guint i = 0; i < found->len; i++) {
    const char *path = found->pdata[i];

    if (files_has_suffix (path, MEDIA_SUFFIXES) || source_is_readable (path))
      g_ptr_array_add (files, g_strdup (path));
    else
      report_note ("%s is no picture or video, and is passed over.", path);
  }
}

/* The input's own, if that can hold the result. */
static char *
choose_name (const Batch *self, const Source *source)
{
  char *name = g_path_get_basename (source->path);
  gboolean is_clip = source->files.count == 0
      && (!source_is_still (source) || settings_find_longest (&self->recipe->settings));
  const char *codec = self->options->output.codec;

  if (container_find (name) ? !codec || codecs_check (codec, name, NULL)
                            : !is_clip && files_has_suffix (name, PICTURE_SUFFIXES))
    return name;

  const char *dot = strrchr (name, '.'),
             *suffix = is_clip || container_find (name)
      ? (!codec || codecs_check (codec, ".mp4", NULL) ? ".mp4"
              : codecs_check (codec, ".mov", NULL)    ? ".mov"
                                                      : ".mkv")
      : files_has_suffix (name, ".heic .heif .jfif .jpe") ? ".jpg"
                                                          : ".png";
  g_autofree char *own = name,
                  *changed = g_strdup_printf (
                      "%.*s%s", (int) (dot ? (gsize) (dot - own) : strlen (own)), own, suffix);
  return g_hash_table_contains (self->names, changed)
          || g_hash_table_contains (self->taken, changed)
      ? g_strconcat (own, suffix, NULL)
      : g_steal_pointer (&changed);
}

static gboolean
run_into_folder (const Batch *self, const char *input, GError **error)
{
  g_auto (Source) source = { 0 };

  if (!open_input (&source, input, self->recipe, error))
    return FALSE;

  char *name = choose_name (self, &source);
  g_autofree char *output = g_build_filename (self->folder, name, NULL);
  if (!g_hash_table_add (self->taken, name))
    return FAIL (error,
        "%s already holds another file's result. Choose another folder for this one.", output);

  JobOptions options = *self->options;
  options.chose_name = TRUE;
  return job_run (&options, self->recipe, &source, output, error);
}

gboolean
batch_run (const JobOptions *options, Recipe *recipe, const GPtrArray *inputs, const char *folder,
    GError **error)
{
  g_autoptr (GPtrArray) files = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GHashTable) names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL),
                         taken = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  const Batch self = { options, recipe, folder, names, taken };
  guint n_failed = 0;

  if (!job_check (options, recipe, NULL, error))
    return FALSE;
  for (guint i = 0; i < inputs->len; i++) {
    g_autoptr (GDir) listing = g_dir_open (inputs->pdata[i], 0, NULL);

    if (listing)
      add_folder (files, inputs->pdata[i], listing);
    else
      g_ptr_array_add (files, g_strdup (inputs->pdata[i]));
  }
  if (files->len == 0)
    return FAIL (error, "%s has no picture or video in it.", (const char *) inputs->pdata[0]);
  if (files->len > 1 && options->saved_map)
    return FAIL (error, "--save-map holds the map of one input, and there are %u.", files->len);
  if (g_mkdir_with_parents (folder, 0777) != 0)
    return FAIL (error, "Could not write %s: %s.", folder, g_strerror (errno));

  /* No result may take the place of a file that is still to come. */
  for (guint i = 0; i < files->len; i++) {
    files_add_input (files->pdata[i], NULL);
    g_hash_table_add (names, g_path_get_basename (files->pdata[i]));
  }
  for (guint i = 0; i < files->len; i++) {
    g_autoptr (GError) failure = NULL;
    g_autofree char *line = g_strdup_printf ("File %u of %u", i + 1, files->len);

    if (report_has_terminal ())
      report_status (line);
    report_set_subject (files->pdata[i]);
    if (!run_into_folder (&self, files->pdata[i], &failure)) {
      report_error (failure);
      n_failed++;
    }
  }
  report_set_subject (NULL);
  return n_failed == 0;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/arguments.h"

#include "bokeh.h"
#include "command/base/error.h"
#include "command/base/report.h"
#include "command/base/times.h"
#include "command/settings/values.h"

/* What follows `name=`, or NULL. */
static const char *
value_of (const char *word, const char *name)
{
  return strncmp (word, name, strlen (name)) == 0 && word[strlen (name)] == '='
      ? word + strlen (name) + 1
      : NULL;
}

static gboolean
parse_rate (AVRational *rate, const char *text, GError **error)
{
  g_auto (GValue) value = G_VALUE_INIT;
  g_autofree char *bare = g_strstrip (g_strdup (text));

  *rate = gst_value_deserialize (g_value_init (&value, GST_TYPE_FRACTION), bare)
      ? (AVRational){ gst_value_get_fraction_numerator (&value),
          gst_value_get_fraction_denominator (&value) }
      : (AVRational){ 0, 1 };
  return (rate->num > 0 && rate->num / rate->den <= 1000 && rate->den / rate->num <= 1000)
      || FAIL (error,
          "--framerate=%s: write a whole number up to 1000, or a fraction such as 30000/1001.",
          text);
}

static gboolean
parse_whole (int *number, const char *text, int largest)
{
  g_autofree char *bare = g_strstrip (g_strdup (text));
  gint64 value = 0;
  gboolean is_good = g_ascii_string_to_signed (bare, 10, 1, largest, &value, NULL);

  *number = (int) value;
  return is_good;
}

static gboolean
parse_size (CameraOptions *camera, const char *text, GError **error)
{
  g_auto (GStrv) sides = g_strsplit_set (text, "xX", -1);

  return (g_strv_length (sides) == 2 && parse_whole (&camera->width, sides[0], BOKEH_MAX_SIZE)
             && parse_whole (&camera->height, sides[1], BOKEH_MAX_SIZE))
      || FAIL (error, "size=%s: write a width and a height, such as 1280x720.", text);
}

/* The value of an option, which GLib has matched to its `name`. */
static gboolean
take_value (const char *name, const char *text, gpointer data, GError **error)
{
  Arguments *self = data;
  OutputOptions *output = &self->job.output;
  g_autofree char *word = g_strconcat (name, "=", text, NULL), *bare = g_strchomp (g_strdup (text));

  output->is_part |= g_str_equal (name, "--start") || g_str_equal (name, "--duration");
  if (g_str_equal (name, "--framerate"))
    return parse_rate (&self->recipe.rate, text, error);
  if (g_str_equal (name, "--quality"))
    return parse_whole (&output->quality, text, 100)
        || FAIL (error, "%s: it is a whole number from 1 to 100.", word);
  if (g_str_equal (name, "--start"))
    return time_parse (text, &self->job.start, word, error);
  if (g_str_equal (name, "--duration"))
    return time_parse (text, &output->duration, word, error)
        && (output->duration > 0 || FAIL (error, "%s: that holds no frame.", word));
  if (g_str_equal (name, "--codec"))
    output->codec = g_intern_string (bare);
  else
    self->job.saved_map = g_intern_string (text);
  return TRUE;
}

/* GLib would pass over the value in --overwrite=no, so a flag is declared to take one, and refuses
 * it. */
static gboolean
take_flag (const char *name, const char *text, gpointer data, GError **error)
{
  static const char *const tasks[] = { [TASK_HELP] = "--help",
    [TASK_VERSION] = "--version",
    [TASK_PROPERTIES] = "--properties",
    [TASK_PRESETS] = "--presets" };
  Arguments *self = data;

  if (text)
    return FAIL (error, "%s takes no value.", name);
  for (Task task = TASK_HELP; task <= TASK_PRESETS; task++)
    self->task = g_str_equal (name, tasks[task]) ? task : self->task;
  self->job.output.strips |= g_str_equal (name, "--strip");
  self->job.overwrites |= g_str_equal (name, "--overwrite");
  return TRUE;
}

/* GLib keeps a callback in a pointer to data. */
#define CALLBACK(name, flags, function)                                                            \
  {                                                                                                \
    name, 0, flags, G_OPTION_ARG_CALLBACK, G_GNUC_EXTENSION (gpointer) (function), NULL, NULL      \
  }

static GOptionContext *
new_options (Arguments *self)
{
  /* A value is taken as a file's name is, in whatever encoding it has. */
  const GOptionEntry entries[] = {
    CALLBACK ("framerate", G_OPTION_FLAG_FILENAME, take_value),
    CALLBACK ("quality", G_OPTION_FLAG_FILENAME, take_value),
    CALLBACK ("start", G_OPTION_FLAG_FILENAME, take_value),
    CALLBACK ("duration", G_OPTION_FLAG_FILENAME, take_value),
    CALLBACK ("codec", G_OPTION_FLAG_FILENAME, take_value),
    CALLBACK ("save-map", G_OPTION_FLAG_FILENAME, take_value),
    CALLBACK ("help", G_OPTION_FLAG_OPTIONAL_ARG, take_flag),
    CALLBACK ("version", G_OPTION_FLAG_OPTIONAL_ARG, take_flag),
    CALLBACK ("properties", G_OPTION_FLAG_OPTIONAL_ARG, take_flag),
    CALLBACK ("presets", G_OPTION_FLAG_OPTIONAL_ARG, take_flag),
    CALLBACK ("strip", G_OPTION_FLAG_OPTIONAL_ARG, take_flag),
    CALLBACK ("overwrite", G_OPTION_FLAG_OPTIONAL_ARG, take_flag),
    { 0 },
  };
  GOptionContext *context = g_option_context_new (NULL);

  g_option_context_set_help_enabled (context, FALSE);
  g_option_context_set_main_group (context, g_option_group_new ("main", "", "", self, NULL));
  g_option_context_add_main_entries (context, entries, NULL);
  return context;
}

/* A word that is no option is added to `others`. GLib gets one word at a time, so that it takes no
 * file's name for a value, or for a row of short options. */
static gboolean
take_option (GOptionContext *options, char *word, GPtrArray *others, GError **error)
{
  const char *option = g_str_equal (word, "-h") ? "--help" : word;
  g_auto (GStrv) line = g_strdupv ((char *[]){ (char *) "bokehblur", (char *) option, NULL });
  g_autoptr (GError) failure = NULL;

  if (g_str_has_prefix (option, "--") && g_option_context_parse_strv (options, &line, &failure))
    return TRUE;
  if (failure && failure->domain != G_OPTION_ERROR)
    return FAIL (error, "%s", failure->message);
  if (g_error_matches (failure, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE))
    return FAIL (error, "Write %s=VALUE, with no space.", word);
  if (failure && strcspn (word, ".") >= strcspn (word, "="))
    return FAIL (error,
        "There is no option %s. Settings have no dashes in front; see bokehblur --help.", word);
  g_ptr_array_add (others, word);
  return TRUE;
}

static gboolean
take_name (const char **name, const char *word, GError **error)
{
  const char *text = strchr (word, '=') + 1;

  if (*name || !*text)
    return FAIL (error, "%.*s takes one name, once.", (int) (text - word), word);
  *name = text;
  return TRUE;
}

static gboolean
take_setting (Arguments *self, const char *word, GError **error)
{
  gboolean is_camera = self->task == TASK_CAMERA;

  if (value_of (word, "depth"))
    return take_name (&self->recipe.depth, word, error);
  if (value_of (word, "matte"))
    return take_name (&self->recipe.matte, word, error);
  if (is_camera && value_of (word, "device"))
    return take_name (&self->camera.device, word, error);
  if (is_camera && value_of (word, "to"))
    return take_name (&self->output, word, error);
  if (is_camera && value_of (word, "size"))
    return parse_size (&self->camera, value_of (word, "size"), error);
  return settings_add (&self->recipe.settings, word, error);
}

static gboolean
take_settings (Arguments *self, const GPtrArray *words, guint first, GError **error)
{
  for (guint i = first; i < words->len; i++) {
    if (!take_setting (self, words->pdata[i], error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
names_a_setting (const char *word)
{
  g_autofree char *name = g_strndup (word, strcspn (word, "="));

  return strchr (word, '=')
      && (g_str_equal (name, "depth") || g_str_equal (name, "matte")
          || g_str_equal (name, "@preset") || values_find_property (name));
}

/* A name may have an = in it too. */
static gboolean
is_surely_a_file (const char *word)
{
  return !strchr (word, '=') || strcspn (word, "/") < strcspn (word, "=")
      || (g_file_test (word, G_FILE_TEST_EXISTS) && !names_a_setting (word));
}

static gboolean
is_folder (const char *word)
{
  return g_str_has_suffix (word, "/") || g_file_test (word, G_FILE_TEST_IS_DIR);
}

static gboolean
take_files (Arguments *self, GPtrArray *words, GError **error)
{
  g_autoptr (GPtrArray) settings = g_ptr_array_new ();
  GPtrArray *files = self->inputs;

  for (guint i = 0; i < words->len; i++)
    g_ptr_array_add (is_surely_a_file (words->pdata[i]) ? files : settings, words->pdata[i]);
  while (files->len < 2 && words->len >= 2 && settings->len > 0
      && (settings->pdata[0] == words->pdata[0] ? !names_a_setting (words->pdata[0])
                                                : settings->pdata[0] == words->pdata[1]
                  && output_check_name (words->pdata[1], NULL, NULL)
                  && !value_of (words->pdata[1], "depth")
                  && !value_of (words->pdata[1], "matte"))) {
    int place = settings->pdata[0] == words->pdata[0] ? 0 : (int) files->len;

    g_ptr_array_insert (files, place, g_ptr_array_steal_index (settings, 0));
  }
  if (files->len < 2)
    return TRUE;

  self->task = is_folder (files->pdata[files->len - 1]) ? TASK_FOLDER : TASK_FILE;
  while (self->task == TASK_FILE && files->len > 2)
    g_ptr_array_insert (settings, 0, g_ptr_array_steal_index (files, files->len - 1));
  self->output = g_ptr_array_steal_index (files, files->len - 1);
  return take_settings (self, settings, 0, error);
}

static gboolean
take_camera (Arguments *self, const GPtrArray *words, GError **error)
{
  const JobOptions *job = &self->job;

  self->task = TASK_CAMERA;
  if (job->output.is_part || job->output.codec || job->output.quality || job->saved_map)
    report_note ("--start, --duration, --codec, --quality and --save-map do nothing to a camera.");
  return take_settings (self, words, 1, error);
}

static gboolean
take_preview (Arguments *self, const GPtrArray *words, GError **error)
{
  const JobOptions *job = &self->job;

  self->task = TASK_PREVIEW;
  if (words->len < 2 || names_a_setting (words->pdata[1]))
    return FAIL (error, "Name a picture or a clip first: bokehblur preview INPUT [SETTING ...]");
  if (job->output.codec || job->output.quality || job->saved_map)
    report_note (
        "--codec, --quality and --save-map do nothing in a preview, which writes no file.");
  g_ptr_array_add (self->inputs, words->pdata[1]);
  return take_settings (self, words, 2, error);
}

/* A picture or a video that is called "set" or "preview" is still an input. */
static gboolean
is_task (const GPtrArray *words, const char *name)
{
  return g_str_equal (words->pdata[0], name) && !(words->len > 1 && source_is_readable (name));
}

gboolean
arguments_parse (Arguments *self, char **words, GError **error)
{
  g_autoptr (GPtrArray) others = g_ptr_array_new ();
  g_autoptr (GOptionContext) options = new_options (self);
  gboolean has_options = TRUE;

  *self = (Arguments){ .inputs = g_ptr_array_new (),
    .recipe.rate = { 30, 1 },
    .job.output.duration = GST_CLOCK_TIME_NONE };
  settings_init (&self->recipe.settings);
  for (char **word = words; *word && self->task == TASK_USAGE; word++) {
    if (!has_options)
      g_ptr_array_add (others, *word);
    else if (g_str_equal (*word, "--"))
      has_options = FALSE;
    else if (!take_option (options, *word, others, error))
      return FALSE;
  }
  if (self->task != TASK_USAGE || others->len == 0)
    return TRUE;

  /* A file of either name would come with an output. */
  const char *first = others->pdata[0], *second = others->len > 1 ? others->pdata[1] : NULL;
  if (g_str_equal (first, "camera") && (others->len == 1 || strchr (second, '=')))
    return take_camera (self, others, error);
  if (is_task (others, "preview"))
    return take_preview (self, others, error);
  if (is_task (others, "set")) {
    self->task = TASK_SET;
    for (guint i = 1; i < others->len; i++)
      g_ptr_array_add (self->inputs, others->pdata[i]);
    return TRUE;
  }
  if (g_str_equal (first, "models") && others->len <= 2
      && (others->len == 1 || !strpbrk (second, "./"))) {
    self->task = TASK_MODELS;
    self->output = second;
    return TRUE;
  }
  return take_files (self, others, error);
}

void
arguments_clear (Arguments *self)
{
  g_clear_pointer (&self->inputs, g_ptr_array_unref);
  networks_clear (&self->recipe.networks);
  settings_clear (&self->recipe.settings);
}

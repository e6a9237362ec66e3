/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The bokehblur command: reads its arguments, and starts the job. */

#include "bokehblur/gstbokehblur.h"
#include "command/base/files.h"
#include "command/base/pipeline.h"
#include "command/base/report.h"
#include "command/base/watchdog.h"
#include "command/camera/camera.h"
#include "command/job.h"
#include "command/picture/picture.h"

#include <gst/base/gsttypefindhelper.h>
#include <locale.h>
#include <stdlib.h>

static const char help[] =
    "Examples:\n"
    "  bokehblur night.jpg soft.jpg @preset=night-lights radius=30\n"
    "  bokehblur clip.mp4 portrait.mp4 depth=person\n"
    "  bokehblur photo.jpg pull.mp4 depth=map.png focus=1..0\n"
    "  bokehblur camera depth=person to=pipewire\n"
    "\n"
    "bokehblur INPUT OUTPUT [SETTING ...]\n"
    "bokehblur camera [device=PATH] [to=PATH|pipewire] [SETTING ...]\n"
    "\n"
    "A file is a picture, a video, or a sequence such as frame%04d.png.\n"
    "The output ends in .png, .jpg, .mp4, .mov, .mkv, .avi or .webm.\n"
    "\n"
    "  depth=MAP        what stays sharp: a file, \"person\", or a model NAME.onnx\n"
    "  @preset=NAME     a look; later settings override it\n"
    "  NAME=VALUE       a property, such as radius=24 or kernel=hexagon\n"
    "  NAME=FROM..TO    a number that moves over the first three seconds\n"
    "  --framerate=N    of pictures, such as 24 or 30000/1001 (30)\n"
    "  --properties, --presets, --version, --help\n";

typedef struct {
  GPtrArray *files, *settings; /* of borrowed words */
  const char *depth, *device, *to;
  int rate_n, rate_d;
  gboolean is_camera;
} Arguments;

static void
parse_rate (Arguments *arguments, const char *text)
{
  g_auto (GValue) rate = G_VALUE_INIT;

  if (gst_value_deserialize (g_value_init (&rate, GST_TYPE_FRACTION), text)) {
    arguments->rate_n = gst_value_get_fraction_numerator (&rate);
    arguments->rate_d = gst_value_get_fraction_denominator (&rate);
  } else {
    arguments->rate_n = 0;
  }
  if (arguments->rate_n <= 0 || arguments->rate_n / arguments->rate_d > 1000
      || arguments->rate_d / arguments->rate_n > 1000)
    report_failure (
        "--framerate=%s: write a whole number up to 1000, or a fraction such as 30000/1001.", text);
}

/* Exits if the option asks for a text. FALSE if the word is none. */
static gboolean
take_option (Arguments *arguments, const char *word)
{
  if (g_str_has_prefix (word, "--framerate=")) {
    parse_rate (arguments, strchr (word, '=') + 1);
    return TRUE;
  }
  if (g_str_equal (word, "--help") || g_str_equal (word, "-h")) {
    g_print ("%s", help);
  } else if (g_str_equal (word, "--version")) {
    g_print ("bokehblur %s, with %s\n", VERSION, gst_version_string ());
  } else if (g_str_equal (word, "--presets")) {
    settings_list_presets (element_new ("bokehblur", NULL));
  } else if (g_str_equal (word, "--properties")) {
    GstElement *network = gst_element_factory_make ("bokehmap", NULL);

    settings_list_properties (element_new ("bokehblur", NULL));
    if (network) {
      g_print ("\nWith depth=person or depth=NAME.onnx:\n");
      settings_list_properties (network);
    }
  } else {
    return FALSE;
  }
  exit (EXIT_SUCCESS);
}

static gboolean
take_named (const char **value, const char *prefix, const char *word)
{
  if (!g_str_has_prefix (word, prefix))
    return FALSE;
  if (*value || !word[strlen (prefix)])
    report_failure ("%s takes one name, once.", prefix);
  *value = word + strlen (prefix);
  return TRUE;
}

static Arguments
parse (char **words)
{
  Arguments self = {
    .files = g_ptr_array_new (), .settings = g_ptr_array_new (), .rate_n = 30, .rate_d = 1
  };
  gboolean has_options = TRUE;

  /* Not a file of that name, which would come with an output. */
  self.is_camera = words[0] && g_str_equal (words[0], "camera")
      && (!words[1] || strchr (words[1], '=') || words[1][0] == '-');
  for (char **word = words + self.is_camera; *word; word++) {
    if (has_options && g_str_equal (*word, "--"))
      has_options = FALSE;
    else if (has_options && take_option (&self, *word))
      continue;
    else if (has_options && g_str_has_prefix (*word, "--") && !strchr (*word, '.'))
      report_failure (
          "There is no option %s. Settings have no dashes in front; see bokehblur --help.", *word);
    else if (!self.is_camera && self.files->len < 2)
      g_ptr_array_add (self.files, *word);
    else if (!take_named (&self.depth, "depth=", *word)
        && !(self.is_camera
            && (take_named (&self.device, "device=", *word)
                || take_named (&self.to, "to=", *word))))
      g_ptr_array_add (self.settings, *word);
  }
  if (!self.is_camera && self.files->len < 2) {
    g_printerr ("%s", help);
    exit (2);
  }
  return self;
}

static gboolean
holds_media (const char *path)
{
  g_autoptr (GMappedFile) file =
      g_file_test (path, G_FILE_TEST_IS_REGULAR) ? g_mapped_file_new (path, FALSE, NULL) : NULL;
  gsize size = file ? MIN (g_mapped_file_get_length (file), 1 << 16) : 0;
  GstTypeFindProbability odds = GST_TYPE_FIND_NONE;
  g_autoptr (GstCaps) caps = size ? gst_type_find_helper_for_data (NULL,
                                 (const guint8 *) g_mapped_file_get_contents (file), size, &odds)
                                  : NULL;
  const char *media =
      odds >= GST_TYPE_FIND_LIKELY ? gst_structure_get_name (gst_caps_get_structure (caps, 0)) : "";

  return size && (picture_is_readable (path) || g_str_has_prefix (media, "video/"));
}

/* NULL if `depth` names a file of maps. */
static GstElement *
network_for (const char *depth)
{
  const char *suffix = depth ? strrchr (depth, '.') : NULL;
  gboolean is_model = suffix && g_ascii_strcasecmp (suffix, ".onnx") == 0;

  if (!(is_model || g_strcmp0 (depth, "person") == 0) || holds_media (depth))
    return NULL;
  if (is_model)
    files_add_input (depth);

  g_autoptr (GstElementFactory) factory = gst_element_factory_find ("bokehmap");
  if (!factory)
    gst_registry_scan_path (gst_registry_get (), PLUGIN_DIR);

  GstElement *network = element_new ("bokehmap", "model-kind", is_model ? "depth" : "person", NULL);
  if (is_model)
    g_object_set (network, "model-location", depth, NULL);
  return network;
}

static void
show_camera (Job *job, const Arguments *arguments)
{
  g_autofree char *device = arguments->device ? g_strdup (arguments->device) : camera_find ();

  source_open_camera (&job->source, device);
  if (arguments->to)
    g_print ("Sending %s to %s. Press Ctrl-C to stop.\n", device, arguments->to);
  else
    g_print ("Showing %s. Click to move the focus, and press Ctrl-C to stop.\n", device);
  job_show (job, arguments->to);
}

int
main (int argc, char **argv)
{
  setlocale (LC_CTYPE, "");
  watchdog_start ();
  gst_init (NULL, NULL);
  /* The command's own element, whatever version is installed. */
  GST_ELEMENT_REGISTER (bokehblur, NULL);

  Arguments arguments = parse (argv + 1);
  Job job = { .settings =
                  settings_new (element_new ("bokehblur", NULL), network_for (arguments.depth)) };

  if (arguments.is_camera)
    g_object_set (
        job.settings.blur, "radius", 24.0, "reference-height", 720, "highlight-gain", 3.0, NULL);
  if (arguments.is_camera && !arguments.depth) {
    settings_apply (&job.settings, "depth-source=radial");
    settings_apply (&job.settings, "focus-range=0.25");
  }
  for (guint i = 0; i < arguments.settings->len; i++)
    settings_apply (&job.settings, arguments.settings->pdata[i]);
  if (!arguments.is_camera) {
    job_check_output_name (arguments.files->pdata[1]);
    watchdog_watch_for_stalls (arguments.files->pdata[0]);
    source_open (&job.source, arguments.files->pdata[0], arguments.rate_n, arguments.rate_d);
  }
  if (arguments.depth && !job.settings.network)
    source_open (&job.maps.source, arguments.depth, arguments.rate_n, arguments.rate_d);

  if (arguments.is_camera)
    show_camera (&job, &arguments);
  else
    job_write (&job, arguments.files->pdata[1]);
  maps_clear (&job.maps);
  source_clear (&job.source);
  g_array_unref (job.settings.moves);
  g_ptr_array_unref (arguments.files);
  g_ptr_array_unref (arguments.settings);
  return EXIT_SUCCESS;
}

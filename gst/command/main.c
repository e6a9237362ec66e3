/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The bokehblur command. */

#include "bokehblur/gstbokehblur.h"
#include "command/arguments.h"
#include "command/base/report.h"
#include "command/base/signals.h"
#include "command/batch.h"
#include "command/live/call.h"
#include "command/live/preview.h"
#include "command/models/models.h"
#include "command/picture/metadata.h"
#include "command/settings/presets.h"
#include "command/settings/values.h"

#include <locale.h>
#include <stdlib.h>

#define EXIT_USAGE 2

static const char help[] =
    "Examples:\n"
    "  bokehblur photo.jpg portrait.jpg depth=auto\n"
    "  bokehblur clip.mp4 pull.mp4 depth=map.mkv focus=1@0.5..0@2\n"
    "  bokehblur camera to=pipewire\n"
    "\n"
    "bokehblur INPUT OUTPUT [SETTING ...]\n"
    "bokehblur INPUT... FOLDER/ [SETTING ...]\n"
    "bokehblur camera [device=PATH] [size=WxH] [to=PATH|pipewire] [SETTING ...]\n"
    "bokehblur set [SETTING ...]             change the running camera\n"
    "bokehblur preview INPUT [SETTING ...]   find settings in a window\n"
    "bokehblur models [depth]\n"
    "A file is a picture, a video, or a sequence such as frame%04d.png. The output\n"
    "ends in .png, .jpg, .webp, .tif, .avif, .mp4, .mov, .mkv, .avi or .webm.\n"
    "\n"
    "  depth=MAP        what stays sharp: auto, person, embedded, a file, NAME.onnx\n"
    "  matte=FILE       what must stay whole, from any matting tool\n"
    "  @preset=NAME     a look, such as night-lights; any setting overrides it\n"
    "  NAME=VALUE       a property, such as radius=24 or kernel=hexagon\n"
    "  NAME=A@T..B@T    a number that moves between keys; A..B takes three seconds\n"
    "  --start=TIME, --duration=TIME   only that part, in seconds or as M:SS.S\n"
    "  --codec=NAME     h264, h265, vp9, av1, prores, dnxhr or ffv1\n"
    "  --quality=1..100, --save-map=FILE, --strip, --overwrite, --framerate=N\n"
    "  --properties, --presets, --version, --help\n";

/* A failure with no error has already been told. */
static gboolean
run (Arguments *self, GError **error)
{
  switch (self->task) {
    case TASK_USAGE:
      g_printerr ("%s", help);
      return FALSE;
    case TASK_HELP:
      g_print ("%s", help);
      break;
    case TASK_VERSION: {
      g_autofree char *gstreamer = gst_version_string ();

      g_print ("bokehblur %s, with %s, FFmpeg %s and libvips %d.%d\n", VERSION, gstreamer,
          av_version_info (), vips_version (0), vips_version (1));
      break;
    }
    case TASK_PROPERTIES:
      values_list_properties ();
      break;
    case TASK_PRESETS:
      presets_list ();
      break;
    case TASK_MODELS:
      if (self->output)
        return models_fetch (self->output, error);
      models_list ();
      break;
    case TASK_CAMERA:
      return call_run (&self->camera, self->output, &self->recipe, error);
    case TASK_SET:
      return call_set (self->inputs, error);
    case TASK_PREVIEW:
      return preview_run (
          self->inputs->pdata[0], self->job.start, self->job.output.duration, &self->recipe, error);
    case TASK_FILE:
      return batch_run_one (&self->job, &self->recipe, self->inputs->pdata[0], self->output, error);
    case TASK_FOLDER:
      return batch_run (&self->job, &self->recipe, self->inputs, self->output, error);
  }
  return TRUE;
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  g_auto (Arguments) arguments = { 0 };

  setlocale (LC_CTYPE, "");
  signals_start ();
  gst_init (NULL, NULL);
  image_init ();
  metadata_init ();
  libav_init ();
  /* The command's own element, whatever version is installed. Only with GST_REGISTRY_FORK=no can
   * that have been loaded already. */
  if (!g_type_from_name ("GstBokehBlur"))
    GST_ELEMENT_REGISTER (bokehblur, NULL);

  if (arguments_parse (&arguments, argv + 1, &error) && run (&arguments, &error))
    return EXIT_SUCCESS;
  if (error)
    report_error (error);
  return arguments.task == TASK_USAGE && !error ? EXIT_USAGE : EXIT_FAILURE;
}

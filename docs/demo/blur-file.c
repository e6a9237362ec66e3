/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Blurs a picture or a video file, keeps its sound, and shows progress.
 *
 * usage: blur-file INPUT OUTPUT [depth=MAP] [property=value ...]
 *
 * A number given as FROM..TO moves from one to the other over the first three seconds. */

#include <glib/gstdio.h>
#include <gst/controller/controller.h>
#include <gst/gst.h>
#include <locale.h>
#include <stdlib.h>

/* Encoders of 4:2:0 want even sizes. */
#define FOR_VIDEO "videoscale ! video/x-raw,format=I420,width=[2,16384,2],height=[2,16384,2] ! "
#define H264 FOR_VIDEO "x264enc pass=qual quantizer=18 speed-preset=veryfast"

typedef struct {
  const char *suffix;
  const char *video, *audio, *muxer; /* a picture has only the first */
} OutputType;

static const OutputType output_types[] = {
  { ".png", "pngenc snapshot=true", NULL, NULL },
  { ".jpg", "jpegenc quality=95 snapshot=true", NULL, NULL },
  { ".jpeg", "jpegenc quality=95 snapshot=true", NULL, NULL },
  { ".mp4", H264, "avenc_aac bitrate=192000", "mp4mux" },
  { ".mov", H264, "avenc_aac bitrate=192000", "qtmux" },
  { ".mkv", H264, "vorbisenc quality=0.6", "matroskamux" },
  { ".avi", H264, "lamemp3enc", "avimux" },
  { ".webm", FOR_VIDEO "vp8enc deadline=1 target-bitrate=8000000", "vorbisenc quality=0.6",
      "webmmux" },
};

typedef struct {
  const OutputType *type;
  GstElement *pipeline, *picture_input, *blur, *muxer;
  gboolean has_picture;
} Job;

/* Deep enough for the sound to wait while the video encoder looks ahead. */
#define QUEUE "queue max-size-buffers=0 max-size-bytes=0 max-size-time=20000000000"

static void
link_sound (Job *job, GstPad *pad)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *description = g_strdup_printf (
      QUEUE " ! audioconvert ! audioresample ! audiorate ! %s ! queue", job->type->audio);
  GstElement *branch = gst_parse_bin_from_description_full (
      description, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);

  if (!branch) {
    gst_element_post_message (job->pipeline, gst_message_new_error (NULL, error, NULL));
    return;
  }
  gst_bin_add (GST_BIN (job->pipeline), branch);
  g_autoptr (GstPad) input = gst_element_get_static_pad (branch, "sink");
  if (!gst_element_link_pads (branch, "src", job->muxer, "audio_%u")
      || gst_pad_link (pad, input) != GST_PAD_LINK_OK)
    GST_ELEMENT_ERROR (job->pipeline, CORE, PAD, ("Could not keep the sound"), (NULL));
  gst_element_sync_state_with_parent (branch);
}

static void
on_pad_added (GstElement *decoder, GstPad *pad, Job *job)
{
  g_autoptr (GstCaps) caps = gst_pad_query_caps (pad, NULL);
  g_autoptr (GstPad) input = gst_element_get_static_pad (job->picture_input, "sink");
  const char *media = gst_structure_get_name (gst_caps_get_structure (caps, 0));

  if (g_str_has_prefix (media, "video/") && !job->has_picture)
    job->has_picture = gst_pad_link (pad, input) == GST_PAD_LINK_OK;
  else if (g_str_has_prefix (media, "audio/") && job->muxer)
    link_sound (job, pad);
}

static void
on_no_more_pads (GstElement *decoder, Job *job)
{
  if (!job->has_picture)
    GST_ELEMENT_ERROR (
        decoder, STREAM, WRONG_TYPE, ("The input holds no picture or video"), (NULL));
}

/* Borrowed from the pipeline. */
static GstElement *
element_named (const Job *job, const char *name)
{
  g_autoptr (GstElement) element = gst_bin_get_by_name (GST_BIN (job->pipeline), name);

  return element;
}

static gboolean
build (Job *job, const char *input, const char *output, GError **error)
{
  g_autofree char *lower = g_ascii_strdown (output, -1);

  for (guint i = 0; i < G_N_ELEMENTS (output_types); i++) {
    if (g_str_has_suffix (lower, output_types[i].suffix))
      job->type = &output_types[i];
  }
  if (!job->type) {
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "The output must end in .png, .jpg, .mp4, .mov, .mkv, .avi or .webm");
    return FALSE;
  }

  g_autofree char *description =
      g_strdup_printf ("filesrc name=in ! decodebin name=decoder "
                       "queue name=picture ! videoconvert ! videoflip video-direction=auto ! "
                       "bokehblur name=blur qos=false ! "
                       "videoconvert ! %s ! queue ! %s name=%s ! filesink name=out",
          job->type->video, job->type->muxer ? job->type->muxer : "identity",
          job->type->muxer ? "muxer" : "plain");
  job->pipeline = gst_parse_launch_full (description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  if (!job->pipeline)
    return FALSE;

  job->picture_input = element_named (job, "picture");
  job->blur = element_named (job, "blur");
  job->muxer = element_named (job, "muxer");
  g_object_set (element_named (job, "in"), "location", input, NULL);
  g_object_set (element_named (job, "out"), "location", output, NULL);
  g_signal_connect (element_named (job, "decoder"), "pad-added", G_CALLBACK (on_pad_added), job);
  g_signal_connect (
      element_named (job, "decoder"), "no-more-pads", G_CALLBACK (on_no_more_pads), job);
  return TRUE;
}

static gboolean
add_map (const Job *job, const char *location, GError **error)
{
  GstElement *branch = gst_parse_bin_from_description_full (
      "filesrc name=map ! decodebin ! videoconvert ! "
      "videoflip video-direction=auto ! queue name=maps max-size-buffers=2",
      FALSE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);

  if (!branch)
    return FALSE;
  gst_bin_add (GST_BIN (job->pipeline), branch);
  g_object_set (element_named (job, "map"), "location", location, NULL);
  if (!gst_element_link_pads (element_named (job, "maps"), "src", job->blur, "depth"))
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "Only one depth map can be used");
  return *error == NULL;
}

static gboolean
parse_value (GValue *value, GParamSpec *pspec, const char *text)
{
  return gst_value_deserialize_with_pspec (g_value_init (value, pspec->value_type), text, pspec)
      && !g_param_value_validate (pspec, value);
}

static gboolean
animate (const Job *job, GParamSpec *pspec, const char *from_to)
{
  g_auto (GStrv) ends = g_strsplit (from_to, "..", 2);
  g_autoptr (GstControlSource) curve = gst_interpolation_control_source_new ();

  g_object_set (curve, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  for (guint i = 0; i < 2; i++) {
    g_auto (GValue) value = G_VALUE_INIT;

    if (!parse_value (&value, pspec, ends[i]))
      return FALSE;
    gst_timed_value_control_source_set (
        GST_TIMED_VALUE_CONTROL_SOURCE (curve), 3 * GST_SECOND * i, g_value_get_double (&value));
  }
  return gst_object_add_control_binding (GST_OBJECT (job->blur),
      gst_direct_control_binding_new_absolute (GST_OBJECT (job->blur), pspec->name, curve));
}

static gboolean
apply_setting (const Job *job, const char *setting, GError **error)
{
  g_auto (GStrv) parts = g_strsplit (setting, "=", 2);
  g_auto (GValue) value = G_VALUE_INIT;
  GParamSpec *pspec = parts[0] && parts[1]
      ? g_object_class_find_property (G_OBJECT_GET_CLASS (job->blur), parts[0])
      : NULL;

  gboolean moves = pspec && pspec->value_type == G_TYPE_DOUBLE && strstr (parts[1], "..");

  if (g_str_has_prefix (setting, "depth="))
    return add_map (job, parts[1], error);
  if (!pspec || !(pspec->flags & G_PARAM_WRITABLE)
      || !(moves ? animate (job, pspec, parts[1]) : parse_value (&value, pspec, parts[1]))) {
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
        "\"%s\" is not a property with a valid value; docs/properties.md lists them", setting);
    return FALSE;
  }
  if (!moves)
    g_object_set_property (G_OBJECT (job->blur), pspec->name, &value);
  return TRUE;
}

static void
show_progress (const Job *job)
{
  gint64 position, duration;

  if (gst_element_query_position (job->blur, GST_FORMAT_TIME, &position)
      && gst_element_query_duration (job->blur, GST_FORMAT_TIME, &duration) && duration > 0)
    g_printerr ("\r%3d%%", (int) MIN (100 * position / duration, 99));
}

static gboolean
run (const Job *job, GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (job->pipeline);
  g_autoptr (GstMessage) end = NULL;

  gst_element_set_state (job->pipeline, GST_STATE_PLAYING);
  while (!(
      end = gst_bus_timed_pop_filtered (bus, GST_SECOND / 4, GST_MESSAGE_EOS | GST_MESSAGE_ERROR)))
    show_progress (job);
  gst_element_set_state (job->pipeline, GST_STATE_NULL);

  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (end, error, NULL);
    return FALSE;
  }
  g_printerr ("\r100%%\n");
  return TRUE;
}

static gboolean
check_paths (const char *input, const char *output, GError **error)
{
  GStatBuf in, out;
  const char *problem = NULL;

  if (g_stat (input, &in) != 0)
    problem = "does not exist";
  else if (g_stat (output, &out) == 0 && in.st_dev == out.st_dev && in.st_ino == out.st_ino)
    problem = "cannot be both input and output";
  if (problem)
    g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, "%s %s", input, problem);
  return !problem;
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  Job job = { 0 };

  setlocale (LC_CTYPE, "");
  gst_init (NULL, NULL);
  if (argc < 3) {
    g_printerr ("usage: blur-file INPUT OUTPUT [depth=MAP] [property=value ...]\n");
    return EXIT_FAILURE;
  }

  gboolean good = check_paths (argv[1], argv[2], &error) && build (&job, argv[1], argv[2], &error);
  for (int i = 3; good && i < argc; i++)
    good = apply_setting (&job, argv[i], &error);
  good = good && run (&job, &error);

  if (!good)
    g_printerr ("\r%s\n", error->message);
  gst_clear_object (&job.pipeline);
  return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

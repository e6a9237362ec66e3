/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/job.h"

#include "command/base/files.h"
#include "command/base/pipeline.h"
#include "command/base/progress.h"
#include "command/base/report.h"
#include "command/camera/camera.h"
#include "command/picture/picture.h"
#include "command/video/clip.h"
#include "common/gstbokehorientation.h"

typedef struct {
  Job *job;
  GstElement *pipeline, *first;
  GstVideoInfo info; /* of the first frame, upright */
  GstPad *feed;
  GstClockTime start;
} Run;

static GstVideoOrientationMethod
find_turn (const Source *source)
{
  const char *tag = source_get_orientation (source);
  g_autoptr (GstTagList) tags =
      tag ? gst_tag_list_new (GST_TAG_IMAGE_ORIENTATION, tag, NULL) : NULL;
  GstVideoOrientationMethod turn = GST_VIDEO_ORIENTATION_IDENTITY;

  if (tags)
    gst_video_orientation_from_tag (tags, &turn);
  return turn;
}

/* Builds the pipeline as far as the blur. */
static Run
begin (Job *job, const char *subject)
{
  Run run = { .job = job,
    .pipeline = pipeline_new (subject),
    .first = element_new ("videoconvert", NULL),
    .info = info_of_sample (job->source.current) };
  GstVideoOrientationMethod turn = find_turn (&job->source);
  GstElement *last = pipeline_add (run.pipeline, run.first, NULL);

  if (turn != GST_VIDEO_ORIENTATION_IDENTITY)
    g_object_set (last = pipeline_append (last, element_new ("videoflip", NULL)), "video-direction",
        turn, NULL);
  if (gst_bokeh_orientation_get_turn (turn).transposes) {
    run.info.width = run.info.height;
    run.info.height = info_of_sample (job->source.current).width;
  }
  if (job->settings.network)
    last = pipeline_append (last, job->settings.network);
  g_object_set (pipeline_append (last, job->settings.blur), "qos", FALSE, NULL);
  return run;
}

/* videoconvert would otherwise take the output's format at once, before the blur. */
static GstPadProbeReturn
keep_format (GstPad *pad, GstPadProbeInfo *info, gpointer blur)
{
  GstCaps *filter;

  if (GST_QUERY_TYPE (info->data) != GST_QUERY_CAPS)
    return GST_PAD_PROBE_OK;
  gst_query_parse_caps (info->data, &filter);

  g_autoptr (GstCaps) all = gst_pad_get_pad_template_caps (pad);
  g_autoptr (GstCaps) caps =
      filter ? gst_caps_intersect_full (filter, all, GST_CAPS_INTERSECT_FIRST) : gst_caps_ref (all);
  gst_query_set_caps_result (info->data, caps);
  return GST_PAD_PROBE_HANDLED;
}

static void
start (Run *run)
{
  Job *job = run->job;

  gst_pad_add_probe (job->settings.blur->srcpads->data, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
      keep_format, NULL, NULL);
  pipeline_play (run->pipeline);
  run->feed = feed_new (run->first, "sink");
  run->start = GST_BUFFER_PTS (gst_sample_get_buffer (job->source.current));
  if (job->maps.source.path)
    maps_connect (&job->maps, &job->source, job->settings.blur);
}

static void
push_frame (Run *run)
{
  Job *job = run->job;
  GstBuffer *frame = gst_sample_get_buffer (job->source.current);
  GstClockTime elapsed = MAX (GST_BUFFER_PTS (frame), run->start) - run->start;

  settings_move (&job->settings, elapsed);
  if (job->maps.feed)
    maps_push (&job->maps, elapsed + GST_BUFFER_DURATION (frame) / 2);
  feed_push (run->feed, job->source.current);
}

static gboolean
advance (Run *run)
{
  Source *source = &run->job->source;
  gboolean has_more = source_advance (source);

  progress_show (source->index, has_more ? source_get_share_done (source) : 1);
  return has_more;
}

static void
end (Run *run)
{
  gst_object_unref (run->feed);
  pipeline_free (run->pipeline);
}

static gboolean
find_picture_kind (const char *path, PictureKind *kind)
{
  const char *suffix = strrchr (path, '.');

  *kind = suffix && g_ascii_strcasecmp (suffix, ".png") == 0 ? PICTURE_PNG : PICTURE_JPEG;
  return *kind == PICTURE_PNG
      || (suffix
          && (g_ascii_strcasecmp (suffix, ".jpg") == 0
              || g_ascii_strcasecmp (suffix, ".jpeg") == 0));
}

void
job_check_output_name (const char *path)
{
  PictureKind kind;

  if (!find_picture_kind (path, &kind) && !clip_find_container (path))
    report_failure (
        "%s: the output must end in .png, .jpg, .mp4, .mov, .mkv, .avi or .webm.", path);
}

static void
write_pictures (Run *run, PictureKind kind, const char *path, gboolean is_sequence)
{
  const Source *source = &run->job->source;
  GstElement *sink = pipeline_append (
      run->job->settings.blur, element_new ("appsink", "sync", "false", "async", "false", NULL));

  if (source->decoder && decoder_has_other_tracks (source->decoder))
    report_note ("Pictures cannot hold the sound or subtitles.");
  if (!is_sequence && !source_is_still (source))
    report_note (
        "%s holds only the first frame. A name such as frame%%04d.png gets them all.", path);
  start (run);
  do {
    g_autofree char *name =
        is_sequence ? files_name_at (path, source->first_number + source->index) : g_strdup (path);

    push_frame (run);
    g_autoptr (GstSample) blurred = gst_app_sink_pull_sample (GST_APP_SINK (sink));
    picture_write (blurred, source_get_profile (source), kind, name);
  } while (is_sequence && advance (run));
}

static void
write_clip (Run *run, const char *path)
{
  guint64 n_added = 0, n_dropped = 0;

  clip_append (
      run->job->settings.blur, &run->info, &run->job->source, clip_find_container (path), path);
  start (run);
  do
    push_frame (run);
  while (advance (run));
  gst_pad_push_event (run->feed, gst_event_new_eos ());
  pipeline_finish (run->pipeline);

  g_autoptr (GstElement) steadier = gst_bin_get_by_name (GST_BIN (run->pipeline), "steadier");
  if (steadier)
    g_object_get (steadier, "duplicate", &n_added, "drop", &n_dropped, NULL);
  if (n_added + n_dropped > 0)
    report_note ("An .avi file has a constant frame rate, so frames were repeated or left out.");
}

void
job_write (Job *job, const char *path)
{
  Source *source = &job->source;
  Run run = begin (job, path);
  PictureKind kind;

  if (source_is_still (source) && job->settings.moves->len > 0)
    source->length =
        gst_util_uint64_scale_ceil (SETTINGS_MOVE_SECONDS, source->rate_n, source->rate_d);
  if (find_picture_kind (path, &kind))
    write_pictures (&run, kind, path,
        files_is_pattern (path)
            && (source->decoder || source->length > 1
                || !g_file_test (source->path, G_FILE_TEST_EXISTS)));
  else
    write_clip (&run, path);
  end (&run);
  files_commit ();
}

void
job_show (Job *job, const char *to)
{
  Run run = begin (job, to ? to : "The window");
  GstElement *last = pipeline_append (job->settings.blur, element_new ("videoconvert", NULL));

  /* Video calls take this format, and a loopback device has too few buffers to lend any. */
  if (to) {
    last = pipeline_append (
        last, element_new ("capsfilter", "caps", "video/x-raw, format=YUY2", NULL));
    last = pipeline_append (last, element_new ("identity", "drop-allocation", "true", NULL));
  }
  pipeline_append (last, camera_sink_new (to));
  start (&run);
  do
    push_frame (&run);
  while (source_advance (&job->source));
  end (&run);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Times one element on frames that differ, for bench.py.
 *
 * usage: time-element CAPS DESCRIPTION SECONDS noise|dark|pan|grainy[-mask|-depth]
 * A bare "mask" or "depth" is noise with that map.
 * Prints the median milliseconds a frame, the megabytes by which the element raised the peak
 * resident memory (its output frame included), and the page faults in a steady frame. */

#include <gst/check/gstharness.h>
#include <gst/video/video.h>
#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>

/* At 1080p, more than a last-level cache keeps. */
#define N_FRAMES 12
#define N_WARM_UPS 2
#define MIN_TIMINGS 3

static GstBuffer *
make_noise (const GstVideoInfo *info, GRand *random)
{
  gsize n_words = info->size / 4 + 1;
  guint32 *words = g_new (guint32, n_words);

  for (gsize i = 0; i < n_words; i++)
    words[i] = g_rand_int (random);
  return gst_buffer_new_wrapped (words, info->size);
}

/* Planar 4:2:0 black, with a light in its first row whose tails decay through the frame. */
static GstBuffer *
make_dark (const GstVideoInfo *info, GRand *random)
{
  guint8 *bytes = g_malloc (info->size);

  memset (bytes, 16, info->offset[1]);
  memset (bytes + info->offset[1], 128, info->size - info->offset[1]);
  memset (bytes + g_rand_int_range (random, 0, info->width / 2), 235, info->width / 2);
  return gst_buffer_new_wrapped (bytes, info->size);
}

/* Planar 4:2:0 waves that swing from side to side, so that there is motion to find. With
 * `random`, they have a sensor's noise. */
static GstBuffer *
make_pan (const GstVideoInfo *info, int frame, GRand *random)
{
  guint8 *bytes = g_malloc (info->size);

  memset (bytes, 128, info->size);
  for (int y = 0; y < info->height; y++) {
    for (int x = 0; x < info->width; x++) {
      int u = x + 12 * abs (frame - N_FRAMES / 2);

      bytes[y * info->stride[0] + x] = (guint8) (128 + 50 * sin (0.04 * u + 2 * sin (0.017 * y))
          + 50 * sin (0.03 * y + 2 * sin (0.013 * u))
          + (random ? g_rand_int_range (random, -5, 6) : 0));
    }
  }
  return gst_buffer_new_wrapped (bytes, info->size);
}

/* Grey, at full size for a disparity map and 256x144 for a mask: a floor that comes nearer
 * downwards, and six round things at different depths, which move from frame to frame. */
static GstBuffer *
make_map (int width, int height, int frame, gboolean is_mask)
{
  guint8 *bytes = g_malloc ((gsize) width * height);

  for (int i = 0; i < width * height; i++) {
    int row = i / width;
    double x = (double) (i % width) / width + frame / 128.0, y = (double) row / height,
           disparity = 0.7 * y * y;

    for (int thing = 1; thing <= 6; thing++) {
      double dx = 1.8 * (x - thing / 7.0), dy = y - 0.35 - 0.3 * (thing % 2);

      if (dx * dx + dy * dy < 0.2 * 0.2)
        disparity = fmax (disparity, thing / 6.0);
    }
    bytes[i] = (guint8) (255 * (is_mask ? disparity > 0.66 : disparity));
  }
  return gst_buffer_new_wrapped (bytes, (gsize) width * height);
}

static double
time_frame (GstHarness *harness, GstBuffer *frame, GstHarness *depth, GstBuffer *map, int index)
{
  if (depth && gst_harness_push (depth, gst_buffer_copy (map)) != GST_FLOW_OK)
    g_error ("The element refused a map");
  GstBuffer *in = gst_buffer_copy (frame);
  gint64 start = g_get_monotonic_time ();

  GST_BUFFER_PTS (in) = index * GST_SECOND / 30;
  GST_BUFFER_DURATION (in) = GST_SECOND / 30;
  if (gst_harness_push (harness, in) != GST_FLOW_OK)
    g_error ("The element refused a frame");
  gst_buffer_unref (gst_harness_pull (harness));
  return (double) (g_get_monotonic_time () - start) / 1000;
}

static int
compare_doubles (gconstpointer a, gconstpointer b)
{
  return (*(const double *) a > *(const double *) b) - (*(const double *) a < *(const double *) b);
}

static struct rusage
usage_now (void)
{
  struct rusage usage;

  getrusage (RUSAGE_SELF, &usage);
  return usage;
}

/* Not getrusage(), whose peak starts from that of the parent process. */
static double
peak_megabytes (void)
{
  g_autofree char *status = NULL;
  const char *line = g_file_get_contents ("/proc/self/status", &status, NULL, NULL)
      ? strstr (status, "VmHWM:")
      : NULL;

  return line ? g_ascii_strtod (line + strlen ("VmHWM:"), NULL) / 1024 : NAN;
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  GstCaps *caps = argc == 5 ? gst_caps_from_string (argv[1]) : NULL;
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (GArray) times = g_array_new (FALSE, FALSE, sizeof (double));
  GstBuffer *frames[N_FRAMES], *maps[N_FRAMES];
  GstVideoInfo info;
  int index = 0;

  if (!caps || !gst_video_info_from_caps (&info, caps)) {
    g_printerr (
        "usage: time-element CAPS DESCRIPTION SECONDS noise|dark|pan|grainy[-mask|-depth]\n");
    return EXIT_FAILURE;
  }
  for (int i = 0; i < N_FRAMES; i++)
    frames[i] = strstr (argv[4], "pan") || strstr (argv[4], "grainy")
        ? make_pan (&info, i, strstr (argv[4], "grainy") ? random : NULL)
        : (g_str_equal (argv[4], "dark") ? make_dark : make_noise) (&info, random);

  gboolean is_mask = strstr (argv[4], "mask") != NULL;
  int map_width = is_mask ? 256 : info.width, map_height = is_mask ? 144 : info.height;
  g_autoptr (GstElement) element = gst_parse_bin_from_description_full (argv[2], TRUE, NULL,
      GST_PARSE_FLAG_NO_SINGLE_ELEMENT_BINS | GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  if (!element)
    return EXIT_FAILURE;

  gst_object_ref_sink (element);
  GstHarness *harness = gst_harness_new_with_element (element, "sink", "src");
  GstHarness *depth = is_mask || strstr (argv[4], "depth")
      ? gst_harness_new_with_element (element, "depth", NULL)
      : NULL;

  for (int i = 0; i < N_FRAMES; i++)
    maps[i] = depth ? make_map (map_width, map_height, i, is_mask) : NULL;
  if (depth)
    gst_harness_set_src_caps (depth,
        gst_caps_new_simple ("video/x-raw", "format", G_TYPE_STRING, "GRAY8", "width", G_TYPE_INT,
            map_width, "height", G_TYPE_INT, map_height, "framerate", GST_TYPE_FRACTION, 30, 1,
            NULL));

  /* Live, a network would run on a thread of its own, and not be timed. */
  gst_harness_set_live (harness, FALSE);

  double before = peak_megabytes ();
  gst_harness_set_src_caps (harness, caps);
  for (; index < N_WARM_UPS; index++)
    time_frame (harness, frames[index], depth, maps[index], index);

  struct rusage warm = usage_now ();
  for (double left = 1000 * g_ascii_strtod (argv[3], NULL); left > 0 || times->len < MIN_TIMINGS;
       index++) {
    double ms =
        time_frame (harness, frames[index % N_FRAMES], depth, maps[index % N_FRAMES], index);

    g_array_append_val (times, ms);
    left -= ms;
  }

  struct rusage after = usage_now ();
  g_array_sort (times, compare_doubles);
  g_print ("%.3f %.1f %.1f\n", g_array_index (times, double, times->len / 2),
      peak_megabytes () - before, (double) (after.ru_minflt - warm.ru_minflt) / times->len);

  g_clear_pointer (&depth, gst_harness_teardown);
  gst_harness_teardown (harness);
  for (int i = 0; i < N_FRAMES; i++) {
    gst_buffer_unref (frames[i]);
    gst_clear_buffer (&maps[i]);
  }
  return EXIT_SUCCESS;
}

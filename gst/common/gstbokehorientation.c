/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/gstbokehorientation.h"

#include <math.h>

/* Networks round a map's sides to a multiple of 14 or 32. */
#define CROSSING_TOLERANCE 0.1

/* From a stored pixel to its place on screen, both counted from the centre. */
static const int matrices[][2][2] = {
  [GST_VIDEO_ORIENTATION_IDENTITY] = { { 1, 0 }, { 0, 1 } },
  [GST_VIDEO_ORIENTATION_90R] = { { 0, -1 }, { 1, 0 } },
  [GST_VIDEO_ORIENTATION_180] = { { -1, 0 }, { 0, -1 } },
  [GST_VIDEO_ORIENTATION_90L] = { { 0, 1 }, { -1, 0 } },
  [GST_VIDEO_ORIENTATION_HORIZ] = { { -1, 0 }, { 0, 1 } },
  [GST_VIDEO_ORIENTATION_VERT] = { { 1, 0 }, { 0, -1 } },
  [GST_VIDEO_ORIENTATION_UL_LR] = { { 0, 1 }, { 1, 0 } },
  [GST_VIDEO_ORIENTATION_UR_LL] = { { 0, -1 }, { -1, 0 } },
  [GST_BOKEH_UNTAGGED] = { { 1, 0 }, { 0, 1 } },
};

void
gst_bokeh_orientation_follow (GstVideoOrientationMethod *orientation, GstEvent *event)
{
  GstTagList *tags;

  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START)
    *orientation = GST_BOKEH_UNTAGGED;
  if (GST_EVENT_TYPE (event) == GST_EVENT_TAG) {
    gst_event_parse_tag (event, &tags);
    gst_video_orientation_from_tag (tags, orientation);
  }
}

double
gst_bokeh_aspect_of (const GstVideoInfo *info)
{
  double pixel = info->par_n > 0 && info->par_d > 0 ? (double) info->par_n / info->par_d : 1;

  return pixel * info->width / info->height;
}

gboolean
gst_bokeh_aspects_are_crossed (double a, double b)
{
  return fabs (log (a * b)) < CROSSING_TOLERANCE && fabs (log (a / b)) > 2 * CROSSING_TOLERANCE;
}

static BokehTurn
find_turn (GstVideoOrientationMethod from, GstVideoOrientationMethod to)
{
  const int (*to_screen)[2] = matrices[from], (*from_screen)[2] = matrices[to];
  int turn[2][2];

  /* The inverse of such a matrix is its transpose. */
  for (int i = 0; i < 4; i++)
    turn[i / 2][i % 2] =
        from_screen[0][i / 2] * to_screen[0][i % 2] + from_screen[1][i / 2] * to_screen[1][i % 2];
  return (BokehTurn){ turn[0][0] == 0, turn[0][0] + turn[0][1] < 0, turn[1][0] + turn[1][1] < 0 };
}

BokehTurn
gst_bokeh_orientation_get_turn (GstVideoOrientationMethod orientation)
{
  return find_turn (GST_VIDEO_ORIENTATION_IDENTITY, orientation);
}

BokehTurn
gst_bokeh_orientation_match (const GstVideoInfo *map, GstVideoOrientationMethod of_map,
    const GstVideoInfo *video, GstVideoOrientationMethod of_video)
{
  gboolean is_upright = gst_bokeh_orientation_get_turn (of_video).transposes
      && map->width != map->height
      && gst_bokeh_aspects_are_crossed (gst_bokeh_aspect_of (map), gst_bokeh_aspect_of (video));

  return of_map == GST_BOKEH_UNTAGGED && !is_upright ? (BokehTurn){ 0 }
                                                     : find_turn (of_video, of_map);
}

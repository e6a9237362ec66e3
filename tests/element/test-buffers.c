/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Buffers as decoders and cameras lay them out and lend them. */

#include "support/rig.h"

/* The same bytes, in two guarded memories that part inside the first plane. */
static GstBuffer *
split_buffer_new (const Picture *picture)
{
  GstBuffer *buffer = picture_to_buffer_as (picture, (Layout){ .padding = 4 });
  g_autoptr (GstBuffer) whole = gst_buffer_copy_deep (buffer);
  gsize size = gst_buffer_get_size (buffer);
  GstMapInfo map;

  gst_buffer_replace_all_memory (buffer, guarded_memory_new (size / 3));
  gst_buffer_append_memory (buffer, guarded_memory_new (size - size / 3));
  g_assert_true (gst_buffer_map (whole, &map, GST_MAP_READ));
  gst_buffer_fill (buffer, 0, map.data, size);
  gst_buffer_unmap (whole, &map);
  return buffer;
}

static void
test_a_plane_may_be_split (void)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 200, 120),
                      map = picture_new_scene ("GRAY8", 200, 120);
  g_autoptr (Rig) rig = rig_new ("radius=6");
  g_autoptr (Picture) wanted = rig_blur_with_map (rig, in, map);

  g_assert_cmpint (gst_harness_push (rig->depth, split_buffer_new (map)), ==, GST_FLOW_OK);
  g_autoptr (Picture) out = rig_blur_buffer (rig, in, split_buffer_new (in));
  g_assert_cmpfloat (picture_difference (out, wanted), ==, 0);
}

static guint
count_buffers_asked_for (GstHarness *harness, const Picture *picture)
{
  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&picture->info);
  g_autoptr (GstQuery) query = gst_query_new_allocation (caps, TRUE);
  guint least;

  g_assert_true (gst_pad_peer_query (harness->srcpad, query));
  gst_query_parse_nth_allocation_pool (query, 0, NULL, NULL, &least, NULL);
  return least;
}

static GstPadProbeReturn
hold_seven (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;
  gst_query_add_allocation_pool (info->data, NULL, 32 * 32, 7, 0);
  return GST_PAD_PROBE_HANDLED;
}

static void
test_pools_are_told_what_is_held (void)
{
  g_autoptr (Picture) in = picture_new_scene ("GRAY8", 32, 32);
  g_autoptr (Rig) rig = rig_new ("");

  gst_pad_add_probe (
      rig->harness->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, hold_seven, NULL, NULL);
  picture_free (rig_blur_with_map (rig, in, in));
  g_assert_cmpuint (count_buffers_asked_for (rig->depth, in), >=, 5);
  g_assert_cmpuint (count_buffers_asked_for (rig->harness, in), >, 7);
}

static void
test_a_drain_gives_the_maps_back (void)
{
  g_autoptr (Picture) in = picture_new_scene ("GRAY8", 32, 32);
  g_autoptr (GstBuffer) used = picture_to_buffer_as (in, (Layout){ .padding = 3 }),
                        queued = gst_buffer_copy (used);
  g_autoptr (GstQuery) drain = gst_query_new_drain ();
  g_autoptr (Rig) rig = rig_new ("view=depth");

  picture_free (rig_blur_with_map (rig, in, in));
  gst_harness_push (rig->depth, gst_buffer_ref (used));
  gst_harness_push (rig->depth, gst_buffer_ref (queued));
  picture_free (rig_blur (rig, in));
  g_assert_true (gst_pad_peer_query (rig->depth->srcpad, drain));
  g_assert_true (gst_buffer_is_writable (used) && gst_buffer_is_writable (queued));

  g_autoptr (Picture) out = rig_blur (rig, in);
  g_assert_cmpfloat (picture_difference (out, in), ==, 0);
}

static Picture *
half_of (const Picture *whole, gboolean is_beside, int index)
{
  Picture *half = picture_new (GST_VIDEO_INFO_NAME (&whole->info), whole->info.width >> is_beside,
      whole->info.height >> !is_beside, "");

  for (int c = 0; c < half->n_components; c++) {
    Plane *plane = &half->components[c];

    for (int y = 0; y < plane->height; y++)
      memcpy (plane_at (plane, 0, y),
          plane_at (&whole->components[c], is_beside * index * plane->width,
              y + !is_beside * index * plane->height),
          plane->width * sizeof (double));
  }
  return half;
}

static void
test_each_stereo_view_is_blurred_alone (void)
{
  const char *const formats[] = { "I420", "YUY2", "RGBA", "v210", "I420_10BE" };

  for (guint i = 0; i < 4 * G_N_ELEMENTS (formats); i++) {
    gboolean is_beside = i % 2 == 1, has_map = i % 4 >= 2;
    g_autoptr (Picture) in = picture_new (formats[i / 4], 96, 64,
        is_beside ? "multiview-mode=side-by-side" : "multiview-mode=top-bottom");
    g_autoptr (Picture) map = picture_new_scene ("GRAY8", 48, 32);
    g_autoptr (Rig) rig = rig_new ("radius=8 n-threads=1"), mono = rig_new ("radius=8");

    picture_paint_scene (in, i);
    g_autoptr (Picture) out = has_map ? rig_blur_with_map (rig, in, map) : rig_blur (rig, in);
    for (int index = 0; index < 2; index++) {
      g_autoptr (Picture) view = half_of (in, is_beside, index),
                          got = half_of (out, is_beside, index),
                          own_map = half_of (map, is_beside, index);
      g_autoptr (Picture) wanted =
          has_map ? rig_blur_with_map (mono, view, own_map) : rig_blur (mono, view);

      g_assert_cmpfloat (picture_difference (got, wanted), ==, 0);
    }
  }
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/buffers/a-plane-may-be-split", test_a_plane_may_be_split);
  g_test_add_func ("/buffers/pools-are-told-what-is-held", test_pools_are_told_what_is_held);
  g_test_add_func ("/buffers/a-drain-gives-the-maps-back", test_a_drain_gives_the_maps_back);
  g_test_add_func (
      "/buffers/each-stereo-view-is-blurred-alone", test_each_stereo_view_is_blurred_alone);
  return g_test_run ();
}

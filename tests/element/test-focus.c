/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What autofocus looks at, and what an editor may change while a stream runs. */

#include "support/random.h"
#include "support/rig.h"

#include <math.h>

#define WIDTH 256
#define HEIGHT 144
#define FRAME (GST_SECOND / 30)

/* A box with a pattern of its own, which moves with it. */
typedef struct {
  GstVideoRectangle area;
  double disparity;
} Thing;

static double
texture (int x, int y, int seed)
{
  return 0.5 + 0.2 * sin (0.31 * x + 2 * sin (0.13 * y + seed))
      + 0.2 * sin (0.23 * y + seed + 2 * sin (0.11 * x));
}

/* The frames and the maps that show() makes have this many times the pixels a side. */
static int frame_scale = 1, map_scale = 1;

static Picture *
enlarge (const Picture *small, int scale)
{
  Picture *large = picture_new ("GRAY8", scale * WIDTH, scale * HEIGHT, "");

  for (int i = 0; i < scale * WIDTH * scale * HEIGHT; i++)
    large->components[0].values[i] =
        small->components[0]
            .values[i / (scale * WIDTH) / scale * WIDTH + i % (scale * WIDTH) / scale];
  return large;
}

/* Shows things, from far to near, on ground that comes nearer downwards. Gives the focus. */
static double
show (Rig *rig, int frame, const Thing *things, int count)
{
  g_autoptr (Picture) in = picture_new ("GRAY8", WIDTH, HEIGHT, ""),
                      map = picture_new ("GRAY8", WIDTH, HEIGHT, "");
  double focus;

  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    int x = i % WIDTH, y = i / WIDTH;
    double light = texture (x, y, 0), disparity = MAX (0.05, 3.0 * y / HEIGHT - 2);

    for (int t = 0; t < count; t++) {
      GstVideoRectangle area = things[t].area;

      if (x >= area.x && x < area.x + area.w && y >= area.y && y < area.y + area.h) {
        light = texture (x - area.x, y - area.y, t + 1);
        disparity = things[t].disparity;
      }
    }
    in->components[0].values[i] = round (255 * light);
    map->components[0].values[i] = round (255 * disparity);
  }

  g_autoptr (Picture) sent = enlarge (in, frame_scale), sent_map = enlarge (map, map_scale);
  g_assert_cmpint (rig_push_map (rig, sent_map, frame * FRAME, FRAME), ==, GST_FLOW_OK);
  GstBuffer *buffer = picture_to_buffer (sent);

  GST_BUFFER_PTS (buffer) = frame * FRAME;
  GST_BUFFER_DURATION (buffer) = FRAME;
  picture_free (rig_blur_buffer (rig, sent, buffer));
  g_object_get (rig->element, "current-focus", &focus, NULL);
  return focus;
}

static void
click (Rig *rig, double x, double y)
{
  gst_harness_push_upstream_event (
      rig->harness, gst_navigation_event_new_mouse_button_press (1, x, y, 0));
}

/* It is not in the middle, and the ground at its feet is nearer. */
static void
test_the_subject_is_found (void)
{
  const Thing person = { { 30, 30, 40, 90 }, 0.5 };
  g_autoptr (Rig) rig = rig_new ("");

  g_assert_true (gst_preset_load_preset (GST_PRESET (rig->element), "auto"));
  rig_set (rig, "focus-time=0");
  g_assert_cmpfloat_with_epsilon (show (rig, 0, &person, 1), 0.5, 0.01);
  click (rig, 200, 20);
  g_assert_cmpfloat_with_epsilon (show (rig, 1, &person, 1), 0.05, 0.01);
}

static void
test_two_subjects_are_not_hunted (void)
{
  g_autoptr (Rig) rig = rig_new ("radius=4 autofocus=true focus-on=subject");
  double before = 0.8;
  int frame = 0;

  /* Each in turn is the larger. */
  for (; frame < 60; frame++) {
    int sway = frame / 15 % 2 ? 14 : 0;
    const Thing people[] = { { { 20, 30, 40 + 4 * sway, 90 }, 0.55 },
      { { 170, 30, 44 - sway, 90 }, 0.8 } };

    g_assert_cmpfloat_with_epsilon (show (rig, frame, people, 2), 0.8, 0.01);
  }
  /* When that one leaves, the focus glides to the other. */
  for (; frame < 90; frame++) {
    double focus = show (rig, frame, &(Thing){ { 20, 30, 96, 90 }, 0.55 }, 1);

    g_assert_cmpfloat (before - focus, >=, -1e-3);
    g_assert_cmpfloat (before - focus, <, 0.1);
    before = focus;
  }
  g_assert_cmpfloat_with_epsilon (before, 0.55, 0.01);
}

/* It comes nearer as it crosses the frame, and passes behind a post that is wider than itself. */
static void
test_a_tracked_thing_is_followed (void)
{
  g_autoptr (Rig) rig =
      rig_new ("radius=4 autofocus=true focus-on=tracked focus-time=0 focus-x=0.14 focus-y=0.4");
  double focus = 0;

  for (int frame = 0; frame < 66; frame++) {
    const Thing things[] = { { { 16 + 3 * frame, 35, 40, 50 }, 0.4 + 0.003 * frame },
      { { 110, 0, 46, HEIGHT }, 0.95 } };

    focus = show (rig, frame, things, 2);
    g_assert_cmpfloat_with_epsilon (
        focus, things[0].disparity, frame < 22 || frame > 50 ? 0.01 : 0.08);
  }
  gst_harness_push_event (rig->harness, gst_event_new_flush_start ());
  gst_harness_push_event (rig->harness, gst_event_new_flush_stop (TRUE));
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  gst_harness_push_event (rig->harness, gst_event_new_segment (&segment));
  g_assert_cmpfloat_with_epsilon (
      show (rig, 66, &(Thing){ { 214, 35, 40, 50 }, focus }, 1), 0.05, 0.01);
}

/* A user can lock the focus, click on a point, or click on a thing that is then tracked. */
static void
test_what_a_user_set_outlives_new_caps (void)
{
  static const char *const states[] = { "focus-lock=true", "focus-on=point", "focus-on=tracked" };

  for (guint i = 0; i < 2 * G_N_ELEMENTS (states); i++) {
    g_autoptr (Rig) rig = rig_new ("radius=4 autofocus=true focus-time=0");
    int speed = g_str_equal (states[i / 2], "focus-on=point") ? 0 : 4;

    for (int frame = 0; frame < 24; frame++) {
      if (frame == 20)
        *(i % 2 ? &frame_scale : &map_scale) = 2;

      double focus = show (rig, frame, &(Thing){ { 16 + speed * frame, 20, 40, 50 }, 0.6 }, 1);
      if (frame == 0)
        click (rig, 36, 45);
      else
        g_assert_cmpfloat_with_epsilon (focus, 0.6, 0.01);
      if (frame == 1)
        rig_set (rig, states[i / 2]);
    }
    frame_scale = map_scale = 1;
  }
}

/* The codes are distances, of 0.3 and 25 metres. */
static void
test_autofocus_arrives_in_time (void)
{
  g_autoptr (Rig) rig =
      rig_new ("radius=4 autofocus=true focus-time=0.5 depth-mode=distance depth-scale=0.1");
  const double codes[] = { 3, 250, 3 };
  int frame = 0;

  for (guint i = 0; i < G_N_ELEMENTS (codes); i++) {
    double focus = 0;

    for (int end = frame + 15; frame < end; frame++)
      focus = show (rig, frame, &(Thing){ { 0, 0, WIDTH, HEIGHT }, codes[i] / 255 }, 1);
    g_assert_cmpfloat_with_epsilon (focus, codes[i] / 10, codes[i] / 1000);
  }
}

static void
count_call (int *count)
{
  ++*count;
}

static void
test_a_locked_focus_holds_and_is_quiet (void)
{
  g_autoptr (Rig) rig = rig_new ("radius=4 autofocus=true focus-time=0");
  int n_notified = 0;

  g_signal_connect_swapped (
      rig->element, "notify::current-focus", G_CALLBACK (count_call), &n_notified);
  for (int frame = 0; frame < 6; frame++) {
    gboolean is_locked = frame == 2 || frame == 3;
    int before = n_notified;

    g_object_set (rig->element, "focus-lock", is_locked, NULL);
    g_assert_cmpfloat_with_epsilon (
        show (rig, frame, &(Thing){ { 100, 40, 56, 64 }, 0.2 + 0.1 * frame }, 1),
        0.2 + 0.1 * (is_locked ? 1 : frame), 0.01);
    g_assert_cmpint (n_notified - before, ==, !is_locked);
  }
}

/* The left half has the largest code, beside something in focus. */
static void
test_clipped_distances (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", 120, 60),
                      map = picture_new ("GRAY16_LE", 120, 60, "");
  g_autoptr (Rig) sensor = rig_new ("depth-mode=distance radius=8"),
                  renderer = rig_new ("depth-mode=distance radius=8 depth-clipped=far");

  picture_fill (map, (double[4]){ 1000.0 / G_MAXUINT16 });
  picture_paint (map, (GstVideoRectangle){ 0, 0, 60, 60 }, (double[4]){ 1 });
  g_autoptr (Picture) filled = rig_blur_with_map (sensor, in, map),
                      sky = rig_blur_with_map (renderer, in, map);

  picture_paint (map, (GstVideoRectangle){ 0, 0, 60, 60 }, (double[4]){ 65534.0 / G_MAXUINT16 });
  g_autoptr (Picture) far = rig_blur_with_map (sensor, in, map);

  g_assert_cmpfloat (picture_difference (filled, in), ==, 0);
  g_assert_cmpfloat (picture_psnr (sky, in), <, 30);
  g_assert_cmpfloat (picture_psnr (sky, far), >, 40);
}

/* Every name of an enum, the ends of a range, and texts that are of no use. */
static GPtrArray *
list_values (GParamSpec *pspec)
{
  GPtrArray *values = g_ptr_array_new_with_free_func (g_free);
  const char *others = G_IS_PARAM_SPEC_STRING (pspec) ? "absent.png|" APERTURE_PICTURE
      : G_IS_PARAM_SPEC_BOOLEAN (pspec)               ? "true|false"
      : G_IS_PARAM_SPEC_UINT64 (pspec)                ? "0|1000000000"
      : pspec->value_type == GST_TYPE_ARRAY           ? "<0.0>|<-1.0,1.0>|<1.0>|<>"
                                                      : "";
  g_auto (GStrv) list = g_strsplit (others, "|", -1);

  for (char **text = list; *text; text++)
    g_ptr_array_add (values, g_strdup (*text));
  for (guint i = 0;
       G_IS_PARAM_SPEC_ENUM (pspec) && i < G_PARAM_SPEC_ENUM (pspec)->enum_class->n_values; i++)
    g_ptr_array_add (
        values, g_strdup (G_PARAM_SPEC_ENUM (pspec)->enum_class->values[i].value_nick));
  for (int end = 0; end < 2 && G_IS_PARAM_SPEC_DOUBLE (pspec); end++)
    g_ptr_array_add (values,
        g_strdup_printf ("%.17g",
            end ? G_PARAM_SPEC_DOUBLE (pspec)->maximum : G_PARAM_SPEC_DOUBLE (pspec)->minimum));
  for (int end = 0; end < 2 && G_IS_PARAM_SPEC_UINT (pspec); end++)
    g_ptr_array_add (values,
        g_strdup_printf (
            "%u", end ? G_PARAM_SPEC_UINT (pspec)->maximum : G_PARAM_SPEC_UINT (pspec)->minimum));
  g_assert_cmpuint (values->len, >=, 2);
  return values;
}

static void
test_no_setting_stops_a_stream (void)
{
  static const char *const starts[] = { "", ("kernel=image aperture-location=" APERTURE_PICTURE),
    "kernel=profile profile=<1.0> autofocus=true", "depth-mode=distance f-stop=2" };
  g_autoptr (GPtrArray) pspecs = list_writable_properties ();
  g_autoptr (Picture) in = picture_new_scene ("I420", 48, 32),
                      map = picture_new_scene ("GRAY8", 48, 32);

  for (guint i = 0; i < pspecs->len * G_N_ELEMENTS (starts); i++) {
    GParamSpec *pspec = pspecs->pdata[i % pspecs->len];
    g_autoptr (GPtrArray) values = list_values (pspec);
    g_autoptr (Rig) rig = rig_new (starts[i / pspecs->len]);

    rig_set (rig, "radius=3");
    for (guint v = 0; v <= values->len; v++) {
      if (v > 0)
        gst_util_set_object_arg (G_OBJECT (rig->element), pspec->name, values->pdata[v - 1]);
      picture_free (i < pspecs->len ? rig_blur (rig, in) : rig_blur_with_map (rig, in, map));
      g_assert_null (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_ERROR));
    }
  }
}

static void
test_a_kernel_without_its_picture_is_a_disc (void)
{
  g_autoptr (Picture) in = picture_new_scene ("RGB", 64, 48);
  g_autoptr (Rig) rig = rig_new ("radius=6");
  g_autoptr (Picture) disc = rig_blur (rig, in),
                      heart =
                          blur (in, "radius=6 kernel=image aperture-location=" APERTURE_PICTURE);

  rig_set (rig, "kernel=image");
  gst_harness_set_live (rig->harness, FALSE);
  for (int frame = 0; frame < 4; frame++) {
    if (frame == 2)
      g_object_set (rig->element, "aperture-location", APERTURE_PICTURE, NULL);
    g_autoptr (Picture) out = rig_blur (rig, in);

    g_assert_cmpfloat (picture_difference (out, frame < 2 ? disc : heart), ==, 0);
  }
  rig_assert_message (rig, GST_MESSAGE_WARNING, "aperture-location");
  g_assert_null (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING));
}

/* Decoding takes far longer than the step from starting it to asking for it. */
static void
test_a_live_stream_does_not_wait_for_a_picture (void)
{
  g_autoptr (Picture) in = picture_new ("GRAY8", 64, 64, "");
  g_autoptr (Rig) rig = rig_new ("radius=12");
  int n_discs = 0;

  in->components[0].values[32 * 64 + 32] = 255;
  rig_set (rig, "highlight-gain=6");

  g_autoptr (Picture)
      disc = rig_blur (rig, in),
      heart = blur (
          in, "radius=12 highlight-gain=6 kernel=image aperture-location=\"%s\"", APERTURE_PICTURE);
  for (int round = 0; round < 5; round++) {
    rig_set (rig, "kernel=disc");
    picture_free (rig_blur (rig, in));
    rig_set (rig, "kernel=image aperture-location=\"" APERTURE_PICTURE "\"");
    for (int frame = 0;; frame++, n_discs++) {
      g_autoptr (Picture) out = rig_blur (rig, in);

      if (picture_difference (out, heart) == 0)
        break;
      g_assert_cmpfloat (picture_difference (out, disc), ==, 0);
      g_assert_cmpint (frame, <, 10000);
      g_usleep (1000);
    }
  }
  g_assert_cmpint (n_discs, >, 0);
  g_assert_null (gst_bus_pop_filtered (rig->bus, GST_MESSAGE_WARNING));
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  g_test_add_func ("/focus/subject", test_the_subject_is_found);
  g_test_add_func ("/focus/two-subjects", test_two_subjects_are_not_hunted);
  g_test_add_func ("/focus/tracked", test_a_tracked_thing_is_followed);
  g_test_add_func ("/focus/locked", test_a_locked_focus_holds_and_is_quiet);
  g_test_add_func ("/focus/outlives-new-caps", test_what_a_user_set_outlives_new_caps);
  g_test_add_func ("/focus/arrives-in-time", test_autofocus_arrives_in_time);
  g_test_add_func ("/focus/clipped-distances", test_clipped_distances);
  g_test_add_func ("/focus/no-setting-stops-a-stream", test_no_setting_stops_a_stream);
  g_test_add_func ("/focus/kernel-without-picture", test_a_kernel_without_its_picture_is_a_disc);
  g_test_add_func ("/focus/live-aperture", test_a_live_stream_does_not_wait_for_a_picture);
  return g_test_run ();
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* bokehmap with networks that give the green channel, seen through bokehblur view=depth. */

#include "bokehmap/gstbokehmap.h"
#include "bokehmap/inference/inference.h"
#include "common/gstbokehmeta.h"
#include "support/rig.h"

#include <math.h>

#define WIDTH 128
#define HEIGHT 96
#define BRIGHT 220
#define DARK 30
#define SQUARE 40

/* ONNX Runtime surveys the CPU once, and keeps the result. */
const char *__lsan_default_suppressions (void) __attribute__ ((visibility ("default")));

const char *
__lsan_default_suppressions (void)
{
  return "leak:cpuinfo_*_init";
}

typedef struct {
  GstHarness *harness;
  GstBus *bus;
  GstElement *map;
  GstVideoInfo out;
  guint8 seen[WIDTH * WIDTH];
  int n_frames;
} Chain;

static void
chain_free (Chain *self)
{
  gst_element_set_bus (self->harness->element, NULL);
  gst_object_unref (self->map);
  gst_harness_teardown (self->harness);
  gst_object_unref (self->bus);
  g_free (self);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Chain, chain_free)

static void
set_toy (Chain *self, const char *toy)
{
  g_autofree char *path = g_strdup_printf (TOYS "/%s.onnx", toy);

  g_object_set (self->map, "model-location", path, NULL);
}

/* Grey frames go through `before`, bokehmap with its settings and what follows, and bokehblur. */
static Chain *
chain_new (const char *before, const char *toy, const char *after)
{
  g_autofree char *line = g_strdup_printf (
      "videoconvert ! video/x-raw,format=%s ! bokehmap name=map model-location=\"" TOYS
      "/planar.onnx\" %s ! "
      "bokehblur name=blur view=depth depth-refine=false ! videoconvert ! capsfilter "
      "caps=video/x-raw,format=GRAY8",
      before, after);
  Chain *self = g_new0 (Chain, 1);

  self->harness = gst_harness_new_parse (line);
  self->map = gst_bin_get_by_name (GST_BIN (self->harness->element), "map");
  gst_element_set_bus (self->harness->element, self->bus = gst_bus_new ());
  set_toy (self, toy);
  gst_harness_set_live (self->harness, FALSE);
  gst_harness_set_src_caps_str (self->harness,
      "video/x-raw,format=GRAY8,width=128,height=96,framerate=30/1,pixel-aspect-ratio=1/1");
  return self;
}

/* Takes the pixels. */
static GstFlowReturn
push_pixels (Chain *self, guint8 *pixels)
{
  GstBuffer *frame = gst_buffer_new_wrapped (pixels, (gsize) WIDTH * HEIGHT);

  GST_BUFFER_PTS (frame) = self->n_frames++ * GST_SECOND / 30;

  GstFlowReturn flow = gst_harness_push (self->harness, frame);
  if (flow == GST_FLOW_OK) {
    g_autoptr (GstBuffer) out = gst_harness_pull (self->harness);
    g_autoptr (GstCaps) caps = gst_pad_get_current_caps (self->harness->sinkpad);

    gst_video_info_from_caps (&self->out, caps);
    gst_buffer_extract (out, 0, self->seen, sizeof self->seen);
  }
  return flow;
}

/* The top left quarter is `corner`, and the rest `rest`. */
static GstFlowReturn
push (Chain *self, int corner, int rest)
{
  guint8 *pixels = g_malloc ((gsize) WIDTH * HEIGHT);

  for (int i = 0; i < WIDTH * HEIGHT; i++)
    pixels[i] = i % WIDTH < WIDTH / 2 && i / WIDTH < HEIGHT / 2 ? corner : rest;
  return push_pixels (self, pixels);
}

/* A bright square with its corner at `left` and `top`, in a dark room. Both have a pattern. */
static void
push_square (Chain *self, int left, int top, int room)
{
  guint8 *pixels = g_malloc ((gsize) WIDTH * HEIGHT);

  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    int x = i % WIDTH, y = i / WIDTH;
    gboolean is_inside = x >= left && x < left + SQUARE && y >= top && y < top + SQUARE;

    pixels[i] =
        (guint8) (is_inside ? 232 + 22 * sin (0.5 * (x - left)) * sin (0.4 * (y - top))
                            : 25 + 24 * sin (0.3 * room * x + y / 7.0) * sin (0.2 * y * room));
  }
  g_assert_cmpint (push_pixels (self, pixels), ==, GST_FLOW_OK);
}

/* The share of the square's area in which the map is wrong. */
static double
miss_square (const Chain *self, int left, int top)
{
  int n_wrong = 0;

  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    int x = i % WIDTH - left, y = i / WIDTH - top;

    n_wrong += (self->seen[i] > 127) != (x >= 0 && x < SQUARE && y >= 0 && y < SQUARE);
  }
  return (double) n_wrong / (SQUARE * SQUARE);
}

/* In the middle of a quarter. */
static int
seen (const Chain *self, int quarter)
{
  return self->seen[(1 + 2 * (quarter / 2)) * self->out.height / 4 * self->out.stride[0]
      + (1 + 2 * (quarter % 2)) * self->out.width / 4];
}

static void
assert_seen (const Chain *self, int corner, int rest)
{
  for (int quarter = 0; quarter < 4; quarter++)
    g_assert_cmpint (ABS (seen (self, quarter) - (quarter ? rest : corner)), <=, 6);
}

static void
assert_message (Chain *self, GstMessageType type, const char *words)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (self->bus, type);
  g_autoptr (GError) error = NULL;

  g_assert_nonnull (message);
  (type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning) (
      message, &error, NULL);
  g_assert_nonnull (strstr (error->message, words));
}

static void
test_layouts_and_formats (void)
{
  static const char *const toys[] = { "planar", "packed", "free", "bytes", "halves", "stacked",
    "classes", "outputs" };
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_element_factory_make ("bokehmap", NULL));
  g_autoptr (GstCaps) caps = gst_pad_get_pad_template_caps (element->sinkpads->data);
  const GValue *formats = gst_structure_get_value (gst_caps_get_structure (caps, 0), "format");

  for (guint i = 0; i < gst_value_list_get_size (formats); i++) {
    const char *format = g_value_get_string (gst_value_list_get_value (formats, i));
    /* Straight from grey, GStreamer 1.22 makes A420 half transparent. */
    g_autofree char *before =
        g_strconcat ("RGB ! videoconvert ! video/x-raw,format=", format, NULL);
    g_autoptr (Chain) chain = chain_new (
        before, toys[i % G_N_ELEMENTS (toys)], "! videoconvert ! video/x-raw,format=RGB");

    g_test_message ("%s", format);
    g_assert_cmpint (push (chain, BRIGHT, DARK), ==, GST_FLOW_OK);
    assert_seen (chain, 255, 0);
  }
}

static void
test_input_scales (void)
{
  static const struct {
    const char *setting;
    int half, tenth; /* the greys that the network sees so */
  } cases[] = { { "model-input=unit", 128, 26 }, { "model-input=signed", 191, 140 },
    { "model-input=imagenet", 145, 122 } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Chain) chain = chain_new ("RGB", "planar", cases[i].setting);

    push (chain, cases[i].half, cases[i].tenth);
    assert_seen (chain, 128, 0);
  }

  g_autoptr (Chain) bytes = chain_new ("RGB", "planar", "model-input=bytes");
  push (bytes, 1, 0);
  assert_seen (bytes, 255, 0);
}

static void
test_frames_pass_unchanged (void)
{
  GstHarness *harness = gst_harness_new ("bokehmap");
  g_autoptr (GstBuffer) in = gst_buffer_new_allocate (NULL, (gsize) 33 * 4 * 17, NULL);

  gst_buffer_memset (in, 0, 90, (gsize) 33 * 4 * 17);
  gst_harness_set_src_caps_str (
      harness, "video/x-raw,format=RGBx,width=33,height=17,framerate=30/1");

  g_autoptr (GstBuffer) out = gst_harness_push_and_pull (harness, gst_buffer_ref (in));
  g_assert_true (gst_buffer_peek_memory (out, 0) == gst_buffer_peek_memory (in, 0));
  g_assert_nonnull (gst_buffer_get_custom_meta (out, GST_BOKEH_META_NAME));
  g_assert_null (gst_buffer_get_custom_meta (in, GST_BOKEH_META_NAME));
  gst_harness_teardown (harness);
}

/* With no map, the view is white. */
static void
test_meta_is_right_or_gone (void)
{
  static const struct {
    const char *between;
    gboolean survives;
  } cases[] = {
    { "! queue ! videoconvert ! video/x-raw,format=BGR ! videoscale ! "
      "video/x-raw,width=64,height=48",
        TRUE },
    { "! videoscale ! video/x-raw,width=128,height=32,pixel-aspect-ratio=1/1", FALSE },
    { "! videoflip video-direction=horiz", FALSE },
    { "! videocrop left=64", FALSE },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Chain) chain = chain_new ("RGB", "planar", cases[i].between);

    push (chain, BRIGHT, DARK);
    assert_seen (chain, 255, cases[i].survives ? 0 : 255);
    push (chain, BRIGHT, DARK);
    if (!cases[i].survives)
      assert_message (chain, GST_MESSAGE_WARNING, "bokehmap");
    g_assert_null (gst_bus_pop_filtered (chain->bus, GST_MESSAGE_WARNING));
  }
}

static void
test_a_turned_frame_gets_its_own_map (void)
{
  static const char *const tags[] = { "rotate-90", "rotate-180", "rotate-270", "flip-rotate-0",
    "flip-rotate-90", "flip-rotate-180", "flip-rotate-270" };

  for (guint i = 0; i < G_N_ELEMENTS (tags); i++) {
    g_autoptr (Chain) chain = chain_new ("RGB", "planar", "");

    gst_harness_push_event (chain->harness,
        gst_event_new_tag (gst_tag_list_new (GST_TAG_IMAGE_ORIENTATION, tags[i], NULL)));
    push (chain, BRIGHT, DARK);
    assert_seen (chain, 255, 0);
  }
}

/* A small change of light moves nothing, so only a new run can show it. */
static void
test_interval (void)
{
  g_autoptr (Chain) chain = chain_new ("RGB", "planar", "interval=3 smoothing=0");

  for (int i = 0; i < 8; i++) {
    push (chain, 128 + 8 * i, DARK);
    assert_seen (chain, 128 + 40 * (i / 3), 0);
  }
}

static void
test_the_map_moves_between_runs_and_a_cut_starts_afresh (void)
{
  g_autoptr (Chain) chain = chain_new ("RGB", "planar", "interval=60 smoothing=0.9");

  for (int i = 0; i < 10; i++) {
    push_square (chain, 10 + 3 * i, 20 + i, 1);
    /* A map that stood still would end up wrong in 1.5 of it. */
    g_assert_cmpfloat (miss_square (chain, 10 + 3 * i, 20 + i), <, 0.1 + 0.03 * i);
  }
  push_square (chain, 86, 54, 2);
  g_assert_cmpfloat (miss_square (chain, 86, 54), <, 0.1);
}

/* The first frames leave before there is a map, which then fits the frame that it arrives with. */
static void
test_a_live_stream_does_not_wait (void)
{
  g_autoptr (Chain) chain = chain_new ("RGB", "slow", "");
  int left = 10;

  gst_harness_set_live (chain->harness, TRUE);
  push_square (chain, left, 20, 1);
  g_assert_cmpfloat (miss_square (chain, left, 20), >, 1);
  while (miss_square (chain, left, 20) > 1) {
    g_assert_cmpint (chain->n_frames, <, 5000);
    g_usleep (10000);
    push_square (chain, left = MIN (left + 3, 31), 20, 1);
  }
  g_assert_cmpfloat (miss_square (chain, left, 20), <, 0.2);
}

/* Each of these settings would leave the frame sharp under an all-black map. */
static void
test_a_frame_without_its_map_is_blurred (void)
{
  static const char *const cases[][2] = { { "model-kind=depth", "autofocus=true" },
    { "model-kind=depth", "focus=0" }, { "model-kind=person", "depth-invert=true" },
    { "model-kind=depth", "far-amount=0" } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Chain) chain = chain_new ("RGB", "slow", cases[i][0]);
    g_autoptr (GstElement) blur = gst_bin_get_by_name (GST_BIN (chain->harness->element), "blur");
    g_auto (GStrv) setting = g_strsplit (cases[i][1], "=", 2);
    guint8 *stripes = g_malloc ((gsize) WIDTH * HEIGHT);

    for (int n = 0; n < WIDTH * HEIGHT; n++)
      stripes[n] = n % 4 < 2 ? 0 : 255;
    g_object_set (blur, "view", 0, "radius", 10.0, NULL);
    gst_util_set_object_arg (G_OBJECT (blur), setting[0], setting[1]);
    gst_harness_set_live (chain->harness, TRUE);
    push_pixels (chain, stripes);
    for (int n = 40 * WIDTH + 20; n < 41 * WIDTH - 20; n++)
      g_assert_cmpint (ABS (chain->seen[n] - chain->seen[n + 2]), <=, 8);
    g_assert_null (gst_bus_pop_filtered (chain->bus, GST_MESSAGE_WARNING));
  }
}

/* An editor saves every property, and sets them all when it opens a project. */
static void
set_all_as_they_are (GstElement *element)
{
  guint count;
  g_autofree GParamSpec **all =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);

  for (guint i = 0; i < count; i++) {
    g_auto (GValue) value = G_VALUE_INIT;

    if (all[i]->owner_type != G_OBJECT_TYPE (element) || !(all[i]->flags & G_PARAM_WRITABLE))
      continue;
    g_object_get_property (
        G_OBJECT (element), all[i]->name, g_value_init (&value, all[i]->value_type));
    g_object_set_property (G_OBJECT (element), all[i]->name, &value);
  }
}

static void
test_saved_properties_change_nothing (void)
{
  g_autoptr (Chain) fresh = chain_new ("RGB", "configured/planar", "model-kind=person"),
                    opened = chain_new ("RGB", "configured/planar", "model-kind=person");

  for (Chain **chain = (Chain *[]){ fresh, opened, NULL }; *chain; chain++) {
    g_autoptr (GstElement) blur =
        gst_bin_get_by_name (GST_BIN ((*chain)->harness->element), "blur");

    g_object_set (blur, "view", 0, NULL);
    if (*chain == opened) {
      set_all_as_they_are (blur);
      set_all_as_they_are (opened->map);
    }
    push_square (*chain, 30, 20, 1);
  }
  g_assert_cmpmem (fresh->seen, sizeof fresh->seen, opened->seen, sizeof opened->seen);
}

static void
test_changes_while_the_network_runs (void)
{
  static const char *const toys[] = { "slow", "packed", "missing", "planar", "colours" };
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  GstSegment segment;

  gst_segment_init (&segment, GST_FORMAT_TIME);
  for (int round = 0; round < 4; round++) {
    g_autoptr (Chain) chain = chain_new ("RGB", round % 2 ? "slow" : "planar", "");

    gst_harness_set_live (chain->harness, TRUE);
    for (int i = 0; i < 25; i++) {
      push_square (chain, 10 + i, 20, 1 + i / 10);
      if (i % 3 == 0)
        set_toy (chain, toys[g_rand_int_range (random, round % 2 == 0, G_N_ELEMENTS (toys))]);
      g_object_set (chain->map, "enabled", i % 7 != 5, "interval", 1 + i % 2, NULL);
      if (i % 8 == 2) {
        gst_harness_push_event (chain->harness, gst_event_new_flush_start ());
        gst_harness_push_event (chain->harness, gst_event_new_flush_stop (TRUE));
        gst_harness_push_event (chain->harness, gst_event_new_segment (&segment));
      }
    }
    g_assert_null (gst_bus_pop_filtered (chain->bus, GST_MESSAGE_ERROR));
  }
}

static void
test_enabled (void)
{
  g_autoptr (Chain) chain = chain_new ("RGB", "planar", "");

  for (int i = 0; i < 4; i++) {
    g_object_set (chain->map, "enabled", i % 2, NULL);
    push (chain, BRIGHT, DARK);
    assert_seen (chain, 255, i % 2 ? 0 : 255);
  }
  g_assert_null (gst_bus_pop_filtered (chain->bus, GST_MESSAGE_WARNING));
}

/* The logistic function of 0.53 is 0.63, which the mask's ramp from 0.2 to 0.8 takes to 0.716. */
static void
test_logits (void)
{
  g_autoptr (Chain) chain = chain_new ("RGB", "logits", "");

  push (chain, 136, 0);
  assert_seen (chain, 183, 0);
}

static void
test_distances (void)
{
  g_autoptr (Chain) chain = chain_new ("RGB", "planar", "model-kind=distance");

  push (chain, BRIGHT, DARK);
  assert_seen (chain, 0, 255);
}

static void
test_smoothing_calms_and_leaves_no_trail (void)
{
  g_autoptr (Chain) chain = chain_new ("RGB", "planar", "smoothing=0.75");

  push (chain, BRIGHT, 120);

  int before = seen (chain, 3);
  push (chain, DARK, 132);
  g_assert_cmpint (seen (chain, 0), ==, 0);
  g_assert_cmpint (ABS (seen (chain, 3) - before - 5), <=, 1);
}

static void
test_depth_bounds_glide (void)
{
  g_autoptr (Chain) chain =
      chain_new ("RGB", "planar", "model-kind=depth model-input=bytes smoothing=0");

  push (chain, 150, 100);
  assert_seen (chain, 255, 0);
  push (chain, 125, 100);
  assert_seen (chain, 132, 0);
  for (int i = 0; i < 90; i++)
    push (chain, 125, 100);
  assert_seen (chain, 255, 0);
}

static void
test_what_is_not_finite_becomes_zero (void)
{
  for (int i = 0; i < 4; i++) {
    g_autofree char *settings = g_strdup_printf (
        "model-kind=%s model-input=%s", i / 2 ? "depth" : "person", i % 2 ? "bytes" : "signed");
    g_autoptr (Chain) chain = chain_new ("RGB", i % 2 ? "logarithms" : "roots", settings);

    push (chain, 0, 255);
    push (chain, 0, 255);
    g_assert_cmpint (seen (chain, 0), ==, 0);
    assert_message (chain, GST_MESSAGE_WARNING, "NaN");
    g_assert_null (gst_bus_pop_filtered (chain->bus, GST_MESSAGE_WARNING));
  }
}

static void
test_unfit_models (void)
{
  static const char *const cases[][2] = { { "missing", "missing.onnx: there is no such file" },
    { "cut", "cut.onnx" }, { "huge", "huge.onnx: its input is too large" },
    { "grey", "grey.onnx: its input is [1, 1, 48, 64]" }, { "doubles", "doubles.onnx: its input" },
    { "colours", "colours.onnx: its output is [1, 3, 48, 64]" } };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (Chain) chain = chain_new ("RGB", cases[i][0], "");

    g_assert_cmpint (push (chain, BRIGHT, DARK), ==, GST_FLOW_ERROR);
    assert_message (chain, GST_MESSAGE_ERROR, cases[i][1]);
  }
}

/* A caller, and beside them somebody whose head is `side` pixels to the caller's 24. */
static gboolean
keeps_neighbour (Chain *self, int side)
{
  guint8 *pixels = g_malloc ((gsize) WIDTH * HEIGHT);

  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    int y = i / WIDTH, is_caller = i % WIDTH < WIDTH / 2, x = i % (WIDTH / 2) - WIDTH / 4,
        head = is_caller ? 24 : side;

    pixels[i] = y >= 20 && y < 20 + 3 * head && ABS (2 * x + 1) < (y < 20 + head ? head : 2 * head)
        ? BRIGHT
        : DARK;
  }
  g_assert_cmpint (push_pixels (self, pixels), ==, GST_FLOW_OK);
  g_assert_cmpint (seen (self, 0), >, 200);
  return seen (self, 1) > 127;
}

static void
test_main_people (void)
{
  g_autoptr (Chain) all = chain_new ("RGB", "free", "smoothing=0"),
                    callers = chain_new ("RGB", "free", "smoothing=0 people=main");
  int n_changes = 0;

  g_assert_true (keeps_neighbour (all, 8));
  g_assert_false (keeps_neighbour (callers, 8));
  /* A neighbour who comes closer, swaying, joins once and stays. */
  for (int frame = 0, was_kept = FALSE; frame < 120; frame++) {
    gboolean is_kept = keeps_neighbour (callers, 8 + frame / 12 + 2 * (frame / 4 % 2));

    n_changes += is_kept != was_kept;
    was_kept = is_kept;
  }
  g_assert_cmpint (n_changes, ==, 1);
}

int
main (int argc, char **argv)
{
  rig_init_tests (&argc, &argv);
  gst_bokeh_inference_set_plugin_folder (PLUGINS);
  GST_ELEMENT_REGISTER (bokehmap, NULL);
  g_test_add_func ("/bokehmap/layouts-and-formats", test_layouts_and_formats);
  g_test_add_func ("/bokehmap/input-scales", test_input_scales);
  g_test_add_func ("/bokehmap/frames-pass-unchanged", test_frames_pass_unchanged);
  g_test_add_func ("/bokehmap/meta-is-right-or-gone", test_meta_is_right_or_gone);
  g_test_add_func ("/bokehmap/turned", test_a_turned_frame_gets_its_own_map);
  g_test_add_func ("/bokehmap/interval", test_interval);
  g_test_add_func (
      "/bokehmap/motion-and-cuts", test_the_map_moves_between_runs_and_a_cut_starts_afresh);
  g_test_add_func ("/bokehmap/live", test_a_live_stream_does_not_wait);
  g_test_add_func ("/bokehmap/changes-while-running", test_changes_while_the_network_runs);
  g_test_add_func ("/bokehmap/no-map-yet", test_a_frame_without_its_map_is_blurred);
  g_test_add_func ("/bokehmap/saved-properties", test_saved_properties_change_nothing);
  g_test_add_func ("/bokehmap/enabled", test_enabled);
  g_test_add_func ("/bokehmap/main-people", test_main_people);
  g_test_add_func ("/bokehmap/logits", test_logits);
  g_test_add_func ("/bokehmap/distances", test_distances);
  g_test_add_func ("/bokehmap/smoothing", test_smoothing_calms_and_leaves_no_trail);
  g_test_add_func ("/bokehmap/depth-bounds-glide", test_depth_bounds_glide);
  g_test_add_func ("/bokehmap/not-finite", test_what_is_not_finite_becomes_zero);
  g_test_add_func ("/bokehmap/unfit-models", test_unfit_models);
  return g_test_run ();
}

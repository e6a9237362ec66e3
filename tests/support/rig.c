/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/rig.h"

#ifdef BOKEH_LINKS_PLUGIN
GST_PLUGIN_STATIC_DECLARE (bokehblur);
#endif

/* What libraries allocate as they start, they keep for good. Only a sanitized program has these
 * two. */
void __lsan_disable (void) __attribute__ ((weak));
void __lsan_enable (void) __attribute__ ((weak));

void
rig_ignore_leaks (void)
{
  if (__lsan_disable)
    __lsan_disable ();
}

void
rig_notice_leaks (void)
{
  if (__lsan_enable)
    __lsan_enable ();
}

__attribute__ ((section (".preinit_array"), used)) static void (*const before_libraries) (
    void) = rig_ignore_leaks;

/* The element's log is the one place where it says what it chose. */
static void
keep_plan (GstDebugCategory *category, GstDebugLevel level, const char *file, const char *function,
    int line, GObject *object, GstDebugMessage *message, gpointer plans)
{
  if (level == GST_LEVEL_DEBUG && g_str_equal (gst_debug_category_get_name (category), "bokehblur"))
    g_string_append_printf (plans, "%s\n", gst_debug_message_get (message));
}

char *
rig_log_of (Rig *rig, const Picture *picture)
{
  GString *plans = g_string_new (NULL);
  guint n_printers = gst_debug_remove_log_function (gst_debug_log_default);

  rig_ignore_leaks ();
  gst_debug_add_log_function (keep_plan, plans, NULL);
  gst_debug_set_threshold_for_name ("bokehblur", GST_LEVEL_DEBUG);
  rig_notice_leaks ();
  picture_free (rig_blur (rig, picture));
  rig_ignore_leaks ();
  gst_debug_unset_threshold_for_name ("bokehblur");
  gst_debug_remove_log_function (keep_plan);
  if (n_printers > 0)
    gst_debug_add_log_function (gst_debug_log_default, NULL, NULL);
  rig_notice_leaks ();
  return g_string_free (plans, FALSE);
}

void
rig_init_tests (int *argc, char ***argv)
{
  g_test_init (argc, argv, NULL);
  gst_init (argc, argv);
#ifdef BOKEH_LINKS_PLUGIN
  GST_PLUGIN_STATIC_REGISTER (bokehblur);
#endif
  rig_notice_leaks ();
}

void
rig_set (Rig *rig, const char *properties)
{
  g_auto (GStrv) settings = NULL;

  if (*properties)
    g_assert_true (g_shell_parse_argv (properties, NULL, &settings, NULL));
  for (char **setting = settings; setting && *setting; setting++) {
    g_auto (GStrv) parts = g_strsplit (*setting, "=", 2);

    GParamSpec *pspec = g_object_class_find_property (G_OBJECT_GET_CLASS (rig->element), parts[0]);
    g_auto (GValue) value = G_VALUE_INIT;

    g_assert_nonnull (pspec);
    if (!gst_value_deserialize_with_pspec (
            g_value_init (&value, pspec->value_type), parts[1], pspec))
      g_error ("%s is no value for %s", parts[1], parts[0]);
    g_object_set_property (G_OBJECT (rig->element), parts[0], &value);
  }
}

Rig *
rig_new (const char *properties)
{
  Rig *rig = g_new0 (Rig, 1);

  rig->element = gst_object_ref_sink (gst_element_factory_make ("bokehblur", NULL));
  rig->bus = gst_bus_new ();
  gst_element_set_bus (rig->element, rig->bus);
  rig_set (rig, properties);
  rig->harness = gst_harness_new_with_element (rig->element, "sink", "src");
  return rig;
}

void
rig_free (Rig *rig)
{
  gst_element_set_state (rig->element, GST_STATE_PLAYING);
  g_clear_pointer (&rig->depth, gst_harness_teardown);
  gst_harness_teardown (rig->harness);
  gst_bus_set_flushing (rig->bus, TRUE);
  gst_element_set_bus (rig->element, NULL);
  gst_object_unref (rig->bus);
  gst_object_unref (rig->element);
  g_free (rig);
}

typedef GstAllocator GuardedAllocator;
typedef GstAllocatorClass GuardedAllocatorClass;
static GType guarded_allocator_get_type (void);
G_DEFINE_TYPE (GuardedAllocator, guarded_allocator, GST_TYPE_ALLOCATOR)

static GstMemory *
guarded_allocator_alloc (GstAllocator *allocator, gsize size, GstAllocationParams *params)
{
  return guarded_memory_new (size);
}

static void
guarded_allocator_class_init (GuardedAllocatorClass *klass)
{
  klass->alloc = guarded_allocator_alloc;
}

static void
guarded_allocator_init (GuardedAllocator *self)
{
}

void
rig_guard_output (Rig *rig)
{
  gst_harness_set_propose_allocator (
      rig->harness, gst_object_ref_sink (g_object_new (guarded_allocator_get_type (), NULL)), NULL);
}

static void
use_caps_of (GstHarness *harness, const Picture *picture)
{
  g_autoptr (GstCaps) caps = gst_video_info_to_caps (&picture->info);
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (harness->srcpad);

  if (!current)
    gst_harness_set_src_caps (harness, gst_caps_ref (caps));
  else if (!gst_caps_is_equal (caps, current))
    g_assert_true (gst_harness_push_event (harness, gst_event_new_caps (caps)));
}

void
rig_use_caps_of (Rig *rig, const Picture *picture)
{
  use_caps_of (rig->harness, picture);
}

void
rig_add_depth (Rig *rig)
{
  gst_harness_set_live (rig->harness, FALSE);
  rig->depth = gst_harness_new_with_element (rig->element, "depth", NULL);
  gst_harness_set_live (rig->depth, FALSE);
}

GstFlowReturn
rig_push_map (Rig *rig, const Picture *map, GstClockTime pts, GstClockTime duration)
{
  GstBuffer *buffer = picture_to_buffer (map);

  if (!rig->depth)
    rig_add_depth (rig);
  use_caps_of (rig->depth, map);
  GST_BUFFER_PTS (buffer) = pts;
  GST_BUFFER_DURATION (buffer) = duration;
  return gst_harness_push (rig->depth, buffer);
}

Picture *
rig_blur_with_map (Rig *rig, const Picture *picture, const Picture *map)
{
  g_assert_cmpint (
      rig_push_map (rig, map, GST_CLOCK_TIME_NONE, GST_CLOCK_TIME_NONE), ==, GST_FLOW_OK);
  return rig_blur (rig, picture);
}

Picture *
rig_blur_buffer (Rig *rig, const Picture *model, GstBuffer *buffer)
{
  rig_use_caps_of (rig, model);
  g_assert_cmpint (gst_harness_push (rig->harness, buffer), ==, GST_FLOW_OK);

  g_autoptr (GstBuffer) out = gst_harness_try_pull (rig->harness);
  g_assert_nonnull (out);
  return picture_from_buffer (&model->info, out);
}

Picture *
rig_blur (Rig *rig, const Picture *picture)
{
  return rig_blur_buffer (rig, picture, picture_to_buffer (picture));
}

void
rig_assert_message (Rig *rig, GstMessageType type, const char *words)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (rig->bus, type);
  g_autoptr (GError) error = NULL;

  g_assert_nonnull (message);
  (type == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning) (
      message, &error, NULL);
  if (!strstr (error->message, words))
    g_assert_cmpstr (error->message, ==, words);
}

void
assert_fails (const char *properties, const char *words)
{
  g_autoptr (Picture) in = picture_new_scene ("I420", 40, 30);
  g_autoptr (Rig) rig = rig_new (properties);

  rig_use_caps_of (rig, in);
  g_assert_cmpint (gst_harness_push (rig->harness, picture_to_buffer (in)), ==, GST_FLOW_ERROR);
  rig_assert_message (rig, GST_MESSAGE_ERROR, words);
}

Picture *
blur (const Picture *picture, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *properties = g_strdup_vprintf (format, args);
  va_end (args);

  g_autoptr (Rig) rig = rig_new (properties);
  g_test_message ("%s %dx%d %s", GST_VIDEO_INFO_NAME (&picture->info), picture->info.width,
      picture->info.height, properties);
  return rig_blur (rig, picture);
}

Plane
impulse_response (int reach, const char *caps_fields, const char *format, ...)
{
  const double pedestal = 4096, peak = 65535;
  int middle = 2 * reach + 2;
  g_autoptr (Picture) point = picture_new ("GRAY16_LE", 2 * middle, 2 * middle, caps_fields);
  Plane response = plane_new (2 * reach + 1, 2 * reach + 1);
  va_list args;

  va_start (args, format);
  g_autofree char *properties = g_strdup_vprintf (format, args);
  va_end (args);

  picture_fill (point, (double[4]){ pedestal / peak });
  *plane_at (&point->components[0], middle, middle) = peak;
  g_autoptr (Picture) out = blur (point, "linear-light=false quality=exact %s", properties);

  for (int y = 0; y < response.height; y++) {
    for (int x = 0; x < response.width; x++)
      *plane_at (&response, x, y) =
          (*plane_at (&out->components[0], middle - reach + x, middle - reach + y) - pedestal)
          / (peak - pedestal);
  }
  return response;
}

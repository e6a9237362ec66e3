/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A libFuzzer target: its input picks a format, settings, pictures and maps for the core. Besides
 * what the sanitizers catch, every call must succeed, and threads must change nothing. */

#include "fuzz/target.h"

#include "bokeh.h"

#include <math.h>

typedef struct {
  const guint8 *bytes;
  gsize size, used;
} Input;

/* From `least` to `most`. The input repeats, but not in step with any row. */
static int
take (Input *input, int least, int most)
{
  gsize at = input->used++;

  return least
      + (guint8) (input->bytes[at % input->size] * (1 + at / input->size % 3)) % (most - least + 1);
}

/* Mostly 0. */
static int
take_rarely (Input *input, int most)
{
  int value = take (input, -4 * most - 4, most);

  return MAX (value, 0);
}

static double
take_number (Input *input, double least, double most)
{
  int high = take (input, 0, 255), low = take (input, 0, 255);

  return least + (most - least) * pow ((high * 256 + low) / 65535.0, 2);
}

static double
to_linear (int gamma, double coded)
{
  return pow (coded, gamma);
}

static double
to_coded (int gamma, double linear)
{
  return pow (linear, 1.0 / gamma);
}

static BokehFormat
take_format (Input *input, gboolean is_map)
{
  BokehFormat format = { .row_height = 1, .pixel_aspect = 1, .kr = 0.2126, .kb = 0.0722 };
  int bytes = take (input, 1, 2), depth = take (input, 8 * bytes - 4, 8 * bytes);
  gboolean is_packed = take (input, 0, 1);

  format.width = take (input, 1, 200);
  /* Edges are found on larger cells in a tall frame, and its blur has a working size. A narrow
   * one is still quick. */
  format.height = take (input, 1, 70) * (format.width / 4 % 16 == 9 ? 17 : 1);
  format.full_range = take (input, 0, 1) || depth < 8;
  format.transfer = (BokehTransfer){ to_linear, to_coded, take (input, 1, 3) };
  format.model = take (input, BOKEH_MODEL_GREY, BOKEH_MODEL_YUV);
  format.has_alpha = format.model != BOKEH_MODEL_GREY && take (input, 0, 1);
  if (!is_map) {
    format.row_height = take (input, 1, 2);
    format.first_row = take (input, 0, format.row_height - 1);
    format.pixel_aspect = take (input, 0, 1) ? exp2 (take (input, -3, 3)) : 1;
  }
  format.frame_height = format.height * format.row_height;

  int sub_x = take (input, 0, 2), sub_y = take (input, 0, 2);
  format.chroma_x = take (input, 0, 1) * ((1 << sub_x) - 1) / 2.0;
  format.chroma_y = take (input, 0, 3) * ((1 << sub_y) - 1) / 4.0;
  for (int c = 0; c < BOKEH_MAX_PLANES; c++) {
    gboolean is_chroma = format.model == BOKEH_MODEL_YUV && !is_packed && (c == 1 || c == 2);

    format.components[c] = (BokehComponent){ is_packed ? 0 : c, is_packed ? c * bytes : 0,
      is_packed ? 4 * bytes : bytes, bytes, 8 * bytes - depth, depth, is_chroma * sub_x,
      is_chroma * sub_y };
  }
  return format;
}

typedef struct {
  BokehPicture picture;
  gsize sizes[BOKEH_MAX_PLANES];
} Frame;

/* Each plane is an allocation of exactly its size. It is all zeros if `input` is NULL. */
static Frame
take_frame (Input *input, const BokehFormat *format)
{
  Frame frame = { 0 };

  for (int p = 0; p < BOKEH_MAX_PLANES; p++) {
    int sub = format->components[p].sub_y;

    frame.picture.strides[p] = (gssize) bokeh_format_row_bytes (format, p);
    frame.sizes[p] = frame.picture.strides[p] * ((format->height + (1 << sub) - 1) >> sub);
    frame.picture.planes[p] = g_malloc0 (frame.sizes[p]);
    for (gsize i = 0, run = input ? 1U << take (input, 0, 9) : 0; run && i < frame.sizes[p];
         i += run)
      memset (frame.picture.planes[p] + i, take (input, 0, 255), MIN (run, frame.sizes[p] - i));
  }
  return frame;
}

static void
frame_clear (Frame *frame)
{
  for (int p = 0; p < BOKEH_MAX_PLANES; p++)
    g_free (frame->picture.planes[p]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Frame, frame_clear)

static void
take_depth_settings (Input *input, BokehSettings *settings)
{
  settings->has_map = take (input, 0, 1);
  settings->depth_source = take (input, 0, 7) % 6 % 4;
  settings->view = take_rarely (input, BOKEH_VIEW_DEPTH);
  settings->depth_mode = take (input, 0, BOKEH_DEPTH_RADIUS);
  settings->spread = take (input, 0, BOKEH_SPREAD_GATHER);
  settings->focus = take_number (input, 0, 1);
  settings->focus_distance = take_number (input, 0.05, 100);
  settings->focus_range = take_number (input, 0, 1);
  settings->autofocus = take (input, 0, 1);
  settings->focus_x = take_number (input, 0, 1);
  settings->focus_y = take_number (input, 0, 1);
  settings->focus_time = take_number (input, 0, 10);
  settings->focus_angle = take_number (input, -180, 180);
  settings->focus_falloff = take_number (input, 0, 4);
  settings->depth_scale = take_number (input, 1e-6, 100);
  settings->depth_invert = take (input, 0, 1);
  settings->depth_black = take_number (input, 0, 1);
  settings->depth_white = 1 - take_number (input, 0, 1);
  settings->depth_refine = take (input, 0, 1);
  settings->depth_smoothing = take_number (input, 0, 0.99);
  settings->depth_encoding = take_rarely (input, BOKEH_ENCODING_SPECTRAL);
}

static void
take_character (Input *input, BokehSettings *settings)
{
  settings->highlight_size = take_rarely (input, 1) * take_number (input, 0, 1);
  settings->f_stop = take_rarely (input, 1) * take_number (input, 0, 64);
  settings->focal_length = take_number (input, 1, 2000);
  settings->sensor_width = take_number (input, 1, 300);
  settings->near_amount = 1 - take_rarely (input, 1) * take_number (input, 0, 1);
  settings->far_amount = 1 - take_rarely (input, 1) * take_number (input, 0, 1);
  settings->cat_eye = take_rarely (input, 1) * take_number (input, 0, 1);
  settings->fringe = take_rarely (input, 1) * take_number (input, -1, 1);
  settings->grain = take_rarely (input, 1) * take_number (input, 0, 16);
  /* These take no bytes of their own, so that the kept inputs keep their meaning. */
  settings->grain_match = settings->fringe > 0;
  settings->radius_mode = settings->autofocus ? BOKEH_RADIUS_BACKGROUND : BOKEH_RADIUS_LARGEST;
  settings->border = take_rarely (input, BOKEH_BORDER_EXTEND);
}

static BokehSettings
take_settings (Input *input)
{
  BokehSettings settings = { 0 };

  /* The largest blurs take long to plan, so they are rare. */
  settings.radius = take_number (input, 0, take (input, 0, 63) == 9 ? 256 : 24);
  settings.quality = take (input, 0, BOKEH_QUALITY_FINE);
  settings.linear_light = take (input, 0, 1);
  settings.highlight_gain = take_number (input, 0, 10);
  settings.highlight_threshold = take_number (input, 0, 1);
  settings.shape = take (input, 0, BOKEH_SHAPE_IMAGE);
  settings.method = take (input, 0, BOKEH_METHOD_FFT);
  settings.blades = take (input, 3, BOKEH_MAX_BLADES);
  settings.roundness = take_number (input, 0, 1);
  settings.rotation = take (input, 0, 1) * take_number (input, -180, 180);
  settings.aspect = take (input, 0, 1) ? take_number (input, 0.25, 4) : 1;
  settings.components = take (input, 1, BOKEH_MAX_DISC_COMPONENTS);
  take_depth_settings (input, &settings);

  /* Each layer of a large, dense kernel takes minutes under the sanitizers. */
  if (settings.shape >= BOKEH_SHAPE_SOFT_DISC
      && (settings.has_map || settings.depth_source != BOKEH_SOURCE_PAD))
    settings.radius = MIN (settings.radius, 24);
  return settings;
}

static void
blur_one (Input *input, const BokehFormat *format, BokehBlur *const blurs[2])
{
  BokehSettings settings = take_settings (input);
  double profile[4] = { 0 };
  guint16 pixels[9][4] = { { 0 } };

  for (int i = 0; i < 4; i++)
    profile[i] = take (input, 0, 3);
  profile[take (input, 0, 3)] = 1;
  for (int i = 0, lit = take (input, 0, 8); i < 9; i++)
    pixels[i][0] = pixels[i][2] = i == lit || take (input, 0, 1) ? 65535 : 0;
  settings.profile = g_bytes_new (profile, sizeof profile);
  BokehApertureImage *aperture_image =
      bokeh_aperture_image_new ((const guint8 *) pixels, 3 * sizeof *pixels, 3, 3, NULL);
  settings.aperture_image = aperture_image;

  BokehMap map = { .format = take_format (input, TRUE) };
  g_auto (Frame) values = take_frame (input, &map.format);
  g_auto (Frame) in = take_frame (input, format);
  g_auto (Frame) alone = take_frame (NULL, format), shared = take_frame (NULL, format);

  map.picture = values.picture;
  map.origin = (guint) input->used;
  map.turn.transposes = take (input, 0, 3) == 1;
  map.turn.flips_x = take (input, 0, 3) == 1;
  map.turn.flips_y = take (input, 0, 3) == 1;
  map.half = take_rarely (input, BOKEH_BOTTOM_HALF);
  take_character (input, &settings);
  for (int i = 0; i < 2; i++) {
    settings.n_threads = 1 + 2 * i;
    g_assert_true (bokeh_blur_configure (blurs[i], &settings, NULL));
    g_assert_true (bokeh_blur_process (blurs[i], &in.picture, settings.has_map ? &map : NULL,
        (BokehMoment){ 0.04, input->used }, i ? &shared.picture : &alone.picture, NULL));
  }
  for (int p = 0; p < BOKEH_MAX_PLANES; p++)
    g_assert_cmpmem (
        alone.picture.planes[p], alone.sizes[p], shared.picture.planes[p], shared.sizes[p]);
  bokeh_aperture_image_free (aperture_image);
  g_bytes_unref (settings.profile);
}

int
LLVMFuzzerTestOneInput (const guint8 *bytes, size_t size)
{
  if (size == 0)
    return 0;

  Input input = { bytes, size, 0 };
  BokehSimd level = take (&input, 0, BOKEH_N_SIMD_LEVELS - 1), widest;
  BokehFormat format = take_format (&input, FALSE);

  g_assert_true (bokeh_simd_choose (&widest, NULL));
  BokehBlur *blurs[] = { bokeh_blur_new (&format, MIN (level, widest), NULL),
    bokeh_blur_new (&format, MIN (level, widest), NULL) };

  /* A second picture meets the memory, and the remembered map, of the first. */
  for (int count = take (&input, 1, 2); count > 0; count--)
    blur_one (&input, &format, blurs);
  bokeh_blur_free (blurs[0]);
  bokeh_blur_free (blurs[1]);
  return 0;
}

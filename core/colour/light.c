/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "colour/light.h"

#include <math.h>

/* Rounding inside the blur stays under this share of the darkest code. */
#define ROUNDING_SHARE 0.125

static int
count_colours (const BokehFormat *format)
{
  return format->model == BOKEH_MODEL_GREY ? 1 : 3;
}

static BokehAxis
subsampled_axis (int n_pixels, int log2_step, double origin)
{
  int step = 1 << log2_step;

  return (BokehAxis){ (n_pixels + step - 1) / step, step, step > 1 ? origin : 0 };
}

gsize
bokeh_format_row_bytes (const BokehFormat *format, int plane)
{
  gsize bytes = 0;

  for (int c = 0; c < count_colours (format) + !!format->has_alpha; c++) {
    const BokehComponent *component = &format->components[c];
    gsize count = subsampled_axis (format->width, component->sub_x, 0).count;

    if (component->plane == plane)
      bytes = MAX (bytes, count * component->step);
  }
  return bytes;
}

guint8 *
bokeh_line_new (BokehArena *arena, const BokehFormat *format)
{
  /* GStreamer's packers work in groups of pixels, and some run past the end of a line. */
  const gsize overrun = 64;

  return bokeh_arena_new (arena, guint8, bokeh_format_row_bytes (format, 0) + overrun);
}

/* Samples that are 2 or 4 bytes apart are taken as bit fields of adjacent words, which vectorises.
 * The first component of a plane sets the rest of its words, so padding bytes come out opaque. */
static BokehWord
describe_word (const BokehFormat *format, int index)
{
  const BokehComponent *component = &format->components[index];
  BokehWord word = { .bytes = component->bytes,
    .step = component->step,
    .shift = component->shift,
    .max = (1U << component->depth) - 1 };
  gboolean first_in_plane = TRUE;

  if (word.step != 2 && word.step != 4)
    return word;

  int low_bytes = G_BYTE_ORDER == G_LITTLE_ENDIAN ? component->offset
                                                  : word.step - component->offset - word.bytes;
  guint32 own = ((1U << 8 * word.bytes) - 1) << 8 * low_bytes;
  guint32 others = G_MAXUINT32 >> 8 * (4 - word.step) & ~own;

  for (int c = 0; c < index; c++)
    first_in_plane &= format->components[c].plane != component->plane;
  word.bytes = word.step;
  word.shift += 8 * low_bytes;
  word.fill = first_in_plane ? others : 0;
  word.keep = first_in_plane ? 0 : others;
  return word;
}

static void
describe_component (BokehLight *light, int index)
{
  const BokehFormat *format = light->format;
  const BokehComponent *component = &format->components[index];
  BokehWord word = describe_word (format, index);
  gboolean is_chroma = format->model == BOKEH_MODEL_YUV && (index == 1 || index == 2);
  double zero = 0, span = word.max, unit = ldexp (1, component->depth - 8);

  if (light->curves && index < light->n_colours) {
    if (!format->full_range) {
      zero = 16 * unit;
      span = (is_chroma ? 224 : 219) * unit;
    }
    if (is_chroma)
      zero = 128 * unit;
  }

  light->grids[index].x = subsampled_axis (format->width, component->sub_x, format->chroma_x);
  light->grids[index].y = subsampled_axis (format->height, component->sub_y, format->chroma_y);
  light->offsets[index] = word.bytes == word.step ? 0 : component->offset;
  light->loads[index] = light->stores[index] = word;
  light->loads[index].scale = (float) (1 / span);
  light->loads[index].offset = (float) (-zero / span);
  light->stores[index].scale = (float) span;
  light->stores[index].offset = (float) zero;
}

static void
describe_matrix (BokehLight *light, double kr, double kb)
{
  double kg = 1 - kr - kb, u_span = 2 * (1 - kb), v_span = 2 * (1 - kr);

  light->has_matrix = TRUE;
  light->to_rgb = (BokehYuvMatrix){ (float) v_span, (float) (-u_span * kb / kg),
    (float) (-v_span * kr / kg), (float) u_span };
  light->to_yuv = (BokehRgbMatrix){ (float) kr, (float) kg, (float) kb, (float) (1 / u_span),
    (float) (1 / v_span) };
}

void
bokeh_light_init (BokehLight *light, const BokehFormat *format, const BokehCurves *curves,
    const BokehSettings *settings)
{
  /* A threshold of 1 still boosts white. */
  double slope = 1 / MAX (1 - settings->highlight_threshold, 1.0 / 512);

  gboolean has_alpha = format->has_alpha && settings->depth_source != BOKEH_SOURCE_ALPHA
      && settings->view == BOKEH_VIEW_RESULT;

  *light = (BokehLight){
    .format = format,
    .n_colours = count_colours (format),
    .n_planes = count_colours (format) + has_alpha,
    .has_alpha = has_alpha,
    .has_highlight = settings->highlight_gain > 0,
    .highlight = { (float) slope, (float) (1 - slope),
        (float) (exp2 (settings->highlight_gain / 8) - 1) },
    .highlight_size = settings->highlight_size * format->frame_height / sqrt (format->row_height),
    .highlight_limit = settings->highlight_limit,
    .grain = settings->grain,
    .range = { exp2 (settings->highlight_gain), curves->finest_step * ROUNDING_SHARE },
    .smooth_step = settings->quality == BOKEH_QUALITY_FAST ? 4 : 6,
  };
  if (settings->linear_light || light->has_highlight || has_alpha || settings->fringe != 0
      || settings->view != BOKEH_VIEW_RESULT)
    light->curves = curves;
  light->may_be_fixed16 = light->curves && curves->has_fixed16 && !has_alpha
      && settings->quality != BOKEH_QUALITY_EXACT;
  if (light->has_highlight) {
    float threshold[BOKEH_BLOCK] = { (float) (1 - 1 / slope) };

    bokeh_curve_apply (&curves->to_linear, bokeh_plain_kernels (), threshold, threshold, 1);
    light->linear_threshold = threshold[0];
  }
  if (light->curves && format->model == BOKEH_MODEL_YUV)
    describe_matrix (light, format->kr, format->kb);
  for (int c = 0; c < light->n_colours + !!format->has_alpha; c++)
    describe_component (light, c);
  if (has_alpha)
    light->range.resolution /= light->loads[light->n_colours].max;
}

void
bokeh_light_apply_matrix (const BokehLight *light, const BokehKernels *kernels, float *const rgb[3],
    float *const yuv[3], int n)
{
  const BokehYuvMatrix *m = &light->to_rgb;
  const float *luma = yuv[0], *u = yuv[1], *v = yuv[2];

  kernels->weighted_sum (rgb[0], (const float *[]){ luma, v }, (float[]){ 1, m->red_v }, 2, n);
  kernels->weighted_sum (
      rgb[1], (const float *[]){ luma, u, v }, (float[]){ 1, m->green_u, m->green_v }, 3, n);
  kernels->weighted_sum (rgb[2], (const float *[]){ luma, u }, (float[]){ 1, m->blue_u }, 2, n);
}

void
bokeh_light_find_peaks (const BokehLight *light, const BokehKernels *kernels, float *dst,
    const BokehRow *row, int x, int n)
{
  int last = light->n_colours - 1;

  kernels->erode (dst,
      (const float *[]){ row->plane[0] + x, row->plane[last / 2] + x, row->plane[last] + x }, 3, 1,
      TRUE, n);
}

int
bokeh_light_shared_rows (const BokehLight *light)
{
  return light->grids[light->n_colours - 1].y.step / 2 + 1;
}

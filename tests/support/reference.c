/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "support/reference.h"

#include <math.h>

void
light_clear (Light *light)
{
  for (int p = 0; p < 4; p++)
    plane_clear (&light->planes[p]);
}

static double
sample_linearly (const Plane *plane, double x, double y)
{
  double sum = 0;

  for (int j = (int) floor (y); j <= (int) floor (y) + 1; j++) {
    for (int i = (int) floor (x); i <= (int) floor (x) + 1; i++) {
      sum += (1 - fabs (x - i)) * (1 - fabs (y - j))
          * *plane_at (plane, CLAMP (i, 0, plane->width - 1), CLAMP (j, 0, plane->height - 1));
    }
  }
  return sum;
}

/* How a component's samples lie on the pixels, and how its codes map to 0..1 or -0.5..0.5. */
typedef struct {
  double step_x, step_y, first_x, first_y;
  double zero, span;
} Coding;

static Coding
coding_of (const GstVideoInfo *info, int c)
{
  Coding coding = { .step_x = 1 << info->finfo->w_sub[c], .step_y = 1 << info->finfo->h_sub[c] };
  int zeros[GST_VIDEO_MAX_COMPONENTS], spans[GST_VIDEO_MAX_COMPONENTS];

  coding.first_x =
      info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED ? 0 : (coding.step_x - 1) / 2;
  coding.first_y =
      info->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED ? 0 : (coding.step_y - 1) / 2;
  gst_video_color_range_offsets (info->colorimetry.range, info->finfo, zeros, spans);
  coding.zero = zeros[c];
  coding.span = spans[c];
  return coding;
}

static GstVideoTransferFunction
transfer_of (const GstVideoInfo *info, Exposure exposure)
{
  if (exposure.coded_values)
    return GST_VIDEO_TRANSFER_GAMMA10;
  return info->colorimetry.transfer ? info->colorimetry.transfer : GST_VIDEO_TRANSFER_SRGB;
}

static void
convert_to_rgb (const GstVideoInfo *info, double v[3])
{
  double kr, kb, y = v[0], u = v[1];

  if (GST_VIDEO_INFO_IS_GRAY (info))
    v[1] = v[2] = y;
  if (!GST_VIDEO_INFO_IS_YUV (info))
    return;
  g_assert_true (gst_video_color_matrix_get_Kr_Kb (info->colorimetry.matrix, &kr, &kb));
  v[0] = y + 2 * (1 - kr) * v[2];
  v[2] = y + 2 * (1 - kb) * u;
  v[1] = (y - kr * v[0] - kb * v[2]) / (1 - kr - kb);
}

static void
convert_from_rgb (const GstVideoInfo *info, double v[3])
{
  double kr, kb, r = v[0];

  if (!GST_VIDEO_INFO_IS_YUV (info))
    return;
  g_assert_true (gst_video_color_matrix_get_Kr_Kb (info->colorimetry.matrix, &kr, &kb));
  v[0] = kr * r + (1 - kr - kb) * v[1] + kb * v[2];
  v[1] = (v[2] - v[0]) / (2 * (1 - kb));
  v[2] = (r - v[0]) / (2 * (1 - kr));
}

static double
highlight_gain (const double rgb[3], Exposure exposure)
{
  double largest = MAX (rgb[0], MAX (rgb[1], rgb[2]));
  double t = CLAMP ((largest - exposure.threshold) / (1 - exposure.threshold), 0, 1);

  return pow (1 + (exp2 (exposure.gain / 8) - 1) * t * t * (3 - 2 * t), 8);
}

double
reference_gain (const double light[3], const GstVideoInfo *info, Exposure exposure)
{
  double coded[3];

  for (int p = 0; p < 3; p++)
    coded[p] =
        gst_video_transfer_function_encode (transfer_of (info, exposure), CLAMP (light[p], 0, 1));
  return highlight_gain (coded, exposure);
}

Light
reference_decode (const Picture *picture, Exposure exposure)
{
  const GstVideoInfo *info = &picture->info;
  int width = info->width, height = picture->components[0].height;
  Light light;

  for (int p = 0; p < 4; p++)
    light.planes[p] = plane_new (width, height);

  for (int y = 0; y < height; y++) {
    for (int x = 0; x < width; x++) {
      double v[] = { 0, 0, 0, 1 };

      for (int c = 0; c < picture->n_components; c++) {
        Coding k = coding_of (info, c);
        v[c] = (sample_linearly (
                    &picture->components[c], (x - k.first_x) / k.step_x, (y - k.first_y) / k.step_y)
                   - k.zero)
            / k.span;
      }
      convert_to_rgb (info, v);
      for (int p = 0; p < 3; p++) {
        *plane_at (&light.planes[p], x, y) = v[3] * highlight_gain (v, exposure)
            * gst_video_transfer_function_decode (transfer_of (info, exposure), CLAMP (v[p], 0, 1));
      }
      *plane_at (&light.planes[3], x, y) = v[3];
    }
  }
  return light;
}

Picture *
reference_encode (const Light *light, const Picture *model, Exposure exposure)
{
  const GstVideoInfo *info = &model->info;
  Picture *picture = picture_new_like (model);
  int width = light->planes[0].width, height = light->planes[0].height;
  g_auto (Light) coded;

  for (int p = 0; p < 4; p++)
    coded.planes[p] = plane_new (width, height);

  for (int i = 0; i < width * height; i++) {
    double v[4] = { [3] = light->planes[3].values[i] };

    for (int p = 0; p < 3 && v[3] > 0; p++) {
      v[p] = gst_video_transfer_function_encode (
          transfer_of (info, exposure), CLAMP (light->planes[p].values[i] / v[3], 0, 1));
    }
    convert_from_rgb (info, v);
    for (int p = 0; p < 4; p++)
      coded.planes[p].values[i] = v[p];
  }

  for (int c = 0; c < picture->n_components; c++) {
    Coding k = coding_of (info, c);
    Plane *plane = &picture->components[c];

    for (int y = 0; y < plane->height; y++) {
      for (int x = 0; x < plane->width; x++) {
        double value =
            sample_linearly (&coded.planes[c], k.first_x + x * k.step_x, k.first_y + y * k.step_y);
        *plane_at (plane, x, y) = CLAMP (k.zero + k.span * value, 0, picture_max_code (picture, c));
      }
    }
  }
  return picture;
}

Plane
reference_convolve (const Plane *plane, const Plane *shape)
{
  Plane result = plane_new (plane->width, plane->height);
  int reach_x = shape->width / 2, reach_y = shape->height / 2;

  for (int y = 0; y < plane->height; y++) {
    for (int x = 0; x < plane->width; x++) {
      double sum = 0, total = 0;

      for (int j = MAX (y - reach_y, 0); j <= MIN (y + reach_y, plane->height - 1); j++) {
        for (int i = MAX (x - reach_x, 0); i <= MIN (x + reach_x, plane->width - 1); i++) {
          double weight = *plane_at (shape, x - i + reach_x, y - j + reach_y);

          sum += weight * *plane_at (plane, i, j);
          total += weight;
        }
      }
      *plane_at (&result, x, y) = sum / total;
    }
  }
  return result;
}

Picture *
reference_blur (const Picture *picture, const Plane *shape, Exposure exposure)
{
  g_auto (Light) sharp = reference_decode (picture, exposure);
  g_auto (Light) blurred;

  for (int p = 0; p < 4; p++)
    blurred.planes[p] = reference_convolve (&sharp.planes[p], shape);
  return reference_encode (&blurred, picture, exposure);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/floats.h"

#include "command/base/error.h"

#include <math.h>

/* Renderers give the sky a depth such as 1e10, or the largest half float. */
#define SKY 65000

/* This share of the values may lie beyond each bound. */
#define OUTLIERS 0.005

/* A map this little outside 0 to 1 has only been resampled. */
#define OVERSHOOT 0.02

#define MOST_SAMPLES 100000

static int
compare (gconstpointer a, gconstpointer b)
{
  return (*(const float *) a > *(const float *) b) - (*(const float *) a < *(const float *) b);
}

static void
fit_scale (FloatScale *scale, const float *values, gsize count)
{
  g_autoptr (GArray) sorted = g_array_new (FALSE, FALSE, sizeof (float));

  for (gsize i = 0; i < count; i += count / MOST_SAMPLES + 1) {
    if (fabsf (values[i]) < SKY && (values[i] > 0 || !scale->holds_metres))
      g_array_append_val (sorted, values[i]);
  }
  if (sorted->len == 0)
    g_array_append_vals (sorted, &(float){ 1 }, 1);
  g_array_sort (sorted, compare);

  guint skipped = (guint) (sorted->len * OUTLIERS);
  double low = g_array_index (sorted, float, skipped),
         median = g_array_index (sorted, float, sorted->len / 2),
         high = g_array_index (sorted, float, sorted->len - 1 - skipped);
  if (low >= -OVERSHOOT && high <= 1 + OVERSHOOT) {
    low = 0;
    high = 1;
  }

  /* Millimetres, unless the scene is a landscape: at 8 times the median, all looks infinitely far.
   */
  if (!scale->was_used)
    scale->metres_per_code = pow (10, ceil (log10 (MAX (0.001, 8 * median / G_MAXUINT16)) - 1e-9));
  scale->black = scale->was_used ? MIN (scale->black, low) : low;
  scale->white = scale->was_used ? MAX (scale->white, high) : high;
  scale->was_used = TRUE;
}

static guint16
to_code (const FloatScale *scale, double value)
{
  if (isnan (value) || (scale->holds_metres && value <= 0))
    return 0;

  double code = scale->holds_metres
      ? MAX (value / scale->metres_per_code, 1)
      : (value - scale->black) / MAX (scale->white - scale->black, 1e-30) * G_MAXUINT16;
  return (guint16) (CLAMP (code, 0, G_MAXUINT16) + 0.5);
}

VipsImage *
floats_to_codes (VipsImage *image, FloatScale *scale, const char *path, GError **error)
{
  g_autoptr (VipsImage) band = g_object_ref (image);
  gsize count = VIPS_IMAGE_N_PELS (image);
  VipsImage *next = NULL;
  g_autofree float *values = image_step (&band, &next, vips_extract_band (band, &next, 0, NULL))
          && image_step (&band, &next, vips_cast_float (band, &next, NULL))
      ? vips_image_write_to_memory (band, NULL)
      : NULL;
  g_autofree guint16 *codes = g_try_new (guint16, count);

  if (!values || !codes)
    return FAIL_NULL (error, "Not enough memory for %s.", path);
  if (!scale->is_fixed)
    fit_scale (scale, values, count);
  for (gsize i = 0; i < count; i++)
    codes[i] = to_code (scale, values[i]);
  next = vips_image_new_from_memory_copy (
      codes, 2 * count, image->Xsize, image->Ysize, 1, VIPS_FORMAT_USHORT);
  return next ? next : FAIL_NULL (error, "Not enough memory for %s.", path);
}

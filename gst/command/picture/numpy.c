/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/numpy.h"

#include "command/base/error.h"

#include <libavutil/intreadwrite.h>
#include <math.h>

#define MAGIC "\x93NUMPY"

static const struct {
  const char *name;
  VipsBandFormat format;
} types[] = { { "b1", VIPS_FORMAT_UCHAR }, { "u1", VIPS_FORMAT_UCHAR },
  { "u2", VIPS_FORMAT_USHORT }, { "i2", VIPS_FORMAT_SHORT }, { "u4", VIPS_FORMAT_UINT },
  { "i4", VIPS_FORMAT_INT }, { "f2", VIPS_FORMAT_USHORT }, { "f4", VIPS_FORMAT_FLOAT },
  { "f8", VIPS_FORMAT_DOUBLE } };

gboolean
numpy_is_array (GBytes *file)
{
  return g_bytes_get_size (file) >= 12
      && memcmp (g_bytes_get_data (file, NULL), MAGIC, strlen (MAGIC)) == 0;
}

/* What the pattern's first group matches, or "". */
static char *
find (const char *pattern, const char *header)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  return g_regex_match (regex, header, 0, &match) ? g_match_info_fetch (match, 1) : g_strdup ("");
}

static gboolean
parse_shape (const char *header, int sides[2])
{
  g_autofree char *text = find ("'shape': *\\(([0-9, ]*)\\)", header);
  g_auto (GStrv) parts = g_strsplit (text, ",", -1);
  int count = 0;

  for (char **part = parts; *part && *g_strstrip (*part); part++) {
    guint64 side = g_ascii_strtoull (*part, NULL, 10);

    if (side == 0 || side > G_MAXUINT16 || (side > 1 && count == 2))
      return FALSE;
    if (side > 1)
      sides[count++] = (int) side;
  }
  return count == 2;
}

/* What each half float's code stands for. */
static VipsImage *
tabulate_halves (void)
{
  g_autofree float *values = g_new (float, 1 << 16);

  for (int code = 0; code < 1 << 16; code++) {
    int exponent = code >> 10 & 31, fraction = code & 1023;
    float size = exponent == 31
        ? (fraction ? NAN : INFINITY)
        : ldexpf ((float) (fraction + (exponent ? 1024 : 0)), MAX (exponent, 1) - 25);

    values[code] = code >> 15 ? -size : size;
  }
  return vips_image_new_from_memory_copy (
      values, sizeof (float) << 16, 1 << 16, 1, 1, VIPS_FORMAT_FLOAT);
}

static gboolean
decode (VipsImage **image, const char *type, gboolean is_by_columns)
{
  g_autoptr (VipsImage) halves = g_str_equal (type + 1, "f2") ? tabulate_halves () : NULL;
  VipsImage *next = NULL;

  return (type[0] != (G_BYTE_ORDER == G_LITTLE_ENDIAN ? '>' : '<')
             || image_step (image, &next, vips_byteswap (*image, &next, NULL)))
      && (!halves || image_step (image, &next, vips_maplut (*image, &next, halves, NULL)))
      && (type[1] != 'b'
          || image_step (image, &next, vips_notequal_const1 (*image, &next, 0, NULL)))
      && (!is_by_columns
          || (image_step (image, &next, vips_rot90 (*image, &next, NULL))
              && image_step (
                  image, &next, vips_flip (*image, &next, VIPS_DIRECTION_HORIZONTAL, NULL))));
}

VipsImage *
numpy_open (GBytes *file, const char *path, GError **error)
{
  gsize size;
  const guint8 *bytes = g_bytes_get_data (file, &size);

  g_assert (numpy_is_array (file));
  gsize start = bytes[6] == 1 ? 10 : 12,
        length = MIN (size - start, bytes[6] == 1 ? AV_RL16 (bytes + 8) : AV_RL32 (bytes + 8));
  g_autofree char *header = g_strndup ((const char *) bytes + start, MIN (length, G_MAXUINT16)),
                  *type = find ("'descr': *'([<>|][a-z][0-9])'", header),
                  *order = find ("'fortran_order': *(True)", header);
  VipsBandFormat format = VIPS_FORMAT_NOTSET;
  int sides[2] = { 0 };

  for (guint i = 0; *type && i < G_N_ELEMENTS (types); i++)
    format = g_str_equal (type + 1, types[i].name) ? types[i].format : format;
  if (format == VIPS_FORMAT_NOTSET || !parse_shape (header, sides))
    return FAIL_NULL (error,
        "%s is no NumPy array of height by width floats, or integers of up to 32 bits.", path);

  gsize needed = (gsize) sides[0] * sides[1] * vips_format_sizeof (format);
  if (needed > size - start - length)
    return FAIL_NULL (error, "%s is truncated. Copy or save it again.", path);

  gboolean is_by_columns = *order != '\0';
  g_autoptr (VipsImage) image = vips_image_new_from_memory_copy (
      bytes + start + length, needed, sides[!is_by_columns], sides[is_by_columns], 1, format);
  if (image && decode (&image, type, is_by_columns))
    return g_steal_pointer (&image);
  image_set_error ("read", path, error);
  return NULL;
}

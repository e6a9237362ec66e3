/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/picture/regions.h"

#include <math.h>
#include <string.h>

/* From this orientation on, rows become columns. */
#define FIRST_TRANSPOSING 5

static void
turn_size (double size[2], int orientation)
{
  double width = size[0];

  if (orientation >= FIRST_TRANSPOSING) {
    size[0] = size[1];
    size[1] = width;
  }
}

void
regions_turn_point (double point[2], int orientation)
{
  turn_size (point, orientation);
  if (orientation % 4 == 2 || orientation % 4 == 3)
    point[0] = 1 - point[0];
  if (orientation % 4 == 3 || orientation % 4 == 0)
    point[1] = 1 - point[1];
}

/* Gives how many numbers the tag has, up to `most`. */
static int
get_numbers (GExiv2Metadata *tags, const char *tag, double *numbers, int most)
{
  g_autofree char *text = gexiv2_metadata_try_get_tag_string (tags, tag, NULL);
  int count = 0;

  for (char *at = text, *end; at && count < most; at = end + strspn (end, ", "), count++) {
    numbers[count] = g_ascii_strtod (at, &end);
    if (end == at || !isfinite (numbers[count]))
      break;
  }
  return count;
}

static void
set_numbers (
    GExiv2Metadata *tags, const char *tag, const double *numbers, int count, const char *separator)
{
  g_autoptr (GString) text = g_string_new (NULL);
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  for (int i = 0; i < count; i++)
    g_string_append_printf (text, "%s%s", i ? separator : "",
        g_ascii_formatd (number, sizeof number, "%.9g", numbers[i]));
  gexiv2_metadata_try_set_tag_string (tags, tag, text->str, NULL);
}

/* For two fields whose names differ in their last letter: x and y, or w and h. */
static void
turn_fields (GExiv2Metadata *tags, const char *first, char letter, void (*turn) (double[2], int),
    int orientation)
{
  g_autofree char *second = g_strdup (first);
  double pair[2];

  second[strlen (second) - 1] = letter;
  if (!get_numbers (tags, first, pair, 1) || !get_numbers (tags, second, pair + 1, 1))
    return;
  turn (pair, orientation);
  set_numbers (tags, first, pair, 1, "");
  set_numbers (tags, second, pair + 1, 1, "");
}

/* Microsoft gives the top left corner and the size. */
static void
turn_rectangle (GExiv2Metadata *tags, const char *tag, int orientation)
{
  double box[4];

  if (get_numbers (tags, tag, box, 4) < 4)
    return;

  double centre[2] = { box[0] + box[2] / 2, box[1] + box[3] / 2 };
  regions_turn_point (centre, orientation);
  turn_size (box + 2, orientation);
  for (int i = 0; i < 2; i++)
    box[i] = centre[i] - box[2 + i] / 2;
  set_numbers (tags, tag, box, 4, ", ");
}

/* EXIF gives the centre in pixels, and then perhaps a diameter or a size. */
static void
turn_subject (GExiv2Metadata *tags, const char *tag, int orientation, const double upright[2])
{
  double area[4], stored[2] = { upright[0], upright[1] };
  int count = get_numbers (tags, tag, area, 4);

  if (count < 2)
    return;
  turn_size (stored, orientation);
  for (int i = 0; i < 2; i++)
    area[i] /= stored[i];
  regions_turn_point (area, orientation);
  for (int i = 0; i < 2; i++)
    area[i] = round (CLAMP (area[i], 0, 1) * upright[i]);
  if (count == 4)
    turn_size (area + 2, orientation);
  set_numbers (tags, tag, area, count, " ");
}

void
regions_turn (GExiv2Metadata *tags, int orientation, int width, int height)
{
  g_auto (GStrv) names = gexiv2_metadata_get_xmp_tags (tags);
  const double size[2] = { width, height };

  for (char **name = names; name && *name; name++) {
    if (g_pattern_match_simple ("*.Regions/*:Area/*:x", *name))
      turn_fields (tags, *name, 'y', regions_turn_point, orientation);
    else if (g_pattern_match_simple ("*.Regions/*:w", *name))
      turn_fields (tags, *name, 'h', turn_size, orientation);
    else if (g_pattern_match_simple ("*.RegionInfo/*:Rectangle", *name))
      turn_rectangle (tags, *name, orientation);
  }
  turn_subject (tags, "Exif.Photo.SubjectArea", orientation, size);
  turn_subject (tags, "Exif.Photo.SubjectLocation", orientation, size);
}

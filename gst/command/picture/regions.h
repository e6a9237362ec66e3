/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Faces and focus points, which metadata gives in the coordinates of the stored pixels. */

#pragma once

#include <gexiv2/gexiv2.h>

/* Moves a point, from 0 to 1 in the stored picture, to where it is in the upright one.
 * `orientation` is EXIF's, from 1 to 8. */
void regions_turn_point (double point[2], int orientation);

/* The same for the regions of the Metadata Working Group, Microsoft's, and EXIF's subject area. The
 * size is that of the upright picture, in pixels. */
void regions_turn (GExiv2Metadata *tags, int orientation, int width, int height);

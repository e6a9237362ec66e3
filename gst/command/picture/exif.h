/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* libexif drops what it does not know, such as Apple's maker notes. So a JPEG gets its original's
 * EXIF as it was, with a few values changed in place. Nothing in it is trusted. */

#pragma once

#include <glib.h>

/* For an upright picture of this size with no thumbnail, with "Exif" in front. NULL if it is not a
 * camera's usual kind, which libexif then has to rewrite. */
GBytes *exif_update (GBytes *exif, int width, int height);

/* The file with that in place of its own EXIF. NULL without memory. */
GBytes *exif_put_in_jpeg (GBytes *exif, GBytes *file);

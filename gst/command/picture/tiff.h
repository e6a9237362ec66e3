/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A TIFF's own tags for the date, the camera and the author, which libvips passes over. */

#pragma once

#include "command/picture/image.h"

/* Gives them to the image as EXIF. Fails for a camera's raw file, of which only a preview would be
 * read. */
gboolean tiff_read_tags (VipsImage *image, const char *path, GError **error);

/* Adds the image's to the file that was just written. */
gboolean tiff_write_tags (VipsImage *image, int descriptor, const char *path, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a picture holds beside its pixels, on its way to the result. */

#pragma once

#include "command/picture/image.h"

/* Copies all that is still true of the result, which is of `kind`, such as "jpeg". With `strips`,
 * that is only the author and the profile. */
void metadata_copy (VipsImage *from, VipsImage *to, const char *kind, gboolean strips);

/* Gives a line for what `image` had, and the `file` that was made of it has not. */
void metadata_note_losses (VipsImage *image, GBytes *file, const char *name);

/* IPTC records, bare as in a TIFF or in Photoshop's resources as in a JPEG, in the wanted form and
 * without a thumbnail. */
GBytes *metadata_recast_iptc (GBytes *iptc, gboolean as_resources);

/* The text of an EXIF field. NULL if there is none. */
char *metadata_get_text (VipsImage *image, const char *name);
void metadata_set_text (VipsImage *image, const char *name, const char *text);

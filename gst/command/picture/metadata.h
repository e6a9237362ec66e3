/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A picture's EXIF, XMP, IPTC and comment, which gexiv2 reads and writes. */

#pragma once

#include "command/base/inventory.h"
#include "command/picture/image.h"

#include <gexiv2/gexiv2.h>

typedef struct {
  GExiv2Metadata *tags; /* NULL if the file has none that can be read. */
  GBytes *file;         /* gexiv2 goes on reading from these bytes. */
  const char *unread;   /* The family that the file has and gexiv2 could not read, or NULL. */
} Metadata;

void metadata_init (void);

/* `header` is the same file as libvips opened it, for formats that gexiv2 does not know; or NULL.
 */
Metadata metadata_read (GBytes *file, VipsImage *header);
void metadata_clear (Metadata *self);

/* From 1 to 8, as EXIF counts. */
int metadata_get_orientation (const Metadata *self);
/* Whether the file's first picture is only a preview, as in a camera's raw file. */
gboolean metadata_is_of_preview (const Metadata *self);

/* Removes what a blurred picture would make false, or that would show the sharp one. With `strips`,
 * it removes all but the author, the copyright and the resolution. */
void metadata_prune (Metadata *self, gboolean strips);
/* Adds what is there to the inventory. */
void metadata_list (const Metadata *self, Inventory *inventory);

/* For a picture that was turned upright by an EXIF orientation, and then has this size. */
void metadata_turn (Metadata *self, int orientation, int width, int height);
/* Puts the author and the copyright from a PNG's texts into XMP, for a format that has no texts. */
void metadata_adopt_credits (Metadata *self, VipsImage *png);

/* Gives the EXIF as a TIFF structure, and removes it. NULL if there is none. */
GBytes *metadata_take_exif (Metadata *self);
/* Hands the EXIF and XMP to libvips, for a format that gexiv2 cannot write. */
void metadata_give_to_image (Metadata *self, VipsImage *image);
/* The file with as much of the metadata as it can hold. NULL, with errno set, on a failure. */
GBytes *metadata_embed (Metadata *self, GBytes *file);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Metadata, metadata_clear)

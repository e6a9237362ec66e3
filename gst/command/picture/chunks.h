/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chunks of a PNG file. libvips would change the script of its texts and round its resolution,
 * so these are copied as they are. Nothing in the file is trusted. */

#pragma once

#include <glib.h>

typedef struct {
  const guint8 *file;
  gsize file_size;
  gsize end; /* Where the next chunk starts. */

  /* The current chunk. */
  char type[5];
  const guint8 *data;
  gsize size;
  const char *keyword; /* Of a text; NULL for any other chunk. */
} Chunks;

/* A file that is no PNG has no chunks. */
Chunks chunks_begin (GBytes *file);
/* FALSE at the end of the file, or where it is broken. */
gboolean chunks_next (Chunks *self);

/* Whether the type is one of `types`, which have spaces between them. */
gboolean chunks_is (const Chunks *self, const char *types);
/* Whether it is a text of the user's, and not EXIF, XMP or IPTC in the form of one. */
gboolean chunks_is_plain_text (const Chunks *self);
/* Whether it is a text that names the author or the copyright. */
gboolean chunks_is_credit (const Chunks *self);

typedef struct {
  GBytes *original;    /* The input, of any format, or NULL. */
  GBytes *exif;        /* A TIFF structure, or NULL. */
  gboolean transposes; /* The result's rows were the original's columns. */
  gboolean strips;     /* Of the texts, only the credits are kept. */
} ChunkSources;

/* The PNG `file`, with all of those chunks that are still true of it. NULL without memory. */
GBytes *chunks_carry (GBytes *file, const ChunkSources *sources);

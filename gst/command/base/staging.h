/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Outputs wait under temporary names until all of a job is done. */

#pragma once

#include <glib.h>

typedef struct {
  gboolean may_replace; /* without asking */
  GSList *files;
} Staging;

/* Fails if `path` may not be replaced. A terminal is asked about a file that is not the command's.
 */
gboolean staging_check (Staging *self, const char *path, GError **error);

/* Makes the file that is to become `path`. Gives its descriptor, which the caller closes, or -1. */
int staging_add (Staging *self, const char *path, GError **error);
gboolean staging_add_bytes (Staging *self, const char *path, GBytes *bytes, GError **error);

/* Renames them all. */
gboolean staging_commit (Staging *self, GError **error);

/* Removes what was not committed. */
void staging_clear (Staging *self);

/* Writes all of it. The error names `path`. */
gboolean staging_write (
    int descriptor, const void *data, gsize size, const char *path, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Staging, staging_clear)

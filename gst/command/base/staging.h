/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Outputs wait under temporary names until all of a job is done. */

#pragma once

#include <glib.h>

typedef struct {
  gboolean overwrites;     /* The user has allowed it to replace files without asking. */
  const char *chosen_path; /* An output that the command has named itself, or NULL. */
  const char *input;       /* The file that this output is named after. */

  GHashTable *approved; /* The paths that the user has said yes to. */
  GSList *files;
} Staging;

/* The one place that decides whether a file may be replaced. An input never is. The command's own
 * earlier result always is. For any other file, a terminal is asked, once for each. */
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

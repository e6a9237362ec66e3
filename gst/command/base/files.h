/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The user's files: inputs are noted, and outputs wait under temporary names until all is done. */

#pragma once

#include <glib.h>

/* Fails unless it is a readable file with something in it. No output may then take its place. */
void files_add_input (const char *path);

/* Makes an empty temporary file that is to become `path`, and gives its name, which lasts. */
const char *files_stage (const char *path);

/* Renames them all. */
void files_commit (void);

/* Whether the name holds one number, written as %d or %04d. */
gboolean files_is_pattern (const char *path);
char *files_name_at (const char *pattern, guint64 number);

/* The existing files of a pattern, in order. Fails if there are none, or one is missing. */
GPtrArray *files_list (const char *pattern, guint64 *first_number);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Numbered files, named by a pattern such as frame%04d.png. */

#pragma once

#include <glib.h>

typedef struct {
  guint64 first, last, count;
} Sequence;

/* Whether the name holds a number, written as %d or %04d. */
gboolean sequence_is_pattern (const char *path);
char *sequence_name_at (const char *pattern, guint64 number);

/* The files that exist. */
Sequence sequence_find (const char *pattern);

/* Fails if there are none, or one is missing between the first and the last. */
gboolean sequence_add_inputs (const char *pattern, Sequence *found, GError **error);

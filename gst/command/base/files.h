/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files that the command reads. Libraries get them as descriptors or bytes, since they would
 * read meaning into a name such as at12:30.mp4 or a.jpg[1]. */

#pragma once

#include <glib/gstdio.h>

/* Fails unless it is a readable file with something in it. No output may then take its place. */
gboolean files_add_input (const char *path, GError **error);
gboolean files_is_input (const GStatBuf *status);

/* Both add the input. The first gives a descriptor, or -1. */
int files_open (const char *path, GError **error);
GBytes *files_map (const char *path, GError **error);

/* Whether the name ends in one of `suffixes`, such as ".jpg .jpeg", in any case. */
gboolean files_has_suffix (const char *path, const char *suffixes);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a file's structure tells that its decoder keeps quiet about. */

#pragma once

#include <glib.h>

typedef struct {
  int depth;        /* of a picture's samples; 0 if it is not known */
  gboolean is_grey; /* as it is stored */
  gboolean is_png;
} Sniffed;

/* Fails for a file that is cut short, or holds floats. */
Sniffed sniff_file (const char *path);

/* The package with gdk-pixbuf's loader for it, if it is a picture that may need one. */
const char *sniff_loader_package (const char *path);

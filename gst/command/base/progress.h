/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The line that shows a terminal how far the work is. */

#pragma once

#include <glib.h>

typedef struct {
  /* The work began, and the last line was shown, at these monotonic times. */
  gint64 began, shown;
} Progress;

/* Whether it is time for another line. */
gboolean progress_is_due (Progress *self);

/* `share` is negative if it is not known. */
void progress_show (const Progress *self, const char *what, double share);

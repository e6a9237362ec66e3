/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the command tells the user, and how it ends. Any thread may call these. */

#pragma once

#include <gst/gst.h>

/* Call first, before any thread starts. From then on, Ctrl-C ends the command as a failure does. */
void report_start (void);

/* One line on standard error. The same line is given only once. */
void report_note (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Gives the line, removes the temporary files and exits, whatever other threads are doing. */
G_GNUC_NORETURN void report_failure (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* A file to remove on failure. */
void report_add_temporary (const char *path);

/* Between these two, neither a signal nor another thread ends the command. */
void report_hold (void);
void report_release (void);

/* Fails if the command does no work at all for a long while. */
void report_watch_for_stalls (const char *path);

/* On a terminal only. `share` is negative if it is not known, and 1 at the end. */
void report_progress (guint64 n_frames, double share);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the command tells the user, and how it ends. Any thread may call these. */

#pragma once

#include <gst/gst.h>

/* One line on standard error. The same line is given only once. */
void report_note (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Gives the line, removes the temporary files and exits, whatever other threads are doing. */
G_GNUC_NORETURN void report_failure (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* The same, with another exit status. */
G_GNUC_NORETURN void report_end (const char *line, int status);

/* A file to remove on failure. */
void report_add_temporary (const char *path);

/* Between these two, neither a signal nor another thread ends the command. */
void report_hold (void);
void report_release (void);

/* A line that the next one replaces. An empty one clears it. */
void report_status (const char *line);

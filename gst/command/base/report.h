/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the command tells the user, and how it ends early. Any thread may call these. */

#pragma once

#include <glib.h>

/* One line on standard error. The same line is given only once. */
void report_note (const char *format, ...) G_GNUC_PRINTF (1, 2);
/* A note that holds for every file alike, so it names none and is given once for all. */
void report_advice (const char *line);

/* Lets every line be given again. A camera that runs for days may meet one cause many times. */
void report_forget_notes (void);

void report_error (const GError *error);

/* Among many files, the one that the next notes are about. NULL for none. */
void report_set_subject (const char *path);

/* A line that the next one replaces. An empty one clears it. */
void report_status (const char *line);

gboolean report_has_terminal (void);

/* A question for the terminal, whose answer is no unless it starts with y. */
gboolean report_ask (const char *question);

/* Between a call with TRUE and one with FALSE, standard error is discarded, unless GST_DEBUG is
 * set. Some builds of ONNX Runtime print hundreds of lines as a model loads. */
void report_mute_libraries (gboolean mutes);

/* Gives the line, removes the temporary files and exits, whatever other threads are doing. */
G_GNUC_NORETURN void report_end (const char *line, int status);

/* The newest of these lines is printed on standard output, however the command ends. */
void report_set_last_words (const char *line);

void report_add_temporary (const char *path);
void report_forget_temporary (const char *path);

/* Between these two, no other thread ends the command. */
void report_hold (void);
void report_release (void);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/report.h"

#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

static GRecMutex lock;
static GPtrArray *temporaries;
static GHashTable *notes;
static gboolean shows_status;

static void
say (const char *line)
{
  g_autofree char *valid = g_utf8_make_valid (line, -1);

  g_printerr ("%sbokehblur: %s\n", shows_status ? "\r\033[K" : "", valid);
  shows_status = FALSE;
}

void
report_end (const char *line, int status)
{
  report_hold ();
  say (line);
  for (guint i = 0; temporaries && i < temporaries->len; i++)
    g_remove (temporaries->pdata[i]);
  _exit (status);
}

void
report_hold (void)
{
  g_rec_mutex_lock (&lock);
}

void
report_release (void)
{
  g_rec_mutex_unlock (&lock);
}

void
report_note (const char *format, ...)
{
  va_list args;

  va_start (args, format);
  char *line = g_strdup_vprintf (format, args);
  va_end (args);

  report_hold ();
  if (!notes)
    notes = g_hash_table_new (g_str_hash, g_str_equal);
  if (g_hash_table_contains (notes, line))
    g_free (line);
  else if (g_hash_table_add (notes, line))
    say (line);
  report_release ();
}

void
report_failure (const char *format, ...)
{
  va_list args;

  va_start (args, format);
  char *line = g_strdup_vprintf (format, args);
  va_end (args);
  report_end (line, EXIT_FAILURE);
}

void
report_add_temporary (const char *path)
{
  report_hold ();
  if (!temporaries)
    temporaries = g_ptr_array_new ();
  g_ptr_array_add (temporaries, g_strdup (path));
  report_release ();
}

void
report_status (const char *line)
{
  report_hold ();
  g_printerr ("%s%s", shows_status ? "\r\033[K" : "", line);
  shows_status = *line != '\0';
  report_release ();
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/report.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"

static GRecMutex lock;
static GHashTable *temporaries, *notes;
static const char *subject;
static char *last_words;
static gboolean shows_status;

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

static void
say (const char *line, const char *end)
{
  g_autofree char *valid = g_utf8_make_valid (line, -1);

  /* A file's name or its metadata must not steer the terminal. */
  for (char *at = valid; *at; at++)
    *at = g_ascii_iscntrl (*at) ? (char) ' ' : *at;
  report_hold ();
  fprintf (stderr, "%sbokehblur: %s%s", shows_status ? CLEAR_LINE : "", valid, end);
  shows_status = FALSE;
  report_release ();
}

static gboolean
add_to (GHashTable **set, const char *text)
{
  if (!*set)
    *set = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  return g_hash_table_add (*set, g_strdup (text));
}

void
report_note (const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *text = g_strdup_vprintf (format, args);
  va_end (args);

  report_hold ();
  g_autofree char *line = subject && !g_str_has_prefix (text, subject)
      ? g_strconcat (subject, ": ", text, NULL)
      : g_strdup (text);
  gboolean was_general = notes && g_hash_table_contains (notes, text);
  if (!was_general && add_to (&notes, line))
    say (line, "\n");
  report_release ();
}

void
report_advice (const char *line)
{
  report_hold ();
  if (add_to (&notes, line))
    say (line, "\n");
  report_release ();
}

void
report_forget_notes (void)
{
  report_hold ();
  g_clear_pointer (&notes, g_hash_table_unref);
  report_release ();
}

void
report_error (const GError *error)
{
  g_autofree char *line = subject && !strstr (error->message, subject)
      ? g_strconcat (subject, ": ", error->message, NULL)
      : g_strdup (error->message);

  say (line, "\n");
}

void
report_set_subject (const char *path)
{
  report_hold ();
  subject = path;
  report_release ();
}

void
report_status (const char *line)
{
  report_hold ();
  fprintf (stderr, "%s%s", shows_status ? CLEAR_LINE : "", line);
  shows_status = *line != '\0';
  report_release ();
}

gboolean
report_has_terminal (void)
{
  return isatty (STDERR_FILENO);
}

gboolean
report_ask (const char *question)
{
  char answer[200] = "";

  say (question, " [y/N] ");
  if (!fgets (answer, sizeof answer, stdin))
    fputc ('\n', stderr);
  return g_ascii_tolower (*g_strchug (answer)) == 'y';
}

void
report_mute_libraries (gboolean mutes)
{
  static int saved = -1;

  if (mutes) {
    report_hold ();
    int nowhere = g_getenv ("GST_DEBUG") ? -1 : g_open ("/dev/null", O_WRONLY, 0);

    if (nowhere >= 0 && (saved = dup (STDERR_FILENO)) >= 0)
      dup2 (nowhere, STDERR_FILENO);
    if (nowhere >= 0)
      close (nowhere);
    return;
  }
  if (saved >= 0) {
    dup2 (saved, STDERR_FILENO);
    close (saved);
  }
  saved = -1;
  report_release ();
}

static void
remove_temporary (gpointer path, gpointer value, gpointer data)
{
  g_remove (path);
}

static void
print_last_words (void)
{
  report_hold ();
  if (last_words) {
    report_status ("");
    printf ("%s\n", last_words);
    fflush (stdout);
  }
  report_release ();
}

void
report_end (const char *line, int status)
{
  report_hold ();
  if (temporaries)
    g_hash_table_foreach (temporaries, remove_temporary, NULL);
  say (line, "\n");
  print_last_words ();
  _exit (status);
}

void
report_set_last_words (const char *line)
{
  report_hold ();
  /* Xlib calls exit() if its window is destroyed, or its display goes away. */
  if (!last_words)
    atexit (print_last_words);
  g_free (last_words);
  last_words = g_strdup (line);
  report_release ();
}

void
report_add_temporary (const char *path)
{
  report_hold ();
  add_to (&temporaries, path);
  report_release ();
}

void
report_forget_temporary (const char *path)
{
  report_hold ();
  g_hash_table_remove (temporaries, path);
  report_release ();
}

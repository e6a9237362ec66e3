/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/report.h"

#include <glib/gstdio.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* A stall is so many seconds in a row, in each of which the command ran for under a millisecond. */
#define STALLED_SECONDS 20

static GRecMutex lock;
static GPtrArray *temporaries;
static GHashTable *notes;
static const char *watched;
static gboolean shows_progress;

static void
say (const char *line)
{
  g_autofree char *valid = g_utf8_make_valid (line, -1);

  g_printerr ("%sbokehblur: %s\n", shows_progress ? "\r\033[K" : "", valid);
  shows_progress = FALSE;
}

static G_GNUC_NORETURN void
end (const char *line, int status)
{
  report_hold ();
  say (line);
  for (guint i = 0; i < temporaries->len; i++)
    g_remove (temporaries->pdata[i]);
  _exit (status);
}

static sigset_t
get_interrupts (void)
{
  sigset_t signals;

  sigemptyset (&signals);
  sigaddset (&signals, SIGINT);
  sigaddset (&signals, SIGTERM);
  sigaddset (&signals, SIGHUP);
  return signals;
}

static gpointer
watch (gpointer data)
{
  sigset_t signals = get_interrupts ();
  clock_t before = clock ();

  for (int idle = 0; idle < STALLED_SECONDS; before = clock ()) {
    int number = sigtimedwait (&signals, NULL, &(struct timespec){ 1, 0 });

    if (number > 0)
      end ("Stopped. No file was changed.", 128 + number);
    idle =
        g_atomic_pointer_get (&watched) && clock () - before < CLOCKS_PER_SEC / 1000 ? idle + 1 : 0;
  }
  report_failure (
      "%s: nothing has come of it for %d seconds. It may be damaged; try it in a player.", watched,
      STALLED_SECONDS);
}

void
report_start (void)
{
  sigset_t signals = get_interrupts ();

  temporaries = g_ptr_array_new ();
  notes = g_hash_table_new (g_str_hash, g_str_equal);
  /* A file past its size limit is then an error like a full disk. */
  signal (SIGXFSZ, SIG_IGN);
  signal (SIGPIPE, SIG_IGN);
  pthread_sigmask (SIG_BLOCK, &signals, NULL);
  g_thread_unref (g_thread_new ("watch", watch, NULL));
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
  end (line, EXIT_FAILURE);
}

void
report_add_temporary (const char *path)
{
  report_hold ();
  g_ptr_array_add (temporaries, g_strdup (path));
  report_release ();
}

void
report_watch_for_stalls (const char *path)
{
  g_atomic_pointer_set (&watched, path);
}

void
report_progress (guint64 n_frames, double share)
{
  static gint64 began, shown;
  gint64 now = g_get_monotonic_time ();

  began = began ? began : (shown = now);
  if (!isatty (STDERR_FILENO) || (share < 1 && now - shown < G_USEC_PER_SEC / 4))
    return;
  shown = now;

  int left = share > 0
      ? (int) MIN ((double) (now - began) / G_USEC_PER_SEC * (1 - share) / share, 1e6)
      : 0;
  report_hold ();
  if (shows_progress)
    g_printerr ("\r\033[K");
  if ((shows_progress = share < 1))
    g_printerr ("Frame %" G_GUINT64_FORMAT, n_frames);
  if (share > 0 && share < 1)
    g_printerr (", %d%%, %d:%02d left", (int) (100 * share), left / 60, left % 60);
  report_release ();
}

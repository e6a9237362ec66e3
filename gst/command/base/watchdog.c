/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/watchdog.h"

#include "command/base/report.h"

#include <signal.h>
#include <time.h>

/* A stall is so many seconds in a row, in each of which the command ran for under a millisecond. */
#define STALLED_SECONDS 20

static const char *watched;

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
      report_end ("Stopped. No file was changed.", 128 + number);
    idle =
        g_atomic_pointer_get (&watched) && clock () - before < CLOCKS_PER_SEC / 1000 ? idle + 1 : 0;
  }
  report_failure (
      "%s: nothing has come of it for %d seconds. It may be damaged; try it in a player.", watched,
      STALLED_SECONDS);
}

void
watchdog_start (void)
{
  sigset_t signals = get_interrupts ();

  /* A file past its size limit is then an error like a full disk. */
  signal (SIGXFSZ, SIG_IGN);
  signal (SIGPIPE, SIG_IGN);
  pthread_sigmask (SIG_BLOCK, &signals, NULL);
  g_thread_unref (g_thread_new ("watch", watch, NULL));
}

void
watchdog_watch_for_stalls (const char *path)
{
  g_atomic_pointer_set (&watched, path);
}

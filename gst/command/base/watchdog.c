/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/watchdog.h"

#include "command/base/report.h"

#include <signal.h>
#include <stdlib.h>
#include <time.h>

/* A stall is so many seconds in a row, in each of which the command ran for under a millisecond. */
#define STALLED_SECONDS 20

static const char *watched;
static sigset_t interrupts;

static gpointer
watch (gpointer data)
{
  clock_t before = clock ();

  for (int idle = 0; idle < STALLED_SECONDS; before = clock ()) {
    int number = sigtimedwait (&interrupts, NULL, &(struct timespec){ 1, 0 });
    gboolean should_work = g_atomic_pointer_get (&watched) && !report_is_asking ();

    if (number > 0)
      report_end ("Stopped. What was not finished has changed no file.", 128 + number);
    idle = should_work && clock () - before < CLOCKS_PER_SEC / 1000 ? idle + 1 : 0;
  }
  report_end (
      g_strdup_printf ("%s: nothing has come of it for %d seconds. It may be damaged; try it in a "
                       "player.",
          watched, STALLED_SECONDS),
      EXIT_FAILURE);
}

void
watchdog_start (void)
{
  const int numbers[] = { SIGINT, SIGTERM, SIGHUP };

  /* One that is blocked would be kept for the thread, even though nohup has it ignored. */
  sigemptyset (&interrupts);
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    struct sigaction action;

    if (sigaction (numbers[i], NULL, &action) != 0 || action.sa_handler != SIG_IGN)
      sigaddset (&interrupts, numbers[i]);
  }

  /* A file past its size limit is then an error like a full disk. */
  signal (SIGXFSZ, SIG_IGN);
  signal (SIGPIPE, SIG_IGN);
  pthread_sigmask (SIG_BLOCK, &interrupts, NULL);
  g_thread_unref (g_thread_new ("watch", watch, NULL));
}

void
watchdog_watch_for_stalls (const char *path)
{
  g_atomic_pointer_set (&watched, path);
}

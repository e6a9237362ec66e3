/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/signals.h"

#include "command/base/report.h"

#include <signal.h>

static sigset_t interrupts;

static gpointer
watch (gpointer data)
{
  int number;

  while (sigwait (&interrupts, &number) != 0)
    continue;
  report_end ("Stopped. What was not finished has changed no file.", 128 + number);
}

void
signals_start (void)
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

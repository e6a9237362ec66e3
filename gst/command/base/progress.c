/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/progress.h"

#include "command/base/report.h"

#include <unistd.h>

void
progress_show (guint64 n_frames, double share)
{
  static gint64 began, shown;
  gint64 now = g_get_monotonic_time ();

  began = began ? began : (shown = now);
  if (!isatty (STDERR_FILENO) || (share < 1 && now - shown < G_USEC_PER_SEC / 4))
    return;
  shown = now;

  g_autoptr (GString) line = g_string_new (NULL);
  if (share < 1)
    g_string_printf (line, "Frame %" G_GUINT64_FORMAT, n_frames);
  if (share > 0 && share < 1) {
    int left = (int) MIN ((double) (now - began) / G_USEC_PER_SEC * (1 - share) / share, 1e6);

    g_string_append_printf (
        line, ", %d%%, %d:%02d left", (int) (100 * share), left / 60, left % 60);
  }
  report_status (line->str);
}

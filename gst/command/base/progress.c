/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/progress.h"

#include "command/base/report.h"

gboolean
progress_is_due (Progress *self)
{
  gint64 now = g_get_monotonic_time ();

  if (self->began == 0)
    self->began = self->shown = now;
  if (now - self->shown < G_USEC_PER_SEC / 4)
    return FALSE;
  self->shown = now;
  return report_has_terminal ();
}

void
progress_show (const Progress *self, const char *what, double share)
{
  g_autoptr (GString) line = g_string_new (what);

  if (share > 0 && share < 1) {
    double seconds = (double) (self->shown - self->began) / G_USEC_PER_SEC;
    int left = (int) MIN (seconds * (1 - share) / share, 1e6);

    g_string_append_printf (
        line, ", %d%%, %d:%02d left", (int) (100 * share), left / 60, left % 60);
  }
  report_status (line->str);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Times as people write them: seconds, M:SS.S or H:MM:SS.S. */

#pragma once

#include <gst/gst.h>

/* Matroska rounds to milliseconds, so times this close are the same. */
#define TIME_TOLERANCE GST_MSECOND

/* An error starts with `word`, the argument that the text is a part of. */
gboolean time_parse (const char *text, GstClockTime *time, const char *word, GError **error);

static inline double
time_to_seconds (GstClockTime time)
{
  return (double) time / GST_SECOND;
}

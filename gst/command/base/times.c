/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/times.h"

#include "command/base/error.h"

#include <math.h>

/* More than eleven days. */
#define LONGEST_SECONDS 1e6

gboolean
time_parse (const char *text, GstClockTime *time, const char *word, GError **error)
{
  double seconds = 0;

  if (strchr (text, ','))
    return FAIL (error, "%s: write the time with a point, not a comma.", word);
  if (!g_regex_match_simple (
          "^\\s*(\\d+\\.?\\d*|\\.\\d+|(\\d+:[0-5]?\\d|\\d+):[0-5]\\d(\\.\\d*)?)\\s*s?\\s*$", text,
          G_REGEX_CASELESS | G_REGEX_RAW, 0))
    return FAIL (
        error, "%s: a time is seconds, such as 2.5, or minutes and seconds, such as 1:02.5.", word);

  g_auto (GStrv) parts = g_strsplit (text, ":", -1);
  for (char **part = parts; *part; part++)
    seconds = 60 * seconds + g_ascii_strtod (*part, NULL);
  if (seconds > LONGEST_SECONDS)
    return FAIL (error, "%s: a time is at most %.0f seconds.", word, LONGEST_SECONDS);
  *time = (GstClockTime) llround (seconds * GST_SECOND);
  return TRUE;
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/band.h"

void
bokeh_band_init (BokehBand *band)
{
  *band = (BokehBand){ 0 };
  g_mutex_init (&band->lock);
}

void
bokeh_band_clear (BokehBand *band)
{
  g_mutex_clear (&band->lock);
}

void
bokeh_band_assign (BokehBand *band, int first, int end)
{
  g_mutex_lock (&band->lock);
  band->first = band->next = first;
  band->end = end;
  g_mutex_unlock (&band->lock);
}

gboolean
bokeh_band_take (BokehBand *band, int *item)
{
  /* A lock waits for all the stores of the row before, which costs 3% of a frame. */
  if (band->is_private) {
    *item = band->next;
    band->next += *item < band->end;
    return *item < band->end;
  }

  g_mutex_lock (&band->lock);
  gboolean has_more = band->next < band->end;
  *item = band->next;
  band->next += has_more;
  g_mutex_unlock (&band->lock);

  if (*item == band->first + 1)
    band->first_done = g_get_monotonic_time ();
  return has_more;
}

int
bokeh_band_count_left (BokehBand *band)
{
  g_mutex_lock (&band->lock);
  int count = band->end - band->next;
  g_mutex_unlock (&band->lock);
  return count;
}

int
bokeh_band_measure_lead (BokehBand *band, gint64 began)
{
  gint64 n_later = band->next - band->first - 1,
         later_time = MAX (g_get_monotonic_time () - band->first_done, 1);

  return n_later > 0 ? (int) MIN ((band->first_done - began) * n_later / later_time, G_MAXINT) : 0;
}

gboolean
bokeh_band_split (BokehBand *band, BokehBand *rest, int lead)
{
  g_mutex_lock (&band->lock);
  int end = band->end, count = MAX (end - band->next - lead, 0) / 2;
  band->end -= count;
  g_mutex_unlock (&band->lock);

  bokeh_band_assign (rest, end - count, end);
  return count > 0;
}

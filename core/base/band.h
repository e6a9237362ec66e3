/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A run of items, such as rows, that one thread takes in order while others may cut off its end. */

#pragma once

#include <glib.h>

typedef struct {
  GMutex lock;         /* It guards `next` and `end`. */
  gboolean is_private; /* No other thread sees it, so taking an item needs no lock. */
  /* The band began at `first`, and the items from `next` up to `end` are left. */
  int first, next, end;
  /* Its first item was done at this monotonic time. Only the thread that takes the items reads
   * it. */
  gint64 first_done;
} BokehBand;

void bokeh_band_init (BokehBand *band);
void bokeh_band_clear (BokehBand *band);

/* Items `first` to `end - 1`. */
void bokeh_band_assign (BokehBand *band, int first, int end);

/* FALSE if none is left. */
gboolean bokeh_band_take (BokehBand *band, int *item);

int bokeh_band_count_left (BokehBand *band);

/* Of a band that was begun at the monotonic time `began` and has just been finished: how many items
 * could have been done in the time that it took to get going. */
int bokeh_band_measure_lead (BokehBand *band, gint64 began);

/* Moves the end of `band` to `rest`, so that the two finish together if `rest` starts `lead` items
 * late. FALSE if that would move nothing. */
gboolean bokeh_band_split (BokehBand *band, BokehBand *rest, int lead);

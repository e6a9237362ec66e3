/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How threads share the items of a job. */

#include "base/workers.h"

#define N_ITEMS 600
#define ITEM_MICROSECONDS 100

typedef struct {
  int n_workers;
  int held_up; /* the first item of the one band that waits for the other workers */
  int n_bands_done, n_later_bands;
  int times_done[N_ITEMS];
} Job;

static gboolean
is_first_band (const Job *job, const BokehBand *band)
{
  return band->first % (N_ITEMS / job->n_workers) == 0;
}

static gboolean
count_items (gpointer data, BokehWorkspace *space, BokehBand *band)
{
  Job *job = data;

  if (!is_first_band (job, band))
    g_atomic_int_inc (&job->n_later_bands);
  while (band->first == job->held_up && g_atomic_int_get (&job->n_bands_done) < job->n_workers - 1)
    g_usleep (ITEM_MICROSECONDS);

  for (int item; bokeh_band_take (band, &item);) {
    g_usleep (ITEM_MICROSECONDS);
    g_atomic_int_inc (&job->times_done[item]);
  }
  g_atomic_int_inc (&job->n_bands_done);
  return bokeh_arena_alloc (&space->arena, 1000, 1) != NULL;
}

static void
test_a_late_worker_is_helped (void)
{
  for (int n_workers = 2; n_workers <= 5; n_workers++) {
    BokehWorkers *workers = bokeh_workers_new (bokeh_plain_kernels ());
    BokehUsage usage = { 0 };
    int n_later_bands = 0;

    g_assert_true (bokeh_workers_resize (workers, n_workers, NULL));
    /* A worker that the system stops as it starts takes starting for dear, and may not help. */
    for (int round = 0; round < n_workers || (n_later_bands == 0 && round < 100); round++) {
      Job job = { .n_workers = n_workers, .held_up = round % n_workers * N_ITEMS / n_workers };

      g_assert_true (bokeh_workers_run (workers, N_ITEMS, count_items, &job));
      bokeh_workers_rewind (workers);
      for (int item = 0; item < N_ITEMS; item++)
        g_assert_cmpint (job.times_done[item], ==, 1);
      n_later_bands += job.n_later_bands;
    }
    g_assert_cmpint (n_later_bands, >, 0);
    bokeh_workers_add_usage (workers, &usage);
    g_assert_cmpuint (usage.allocations, ==, n_workers);
    bokeh_workers_free (workers);
  }
}

static void
test_a_split_allows_for_the_lead (void)
{
  BokehBand band, rest;
  int item;

  bokeh_band_init (&band);
  bokeh_band_init (&rest);
  bokeh_band_assign (&band, 9, 110);
  g_assert_true (bokeh_band_take (&band, &item));
  g_assert_cmpint (item, ==, 9);

  g_assert_false (bokeh_band_split (&band, &rest, 99));
  g_assert_false (bokeh_band_take (&rest, &item));
  g_assert_true (bokeh_band_split (&band, &rest, 20));
  g_assert_cmpint (bokeh_band_count_left (&band), ==, 60);
  g_assert_cmpint (bokeh_band_count_left (&rest), ==, 40);
  g_assert_true (bokeh_band_take (&rest, &item));
  g_assert_cmpint (item, ==, 70);
  bokeh_band_clear (&rest);
  bokeh_band_clear (&band);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_add_func ("/workers/a-late-worker-is-helped", test_a_late_worker_is_helped);
  g_test_add_func ("/workers/a-split-allows-for-the-lead", test_a_split_allows_for_the_lead);
  return g_test_run ();
}

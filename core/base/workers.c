/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/workers.h"

#include "base/denormals.h"

typedef enum {
  WORKER_IDLE,
  WORKER_BUSY,
  WORKER_LEAVING,
} WorkerState;

typedef struct {
  BokehWorkers *team;
  BokehWorkspace space, brief;
  GThread *thread; /* NULL for the first, which is the caller */
  WorkerState state;
  BokehBand band;
  gboolean succeeded;
} Worker;

struct BokehWorkers {
  GMutex lock; /* guards the workers' states */
  GCond assigned, finished;
  BokehJobFunc job;
  gpointer data;
  int count, n_shares;
  Worker workers[BOKEH_MAX_THREADS];
};

static BokehBand *
find_longest_band (BokehWorkers *team)
{
  BokehBand *longest = &team->workers[0].band;

  for (int i = 0, most = 0; i < team->n_shares; i++) {
    int left = bokeh_band_count_left (&team->workers[i].band);

    if (left > most) {
      most = left;
      longest = &team->workers[i].band;
    }
  }
  return longest;
}

/* Equal bands do not take equal time: cores differ in speed and load, and rows in their depth
 * edges. */
static void
do_share (Worker *worker)
{
  BokehWorkers *team = worker->team;
  BokehFloatMode mode = bokeh_denormals_flush ();
  BokehBlock *mark = worker->space.arena.last_used;
  gint64 began = g_get_monotonic_time ();

  worker->succeeded = team->job (team->data, &worker->space, &worker->band);

  int lead = bokeh_band_measure_lead (&worker->band, began);
  while (worker->succeeded && team->n_shares > 1
      && bokeh_band_split (find_longest_band (team), &worker->band, lead)) {
    bokeh_arena_return_to (&worker->space.arena, mark);
    worker->succeeded = team->job (team->data, &worker->space, &worker->band);
  }
  bokeh_denormals_restore (mode);
}

static gpointer
serve (gpointer data)
{
  Worker *worker = data;
  BokehWorkers *team = worker->team;

  g_mutex_lock (&team->lock);
  while (worker->state != WORKER_LEAVING) {
    if (worker->state == WORKER_IDLE) {
      g_cond_wait (&team->assigned, &team->lock);
      continue;
    }
    g_mutex_unlock (&team->lock);
    do_share (worker);
    g_mutex_lock (&team->lock);
    worker->state = WORKER_IDLE;
    g_cond_signal (&team->finished);
  }
  g_mutex_unlock (&team->lock);
  return NULL;
}

static void
set_states (BokehWorkers *team, int first, int end, WorkerState state)
{
  g_mutex_lock (&team->lock);
  for (int i = first; i < end; i++)
    team->workers[i].state = state;
  g_cond_broadcast (&team->assigned);
  g_mutex_unlock (&team->lock);
}

BokehWorkers *
bokeh_workers_new (const BokehKernels *kernels)
{
  BokehWorkers *workers = g_try_new0 (BokehWorkers, 1);

  if (!workers)
    return NULL;
  g_mutex_init (&workers->lock);
  g_cond_init (&workers->assigned);
  g_cond_init (&workers->finished);
  workers->count = 1;
  for (Worker *worker = workers->workers; worker < workers->workers + BOKEH_MAX_THREADS; worker++) {
    worker->team = workers;
    bokeh_band_init (&worker->band);
    worker->space = (BokehWorkspace){ .kernels = kernels, .brief = &worker->brief };
    worker->brief = (BokehWorkspace){ .kernels = kernels, .arena.only_grows = TRUE };
  }
  return workers;
}

void
bokeh_workers_free (BokehWorkers *workers)
{
  bokeh_workers_resize (workers, 1, NULL);
  bokeh_arena_clear (&workers->workers[0].space.arena);
  bokeh_arena_clear (&workers->workers[0].brief.arena);
  for (int i = 0; i < BOKEH_MAX_THREADS; i++)
    bokeh_band_clear (&workers->workers[i].band);
  g_cond_clear (&workers->finished);
  g_cond_clear (&workers->assigned);
  g_mutex_clear (&workers->lock);
  g_free (workers);
}

gboolean
bokeh_workers_resize (BokehWorkers *workers, int count, GError **error)
{
  count = CLAMP (count, 1, BOKEH_MAX_THREADS);

  if (count < workers->count)
    set_states (workers, count, workers->count, WORKER_LEAVING);
  while (workers->count > count) {
    Worker *worker = &workers->workers[--workers->count];

    g_thread_join (worker->thread);
    bokeh_arena_clear (&worker->space.arena);
    bokeh_arena_clear (&worker->brief.arena);
  }

  for (; workers->count < count; workers->count++) {
    Worker *worker = &workers->workers[workers->count];
    g_autoptr (GError) cause = NULL;

    worker->state = WORKER_IDLE;
    worker->thread = g_thread_try_new ("bokehblur", serve, worker, &cause);
    if (!worker->thread) {
      g_set_error (error, BOKEH_ERROR, BOKEH_ERROR_NO_THREAD,
          "Could not start a thread for the blur: %s", cause->message);
      return FALSE;
    }
  }
  return TRUE;
}

int
bokeh_workers_count (const BokehWorkers *workers)
{
  return workers->count;
}

gboolean
bokeh_workers_run (BokehWorkers *workers, int n_items, BokehJobFunc job, gpointer data)
{
  int n_shares = CLAMP (n_items, 1, workers->count);
  gboolean succeeded;

  workers->job = job;
  workers->data = data;
  workers->n_shares = n_shares;
  for (int i = 0; i < n_shares; i++)
    bokeh_band_assign (&workers->workers[i].band, (int) ((gint64) n_items * i / n_shares),
        (int) ((gint64) n_items * (i + 1) / n_shares));

  workers->workers[0].band.is_private = n_shares == 1;

  set_states (workers, 1, n_shares, WORKER_BUSY);
  do_share (&workers->workers[0]);
  succeeded = workers->workers[0].succeeded;

  g_mutex_lock (&workers->lock);
  for (int i = 1; i < n_shares; i++) {
    while (workers->workers[i].state == WORKER_BUSY)
      g_cond_wait (&workers->finished, &workers->lock);
    succeeded &= workers->workers[i].succeeded;
  }
  g_mutex_unlock (&workers->lock);
  return succeeded;
}

void
bokeh_workers_rewind (BokehWorkers *workers)
{
  for (int i = 0; i < workers->count; i++)
    bokeh_arena_rewind (&workers->workers[i].space.arena);
}

void
bokeh_workers_keep_spares (BokehWorkers *workers, gboolean keeps)
{
  for (int i = 0; i < workers->count; i++)
    workers->workers[i].space.arena.keeps_spares = keeps;
}

void
bokeh_workers_add_usage (const BokehWorkers *workers, BokehUsage *total)
{
  for (int i = 0; i < BOKEH_MAX_THREADS; i++) {
    bokeh_arena_add_usage (&workers->workers[i].space.arena, total);
    bokeh_arena_add_usage (&workers->workers[i].brief.arena, total);
  }
}

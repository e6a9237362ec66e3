/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stream's threads, each with a workspace of its own. */

#pragma once

#include "base/rows.h"

#define BOKEH_MAX_THREADS 64

typedef struct BokehWorkers BokehWorkers;

/* Does items `first` to `end - 1`, with denormals flushed. Returns FALSE if memory runs out. */
typedef gboolean (*BokehJobFunc) (gpointer data, BokehWorkspace *space, int first, int end);

BokehWorkers *bokeh_workers_new (const BokehKernels *kernels);
void bokeh_workers_free (BokehWorkers *workers);

/* Starts or stops threads to have `count` workers, of which the caller is the first. */
gboolean bokeh_workers_resize (BokehWorkers *workers, int count, GError **error);
int bokeh_workers_count (const BokehWorkers *workers);

/* Gives each worker one run of the items, and waits for all. Returns FALSE if any job did.
 * The split depends on the counts alone, so each workspace sees the same work on every frame. */
gboolean bokeh_workers_run (BokehWorkers *workers, int n_items, BokehJobFunc job, gpointer data);

/* Rewinds every worker's arena. */
void bokeh_workers_rewind (BokehWorkers *workers);

void bokeh_workers_add_usage (const BokehWorkers *workers, BokehUsage *total);

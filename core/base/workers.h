/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A stream's threads, each with a workspace of its own. */

#pragma once

#include "base/rows.h"

#define BOKEH_MAX_THREADS 64

typedef struct BokehWorkers BokehWorkers;

/* Does the items of a band, with denormals flushed. It asks the same of its arena for any band, and
 * that memory is not kept. Returns FALSE if memory runs out. */
typedef gboolean (*BokehJobFunc) (gpointer data, BokehWorkspace *space, BokehBand *band);

BokehWorkers *bokeh_workers_new (const BokehKernels *kernels);
void bokeh_workers_free (BokehWorkers *workers);

/* Starts or stops threads to have `count` workers, of which the caller is the first. */
gboolean bokeh_workers_resize (BokehWorkers *workers, int count, GError **error);
int bokeh_workers_count (const BokehWorkers *workers);

/* Gives each worker an equal band of the items, and waits for all. One that is done early runs the
 * job again on the end of another's band. Returns FALSE if any job did. */
gboolean bokeh_workers_run (BokehWorkers *workers, int n_items, BokehJobFunc job, gpointer data);

/* Rewinds every worker's arena. */
void bokeh_workers_rewind (BokehWorkers *workers);

/* Sets `keeps_spares` in each of those. */
void bokeh_workers_keep_spares (BokehWorkers *workers, gboolean keeps);

void bokeh_workers_add_usage (const BokehWorkers *workers, BokehUsage *total);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One blur for the whole picture, or for all of it but the subject of a mask:
 * decode, reduce, blur, divide by the weight that arrived, enlarge, encode. */

#pragma once

#include "working/working.h"

typedef struct BokehUniform BokehUniform;

/* NULL if memory runs out. */
BokehUniform *bokeh_uniform_new (BokehWorkspace *space, BokehWorkers *workers,
    const BokehLight *light, const BokehSettings *settings, BokehWorking *working);

gboolean bokeh_uniform_run (BokehUniform *plan, BokehWorkers *workers, const BokehScene *scene);

void bokeh_uniform_describe (const BokehUniform *plan, GString *text);

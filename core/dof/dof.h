/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Depth of field: a blur whose radius comes from a map. docs/model.md says what it computes. */

#pragma once

#include "working/working.h"

typedef struct BokehDof BokehDof;

/* `working` is NULL at full size; otherwise the light and the settings are its own. The result is
 * NULL if memory runs out. */
BokehDof *bokeh_dof_new (BokehWorkspace *space, const BokehLight *light,
    const BokehSettings *settings, BokehWorking *working);

gboolean bokeh_dof_run (BokehDof *dof, BokehWorkers *workers, const BokehScene *scene);

void bokeh_dof_describe (const BokehDof *dof, GString *text);

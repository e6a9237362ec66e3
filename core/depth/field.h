/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Depth of field: a blur whose radius comes from a map. */

#pragma once

#include "depth/map.h"

typedef struct BokehField BokehField;

/* NULL if memory runs out. */
BokehField *bokeh_field_new (
    BokehWorkspace *space, const BokehLight *light, const BokehSettings *settings);

gboolean bokeh_field_run (BokehField *field, BokehWorkers *workers, const BokehScene *scene);

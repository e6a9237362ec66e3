/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes a picture and its chart, and gives its palette and its fields. */

#pragma once

#include "dof/field.h"
#include "dof/prepare/palette.h"

typedef struct {
  const BokehChart *chart;
  BokehPalette palette;
  BokehField fields[BOKEH_MAX_LEVELS];
  int n_fields; /* that this picture needs */
} BokehPrepared;

/* Both return FALSE if memory runs out. */
gboolean bokeh_prepared_init (BokehPrepared *self, BokehWorkspace *space, const BokehChart *chart);
gboolean bokeh_prepare (BokehPrepared *self, BokehWorkers *workers, const BokehScene *scene);

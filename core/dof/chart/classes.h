/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides what work each tile needs. */

#pragma once

#include "dof/chart/chart.h"

/* Fills the chart's sets of tiles from its squares. */
void bokeh_classify (BokehChart *chart);

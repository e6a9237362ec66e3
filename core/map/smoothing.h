/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Calms a flickering map without trailing what moves. */

#pragma once

#include "base/workers.h"

/* Makes the image `values` into the image `fresh`, plus `share` of the difference where that is
 * small: beside 1, or if `is_relative`, beside the values. */
void bokeh_smoothing_run (
    BokehWorkers *workers, BokehRows *values, BokehRows *fresh, float share, gboolean is_relative);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Transposes a plane on all threads, for filters that work along one axis at a time. */

#pragma once

#include "base/workers.h"

void bokeh_transpose (BokehWorkers *workers, const BokehPlane *dst, const BokehPlane *src);

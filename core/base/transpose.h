/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* For filters on whole images, which work along one axis at a time. */

#pragma once

#include "base/workers.h"

void bokeh_transpose (BokehWorkers *workers, const BokehPlane *dst, const BokehPlane *src);

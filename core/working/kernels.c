/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "working/kernels.h"

#include "simd/tables.h"

BOKEH_DEFINE_TABLE_GETTER (BokehWorkingKernels, bokeh_working_kernels)

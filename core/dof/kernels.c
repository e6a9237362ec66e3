/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "dof/kernels.h"

#include "simd/tables.h"

BOKEH_DEFINE_TABLE_GETTER (BokehDofKernels, bokeh_dof_kernels)

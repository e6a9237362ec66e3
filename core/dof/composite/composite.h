/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Step 7 of the model. Takes what was prepared, and gives the picture's light at full size, with a
 * last plane that says which pixels keep their bytes. */

#pragma once

#include "dof/composite/schedule.h"

BokehRows *bokeh_composite_open (BokehSchedule *schedule);

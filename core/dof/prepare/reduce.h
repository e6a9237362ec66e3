/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes a field, and gives it at half the size. */

#pragma once

#include "dof/field.h"

/* Row y of the result leaves rows 2y - 3 to 2y of `field` in its ring. */
BokehRows *bokeh_field_halve (BokehWorkspace *space, BokehRows *field, const BokehGrid *pixels);

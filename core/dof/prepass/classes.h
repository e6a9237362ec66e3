/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides what work each tile needs. */

#pragma once

#include "dof/prepass/prepass.h"

/* Fills the prepass's sets of tiles from its squares. */
void bokeh_classify (BokehPrepass *prepass);

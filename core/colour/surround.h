/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells small lights from large bright things. */

#pragma once

#include "colour/light.h"

/* The surround of each pixel, as model.h has it. It keeps one row. */
BokehRows *bokeh_surround_open (
    BokehWorkspace *space, const BokehLight *light, const BokehPicture *picture);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lays the scattered lights among the blurred surfaces, so that nearer ones hide them. */

#pragma once

#include "dof/composite/composite.h"

/* Takes the place of `blurred`, which has the light and its shares on the working pixels.
 * `composite` is the one that it came from. */
BokehRows *bokeh_occlusion_open (
    const BokehSchedule *schedule, const BokehComposite *composite, BokehRows *blurred);

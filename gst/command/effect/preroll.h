/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Autofocus glides, and maps are smoothed over time. So for --start to give the frames of the whole
 * render, the effect first runs on the frames before them. */

#pragma once

#include "command/effect/effect.h"

/* The effect has just been started. `input` is at the first frame that is rendered, and stays. */
gboolean preroll_run (Effect *effect, Source *input, GError **error);

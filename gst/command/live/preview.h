/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* bokehblur preview: shows the result, takes clicks and keys, and prints the settings. */

#pragma once

#include "command/effect/effect.h"

/* It plays from `start` for `duration`, which may be none. */
gboolean preview_run (
    const char *path, GstClockTime start, GstClockTime duration, Recipe *recipe, GError **error);

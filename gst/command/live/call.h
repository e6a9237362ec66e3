/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* bokehblur camera, which blurs a camera into a window or a video call, and bokehblur set. */

#pragma once

#include "command/camera/camera.h"
#include "command/effect/effect.h"

/* `to` is the value of to=, or NULL for a window. */
gboolean call_run (const CameraOptions *options, const char *to, Recipe *recipe, GError **error);

/* Gives the words to the camera that another process runs. With none, it prints its settings. */
gboolean call_set (const GPtrArray *words, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* bokehblur camera: blurs a camera into a window or a video call, until Ctrl-C. */

#pragma once

#include "command/camera/camera.h"
#include "command/effect/effect.h"

gboolean live_run (const CameraOptions *options, const char *to, Recipe *recipe, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What --save-map writes: the one map that all of a frame's maps come to. It is made beside the
 * blur, so saving it changes nothing in the result. */

#pragma once

#include "command/effect/effect.h"

/* Gives the map of the effect's newest frame. That of a still has the picture's size, so that one
 * can paint on it. */
GstSample *saving_draw (Viewer *viewer, const Effect *effect, GError **error);

/* Gives the settings that make the same result from that map, once it is saved at `path`. */
char *saving_describe (const Effect *effect, const char *path, gboolean is_picture);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Changes a running effect: by the words of `bokehblur set`, or by a window's clicks and keys. Each
 * change becomes a setting, so that the settings always say how to get the same picture. */

#pragma once

#include "command/camera/window.h"
#include "command/effect/effect.h"

#define STEERING_KEYS "Click: focus. + -: radius. p: preset. v: view. "

/* Takes all the words, or none. Gives the lines of advice on them, which may be empty. With no
 * words, it gives the settings. */
char *steering_take_words (Effect *effect, char **words, GError **error);

/* Tells whether the input has changed a setting. */
gboolean steering_take_input (Effect *effect, const Input *input);

gboolean steering_is_quit (const Input *input);

/* Has the command print the settings when it ends. */
void steering_remember (const Effect *effect);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The socket over which `bokehblur set` reaches a running camera.
 *
 * Each camera has a Unix socket in $XDG_RUNTIME_DIR/bokehblur, a folder that only its owner may
 * enter, and both ends check each other's user as well. A connection carries one packet each way.
 * The request is "set" and then the words, each ended by a zero byte. The reply is '+' or '-', for
 * done or refused, and then a text. */

#pragma once

#include <glib.h>

/* Gives the reply's text, or NULL to refuse the words. */
typedef char *(*ControlHandler) (char **words, gpointer data, GError **error);

typedef struct Control Control;

/* It also removes the sockets that crashed cameras have left. */
Control *control_new (ControlHandler handler, gpointer data, GError **error);
void control_free (Control *self);

/* Answers the requests that have come. It waits for none, so no client can hold up a frame. */
void control_serve (Control *self);

/* Sends the words to the one camera that is running, and gives its reply's text. */
char *control_send (char **words, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Control, control_free)

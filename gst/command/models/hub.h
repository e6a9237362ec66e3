/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Downloads from the Hugging Face hub, or from HF_ENDPOINT. Nothing else uses the network. */

#pragma once

#include <glib.h>

/* Writes a repository's file to the descriptor, and checks the digest that the hub states. With
 * `needs_digest`, it must state one. An error of writing names `path`. */
gboolean hub_fetch (const char *repository, const char *file, gboolean needs_digest, int descriptor,
    const char *path, GError **error);

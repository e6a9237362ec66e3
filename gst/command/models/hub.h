/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Downloads from the Hugging Face hub, or from HF_ENDPOINT. Nothing else uses the network. */

#pragma once

#include <glib.h>

/* Writes a repository's file to the descriptor, and checks the SHA-256 digest that the hub states.
 * If there is a `known_digest`, the file must have that or a stated one. An error of writing names
 * `path`. */
gboolean hub_fetch (const char *repository, const char *file, const char *known_digest,
    int descriptor, const char *path, GError **error);

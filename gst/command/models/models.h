/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* bokehblur models: the networks that are installed, and the one that can be fetched. */

#pragma once

#include <glib.h>

void models_list (void);

/* After a failure, what was installed is as it was. */
gboolean models_fetch (const char *name, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Properties' names and values, as people write them. */

#pragma once

#include <gst/gst.h>

/* A property of bokehblur or else of bokehmap that can be set; or NULL. */
GParamSpec *values_find_property (const char *name);

/* The error for a name that is none. It suggests the nearest. */
gboolean values_fail_for_name (const char *name, GError **error);

/* Initialises `value`, also if it fails. An error starts with `word`. */
gboolean values_parse (
    GValue *value, GParamSpec *pspec, const char *text, const char *word, GError **error);

void values_list_properties (void);

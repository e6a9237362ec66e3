/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The presets that users have saved. GStreamer's own reader passes over what it does not
 * understand, and people edit these files. */

#pragma once

#include <gst/gst.h>

typedef void (*PresetsTake) (GParamSpec *pspec, const GValue *value, gpointer data);

/* Hands over each value that is understood, and gives a line for each that is not. FALSE if there
 * is no such saved preset. */
gboolean presets_read_saved (const char *name, PresetsTake take, gpointer data);

/* The element's own spelling of a name, or NULL. */
char *presets_find (const char *name, GError **error);

void presets_list (void);

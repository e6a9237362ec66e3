/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The words after the files: properties, presets and moves. */

#pragma once

#include <gst/gst.h>

typedef struct {
  GstElement *blur;
  GstElement *network; /* bokehmap, or NULL */
  GArray *moves;
} Settings;

Settings settings_new (GstElement *blur, GstElement *network);

/* Takes `name=value`, `name=from..to` or `@preset=name`. Fails if it is none of them. */
void settings_apply (Settings *self, const char *word);

/* Sets each moving property for a frame that starts `elapsed` after the first. */
void settings_move (const Settings *self, GstClockTime elapsed);

#define SETTINGS_MOVE_SECONDS 3

void settings_list_properties (GstElement *element);
void settings_list_presets (GstElement *element);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The blur of one input, with its settings and its maps. */

#pragma once

#include "command/effect/depth.h"

/* It lasts from one input to the next. */
typedef struct {
  Settings settings;
  const char *depth; /* This is the value of depth=, or NULL. */
  AVRational rate;   /* Pictures are shown at this many a second. */
  Networks networks;
} Recipe;

typedef struct {
  const Recipe *recipe;
  Depth depth;
  GstElement *blur;
  Filter *filter;
  GString *implied; /* These settings were not typed. Each has a space in front. */

  /* Makes one map of a mask and a depth. */
  GstElement *viewer;
  Filter *merger;
} Effect;

/* `input` is NULL for a camera. */
gboolean effect_open (Effect *self, Recipe *recipe, Source *input, GError **error);
void effect_clear (Effect *self);

/* The input is at the first frame that is rendered. `end` may be none. */
gboolean effect_start (Effect *self, Source *input, GstClockTime end, GError **error);

/* With `map`, the frame is blurred by exactly the one map that is given there. */
GstSample *effect_apply (Effect *self, GstSample *frame, GstSample **map, GError **error);
gboolean effect_finish (Effect *self, GError **error);

/* What autofocus has found, such as "focus=0.43"; NULL if it is off. */
char *effect_describe_focus (const Effect *self);

/* The settings that give the same result from a map that was saved at `path`. */
char *effect_describe_saved (const Effect *self, const char *path);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Effect, effect_clear)

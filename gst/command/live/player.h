/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plays a picture or a clip through the effect, at a size that fits the screen, and in a loop. */

#pragma once

#include "command/effect/effect.h"

typedef struct {
  const char *path;
  GstClockTime start, duration; /* Only this part is played. The duration may be none. */
  int most_width, most_height;  /* This is the screen's size. */
} PlayerOptions;

typedef struct {
  PlayerOptions options;
  Recipe *recipe;
  Source source;
  Effect effect;
  int width, height; /* The frames are shown at this size. */
  /* This frame is being shown. A still has made-up times, since its settings may move. */
  GstSample *frame, *result;
} Player;

/* Renders the first frame. The networks see a still once, at its full size. */
gboolean player_open (Player *self, const PlayerOptions *options, Recipe *recipe, GError **error);
void player_clear (Player *self);

/* Tells whether there is more than one frame to show. */
gboolean player_moves (const Player *self);

/* Each of these gives a new `result`. */
gboolean player_advance (Player *self, GError **error);
gboolean player_seek (Player *self, GstClockTimeDiff distance, GError **error);
gboolean player_repeat (Player *self, GError **error);

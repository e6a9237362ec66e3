/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The networks that make maps. Their models stay loaded from one file to the next. */

#pragma once

#include "command/base/filter.h"
#include "command/settings/settings.h"

typedef enum {
  NETWORK_DEPTH,
  NETWORK_PERSON,
  N_NETWORKS
} NetworkKind;

typedef struct {
  GstElement *elements[N_NETWORKS]; /* One that is not used is NULL. */
  Filter *filters[N_NETWORKS];      /* They drive the elements while those run. */
} Networks;

/* Whether the value of depth= asks for a network, and is no file of maps. */
gboolean networks_are_meant (const char *depth);

/* For "auto", "person" or a model's file. A matte takes the person model's place, so there may then
 * be no network at all. A second call does nothing. */
gboolean networks_load (Networks *self, const char *depth, gboolean has_matte,
    const Settings *settings, GError **error);
void networks_clear (Networks *self);

/* 0 is one for each core. */
void networks_set_threads (Networks *self, guint n_threads);

/* Gives them those of the settings that are theirs. */
void networks_apply (Networks *self, const Settings *settings);

gboolean networks_are_loaded (const Networks *self);
gboolean networks_make_depth (const Networks *self);

/* With `needs_people`, a stream without any gets a note. */
gboolean networks_start (
    Networks *self, const char *subject, gboolean is_live, gboolean needs_people, GError **error);

/* The next frame follows on from no other. */
void networks_flush (Networks *self);

/* The frame with its maps as metas. */
GstSample *networks_run (Networks *self, GstSample *frame, GError **error);

/* Ends the stream, which is when they tell that nobody was found. */
gboolean networks_finish (Networks *self, GError **error);
void networks_stop (Networks *self);

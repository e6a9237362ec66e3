/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The words that set properties. They are read once, and then set each file's own elements. */

#pragma once

#include "command/settings/keys.h"

typedef struct {
  /* This is what the user typed, or NULL if it comes from a saved preset. */
  char *word;
  char *preset;
  GParamSpec *pspec; /* It is NULL for a preset. */
  GValue value;
  Keys keys;
} Setting;

typedef struct {
  GArray *list; /* It holds each Setting, in order. */
} Settings;

void settings_init (Settings *self);
void settings_clear (Settings *self);

/* Takes `name=value`, keys or `@preset=name`. */
gboolean settings_add (Settings *self, const char *word, GError **error);

/* The last that the user typed for this property, or NULL. */
const Setting *settings_find (const Settings *self, const char *name);

/* The one that moves for longest, or NULL. */
const Setting *settings_find_longest (const Settings *self);

/* Sets what the element has, but for the names that start with `skipped`, which may be NULL. */
void settings_apply (const Settings *self, GstElement *element, const char *skipped);

/* Gives it the keys. That comes last, since autofocus decides how its point moves. */
void settings_bind (const Settings *self, GstElement *element);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The words that set properties. They are read once, and then set each file's own elements. */

#pragma once

#include "command/settings/keys.h"

typedef struct {
  /* This is what the user typed, or NULL for a saved preset's values, which follow its word. */
  char *word;
  char *preset;      /* This names a preset that the element loads. */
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

/* Puts these words before the user's own, but for the properties that the user has set. */
void settings_add_defaults (Settings *self, const char *const *words);

/* Takes over the settings of `later`, which is left empty. What they override is dropped, so that
 * the list stays short however long it is steered: an earlier word for the same property, and for a
 * preset the one before it and the words for what its look sets. */
void settings_merge (Settings *self, Settings *later);

/* Drops what the user typed for this property. */
void settings_remove (Settings *self, const char *name);

/* Tells whether the word of a setting is to be printed. */
typedef gboolean (*SettingsFilter) (const char *name, gconstpointer data);

/* Appends the words as a shell takes them, each after a space. `keeps` may be NULL. */
void settings_print (const Settings *self, GString *text, SettingsFilter keeps, gconstpointer data);
void settings_print_word (GString *text, const char *name, const char *value);

/* The last that the user typed for this property, or NULL. */
const Setting *settings_find (const Settings *self, const char *name);

/* The name of the last preset, or NULL. */
const char *settings_find_preset (const Settings *self);

/* The one that moves for longest, or NULL. */
const Setting *settings_find_longest (const Settings *self);

/* Sets what the element has, but for the names that start with `skipped`, which may be NULL.
 * What the user typed wins over a preset, wherever that stands. */
void settings_apply (const Settings *self, GstElement *element, const char *skipped);

/* Gives it the keys, in place of any that it had for the same properties. That comes last, since
 * autofocus decides how its point moves. */
void settings_bind (const Settings *self, GstElement *element);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Settings, settings_clear)

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A setting that moves: VALUE@TIME..VALUE@TIME.., or FROM..TO. */

#pragma once

#include <gst/gst.h>

typedef struct {
  /* It holds GstTimedValues in order, or is NULL if the setting does not move. */
  GArray *list;
  gboolean is_ramp; /* The keys were written as FROM..TO. */
} Keys;

/* Whether `text` is meant as keys. */
gboolean keys_are_in (const char *text, const GParamSpec *pspec);

/* An error starts with `word`. */
gboolean keys_parse (
    Keys *self, GParamSpec *pspec, const char *text, const char *word, GError **error);
void keys_clear (Keys *self);

GstClockTime keys_get_end (const Keys *self);

/* Gives the element's property a control source. With `jumps`, each value holds until the next. */
void keys_bind (const Keys *self, GstElement *element, const char *name, gboolean jumps);

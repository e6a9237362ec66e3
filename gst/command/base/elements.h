/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Making GStreamer's elements, and hearing from them. No launch line is ever parsed. */

#pragma once

#include <gst/gst.h>

/* NULL if there is no such element. The class stays. */
GObjectClass *element_find_class (const char *factory);

/* The arguments are pairs of a property and its value as text, then NULL. It is not floating. */
GstElement *element_new (const char *factory, GError **error, ...) G_GNUC_NULL_TERMINATED;

/* Gives a property's value as a launch line would have it. */
char *element_get_text (GstElement *element, const char *property);
gboolean element_is_set_to (GstElement *element, const char *property, const char *value);

gboolean element_has_default (GstElement *element, GParamSpec *pspec);

void element_remove_keys (GstElement *element, const char *property);

/* Gives each property that the element adds to its base class its default, and no keys. */
void element_reset (GstElement *element);

/* Takes `next`, adds it to the bin, and links it after `*last` unless that is NULL. It is then
 * `*last`. Fails if it is NULL. */
gboolean element_append (GstElement *bin, GstElement **last, GstElement *next, GError **error);

/* Sets the error from an error message, and returns FALSE. Messages from other people's elements
 * start with `subject`. */
gboolean element_fail_with (GstMessage *message, const char *subject, GError **error);

/* Stops and frees it. */
void element_clear (GstElement **element);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* XMP, through libxml2, since gexiv2 does not read the extended XMP that holds a phone's depth.
 * A property may be an attribute or an element, and is named by a part of its
 * namespace and its own name. */

#pragma once

#include <glib.h>
#include <libxml/tree.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC (xmlDoc, xmlFreeDoc)

/* NULL if there are no bytes, or they are no plain XML. */
xmlDoc *xmp_parse (GBytes *bytes);

static inline xmlNode *
xmp_root (xmlDoc *doc)
{
  return doc ? xmlDocGetRootElement (doc) : NULL;
}

/* The next element under `root` after `after`, or from the start if that is NULL, that has such a
 * property. */
xmlNode *xmp_find_owner (xmlNode *root, xmlNode *after, const char *space, const char *name);

/* The first such property at or under `root`, which may be NULL. NULL or NaN if there is none. */
char *xmp_get_text (xmlNode *root, const char *space, const char *name);
double xmp_get_number (xmlNode *root, const char *space, const char *name);
gboolean xmp_has_text (xmlNode *root, const char *space, const char *name, const char *part);

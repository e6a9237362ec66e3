/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/phone/xmp.h"

#include <libxml/parser.h>
#include <math.h>
#include <string.h>

xmlDoc *
xmp_parse (GBytes *bytes)
{
  gsize size = 0;
  const char *text = bytes ? g_bytes_get_data (bytes, &size) : NULL;

  /* A picture in base64 needs XML_PARSE_HUGE, which also lifts the guard against entities that
   * multiply. XMP has none. */
  size = text ? strnlen (text, size) : 0;
  if (size == 0 || size > G_MAXINT || g_strstr_len (text, (gssize) size, "<!DOCTYPE"))
    return NULL;
  return xmlReadMemory (text, (int) size, NULL, "UTF-8",
      XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC | XML_PARSE_NOERROR
          | XML_PARSE_NOWARNING);
}

/* An attribute starts as a node does. */
static gboolean
is_named (const xmlNode *node, const char *space, const char *name)
{
  return node->ns && node->ns->href && strstr ((const char *) node->ns->href, space)
      && (!name || g_str_equal (node->name, name));
}

static xmlNode *
next_element (xmlNode *root, xmlNode *node)
{
  xmlNode *next = xmlFirstElementChild (node);

  for (; !next && node != root; node = node->parent)
    next = xmlNextElementSibling (node);
  return next;
}

static xmlNode *
find_property (xmlNode *owner, const char *space, const char *name)
{
  for (xmlAttr *attribute = owner->properties; attribute; attribute = attribute->next) {
    if (is_named ((xmlNode *) attribute, space, name))
      return (xmlNode *) attribute;
  }
  for (xmlNode *child = xmlFirstElementChild (owner); child;
       child = xmlNextElementSibling (child)) {
    if (is_named (child, space, name))
      return child;
  }
  return NULL;
}

xmlNode *
xmp_find_owner (xmlNode *root, xmlNode *after, const char *space, const char *name)
{
  xmlNode *node = after ? next_element (root, after) : root;

  while (node && !find_property (node, space, name))
    node = next_element (root, node);
  return node;
}

char *
xmp_get_text (xmlNode *root, const char *space, const char *name)
{
  xmlNode *owner = xmp_find_owner (root, NULL, space, name);
  xmlChar *content = owner ? xmlNodeGetContent (find_property (owner, space, name)) : NULL;
  char *text = g_strdup ((const char *) content);

  xmlFree (content);
  return text;
}

double
xmp_get_number (xmlNode *root, const char *space, const char *name)
{
  g_autofree char *text = xmp_get_text (root, space, name);
  char *end = text;
  double number = text ? g_ascii_strtod (text, &end) : 0;

  return end != text ? number : NAN;
}

gboolean
xmp_has_text (xmlNode *root, const char *space, const char *name, const char *part)
{
  g_autofree char *text = xmp_get_text (root, space, name);

  return text && strstr (text, part);
}

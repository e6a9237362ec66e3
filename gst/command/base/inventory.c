/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "command/base/inventory.h"

#include "command/base/report.h"

/* Of each family, so many missing items are named. */
#define MOST_NAMED 3

typedef struct {
  double amount, tolerance;
} Entry;

/* A sorted tree of families, each of which is a sorted tree of entries by their item's name. */
struct Inventory {
  GTree *families;
};

static int
compare_names (gconstpointer a, gconstpointer b, gpointer data)
{
  return g_ascii_strcasecmp (a, b);
}

Inventory *
inventory_new (void)
{
  Inventory *self = g_new (Inventory, 1);

  self->families = g_tree_new_full (compare_names, NULL, g_free, (GDestroyNotify) g_tree_unref);
  return self;
}

void
inventory_free (Inventory *self)
{
  g_tree_unref (self->families);
  g_free (self);
}

static Entry *
ensure_entry (Inventory *self, const char *family, const char *item)
{
  GTree *items = g_tree_lookup (self->families, family);

  if (!items) {
    items = g_tree_new_full (compare_names, NULL, g_free, g_free);
    g_tree_insert (self->families, g_strdup (family), items);
  }

  Entry *entry = g_tree_lookup (items, item ? item : "");
  if (!entry)
    g_tree_insert (items, g_strdup (item ? item : ""), entry = g_new0 (Entry, 1));
  return entry;
}

void
inventory_add_amount (
    Inventory *self, const char *family, const char *item, double amount, double tolerance)
{
  Entry *entry = ensure_entry (self, family, item);

  entry->amount += amount;
  entry->tolerance += tolerance;
}

void
inventory_add (Inventory *self, const char *family, const char *item)
{
  inventory_add_amount (self, family, item, 1, 0);
}

void
inventory_set (Inventory *self, const char *family, const char *item)
{
  ensure_entry (self, family, item)->amount = 1;
}

gboolean
inventory_is_empty (const Inventory *self)
{
  return g_tree_nnodes (self->families) == 0;
}

gboolean
inventory_has_family (const Inventory *self, const char *family)
{
  return g_tree_lookup (self->families, family) != NULL;
}

/* As "EXIF (Make, Model, Software and 5 more)". NULL if nothing is missing. `kept` may be NULL. */
static char *
describe_loss (const char *family, GTree *had, GTree *kept)
{
  g_autoptr (GString) names = g_string_new (NULL);
  int n_named = 0;
  gboolean lacks_any = FALSE, has_some = FALSE;

  for (GTreeNode *node = g_tree_node_first (had); node; node = g_tree_node_next (node)) {
    const char *item = g_tree_node_key (node);
    const Entry *before = g_tree_node_value (node),
                *after = kept ? g_tree_lookup (kept, item) : NULL;
    double left = after ? after->amount : 0;

    has_some |= left > 0;
    if (left >= before->amount - before->tolerance)
      continue;
    lacks_any = TRUE;
    if (*item && n_named++ < MOST_NAMED)
      g_string_append_printf (names, "%s%s", names->len ? ", " : " (", item);
  }
  /* A thing that is gone altogether needs no list of its parts. */
  if (!has_some && g_tree_lookup (had, ""))
    return lacks_any ? g_strconcat ("the ", family, NULL) : NULL;
  if (n_named > MOST_NAMED)
    g_string_append_printf (names, " and %d more", n_named - MOST_NAMED);
  return lacks_any ? g_strconcat (
             has_some ? "part of the " : "the ", family, names->str, n_named ? ")" : "", NULL)
                   : NULL;
}

void
inventory_report_losses (const Inventory *input, const Inventory *result, const char *name)
{
  g_autoptr (GString) lost = g_string_new (NULL);

  for (GTreeNode *node = g_tree_node_first (input->families); node;
       node = g_tree_node_next (node)) {
    const char *family = g_tree_node_key (node);
    g_autofree char *loss =
        describe_loss (family, g_tree_node_value (node), g_tree_lookup (result->families, family));

    if (loss)
      g_string_append_printf (lost, "%s%s", lost->len ? "; " : "", loss);
  }
  if (lost->len > 0)
    report_note ("Left out of the %s: %s.", name, lost->str);
}

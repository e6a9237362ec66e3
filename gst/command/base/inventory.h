/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A list of what a file holds beside its pixels. The command makes one for the input and one for
 * the finished result, and tells the user of the difference. */

#pragma once

#include <glib.h>

typedef struct Inventory Inventory;

Inventory *inventory_new (void);
void inventory_free (Inventory *self);

/* Counts one more thing. `family` is what the user is told, such as "EXIF" or "subtitles". `item`
 * names the thing within it, such as a tag, or is NULL. */
void inventory_add (Inventory *self, const char *family, const char *item);
/* The same for a thing that counts once, however often it occurs. */
void inventory_set (Inventory *self, const char *family, const char *item);
/* The same for a quantity, of which a result may lack `tolerance`. */
void inventory_add_amount (
    Inventory *self, const char *family, const char *item, double amount, double tolerance);

gboolean inventory_is_empty (const Inventory *self);
gboolean inventory_has_family (const Inventory *self, const char *family);

/* Gives one line that names all that `input` has and `result` lacks, if there is any. `name` is the
 * kind of the result, such as "JPEG". */
void inventory_report_losses (const Inventory *input, const Inventory *result, const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Inventory, inventory_free)

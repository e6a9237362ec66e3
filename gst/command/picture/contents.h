/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inventory of a picture file. */

#pragma once

#include "command/base/inventory.h"

/* Lists all that a blurred copy of the file could keep. With `strips`, that leaves out what --strip
 * removes. Nothing in the file is trusted. */
Inventory *picture_list_contents (GBytes *file, gboolean strips);

/* The part of that which no library reads: a JPEG's segments and a PNG's chunks. */
void picture_list_structure (Inventory *inventory, GBytes *file, gboolean strips);

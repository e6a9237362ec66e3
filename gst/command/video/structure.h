/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What FFmpeg passes over in a file without a word. Nothing in the file is trusted. */

#pragma once

#include "command/base/inventory.h"

/* Lists the boxes of an MP4 or QuickTime file that FFmpeg does not copy. With `strips`, that leaves
 * out a camera's own. Any other file has none. */
void structure_list_boxes (Inventory *inventory, GBytes *file, gboolean strips);

/* Whether it is a GIF that ends in the middle of a block. */
gboolean structure_is_cut_gif (GBytes *file);

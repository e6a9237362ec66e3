/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells of the settings that cannot act, and what each one lacks. */

#pragma once

#include "command/settings/settings.h"

/* The kind of map that the blur gets. */
typedef enum {
  SUPPLY_NONE,
  SUPPLY_FILE, /* It is a file, which depth-mode describes. */
  SUPPLY_MASK,
  SUPPLY_DISPARITY,
} Supply;

/* Gives a line for each piece of advice. `blur` has all its settings. */
GStrv advice_find (const Settings *settings, GstElement *blur, Supply supply, gboolean has_network);

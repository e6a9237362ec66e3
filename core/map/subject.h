/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds what stands out in a map. */

#pragma once

#include "base/rows.h"

/* Gives the map's value at the subject. `map` keeps a row. If the image `people` is not NULL and
 * has any, the subject is one of them. If `is_steady`, `value` is the subject's so far, and a rival
 * must stand out far more. It returns FALSE, and leaves `value` alone, if nothing stands out. */
gboolean bokeh_subject_find (
    BokehRows *map, const BokehRows *people, gboolean is_steady, double *value);

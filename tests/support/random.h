/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Seeded choices of everything that the element can be given. */

#pragma once

#include "support/picture.h"

#define RANDOM_ITEM(random, array) (array)[g_rand_int_range (random, 0, G_N_ELEMENTS (array))]

/* All zeros, in any format that the element takes, with any colorimetry and interlacing. A tall one
 * has a working size at `quality=good`. */
Picture *random_picture (GRand *random, int largest_side, gboolean is_tall);

/* A scene in any format and size. */
Picture *random_map (GRand *random);

/* `name=value` for a writable property of the element. Numbers are often at their limits. */
char *random_setting (GRand *random, GParamSpec *pspec);

/* Those of the element's own, in a fixed order. */
GPtrArray *list_writable_properties (void);

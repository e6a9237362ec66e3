/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* NumPy's .npy, in which networks' scripts save their maps. No library of the system reads it. */

#pragma once

#include "command/picture/image.h"

gboolean numpy_is_array (GBytes *file);

/* An array of numbers that has two dimensions, beside any of size 1. */
VipsImage *numpy_open (GBytes *file, const char *path, GError **error);

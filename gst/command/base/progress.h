/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* On a terminal only. `share` is negative if it is not known, and 1 at the end. */
void progress_show (guint64 n_frames, double share);

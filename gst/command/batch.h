/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Blurs one file, or many into a folder. */

#pragma once

#include "command/job.h"

gboolean batch_run_one (const JobOptions *options, Recipe *recipe, const char *input,
    const char *output, GError **error);

/* An input may be a folder too. It tells of each file that fails, and goes on. It returns TRUE if
 * none failed. */
gboolean batch_run (const JobOptions *options, Recipe *recipe, const GPtrArray *inputs,
    const char *folder, GError **error);

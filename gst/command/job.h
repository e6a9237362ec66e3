/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Blurs one file into another. */

#pragma once

#include "command/effect/effect.h"
#include "command/media/output.h"

typedef struct {
  OutputOptions output;
  GstClockTime start;
  /* The map is written here too, unless this is NULL. */
  const char *saved_map;
  gboolean overwrites;
  gboolean chose_name; /* The output's name is the command's choice, and not the user's. */
} JobOptions;

/* Refuses what it can before any file is read. `output` is NULL for a folder. */
gboolean job_check (
    const JobOptions *options, const Recipe *recipe, const char *output, GError **error);

/* `input` has just been opened. After a failure, no file has changed. */
gboolean job_run (
    const JobOptions *options, Recipe *recipe, Source *input, const char *output, GError **error);

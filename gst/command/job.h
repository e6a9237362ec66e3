/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One run: frames from a source, through the blur, to an output. */

#pragma once

#include "command/maps.h"
#include "command/settings.h"

typedef struct {
  Source source;
  Maps maps; /* its source has no path if there is no file of maps */
  Settings settings;
} Job;

/* To a picture, a numbered sequence or a video, by its name. */
void job_write (Job *job, const char *path);

/* Fails unless the name says what to write. */
void job_check_output_name (const char *path);

/* To a window if `to` is NULL, else to "pipewire" or a video device. */
void job_show (Job *job, const char *to);

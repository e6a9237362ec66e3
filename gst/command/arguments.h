/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The command line. */

#pragma once

#include "command/camera/camera.h"
#include "command/job.h"

typedef enum {
  TASK_USAGE, /* There are too few words. */
  TASK_HELP,
  TASK_VERSION,
  TASK_PROPERTIES,
  TASK_PRESETS,
  TASK_MODELS,
  TASK_CAMERA,
  TASK_SET,
  TASK_PREVIEW,
  TASK_FILE,
  TASK_FOLDER,
} Task;

/* Its texts are the command line's own. */
typedef struct {
  Task task;
  GPtrArray *inputs; /* These are files, or the words for a running camera. */
  /* This is a file or a folder, the model to fetch, or where the camera goes. */
  const char *output;
  Recipe recipe;
  JobOptions job;
  CameraOptions camera;
} Arguments;

/* `words` are those after the command's name. */
gboolean arguments_parse (Arguments *self, char **words, GError **error);
void arguments_clear (Arguments *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Arguments, arguments_clear)

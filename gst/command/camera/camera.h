/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A real camera, through Video4Linux or PipeWire. */

#pragma once

#include "command/base/sample.h"

typedef struct {
  const char *device; /* With NULL, the best camera is taken. */
  int width, height;  /* With 0, the command chooses. */
} CameraOptions;

/* All zeros is a camera that is closed. */
typedef struct {
  char *name; /* This is its path, or what PipeWire calls it. */
  GstElement *pipeline, *sink;
  /* The first frame had the timestamp `origin`, and is given `start` in its place. */
  GstClockTime origin, start;
} Camera;

/* The frames' times count from `start`. */
gboolean camera_open (
    Camera *self, const CameraOptions *options, GstClockTime start, GError **error);

/* Lets go of the device, whose light then goes out. */
void camera_clear (Camera *self);

/* Waits for the newest frame. */
GstSample *camera_pull (Camera *self, GError **error);

/* Sets the error from a source's error message, in words that say what to do. Returns FALSE. */
gboolean camera_fail_with (GstMessage *message, const char *name, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A Video4Linux camera. */

#pragma once

#include "command/base/sample.h"

typedef struct {
  const char *device; /* With NULL, the first camera is taken. */
  int width, height;  /* With 0, the command chooses. */
} CameraOptions;

typedef struct {
  const char *device;
  GstElement *pipeline, *sink;
  GstClockTime origin; /* This is the timestamp of the first frame. */
} Camera;

/* The path of the first device that can capture. */
char *camera_find (void);

/* `device` must last. */
gboolean camera_open (Camera *self, const char *device, int width, int height, GError **error);
void camera_clear (Camera *self);

/* Waits for the newest frame. Times count from the first. */
GstSample *camera_pull (Camera *self, GError **error);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A scene of painted cards that face the camera, as a thin lens sees it: each point of the aperture
 * sees every card moved by that point times the card's radius of blur. */

#pragma once

#include "support/reference.h"

#define MOST_CARDS 8

typedef struct {
  double x, y, half_width, half_height; /* an ellipse */
  double blur;                          /* positive behind the focus */
  double colour[3], stripes;            /* the share by which stripes darken it */
  double period;
} Card;

typedef struct {
  int width, height, count;
  Card cards[MOST_CARDS]; /* near to far; the last is an endless wall */
} Cards;

/* As a network gives a map: blurred by `softness`, and each outline `inset` pixels inside. */
typedef struct {
  double softness, inset;
} Flaws;

/* One is in focus, and the others blur by up to `largest`. */
Cards cards_new_random (guint32 seed, int width, int height, double largest);

/* Rays through a disc whose size is `opening`: 1 for the lens, and 0 for a pinhole. */
Picture *cards_trace (const Cards *scene, const char *format, double opening);

/* Disparities for `focus=0.5` and that `radius`. */
Picture *cards_map (const Cards *scene, double radius, Flaws flaws);

/* How far a pixel's centre lies inside a round card. */
double card_depth_at (const Card *card, int x, int y);

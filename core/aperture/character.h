/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The character of a real lens: its formulas and tuning constants. Each holds for one blur, a mask
 * and every slice of depth of field alike. tests/support/lens-reference.c computes the same,
 * slowly.
 *
 * Small lights. The surround of a pixel is a mean of the openings of the largest coded channel, by
 * squares from SMALLEST to LARGEST times `highlight-size`. The pixel's share of its gain is
 * 1 - ramp (surround / its own, SMALL, LARGE). The smallest opening counts SMALL, the largest
 * 1 - LARGE, and the rest is spread evenly, so that the share falls evenly with a lamp's size.
 *
 * The limit. With means by a Gaussian of SPREAD radii, and in the largest colour,
 * room = highlight-limit * (1 - mean (light)). What the gain adds is multiplied by
 * room / (room + mean (what it adds)).
 *
 * Cat's eyes. A light at p, in half-diagonals from the frame's centre, goes through the aperture
 * moved by cat-eye * p / 2 radii, and through a barrel, which is a circle moved by the opposite.
 * Each result is divided by all that reaches it, which gives a light its energy back. In front of
 * the focus, the shape is turned by 180 degrees.
 *
 * Fringes. Green is the green of the same blur with every aperture 1 + FRINGE * fringe times as
 * large behind the focus, and 1 - FRINGE * fringe times in front.
 *
 * Borders. With `extend`, the edge pixels repeat outwards for as far as the blur reaches.
 *
 * Grain. Each pixel's codes get the same noise, times the share of the pixel that is blurred. */

#pragma once

/* A lamp is much brighter than what is around it. The folds of a white shirt are not. */
#define BOKEH_SMALL_SURROUND 0.6F
#define BOKEH_LARGE_SURROUND 0.85F
#define BOKEH_SMALLEST_LIGHT 0.6
#define BOKEH_LARGEST_LIGHT 1.5
/* The surround is found on a grid that has at least this many samples across a light. */
#define BOKEH_SAMPLES_IN_A_LIGHT 6
/* A size of 0 is no limit, so the limit fades in over this many pixels. */
#define BOKEH_LIMIT_FADE 2.0

/* This is the deviation of the limit's Gaussian, in radii. It is about that of a disc, which the
 * light will be spread over. */
#define BOKEH_LIMIT_SPREAD 0.55

/* Some apertures reach past their radius. The barrel starts wide enough for them, and has closed
 * to the radius when the two are this many radii apart. */
#define BOKEH_BARREL_CLOSED 0.25
/* Cat's eyes are drawn this many half-diagonals apart, and cross-faded between. Their rims are
 * then within 8% of the radius of each other. */
#define BOKEH_CAT_EYE_SPACING 0.15
/* The cost of cat's eyes grows with the square of the radius, so `exact` acts as `fine` above this
 * one, in pixels. */
#define BOKEH_LARGEST_EXACT_CAT_EYE 32.0

/* At fringe=1, green's radius differs from the others' by this share. */
#define BOKEH_FRINGE 0.1

/* Chroma gets enough grain to hide its bands, and no more: that would be coloured speckle. */
#define BOKEH_MOST_CHROMA_GRAIN 0.5
/* A blur of this radius has removed all the sensor's noise. One within a pixel removes none. */
#define BOKEH_GRAINED_RADIUS 2.0F

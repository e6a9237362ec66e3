/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The constants of depth of field. docs/model.md derives the model, and names its steps.
 *
 * A *radius* r is that of the circle of confusion, in frame rows: positive in the far field and
 * negative in the near field. A *surface* is a weight w, light times w, and a radius. Each sample
 * of a *layers* holds two: a front one and a back one. ramp (x, a, b) goes from 0 at a to 1 at b.
 */

#pragma once

/* A disc this small lies within one pixel. */
#define BOKEH_SHARP_RADIUS 0.5F

/* Edges */

/* Cells double in size at these heights, where a pixel that must keep its bytes lies far enough
 * from a soft edge for it. */
#define BOKEH_CELLS_DOUBLE_AT                                                                      \
  {                                                                                                \
    540, 1019, 2038, 4076                                                                          \
  }
/* Changes of radius count in a unit that grows with a radius above this, so that one code of a map
 * never counts. */
#define BOKEH_EDGE_UNIT_RADIUS 32.0F
/* A change across three cells that is no surface's own slope. */
#define BOKEH_STEEP 1.2F
/* A smaller change moves an outline by too little to see. An edge is whole at 1.5 times this. */
#define BOKEH_JUMP 2.0F
/* How far a ramp is followed, and how far beyond it the picture may move the outline. */
#define BOKEH_RAMP_CELLS 7
#define BOKEH_MARGIN_CELLS 2
/* A ramp has ended once its mean slope is less than this share of its steepest. */
#define BOKEH_LEVELLED 0.2F
/* From one width in cells to the other, a ramp turns from an edge into a slope. */
#define BOKEH_WIDEST_EDGE 8.5F
#define BOKEH_NARROWEST_SLOPE 11.0F
/* Cubics overshoot by an eighth of a jump, and Lanczos by a little more. */
#define BOKEH_MOST_OVERSHOOT 0.16F
#define BOKEH_NO_OVERSHOOT 0.25F
/* A radius belongs to a side within this share of the jump, or within this many units. */
#define BOKEH_SIDE_SHARE 0.1F
#define BOKEH_SIDE_TOLERANCE 0.6F
/* An antialiased edge makes half its jump in one pixel, and one that was blurred by a pixel 0.38.
 */
#define BOKEH_SOFT_SLOPE 0.39F
#define BOKEH_HARD_SLOPE 0.45F

/* The estimate */

/* Each level counts this much of the finer one, so that weights fall a little faster than the
 * cube of the distance. */
#define BOKEH_ESTIMATE_FALLOFF 0.15F
/* uncertainty = BRIGHTNESS * (DARK + sum of A + sum of B)^2 + VARIANCE * (variance of A + variance
 * of B): sides that look alike, or are textured, say little about a pixel. */
#define BOKEH_UNCERTAINTY_BRIGHTNESS 0.01F
#define BOKEH_UNCERTAINTY_DARK 0.02F
#define BOKEH_UNCERTAINTY_VARIANCE 1.5F
/* Even a plain surface is this noisy, as a share of its squared light. */
#define BOKEH_PLAIN_VARIANCE 0.001F

/* Matting */

/* A share this close to 0 or 1 is noise, and would cost a sharp pixel its bytes. */
#define BOKEH_PURE_SHARE 0.02F

/* Outside the map's outline, the back's variance adds this much more to the uncertainty. */
#define BOKEH_STRAY_UNCERTAINTY 12.0F
/* A pixel's parts count as poor samples once the map has one in this many of the say. */
#define BOKEH_WARINESS 4.0F
/* What a cell on a ramp counts for in the back's colour, beside a level one. */
#define BOKEH_RAMP_TRUST 0.1F
/* The gain is whole once a light has become a disc. */
#define BOKEH_BOOSTED_RADIUS 2.5F

/* A front surface hides a back one by ramp (-r, SHARP, COVERING) * ramp (gap, HIDING, 2 * HIDING).
 * Closer surfaces are one slope, whose slices cover each other without help. */
#define BOKEH_COVERING_RADIUS 2.0F
#define BOKEH_HIDING_GAP 2.0F
/* What is hidden fades in from this weight to twice it, in units of 1 / distance^3 on the
 * estimate's grid. It then goes about half as far again as the blur that shows it. */
#define BOKEH_LEAST_GUESS 0.02F

/* Slices */

/* A surface with less weight changes no code. */
#define BOKEH_LEAST_WEIGHT 1e-4F
/* Reducing parts surfaces from this many samples of radius apart, and wholly from twice that. */
#define BOKEH_PARTING 0.5F
/* But only from this share of their span, or a foreground's own relief would be merged with the
 * background into something sharp. */
#define BOKEH_PARTING_SHARE 0.2F

#define BOKEH_MAX_SLICES 31
#define BOKEH_MAX_LEVELS 4
/* Padding is a multiple of this, so that it moves no level's samples. */
#define BOKEH_COARSEST_STEP (2 << (BOKEH_MAX_LEVELS - 1))

/* Slice k has the radius SHARP + gap * k + growth * k^2. Slices lie about as far apart as a rim is
 * soft, so that two mixed discs look like one. The first on a halved layers is as small as that
 * layers can draw. */
typedef struct {
  double gap, growth;
  double halved_from; /* the largest radius at which the layers starts halved */
  /* The radii at which each further halving starts. Its rim is 7, 14 or 28 pixels. */
  double coarser_from[BOKEH_MAX_LEVELS - 1];
} BokehSpacing;

/* The first three are for the full size. The rest are in working pixels, where lights have
 * been taken out or may be soft, so that coarser grids do. That is not so for the outline of a
 * cut-out: its alpha is within 4 codes while a radius spans five samples. */
/* clang-format off */
#define BOKEH_FAST_SPACING         { 1,   0.5,  1.9,      { 4, 12, 30 } }
#define BOKEH_FINE_SPACING         { 1.5, 0.07, 1.9,      { 30, 60, 120 } }
#define BOKEH_EXACT_SPACING        { 1,   0.04, INFINITY, { INFINITY, INFINITY, INFINITY } }
#define BOKEH_GOOD_WORKING_SPACING { 1.5, 0.07, 1.9,      { 10, 60, 120 } }
#define BOKEH_FAST_WORKING_SPACING { 1.5, 0.07, 1.9,      { 7, 16, 40 } }
#define BOKEH_ALPHA_WORKING_SPACING { 1.5, 0.07, INFINITY, { 10, 20, 40 } }
/* clang-format on */

/* Compositing */

/* A back surface is the rearmost from this weight on: that of the corner of a tent, or less. */
#define BOKEH_REAR_WEIGHT 0.002F
/* On an outline the front must not back the far slices. One that is well in focus is on it with any
 * back surface, and one that is about to leave the focus only with this much. */
#define BOKEH_OUTLINE_WEIGHT 0.3F
/* A surface backs its own near slices wholly from this radius on. */
#define BOKEH_BACKED_RADIUS 0.75F
/* While it is partly sharp, at most this much of what it hides gets past that backing. */
#define BOKEH_BACKING_LEAK 0.005F
/* Where slices cover less than this, as inside a ring, a sample's own light makes up the rest. */
#define BOKEH_ENOUGH_COVER 0.01F
/* Without occlusion, what a sample counts for by itself, in case nothing else reaches it. */
#define BOKEH_OWN_WEIGHT 1e-7F
/* What is nearer counts this much against a pixel's sharp share, which then fades out with it. */
#define BOKEH_SHARP_FADE 0.15F
/* Full size gives way to half size as the sharp share of a pixel falls below this. */
#define BOKEH_FINE_WEIGHT 0.05F
/* A sharp pixel's bytes give way as its light changes by up to this share, or half a code. */
#define BOKEH_KEPT_CHANGE 0.02F
#define BOKEH_KEPT_DARK 0.01F

/* The working size */

/* A blur of this radius, in working pixels, leaves no detail that the working picture lacks. */
#define BOKEH_DETAIL_RADIUS 1.3F
/* A surface can bring its detail back once it has this much of a working pixel, which is what a
 * tent takes from across an edge that lies between two pixels. */
#define BOKEH_DETAIL_WEIGHT 0.125F
/* A light is scattered if the least radius around it is between these shares of the greatest. */
#define BOKEH_UNEVEN_DEPTH 0.6F
#define BOKEH_EVEN_DEPTH 0.8F

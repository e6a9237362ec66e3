/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The constants of depth of field. docs/model.md derives the model, and names its steps.
 *
 * A *radius* r is that of the circle of confusion (CoC), in the pixels that the blur works on. It
 * is positive in the far field and negative in the near field. A *surface* is a weight w, light
 * that is premultiplied by w, and a radius. Each sample has two *layers*: a front surface and a
 * back one. ramp (x, a, b) goes from 0 at a to 1 at b. */

#pragma once

/* A disc of this radius, in pixels, lies within one pixel and so is sharp. */
#define BOKEH_SHARP_RADIUS 0.5F

/* Edges */

/* Edges are found on cells, which double in size at each of these frame heights. From there on, a
 * pixel that must keep its bytes lies far enough from a soft edge for the larger cell. */
#define BOKEH_CELLS_DOUBLE_AT                                                                      \
  {                                                                                                \
    540, 1019, 2038, 4076                                                                          \
  }
/* The thresholds below are in units of one pixel of radius. Above this largest radius the unit
 * grows in proportion, so that a step of one code in a map is never an edge. */
#define BOKEH_EDGE_UNIT_RADIUS 32.0F
/* A cell is steep if the radius changes by more than this many units across three cells. No surface
 * slopes that much unless it is seen edge-on. */
#define BOKEH_STEEP 1.2F
/* A jump of fewer units moves an outline by too little to see, and is no edge. An edge has its full
 * strength at 1.5 times this. */
#define BOKEH_JUMP 2.0F
/* A soft edge in the map is followed for this many cells to find its two sides. */
#define BOKEH_RAMP_CELLS 7
/* The matte may move the outline this many cells beyond the map's ramp. */
#define BOKEH_MARGIN_CELLS 2
/* A ramp has ended once its mean slope is less than this share of its steepest. */
#define BOKEH_LEVELLED 0.2F
/* A ramp that is up to this many cells wide is an edge. From the next width on it is a sloping
 * surface, and between the two it fades. */
#define BOKEH_WIDEST_EDGE 8.5F
#define BOKEH_NARROWEST_SLOPE 11.0F
/* Enlarging a map overshoots a jump: by an eighth with a cubic, and a little more with Lanczos. A
 * side within the first share of the jump from a plateau moves to it, and one beyond the second
 * stays. */
#define BOKEH_MOST_OVERSHOOT 0.16F
#define BOKEH_NO_OVERSHOOT 0.25F
/* A radius belongs to a side of an edge if it is within this share of the jump from it, or within
 * the next constant's number of units. */
#define BOKEH_SIDE_SHARE 0.1F
#define BOKEH_SIDE_TOLERANCE 0.6F
/* An edge turns from soft to hard between these two shares of its jump in one pixel. An antialiased
 * edge makes 0.5, and one that was blurred by a pixel 0.38. */
#define BOKEH_SOFT_SLOPE 0.39F
#define BOKEH_HARD_SLOPE 0.45F

/* The colour estimate */

/* Each level of the pyramid has this weight beside the finer one, so that a sample's weight falls a
 * little faster than the cube of its distance. */
#define BOKEH_ESTIMATE_FALLOFF 0.15F
/* With the foreground colour A and the background colour B, the uncertainty of alpha is BRIGHTNESS
 * * (DARK + sum of A + sum of B)^2 + VARIANCE * (variance of A + variance of B). Sides that look
 * alike, or are textured, say little about a pixel. */
#define BOKEH_UNCERTAINTY_BRIGHTNESS 0.01F
#define BOKEH_UNCERTAINTY_DARK 0.02F
#define BOKEH_UNCERTAINTY_VARIANCE 1.5F
/* Every side is given at least this variance, as a share of its squared light, since even a plain
 * surface is noisy. */
#define BOKEH_PLAIN_VARIANCE 0.001F

/* Matting */

/* An alpha this close to 0 or 1 is rounded to it. The rest is noise, and would cost a sharp pixel
 * its bytes. */
#define BOKEH_PURE_SHARE 0.02F

/* Outside the map's outline, this multiple of the background's variance is added to the
 * uncertainty. Specks of a textured background would otherwise join the foreground. */
#define BOKEH_STRAY_UNCERTAINTY 12.0F
/* Alpha is a blend of the colour estimate and the map's prior. Once the prior's weight reaches one
 * over this, a mixed pixel's two colours are too uncertain to be drawn sharp. */
#define BOKEH_WARINESS 4.0F
/* A cell on the map's ramp has this weight in the background's colour, where a level cell has 1. */
#define BOKEH_RAMP_TRUST 0.1F
/* The highlight gain is whole from this radius on, where a light has become a disc. */
#define BOKEH_BOOSTED_RADIUS 2.5F

/* A blurred foreground gets an inpainted background under it, with the weight ramp (-r, SHARP,
 * COVERING) * ramp (gap, HIDING, 2 * HIDING). The gap is the difference of their radii. Closer
 * surfaces are one slope, whose slices cover each other without help. */
#define BOKEH_COVERING_RADIUS 2.0F
#define BOKEH_HIDING_GAP 2.0F
/* The inpainted background fades in from this weight of the colour estimate to twice it. That
 * weight is 1 / distance^3 on the estimate's grid, so the inpainting goes about half as far again
 * as the blur that shows it. */
#define BOKEH_LEAST_GUESS 0.02F

/* Slices */

/* A surface with less weight than this changes no code, and is left out. */
#define BOKEH_LEAST_WEIGHT 1e-4F
/* Halving keeps surfaces in separate layers if their radii are this many samples apart, and wholly
 * so from twice that. */
#define BOKEH_PARTING 0.5F
/* They must also be this share of the whole span of radii apart. Otherwise a foreground's own
 * relief would be merged with the background into something sharp. */
#define BOKEH_PARTING_SHARE 0.2F

/* There are at most this many slices on each side of the focus, so that a set of them fits a 32-bit
 * word. */
#define BOKEH_MAX_SLICES 31
/* Slices are blurred on at most this many grids, each half the size of the one before. */
#define BOKEH_MAX_LEVELS 4
/* Padding is a multiple of this, so that it moves no level's samples. */
#define BOKEH_COARSEST_STEP (2 << (BOKEH_MAX_LEVELS - 1))

/* Slice k has the radius SHARP + gap * k + growth * k^2. Slices lie about as far apart as a rim is
 * soft, so that two mixed discs look like one. On halved layers, the first is the smallest that
 * their grid can draw. */
typedef struct {
  double gap, growth;
  /* If the largest radius is at least this, the layers start at half size. */
  double halved_from;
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

/* A back surface counts as the rearmost from this weight on, which is no more than the corner of a
 * tent filter gives. */
#define BOKEH_REAR_WEIGHT 0.002F
/* On an outline, the front surface must not be laid over the far slices. A front that is well in
 * focus is on an outline with any back surface. One that is about to leave the focus needs a back
 * of this weight. */
#define BOKEH_OUTLINE_WEIGHT 0.3F
/* From this radius on, a near surface's own light lies wholly under its slices, so that the
 * background cannot show through it. */
#define BOKEH_BACKED_RADIUS 0.75F
/* While a surface is partly sharp, at most this share of what it hides gets past that backing. */
#define BOKEH_BACKING_LEAK 0.005F
/* Where slices cover less than this, as inside a ring, a sample's own light makes up the rest. */
#define BOKEH_ENOUGH_COVER 0.01F
/* Without occlusion, a sample has this weight by itself, in case no blur reaches it. */
#define BOKEH_OWN_WEIGHT 1e-7F
/* Nearer surfaces count this much against a pixel's sharp share, so that it fades out as they cover
 * it. */
#define BOKEH_SHARP_FADE 0.15F
/* Full size gives way to half size as the sharp share of a pixel falls below this. */
#define BOKEH_FINE_WEIGHT 0.05F
/* A sharp pixel's original bytes fade out as its light changes by up to this share. The next
 * constant is added to the light first, so that black may change by half a code. */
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

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The model of depth of field: its terms, formulas and tuning constants.
 * tests/support/dof-reference.c computes the same, slowly.
 *
 * A *radius* r is that of the circle of confusion, in frame rows: positive in the far field and
 * negative in the near field. A *surface* is a weight w, light times w, and a radius. Each sample
 * of a *field* holds two: a front one and a back one. ramp (x, a, b) goes from 0 at a to 1 at b.
 *
 * 1. Steepen. Two rays follow the map from each pixel along its steeper axis, while it keeps rising
 *    or falling. If they cross a steep jump and level off, the pixel takes the closer end's r.
 * 2. Unmix. Within two steps of a jump, a pixel of light c holds its own surface and another.
 *    With their mean lights A and B nearby, and the map's share m, its own share is
 *        a = ((c - B) . (A - B) * |A - B|^2 + doubt^2 * m) / (|A - B|^4 + doubt^2).
 *    What that leaves of c goes to each surface by its share and its variance.
 * 3. Lift. Each surface gets the share ramp (|r|, SHARP, LIFTED) of its highlight gain.
 * 4. Reduce. A tent halves the field. Surfaces near the nearest merge in front, the rest behind.
 * 5. Inpaint. Back surfaces beside a blurred front one are seeds. Their mean, weighted by about
 *    1 / distance^3, joins the back surface under the near field, as far in as that shows it.
 * 6. Slice. Slice k has the radius SHARP + GAP * k + growth * k^2, and a surface is shared linearly
 *    between the two slices around it. A slice covers what is behind it by
 *        blur (its weight) / blur (the weight of it and all behind it).
 *    Nearer things count in neither sum, so each slice goes on under them as it does around them.
 * 7. Composite, far to near: the far slices; under the last of them, each sample's rearmost
 *    surface unless that is far; the sharp surfaces, at full size; the near slices.
 * 8. Detail. At `fast`, all that is done on the means of squares of four pixels, with the gain that
 *    those had at full size. The result is enlarged, and each pixel gets back a share of its codes:
 *        (1 - ramp (|r|, SHARP, DETAIL_RADIUS)) * (1 - ramp (veil, 0, DETAIL_VEIL)).
 *    The veil is the near slices' cover, plus their light over DETAIL_DARK and the result's.
 *    Before that, where the sharp weight of the four samples around a pixel spans s, it goes the
 *    share ramp (s, OUTLINE_STEP, 2 * OUTLINE_STEP) of the way to the median of itself, its own
 *    codes, and the mean of the samples within OUTLINE_STEP of the least sharp. */

#pragma once

/* A disc this small lies within one pixel. */
#define BOKEH_SHARP_RADIUS 0.5F

/* Steepening and unmixing look in steps of one pixel, or of half a sample of a smaller map. Their
 * changes of radius grow with a radius above this, so that one code of a map never counts. */
#define BOKEH_EDGE_UNIT_RADIUS 32.0F
/* A taller frame has wider edges, so it takes a longer step. */
#define BOKEH_EDGE_UNIT_HEIGHT 1000.0
/* The longest rays then just fit the margins of a row. */
#define BOKEH_LONGEST_EDGE_STEP 8

/* A ray is long enough for a network's edge, and ends on a step that is flatter than a floor. */
#define BOKEH_RAY_STEPS 8
#define BOKEH_LEVEL_STEP 0.15F
/* A surface this steep is almost edge-on to the rim of the lens. */
#define BOKEH_STEEP_STEP 0.8F
/* A ray whose last step is still this share of the steepest is on a slope, not an edge. */
#define BOKEH_SLOPE_SHARE 0.5F
/* A smaller change moves an outline by too little to see. */
#define BOKEH_JUMP 2.0F

/* A pixel that the map calls sharp keeps its bytes if it is further than this from a jump. */
#define BOKEH_MIXED_PIXELS 2
/* What a pixel one or two steps from a jump counts for in A or B: it may be mixed or misplaced. */
#define BOKEH_TRUST_AT_ONE 0.01F
#define BOKEH_TRUST_AT_TWO 0.15F
/* Where A and B are taken, in steps. Sparse, but no line slips between; closer counts for more. */
typedef struct {
  int dx, dy;
  float weight;
} BokehNeighbour;

/* clang-format off */
#define BOKEH_NEIGHBOURS { { 0, 0, 1.5F }, \
  { -1, -1, 1 },    { 1, -1, 1 },    { -1, 1, 1 },     { 1, 1, 1 }, \
  { -2, 0, 0.6F },  { 2, 0, 0.6F },  { 0, -2, 0.6F },  { 0, 2, 0.6F }, \
  { -3, -3, 0.1F }, { 3, -3, 0.1F }, { -3, 3, 0.1F },  { 3, 3, 0.1F }, \
  { -4, 0, 0.15F }, { 4, 0, 0.15F }, { 0, -4, 0.15F }, { 0, 4, 0.15F } }
/* clang-format on */
/* A neighbour belongs to a surface until its radius is off by this share of the jump. */
#define BOKEH_SURFACE_TOLERANCE 0.4F
/* doubt = BRIGHTNESS * (DARK + sum of A + sum of B)^2 + VARIANCE * (variance of A + variance of B):
 * sides that look alike, or are textured, say little about a pixel. */
#define BOKEH_DOUBT_BRIGHTNESS 0.01F
#define BOKEH_DOUBT_DARK 0.02F
#define BOKEH_DOUBT_VARIANCE 4.0F
/* Even a plain surface is this noisy, as a share of its squared light. */
#define BOKEH_PLAIN_VARIANCE 0.001F
/* A share this close to 0 or 1 is noise, and would cost a sharp pixel its bytes. */
#define BOKEH_PURE_SHARE 0.03F

/* The gain is whole once a light has become a disc. */
#define BOKEH_LIFTED_RADIUS 2.5F

/* A surface with less weight changes no code. */
#define BOKEH_LEAST_WEIGHT 1e-4F
/* Reducing parts surfaces from this many samples of radius apart, and wholly from twice that. */
#define BOKEH_PARTING 0.5F

/* A front surface hides a back one by ramp (-r, SHARP, VEILING) * ramp (gap, HIDING, 2 * HIDING).
 * Closer surfaces are one slope, whose slices cover each other without help. */
#define BOKEH_VEILING_RADIUS 2.0F
#define BOKEH_HIDING_GAP 2.0F
/* Each level of seeds counts this much of the finer one, which gives the cube of the distance. */
#define BOKEH_SEED_FALLOFF 0.25F
/* The guess fades in from this weight to twice it, in units of step^2 / distance^3. A straight
 * edge gives 0.2, so the guess goes about half as far again as the blur that shows it. */
#define BOKEH_LEAST_GUESS 0.03F

/* Slices lie about as far apart as a rim is soft, so that two mixed discs look like one. The first
 * on a halved field is as small as that field can draw. */
#define BOKEH_MAX_SLICES 31
#define BOKEH_MAX_LEVELS 4
/* Padding is a multiple of this, so that it moves no level's samples. */
#define BOKEH_COARSEST_STEP (2 << (BOKEH_MAX_LEVELS - 1))

typedef struct {
  double gap, growth;
  double halved_from; /* the largest radius at which the field starts halved */
  /* The radii at which each further halving starts. Its rim of 7, 14 or 28 pixels is a quarter. */
  double coarser_from[BOKEH_MAX_LEVELS - 1];
  int seed_step; /* of the finest seeds, in pixels */
} BokehSpacing;

/* clang-format off */
#define BOKEH_FAST_SPACING   { 1.5, 0.6,  1.9,      { 6, 16, 40 },                    8 }
#define BOKEH_HALVED_SPACING { 1.5, 0.3,  1.9,      { 9, 20, 40 },                    4 }
#define BOKEH_GOOD_SPACING   { 1.5, 0.07, 1.9,      { 30, 60, 120 },                  4 }
#define BOKEH_EXACT_SPACING  { 1,   0.04, INFINITY, { INFINITY, INFINITY, INFINITY }, 2 }
/* clang-format on */

/* A back surface is the rearmost from this weight on: that of the corner of a tent, or less. */
#define BOKEH_REAR_WEIGHT 0.002F
/* Where slices cover less than this, as inside a ring, a sample's own light makes up the rest. */
#define BOKEH_ENOUGH_COVER 0.01F
/* A blur that covers less than this leaves a sharp pixel its bytes. */
#define BOKEH_NO_COVER 1e-6F
/* Without occlusion, what a sample counts for by itself, in case nothing else reaches it. */
#define BOKEH_OWN_WEIGHT 1e-7F

/* A smaller blur is mostly lost in the softness of halving, and a smaller frame is quick anyway. */
#define BOKEH_LEAST_HALVED_RADIUS 4.0
#define BOKEH_LEAST_HALVED_SIZE 32
/* Halving and enlarging blur by about this radius. */
#define BOKEH_DETAIL_RADIUS 2.0F
/* What is given back hides its share of the veil. That is at most a quarter of this, or 2 codes. */
#define BOKEH_DETAIL_VEIL 0.15F
#define BOKEH_DETAIL_DARK 0.01F
/* More than a slope changes by from sample to sample, and less than one pixel of the four. */
#define BOKEH_OUTLINE_STEP 0.12F

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of the working size that branch on the data or read more rows than ORC can. They
 * have one source, which is built for each width of vector; with one lane it is the plain C that
 * defines the results. Each may go on to the end of its last vector. */

#pragma once

#include "simd/kernels.h"

/* One step in a column of a sprite: from this sample downwards, its weight changes by `weight`. */
typedef struct {
  gint16 dx, dy;
  gint32 weight;
} BokehTap;

/* Scattered light at one sample, in wrapping fixed point. The channels are red, green and blue, and
 * then their sum divided by the radius of the light's disc. */
#define BOKEH_SCATTER_CHANNELS 4

typedef struct {
  guint32 channels[BOKEH_SCATTER_CHANNELS];
} BokehScattered;

/* The fourth channel is multiplied by this radius, in working pixels, to keep its precision. */
#define BOKEH_UNIT_SPRITE_RADIUS 2.0F

/* What hides scattered light on a row. All four rows start at sample 0. */
typedef struct {
  const float *radii;      /* The size of the blur radius of what is seen, in working pixels. */
  const float *near_cover; /* The coverage of the near field, or NULL if there is none. */
  const float *sharpness;  /* The share of each sample that is in focus and not covered. */
} BokehOccluders;

/* One row of scattered light. */
typedef struct {
  BokehScattered *sums;            /* The running sum down each column. */
  BokehScattered *differences;     /* The row to add to it, which is cleared for its next use. */
  float unit;                      /* The light that a channel's 1 stands for. */
  const BokehOccluders *occluders; /* NULL if nothing hides the light. */
  /* The distance from each column, and from this row, to the frame's nearest edge, in vertical
   * working pixels. A disc that the edge cuts is divided by its share inside, as other light is. */
  const float *insets;
  float row_inset;
} BokehScatterRow;

/* Three rows around the one whose detail gain is wanted. All start at sample 0. */
typedef struct {
  BokehPlanes results[3], inputs[3]; /* Coded values after and before the blur. */
  const float *bounds[3]; /* The largest gain that a sample may have; -1 where none is defined. */
  const float *prior;     /* The gain that the blur radius alone suggests. */
  const float *trust;     /* How far the prior is certain, because the sample is unchanged. */
  int n_guides;           /* The first so many planes decide the gain. */
} BokehRegression;

/* A row of 8-bit YUV that is being halved. All the rows start at pixel 0. */
typedef struct {
  const guint16 *sums, *squares; /* Of luma down a tent, as `sum_moments` gives them. */
  const gint16 *lumas[2];        /* The two middle rows of that tent. */
  const float *u, *v;            /* At half size, from -0.5 to 0.5. */
  float per_code;                /* Luma's range from black to white is 1 over this many codes. */
  BokehYuvMatrix matrix;
  BokehPolynomial curve;           /* From coded values to light. */
  BokehRamp curvature;             /* Half of that curve's second derivative, as a line. */
  const BokehHighlight *highlight; /* NULL without a highlight gain. */
} BokehMoments;

/* What a block of a mask has. */
enum {
  BOKEH_HAS_SUBJECT = 1,
  BOKEH_HAS_BACKGROUND = 2,
};

typedef struct {
  /* Gives the mean light under a tent, at half size and from sample `x` on: the curve at the mean
   * code, plus its curvature times the codes' variance. A fourth plane, if `dst` has one, gets what
   * the highlight gain added to the largest colour. */
  void (*halve_to_light) (BokehPlanes dst, const BokehMoments *row, int x, int n);

  /* The peak and the mean of the largest colour, in `n` blocks of 4 by 4 pixels. */
  void (*measure_blocks) (float *peaks, float *means, const BokehPlanes rows[4], int n);

  /* From three rows of a mask that repeat their ends once: gives each sample the cube of the
   * background's least share in the 3 by 3 samples around it, which is held to `least`. The mask is
   * whole at 1 over `scale`. Each block of the row also gets a byte of the flags above, for the
   * same samples. */
  void (*weigh_mask) (
      float *weights, guint8 *flags, const float *const rows[3], float scale, float least, int n);

  /* Adds `light` times each tap's weight to `rows[dy][dx]`. */
  void (*splat) (BokehScattered *const *rows, int x, const BokehScattered *light,
      const BokehTap *taps, int n_taps);

  /* Moves the running sums on by one row, and adds what is visible of them to the one or three
   * planes of `dst`. It starts at sample `x` of all the rows. */
  void (*resolve) (BokehPlanes dst, const BokehScatterRow *row, int x, int n);

  /* Fits `result = gain * input + offset` around each sample from `x` on, as a guided filter does.
   * `dst` gets an offset for each plane of the results, and then the gain. */
  void (*regress) (BokehPlanes dst, const BokehRegression *rows, int x, int n);
} BokehWorkingKernels;

/* The table of the same vector level as `shared`. */
const BokehWorkingKernels *bokeh_working_kernels (const BokehKernels *shared);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of depth of field, by the steps of docs/model.md. They have one source, which is
 * built for each width of vector; with one lane it is the plain C that defines the results. Each
 * makes `n` samples, and may go on to the end of its last vector. */

#pragma once

#include "base/blocks.h"
#include "dof/model.h"
#include "working/shares.h"

/* A row of a layers, from sample `x` on. Its front surfaces come first, and then its back ones.
 * They lie in groups, each with a cache line for every plane of light, for the weight and for the
 * radius, so that one pointer reaches them all and the hardware sees one stream. In a vector of
 * back surfaces that has no weight, the rest is undefined. */
typedef struct {
  float *first;
  gssize to_back;
  int n_light;
  gssize x; /* a multiple of the kernels' width */
} BokehSurfaces;

#define BOKEH_GROUP ((gssize) BOKEH_VECTOR)

static inline float *
bokeh_surface_at (BokehSurfaces row, gssize i, gssize plane)
{
  return row.first + (row.x + i) + ((row.x + i) & -BOKEH_GROUP) * (row.n_light + 1)
      + plane * BOKEH_GROUP;
}

static inline BokehSurfaces
bokeh_backs_of (BokehSurfaces row)
{
  row.first += row.to_back;
  return row;
}

/* What is known of a cell's edge. Its sides and slope are times the first. */
enum {
  BOKEH_CELL_EDGE,  /* how far it is on or beside one */
  BOKEH_CELL_FRONT, /* the radii of its sides */
  BOKEH_CELL_BACK,
  BOKEH_CELL_SLOPE,  /* the share of the jump that it makes in one pixel */
  BOKEH_CELL_LEVEL,  /* 1 off its ramp */
  BOKEH_CELL_AROUND, /* the front's share of the neighbourhood */
  BOKEH_N_CELL_PLANES
};

/* Rows of cells, in fixed point. */
typedef struct {
  BokehSides own, sides, plateaus; /* the last are the sides where they are level */
  const gint16 *range, *steepest;  /* across three cells, and from pixel to pixel nearby */
  float span;                      /* in cells, from the first pixel of three to the last */
  float unit;
} BokehRamps;

/* The estimate has these planes, and then the light of the front and of the back. */
enum {
  BOKEH_ESTIMATE_UNCERTAINTY,
  BOKEH_ESTIMATE_FRONT_VARIANCE,
  BOKEH_ESTIMATE_BACK_VARIANCE,
  BOKEH_ESTIMATE_BEHIND, /* the back's radius */
  BOKEH_ESTIMATE_KNOWN,  /* its weight, which falls with the cube of the distance from an edge */
  BOKEH_ESTIMATE_LIGHT
};

/* The two rows of a coarser image between which a row lies. A sample is `1 << shift` of the row's
 * wide, and the end ones repeat for a vector. All zeros stands for no image. */
typedef struct {
  const float *above, *below, *next; /* the last is only fetched ahead */
  gssize stride;                     /* from plane to plane */
  float down;
  int shift;
} BokehCoarseRow;

/* Whole rows of samples and what is known around them. Kernels start at sample `x` of them all. */
typedef struct {
  BokehPlanes light;
  const float *radii;
  BokehCoarseRow cells, even, estimate; /* `even` is the radii at half size */
  gssize x;
  float unit;
  float outline_width; /* in pixels, where the map alone decides */
  BokehRamp purity;    /* On a hard edge: from the smoothed place, how far a pixel is all front. */
  /* A working pixel is so large that a soft edge may look hard, and a small blur is wide. */
  gboolean is_coarse;
  gboolean is_halved; /* a sample is four pixels */
  BokehRamp reach; /* in samples of the colour estimate, how far in a radius shows what it hides */
} BokehMixture;

/* What `insert` puts sharp pixels between. */
typedef struct {
  BokehPlanes flat;
  BokehCoarseRow near;
  BokehRamp fades;   /* from sharp to the first slice */
  gboolean occludes; /* if not, `near` is the sum of all slices */
  /* At a working size, how much of the frame's detail a radius leaves. Otherwise it is NULL. */
  const BokehRamp *detail;
} BokehSetting;

#define BOKEH_TENT_TAPS 4

/* Sample i of a halved row is made of the samples from `2 * i + offset` on, of these rows. */
typedef struct {
  BokehSurfaces rows[BOKEH_TENT_TAPS];
  float down[BOKEH_TENT_TAPS], across[BOKEH_TENT_TAPS], parting;
  int offset, width;
} BokehHalving;

#define BOKEH_PATCH_WIDTH 8
#define BOKEH_PATCH_HEIGHT 4

typedef enum {
  BOKEH_FAR,
  BOKEH_NEAR,
  BOKEH_N_SIDES,
} BokehSide;

/* Bit k is set if there is a radius from that of slice k up to the next one's. */
typedef struct {
  guint32 bins[BOKEH_N_SIDES];
} BokehPatch;

/* Where slices lie: as their spacing says, but the last is at `largest`. */
typedef struct {
  float gap, growth, largest;
  int count;
} BokehBins;

/* The shares of a surface that lie `behind` a slice, and that have `reached` it, by its radius.
 * A front surface that `hides` the slice lets what is inpainted under it count. */
typedef struct {
  BokehRamp behind, reached, hides;
} BokehShares;

/* `height` rows of a layers. `across[x] * down[y]` is the share of a sample inside the frame. */
typedef struct {
  BokehSurfaces layers;
  gssize layers_row_stride, row_stride;
  int height;
  const float *across, *down;
  BokehShares shares;
} BokehCut;

/* One round of following the map's ramps; see `follow_ramps` in prepass/kernels/cells.h. */
typedef struct {
  BokehSides rows[3]; /* Above, own and below. Each repeats its end cells once. */
  gboolean is_square; /* The round takes all eight neighbours, and not only four. */
  const gint16 *gate;
  guint16 share;
  gint16 bias; /* Either 0, or G_MAXINT16 to open every gate that is not shut. */
} BokehRound;

typedef struct BokehDofKernels {
  /* Gives each cell whose gate is open the least and the greatest radius of its neighbours. */
  void (*follow_round) (BokehSides dst, const BokehRound *round, int n);

  /* The last plane is still the cell's own share, times the first. */
  void (*describe) (BokehPlanes dst, const BokehRamps *ramps, int n);

  /* Sums some rows into a estimate's planes, each times its side's weight. The first plane holds
   * the front's weight, and the variances hold squared light. `finish_estimate` divides, in place.
   */
  void (*weigh_sides) (BokehPlanes dst, const BokehMixture *rows, int n_rows, int n);
  void (*finish_estimate) (BokehPlanes estimate, int n);

  /* A row's surfaces, with what they hide. `boosted` is its light with the gain, or NULL. Without a
   * mixture they are black and in focus. */
  void (*split) (BokehSurfaces dst, const BokehMixture *mixture, const BokehPlanes *boosted, int n);

  void (*halve) (BokehSurfaces dst, const BokehHalving *halving, int n);

  /* Adds `height` rows to a row of patches, which has room for a whole last vector. */
  void (*bin) (BokehPatch *patches, BokehSurfaces src, gssize row_stride, int height,
      const BokehBins *bins, int n);

  /* A slice's light and weight, and in one more plane the weight of it and all behind it. */
  void (*cut) (BokehPlanes dst, const BokehCut *cut, int n);
  /* Adds `src`. With `gathering`, only its mean, times the share that each sample there has. */
  void (*accumulate) (BokehPlanes dst, BokehPlanes src, const BokehSurfaces *gathering,
      const BokehShares *shares, int n);

  /* Covers the far stack with what near slices must find under them, unless `fades` is NULL. Then
   * brings its weight up to `least`. */
  void (*back) (BokehPlanes dst, BokehSurfaces src, const BokehRamp *fades, float least, int n);
  /* Opaque light, from the `near` stack over the `far` one, which weighs at least `least`. */
  void (*flatten) (BokehPlanes dst, BokehPlanes near, BokehPlanes far, float least, int n);
  /* Makes whole rows of light and its shares, at full size. */
  void (*insert) (BokehPlanes dst, const BokehMixture *mixture, const BokehSetting *setting, int n);

  /* The size of the radius of what is seen at each sample, leaving out what is in focus. */
  void (*find_seen_radii) (float *dst, BokehSurfaces src, BokehRamp fades, int n);
} BokehDofKernels;

/* The table of the same vector level as `shared`. */
const BokehDofKernels *bokeh_dof_kernels (const BokehKernels *shared);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of depth of field, in the order of the steps in docs/model.md. They have one
 * source, which is built for each width of vector. With one lane it is the plain C that defines the
 * results. Each makes `n` samples, and may go on to the end of its last vector. */

#pragma once

#include "base/blocks.h"
#include "dof/model.h"
#include "working/shares.h"

/* One row of both layers. Its front surfaces come first, and then its back ones. They lie in
 * groups, each with a cache line for every plane of light, for the weight and for the radius. So
 * one pointer reaches them all, and the hardware sees one stream. In a vector of back surfaces that
 * has no weight, the other planes are undefined. */
typedef struct {
  float *first;   /* This is sample 0 of the front layer. */
  gssize to_back; /* The back layer starts this many floats later. */
  int n_light;    /* There are this many planes of light. */
  /* The kernel starts at this sample, which is a multiple of its width. */
  gssize x;
} BokehSurfaces;

/* This many samples of a plane fill one cache line. */
#define BOKEH_GROUP ((gssize) BOKEH_VECTOR)

/* Gives the address of sample `i` in a plane. The weight and the radius follow the planes of
 * light. */
static inline float *
bokeh_surface_at (BokehSurfaces row, gssize i, gssize plane)
{
  return row.first + (row.x + i) + ((row.x + i) & -BOKEH_GROUP) * (row.n_light + 1)
      + plane * BOKEH_GROUP;
}

/* Gives the same row with its back surfaces first. */
static inline BokehSurfaces
bokeh_backs_of (BokehSurfaces row)
{
  row.first += row.to_back;
  return row;
}

/* The planes that describe each cell's edge. FRONT, BACK and SLOPE are premultiplied by EDGE, so
 * that they can be interpolated. */
enum {
  /* This is the strength of the edge that the cell is on or beside, from 0 to 1. */
  BOKEH_CELL_EDGE,
  BOKEH_CELL_FRONT, /* This is the radius of the nearer side. */
  BOKEH_CELL_BACK,  /* This is the radius of the farther side. */
  BOKEH_CELL_SLOPE, /* The map makes this share of the jump in one pixel. */
  BOKEH_CELL_LEVEL, /* It is 1 where the map is level, and 0 on its ramp. */
  /* The foreground has this share of the 5 by 5 cells around. */
  BOKEH_CELL_AROUND,
  BOKEH_N_CELL_PLANES
};

/* Rows of cells after their ramps have been followed. The radii are in fixed point. */
typedef struct {
  /* These are the least and the greatest radius within each cell. */
  BokehSides own;
  /* These are the radii at the two ends of the cell's ramp. */
  BokehSides sides;
  /* These are the same ends, as found from level cells alone. */
  BokehSides plateaus;
  /* The radius changes by this much across three cells. */
  const gint16 *range;
  /* This is the largest step from pixel to pixel nearby. */
  const gint16 *steepest;
  /* This is the distance, in cells, from the first pixel of three cells to the last. */
  float span;
  /* This is the unit of the thresholds in model.h, in pixels of radius. */
  float unit;
} BokehRamps;

/* The colour estimate has these planes, and then the light of the foreground and of the
 * background. */
enum {
  /* It says how little the two colours tell of a pixel's alpha, in squared light. */
  BOKEH_ESTIMATE_UNCERTAINTY,
  BOKEH_ESTIMATE_FRONT_VARIANCE,
  BOKEH_ESTIMATE_BACK_VARIANCE,
  BOKEH_ESTIMATE_BEHIND, /* This is the background's radius. */
  /* This is the background's weight, which falls with the cube of the distance from an edge. */
  BOKEH_ESTIMATE_KNOWN,
  BOKEH_ESTIMATE_LIGHT
};

/* What a kernel needs to read a coarser image bilinearly along one row. The end samples repeat for
 * a vector. All zeros stands for no image. */
typedef struct {
  const float *above, *below; /* The row lies between these two. */
  const float *next;          /* This row is only prefetched. */
  gssize stride;              /* The planes are this many floats apart. */
  float down;                 /* This is the weight of `below`. */
  int shift;                  /* A coarse sample is `1 << shift` of the row's wide. */
} BokehCoarseRow;

/* The input of matting: whole rows of samples, and what is known around them. */
typedef struct {
  BokehPlanes light;  /* This is the picture's linear light. */
  const float *radii; /* These are the map's signed radii. */
  /* These are the BOKEH_CELL planes. Without them, nothing is matted. */
  BokehCoarseRow cells;
  /* These are the radii at half size, which are smoother. */
  BokehCoarseRow even;
  BokehCoarseRow estimate; /* These are the BOKEH_ESTIMATE planes. */
  gssize x;                /* Kernels start at this sample of all the rows. */
  /* This is the unit of the thresholds in model.h, in pixels of radius. */
  float unit;
  /* Where the map alone decides, alpha rises over this many pixels. */
  float outline_width;
  /* On a hard edge, it tells from the smoothed place between the sides how surely a pixel is all
   * foreground. */
  BokehRamp purity;
  /* A working pixel is so large that a soft edge may look hard, and a small blur is wide. */
  gboolean is_coarse;
  gboolean is_halved; /* A sample is four pixels. */
  /* It turns a radius into the distance, in samples of the estimate, to which the blur shows what
   * is hidden. */
  BokehRamp reach;
} BokehMixture;

/* The blurred surroundings that `insert` puts sharp pixels into. */
typedef struct {
  BokehPlanes flat;    /* This is the opaque result of all the slices. */
  BokehCoarseRow near; /* This is the near field's light and coverage. */
  /* It gives a radius its sharp share, from 1 in focus to 0 at the first slice. */
  BokehRamp fades;
  /* Near things cover far ones. Otherwise `near` is the sum of all slices. */
  gboolean occludes;
  /* At a working size, it gives how much of the frame's detail a radius leaves. Otherwise it is
   * NULL. */
  const BokehRamp *detail;
} BokehSetting;

/* The tent filter that halves a picture has this many taps along each axis. */
#define BOKEH_TENT_TAPS 4

/* The input for one row of halved layers. */
typedef struct {
  /* These are the four rows under the tent. */
  BokehSurfaces rows[BOKEH_TENT_TAPS];
  /* These are the tent's weights along each axis. */
  float down[BOKEH_TENT_TAPS], across[BOKEH_TENT_TAPS];
  /* Surfaces whose radii differ by this many pixels stay in separate layers. */
  float parting;
  int offset; /* Sample i is made of the samples from `2 * i + offset` on. */
  int width;  /* The rows have this many samples. */
} BokehHalving;

/* A patch is the unit, in samples, for which the slices that it holds are recorded. */
#define BOKEH_PATCH_WIDTH 8
#define BOKEH_PATCH_HEIGHT 4

/* The two sides of the focus. */
typedef enum {
  BOKEH_FAR,
  BOKEH_NEAR,
  BOKEH_N_SIDES,
} BokehSide;

/* The slices that a patch holds. */
typedef struct {
  /* Bit k is set if there is a radius from that of slice k up to the next one's. */
  guint32 bins[BOKEH_N_SIDES];
} BokehPatch;

/* The radii of the slices on one side. They follow a BokehSpacing, but the last is at `largest`. */
typedef struct {
  float gap, growth, largest;
  int count;
} BokehBins;

/* How a surface is shared with one slice, as ramps over its radius. */
typedef struct {
  BokehRamp behind;  /* This share of the surface lies behind the slice. */
  BokehRamp reached; /* This share lies on the slice or behind it. */
  /* A front surface hides the slice this far, and what is inpainted under it then counts. */
  BokehRamp hides;
} BokehShares;

/* A rectangle of the layers that one slice is cut from. */
typedef struct {
  BokehSurfaces layers; /* This is its first row. */
  /* Rows of the layers are this many floats apart. */
  gssize layers_row_stride;
  gssize row_stride; /* Rows of the result are this many floats apart. */
  int height;
  /* The share of a sample that is inside the frame is `across[x] * down[y]`. */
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

  /* Fills the BOKEH_CELL planes. The last is still the cell's own foreground share times EDGE,
   * which the caller averages. */
  void (*describe) (BokehPlanes dst, const BokehRamps *ramps, int n);

  /* Sums some rows into the estimate's planes, each sample times its weight for either side. The
   * first plane holds the foreground's weight, and the variances hold squared light. */
  void (*weigh_sides) (BokehPlanes dst, const BokehMixture *rows, int n_rows, int n);
  /* Divides those sums by their weights, in place. */
  void (*finish_estimate) (BokehPlanes estimate, int n);

  /* Mattes a row into its two layers, and inpaints what a blurred foreground hides. `boosted` is
   * the light with the highlight gain, or NULL. Without a mixture, the row is black and in
   * focus. */
  void (*split) (BokehSurfaces dst, const BokehMixture *mixture, const BokehPlanes *boosted, int n);

  /* Halves both layers by a tent, and sorts what it merges into a front and a back. */
  void (*halve) (BokehSurfaces dst, const BokehHalving *halving, int n);

  /* Records the slices that `height` rows hold in a row of patches, which has room for a whole last
   * vector. */
  void (*bin) (BokehPatch *patches, BokehSurfaces src, gssize row_stride, int height,
      const BokehBins *bins, int n);

  /* Gives a slice's light and weight. One more plane gets the weight of it and of all behind it. */
  void (*cut) (BokehPlanes dst, const BokehCut *cut, int n);
  /* Adds `src` to `dst`. With `gathering`, it adds only the mean of `src`, times the share that
   * each sample there has in the slice. */
  void (*accumulate) (BokehPlanes dst, BokehPlanes src, const BokehSurfaces *gathering,
      const BokehShares *shares, int n);

  /* Lays each sample that is not far over the far stack, unless `fades` is NULL, so that no
   * background shows through a subject. Then it brings the stack's weight up to `least`. */
  void (*back) (BokehPlanes dst, BokehSurfaces src, const BokehRamp *fades, float least, int n);
  /* Gives opaque light from the `near` stack over the `far` one, which weighs at least `least`. */
  void (*flatten) (BokehPlanes dst, BokehPlanes near, BokehPlanes far, float least, int n);
  /* Composites the sharp pixels with the blur, at the pixels' own size. It gives light, and the
   * planes of working/shares.h. */
  void (*insert) (BokehPlanes dst, const BokehMixture *mixture, const BokehSetting *setting, int n);

  /* Gives the absolute radius of what is seen at each sample, leaving out what is in focus. */
  void (*find_seen_radii) (float *dst, BokehSurfaces src, BokehRamp fades, int n);
} BokehDofKernels;

/* Gives the table of the same vector level as `shared`. */
const BokehDofKernels *bokeh_dof_kernels (const BokehKernels *shared);

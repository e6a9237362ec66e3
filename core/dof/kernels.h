/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inner loops of depth of field, by the steps of model.h. They have one source, which is built
 * for each width of vector. Each makes `n` samples, and may go on to the end of its last vector. */

#pragma once

#include "base/blocks.h"
#include "dof/model.h"

/* A row of a field, from sample `x` on. Its front surfaces come first, and then its back ones. They
 * lie in groups, each with a cache line for every plane of light, for the weight and for the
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

/* The rows around one, `step` apart. They may be read as many steps past each end. */
typedef struct {
  const float *rows[2 * BOKEH_RAY_STEPS + 1]; /* the middle one is the row itself */
  gssize stride;                              /* from plane to plane */
  gssize step;
} BokehWindow;

#define BOKEH_JUMP_STEPS 2
#define BOKEH_UNMIX_STEPS 4

typedef struct {
  BokehWindow light, radii, jumps; /* the last two as `steepen` and `find_jumps` make them */
  const float *above, *below;      /* the radii BOKEH_MIXED_PIXELS away */
} BokehMixture;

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

/* Where slices lie: as in model.h, but the last is at `largest`. */
typedef struct {
  float gap, growth, largest;
  int count;
} BokehBins;

/* The shares of a surface that lie `behind` a slice, and that have `reached` it, by its radius.
 * A front surface that `hides` the slice lets what is inpainted under it count. */
typedef struct {
  BokehRamp behind, reached, hides;
} BokehShares;

/* `height` rows of a field. `across[x] * down[y]` is the share of a sample inside the frame. */
typedef struct {
  BokehSurfaces field;
  gssize field_row_stride, row_stride;
  int height;
  const float *across, *down;
  BokehShares shares;
} BokehCut;

typedef struct BokehDofKernels {
  /* Makes three planes: the radius, the share of the pixel that the map gives to that, and a byte
   * for each group that says whether it may have a jump. */
  void (*steepen) (BokehPlanes dst, const BokehWindow *radii, float unit, int n);
  /* Makes two planes: the trust in a pixel, and the radius beyond the jump. */
  void (*find_jumps) (BokehPlanes dst, const BokehWindow *radii, float unit, int n);
  void (*unmix) (BokehSurfaces dst, const BokehMixture *mixture, int n);
  /* In place of those three: each pixel is one surface. */
  void (*take_whole) (BokehSurfaces dst, BokehPlanes light, const float *radii, int n);

  /* Of the front surface alone: its largest straight colour, and its gain. */
  void (*find_peaks) (float *peaks, BokehSurfaces src, int n);
  void (*lift) (BokehSurfaces dst, const float *gains, int n);
  /* What the light of both surfaces must be multiplied by to be as bright as `lifted`. */
  void (*match_gains) (float *gains, BokehSurfaces src, float *const *lifted, int n);

  /* The light and weight that stay sharp, in the blocks that have any; it adds those to `blocks`.
   * Near surfaces count as `fades` says, squared if `is_covered` by their own slices later. */
  void (*take_sharp) (BokehPlanes dst, BokehBlocks *blocks, BokehSurfaces src, BokehRamp fades,
      gboolean is_covered, int n);

  void (*halve) (BokehSurfaces dst, const BokehHalving *halving, int n);

  /* Seeds and guesses are light, weight and radius, all times the weight. A guess is seen from
   * `stretch * -r + margin` pixels away. */
  void (*find_seeds) (BokehPlanes dst, BokehSurfaces src, int n);
  void (*inpaint) (BokehSurfaces dst, BokehPlanes guess, float stretch, float margin, int n);

  /* Adds `height` rows to a row of patches, which has room for a whole last vector. */
  void (*bin) (BokehPatch *patches, BokehSurfaces src, gssize row_stride, int height,
      const BokehBins *bins, int n);

  /* A slice's light and weight, and in one more plane the weight of it and all behind it. */
  void (*cut) (BokehPlanes dst, const BokehCut *cut, int n);
  /* Adds `src`. With `gathering`, only its mean, times the share that each sample there has. */
  void (*accumulate) (BokehPlanes dst, BokehPlanes src, const BokehSurfaces *gathering,
      const BokehShares *shares, int n);

  /* Covers a stack with the rearmost surfaces, less their `far` share. */
  void (*underlay) (BokehPlanes dst, BokehSurfaces src, BokehRamp far, int n);
  /* Opaque light, from the `near` stack over the `far` one. */
  void (*flatten) (BokehPlanes dst, BokehPlanes near, BokehPlanes far, BokehSurfaces own, int n);
  /* Puts `sharp` into opaque light, under the `near` stack. `kept` is 1 where nothing changed. */
  void (*insert) (BokehPlanes dst, float *kept, BokehPlanes sharp, BokehPlanes near, int n);
  /* The same without occlusion: `dst` is a sum, and `kept` holds its weight at first. */
  void (*add_sharp) (BokehPlanes dst, float *kept, BokehPlanes sharp, int n);

  /* How clear `flat` light is of the `near` stack. `keep_detail` turns radii into kept shares. */
  void (*find_clear) (float *clear, BokehPlanes flat, BokehPlanes near, int n);
  void (*keep_detail) (float *radii, const float *clear, int n);

} BokehDofKernels;

/* The table of the same vector level as `shared`. */
const BokehDofKernels *bokeh_dof_kernels (const BokehKernels *shared);

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What depth of field tells of each pixel besides its light, so that sharp ones can be put back. */

#pragma once

/* After its light, a pixel of the blur's result has these planes. */
enum {
  BOKEH_SHARE_KEPT,  /* How far it is as it was, and so keeps its codes. */
  BOKEH_SHARE_SHARP, /* The share of it that is in focus, and that nothing covers. */
  BOKEH_SHARE_FINE,  /* How far it must be drawn on the pixels, rather than enlarged. */
  BOKEH_N_FULL_SIZE_SHARES,
  /* The rest are made only at a working size. */
  BOKEH_SHARE_DETAIL = BOKEH_N_FULL_SIZE_SHARES, /* How much detail its blur would leave. */
  BOKEH_SHARE_MOST_DETAIL, /* The same for its sharpest part; -1 outside the `detailed` tiles. */
  BOKEH_N_SHARES
};

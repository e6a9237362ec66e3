/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From light to a picture's samples. */

#pragma once

#include "colour/restore.h"

/* Writes a band of pixel rows, and the subsampled rows that start among them, from
 * light on any grid no finer than the pixels. `kept` may be NULL. FALSE if memory runs out. */
gboolean bokeh_encode (BokehWorkspace *space, const BokehLight *light, BokehRows *source,
    const BokehKept *kept, const BokehPicture *picture, BokehBand *band);

/* Turns `width` samples of light into coded components, still on their grid. It works in place. */
void bokeh_code_row (const BokehLight *light, const BokehKernels *kernels, const BokehRow *out,
    BokehRow in, int width);

/* The same for each row of a stage. */
BokehRows *bokeh_coder_open (BokehWorkspace *space, const BokehLight *light, BokehRows *source);

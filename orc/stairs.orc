# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The columns of a convex shape, and their sum.

.function bokeh_orc_start_column
.dest 4 column float
.source 4 inside float
.source 4 rim float
.floatparam 4 weight
.temp 4 t

mulf t, rim, weight
addf column, t, inside

.function bokeh_orc_climb
.dest 4 column float
.dest 4 inside float
.dest 4 rim float
.source 4 above float
.source 4 below float
.floatparam 4 weight
.temp 4 t

addf inside, inside, rim
addf t, above, below
copyl rim, t
mulf t, t, weight
addf column, column, t

.function bokeh_orc_fold_1
.dest 4 sum float
.source 4 left float
.source 4 right float
.temp 4 t

addf t, left, right
addf sum, sum, t

.function bokeh_orc_fold_3
.dest 4 sum float
.source 4 a float
.source 4 b float
.source 4 c float
.source 4 d float
.source 4 e float
.source 4 f float
.temp 4 t
.temp 4 u

addf t, a, b
addf u, c, d
addf t, t, u
addf u, e, f
addf t, t, u
addf sum, sum, t

.function bokeh_orc_scale
.dest 4 row float
.floatparam 4 scale

mulf row, row, scale

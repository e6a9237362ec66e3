# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The columns of a convex shape, and their sum.

.function bokeh_orc_start_stairs
.dest 4 column float
.dest 4 whole float
.source 4 middle float
.floatparam 4 weight
.temp 4 t

copyl t, middle
copyl whole, t
mulf column, t, weight

.function bokeh_orc_step_up
.dest 4 column float
.dest 4 whole float
.source 4 above float
.source 4 below float
.floatparam 4 weight
.temp 4 t

addf t, above, below
addf whole, whole, t
mulf t, t, weight
addf column, column, t

.function bokeh_orc_step_up_and_in
.dest 4 next float
.dest 4 column float
.dest 4 whole float
.source 4 above float
.source 4 below float
.floatparam 4 weight
.floatparam 4 lack
.temp 4 t
.temp 4 u

addf t, above, below
mulf u, t, weight
addf column, column, u
addf u, whole, t
copyl whole, u
mulf t, t, lack
subf next, u, t

.function bokeh_orc_step_in
.dest 4 next float
.source 4 column float
.source 4 above float
.source 4 below float
.floatparam 4 weight
.temp 4 t

addf t, above, below
mulf t, t, weight
addf next, t, column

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

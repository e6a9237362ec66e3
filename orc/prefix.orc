# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Running sums in wrapping integers, and the taps into them.

.function bokeh_orc_add_differences_1
.dest 4 dst guint32
.source 4 plus0 guint32
.source 4 minus0 guint32
.temp 4 t

subl t, plus0, minus0
addl dst, dst, t

.function bokeh_orc_add_differences_3
.dest 4 dst guint32
.source 4 plus0 guint32
.source 4 minus0 guint32
.source 4 plus1 guint32
.source 4 minus1 guint32
.source 4 plus2 guint32
.source 4 minus2 guint32
.temp 4 t

subl t, plus0, minus0
addl t, t, plus1
subl t, t, minus1
addl t, t, plus2
subl t, t, minus2
addl dst, dst, t

.function bokeh_orc_add_spans_1
.dest 4 dst float
.source 4 plus0 guint32
.source 4 minus0 guint32
.floatparam 4 w0
.temp 4 t

subl t, plus0, minus0
convlf t, t
mulf t, t, w0
addf dst, dst, t

.function bokeh_orc_add_spans_2
.dest 4 dst float
.source 4 plus0 guint32
.source 4 minus0 guint32
.source 4 plus1 guint32
.source 4 minus1 guint32
.floatparam 4 w0
.floatparam 4 w1
.temp 4 t
.temp 4 u

subl t, plus0, minus0
convlf t, t
mulf t, t, w0
subl u, plus1, minus1
convlf u, u
mulf u, u, w1
addf t, t, u
addf dst, dst, t

.function bokeh_orc_add_spans_3
.dest 4 dst float
.source 4 plus0 guint32
.source 4 minus0 guint32
.source 4 plus1 guint32
.source 4 minus1 guint32
.source 4 plus2 guint32
.source 4 minus2 guint32
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.temp 4 t
.temp 4 u

subl t, plus0, minus0
convlf t, t
mulf t, t, w0
subl u, plus1, minus1
convlf u, u
mulf u, u, w1
addf t, t, u
subl u, plus2, minus2
convlf u, u
mulf u, u, w2
addf t, t, u
addf dst, dst, t

.function bokeh_orc_add_sums
.dest 4 dst float
.source 4 sums guint32
.floatparam 4 weight
.temp 4 t

convlf t, sums
mulf t, t, weight
addf dst, dst, t

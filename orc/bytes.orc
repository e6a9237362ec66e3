# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Between 8-bit video and the working size, in 16-bit integers.

.function bokeh_orc_sum_moments
.dest 2 sums guint16
.dest 2 squares guint16
.source 2 a gint16
.source 2 b gint16
.source 2 c gint16
.source 2 d gint16
.temp 2 s
.temp 2 t
.temp 2 sum
.temp 2 inner
.temp 2 outer

maxsw s, b, 0
maxsw t, c, 0
addw sum, s, t
mullw sum, sum, 3
shlw s, s, 3
shlw t, t, 3
mulhuw s, s, s
mulhuw t, t, t
avguw inner, s, t
maxsw s, a, 0
maxsw t, d, 0
addw sum, sum, s
addw sums, sum, t
shlw s, s, 3
shlw t, t, 3
mulhuw s, s, s
mulhuw t, t, t
avguw outer, s, t
avguw outer, outer, inner
avguw squares, outer, inner

.function bokeh_orc_round_sum
.dest 2 dst gint16
.source 4 a float
.source 4 b float
.floatparam 4 a_weight
.floatparam 4 b_weight
.floatparam 4 constant
.temp 4 s
.temp 4 t

mulf s, a, a_weight
mulf t, b, b_weight
addf t, t, constant
addf s, s, t
convfl s, s
convssslw dst, s

.function bokeh_orc_double_shorts
.dest 4 dst gint16
.source 2 far_left gint16
.source 2 left gint16
.source 2 own gint16
.source 2 right gint16
.source 2 far_right gint16
.param 2 before_weight
.param 2 far_weight
.param 2 after_weight
.temp 2 t
.temp 2 sum
.temp 2 even
.temp 2 odd

subw t, right, own
mulhsw t, t, before_weight
addw sum, own, t
subw t, left, own
mulhsw t, t, far_weight
addw sum, sum, t
subw t, far_left, own
mulhsw t, t, after_weight
addw sum, sum, t
minsw t, own, left
maxsw sum, sum, t
maxsw t, own, left
minsw even, sum, t
subw t, left, own
mulhsw t, t, before_weight
addw sum, own, t
subw t, right, own
mulhsw t, t, far_weight
addw sum, sum, t
subw t, far_right, own
mulhsw t, t, after_weight
addw sum, sum, t
minsw t, own, right
maxsw sum, sum, t
maxsw t, own, right
minsw odd, sum, t
mergewl dst, even, odd

.function bokeh_orc_interpolate_shorts
.dest 2 dst gint16
.source 2 before gint16
.source 2 near gint16
.source 2 far gint16
.source 2 after gint16
.param 2 before_weight
.param 2 far_weight
.param 2 after_weight
.temp 2 t
.temp 2 sum

subw t, before, near
mulhsw t, t, before_weight
addw sum, near, t
subw t, far, near
mulhsw t, t, far_weight
addw sum, sum, t
subw t, after, near
mulhsw t, t, after_weight
addw sum, sum, t
minsw t, near, far
maxsw sum, sum, t
maxsw t, near, far
minsw dst, sum, t

.function bokeh_orc_add_product
.dest 2 dst gint16
.source 2 a gint16
.source 2 b gint16
.temp 2 t

mulhsw t, a, b
addssw dst, dst, t

.function bokeh_orc_blend_shorts
.dest 2 dst gint16
.source 2 top gint16
.source 2 shares gint16
.temp 2 t

subw t, top, dst
addw t, t, t
mulhsw t, t, shares
addw t, t, t
addw dst, dst, t

.function bokeh_orc_pack_one
.dest 1 dst guint8
.source 2 a gint16
.temp 2 t

addssw t, a, 16
shrsw t, t, 5
convsuswb dst, t

.function bokeh_orc_pack_two
.dest 2 dst guint8
.source 2 a gint16
.source 2 b gint16
.temp 2 t
.temp 1 first
.temp 1 second

addssw t, a, 16
shrsw t, t, 5
convsuswb first, t
addssw t, b, 16
shrsw t, t, 5
convsuswb second, t
mergebw dst, first, second

.function bokeh_orc_pack_four
.dest 4 dst guint8
.source 2 a gint16
.source 2 b gint16
.source 2 c gint16
.source 2 d gint16
.temp 2 t
.temp 2 pair
.temp 1 first
.temp 1 second

addssw t, a, 16
shrsw t, t, 5
convsuswb first, t
addssw t, b, 16
shrsw t, t, 5
convsuswb second, t
mergebw pair, first, second
addssw t, c, 16
shrsw t, t, 5
convsuswb first, t
addssw t, d, 16
shrsw t, t, 5
convsuswb second, t
mergebw t, first, second
mergewl dst, pair, t

# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Weights and compositing for depth of field.

.function bokeh_orc_ramp
.dest 4 dst float
.source 4 src float
.floatparam 4 slope
.floatparam 4 offset
.const 4 one 0x3f800000
.temp 4 t

mulf t, src, slope
addf t, t, offset
maxsl t, t, 0
minsl dst, t, one

.function bokeh_orc_combine
.dest 4 dst float
.source 4 a float
.source 4 a_share float
.source 4 b float
.source 4 b_share float
.temp 4 t
.temp 4 u

mulf t, a, a_share
mulf u, b, b_share
addf dst, t, u

.function bokeh_orc_blend
.dest 4 dst float
.source 4 top float
.source 4 shares float
.const 4 one 0x3f800000
.temp 4 t
.temp 4 u

subf t, one, shares
mulf t, t, dst
mulf u, top, shares
addf dst, t, u

.function bokeh_orc_cover
.dest 4 dst float
.source 4 top float
.source 4 bottom float
.source 4 weights float
.const 4 one 0x3f800000
.temp 4 t

subf t, one, weights
mulf t, t, bottom
addf dst, t, top

.function bokeh_orc_occlude
.dest 4 scale float
.dest 4 through float
.source 4 own float
.source 4 all float
.floatparam 4 least
.const 4 one 0x3f800000
.temp 4 w
.temp 4 t
.temp 4 lit

copyl w, own
maxsl t, all, least
maxsl t, t, w
divf t, one, t
cmpgtsl lit, w, 0
andl t, t, lit
copyl scale, t
mulf t, t, w
subf through, one, t

.function bokeh_orc_snap
.dest 4 sum float
.dest 4 total float
.source 4 guide float
.source 4 value float
.source 4 mean float
.source 4 across float
.floatparam 4 down
.floatparam 4 softness
.temp 4 t
.temp 4 w

subf t, guide, mean
mulf t, t, t
addf t, t, softness
mulf t, t, t
mulf w, across, down
divf w, w, t
addf total, total, w
mulf w, w, value
addf sum, sum, w

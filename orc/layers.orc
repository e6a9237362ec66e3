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

.function bokeh_orc_defocus
.dest 4 radii float
.source 4 values float
.floatparam 4 slope
.floatparam 4 offset
.floatparam 4 least
.floatparam 4 most
.floatparam 4 least_sharp
.floatparam 4 most_sharp
.temp 4 x
.temp 4 sharp

mulf x, values, slope
addf x, x, offset
maxf sharp, x, least_sharp
minf sharp, sharp, most_sharp
maxf x, x, least
minf x, x, most
subf radii, x, sharp

.function bokeh_orc_least_of_3
.dest 4 dst float
.source 4 a float
.source 4 b float
.source 4 c float
.temp 4 t

minf t, a, b
minf dst, t, c

.function bokeh_orc_least_of_4
.dest 4 dst float
.source 4 a float
.source 4 b float
.source 4 c float
.source 4 d float
.floatparam 4 most
.temp 4 t

minf t, a, most
minf t, t, b
minf t, t, c
minf dst, t, d

.function bokeh_orc_find_rest
.dest 4 rest float
.source 4 radii float
.source 4 around float
.floatparam 4 nearest
.floatparam 4 fringed
.floatparam 4 slope
.floatparam 4 offset
.const 4 one 0x3f800000
.temp 4 t
.temp 4 beyond

mulf t, radii, slope
addf t, t, offset
maxsl t, t, 0
minsl t, t, one
subf beyond, radii, nearest
cmpgtsl beyond, beyond, 0
xorl t, t, one
andl t, t, beyond
subf beyond, around, fringed
cmpgtsl beyond, beyond, 0
andl t, t, beyond
xorl rest, t, one

.function bokeh_orc_insert
.dest 4 dst float
.source 4 own float
.source 4 veil float
.source 4 hidden float
.source 4 rest float
.const 4 one 0x3f800000
.temp 4 seen
.temp 4 t

subf seen, one, hidden
mulf seen, seen, own
addf seen, seen, veil
subf t, one, rest
mulf seen, seen, t
mulf t, dst, rest
addf dst, seen, t

.function bokeh_orc_find_kept
.dest 4 kept float
.source 4 radii float
.source 4 hidden float
.floatparam 4 sharp
.floatparam 4 no_cover
.const 4 one 0x3f800000
.temp 4 blurred
.temp 4 covered

andl blurred, radii, 0x7fffffff
cmpgtsl blurred, blurred, sharp
cmpgtsl covered, hidden, no_cover
orl blurred, blurred, covered
andl blurred, blurred, one
xorl kept, blurred, one

.function bokeh_orc_sieve_shares
.dest 4 dst float
.source 4 radii float
.floatparam 4 slope
.floatparam 4 offset
.floatparam 4 weight
.const 4 one 0x3f800000
.temp 4 t

mulf t, radii, slope
addf t, t, offset
maxsl t, t, 0
minsl t, t, one
mulf dst, t, weight

.function bokeh_orc_background_shares
.dest 4 dst float
.source 4 radii float
.floatparam 4 weight
.const 4 one 0x3f800000
.const 4 sign 0x80000000
.temp 4 t

xorl t, radii, sign
maxsl t, t, one
subl t, one, t
shll t, t, 3
addl t, t, one
mulf dst, t, weight

.function bokeh_orc_add_products
.dest 4 dst float
.source 4 a float
.source 4 a_share float
.source 4 b float
.source 4 b_share float
.temp 4 t
.temp 4 u

mulf t, a, a_share
mulf u, b, b_share
addf t, t, u
addf dst, dst, t

.function bokeh_orc_add_moments
.dest 4 by_weight float
.dest 4 by_brightness float
.source 4 red float
.source 4 green float
.source 4 blue float
.source 4 weights float
.source 4 radii float
.source 4 shares float
.floatparam 4 has_colours
.temp 4 t
.temp 4 u

mulf u, radii, shares
mulf t, u, weights
addf by_weight, by_weight, t
addf t, green, blue
mulf t, t, has_colours
addf t, t, red
mulf t, t, u
addf by_brightness, by_brightness, t

.function bokeh_orc_mean_radii
.dest 4 radii float
.source 4 by_weight float
.source 4 by_brightness float
.source 4 red float
.source 4 green float
.source 4 blue float
.source 4 weights float
.floatparam 4 has_colours
.floatparam 4 black
.floatparam 4 no_weight
.temp 4 weight
.temp 4 brightness
.temp 4 t

maxsl weight, weights, no_weight
addf t, green, blue
mulf t, t, has_colours
addf t, t, red
mulf brightness, weight, black
addf brightness, brightness, t
mulf t, by_weight, black
addf t, t, by_brightness
divf t, t, brightness
divf weight, by_weight, weight
minf radii, t, weight

.function bokeh_orc_slice_shares
.dest 4 shares float
.dest 4 all float
.source 4 radii float
.source 4 weights float
.source 4 present float
.floatparam 4 present_scale
.floatparam 4 behind_slope
.floatparam 4 behind_offset
.floatparam 4 reached_slope
.floatparam 4 reached_offset
.const 4 one 0x3f800000
.temp 4 reached
.temp 4 t

mulf reached, radii, reached_slope
addf reached, reached, reached_offset
maxsl reached, reached, 0
minsl reached, reached, one
mulf t, radii, behind_slope
addf t, t, behind_offset
maxsl t, t, 0
minsl t, t, one
subf shares, reached, t
mulf reached, reached, weights
mulf t, present, present_scale
subf t, t, weights
addf all, reached, t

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
.source 4 look float
.source 4 across float
.floatparam 4 down
.floatparam 4 softness
.temp 4 t
.temp 4 w

subf t, guide, look
mulf t, t, t
addf t, t, softness
mulf t, t, t
mulf w, across, down
divf w, w, t
addf total, total, w
mulf w, w, value
addf sum, sum, w

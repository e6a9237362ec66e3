# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Samples to floats and back, and transfer curves.
#
# Floats that are not negative order as integers do, so the clamps and comparisons use integer
# opcodes: NEON has no float comparisons in ORC, and on SSE these are shorter.

.function bokeh_orc_load_8
.dest 4 dst float
.source 1 src guint8
.floatparam 4 scale
.floatparam 4 offset
.temp 2 w
.temp 4 t

convubw w, src
convuwl t, w
convlf t, t
mulf t, t, scale
addf dst, t, offset

.function bokeh_orc_load_16
.dest 4 dst float
.source 2 src guint16
.param 4 shift
.param 4 max
.floatparam 4 scale
.floatparam 4 offset
.temp 4 t

convuwl t, src
shrul t, t, shift
andl t, t, max
convlf t, t
mulf t, t, scale
addf dst, t, offset

.function bokeh_orc_load_32
.dest 4 dst float
.source 4 src guint32
.param 4 shift
.param 4 max
.floatparam 4 scale
.floatparam 4 offset
.temp 4 t

shrul t, src, shift
andl t, t, max
convlf t, t
mulf t, t, scale
addf dst, t, offset

# The conversion truncates, so the offset includes half a code.
.function bokeh_orc_store_8
.dest 1 dst guint8
.source 4 src float
.param 4 max
.floatparam 4 scale
.floatparam 4 offset
.temp 2 w
.temp 4 t

mulf t, src, scale
addf t, t, offset
convfl t, t
maxsl t, t, 0
minsl t, t, max
convlw w, t
convwb dst, w

.function bokeh_orc_store_16
.dest 2 dst guint16
.source 4 src float
.param 4 shift
.param 4 max
.param 2 keep
.param 2 fill
.floatparam 4 scale
.floatparam 4 offset
.temp 2 w
.temp 2 kept
.temp 4 t

mulf t, src, scale
addf t, t, offset
convfl t, t
maxsl t, t, 0
minsl t, t, max
shll t, t, shift
convlw w, t
orw w, w, fill
andw kept, dst, keep
orw dst, kept, w

.function bokeh_orc_store_32
.dest 4 dst guint32
.source 4 src float
.param 4 shift
.param 4 max
.param 4 keep
.param 4 fill
.floatparam 4 scale
.floatparam 4 offset
.temp 4 t
.temp 4 kept

mulf t, src, scale
addf t, t, offset
convfl t, t
maxsl t, t, 0
minsl t, t, max
shll t, t, shift
orl t, t, fill
andl kept, dst, keep
orl dst, kept, t

.function bokeh_orc_store_quads
.dest 4 dst guint32
.source 4 row0 float
.source 4 row1 float
.source 4 row2 float
.source 4 row3 float
.floatparam 4 scale0
.floatparam 4 scale1
.floatparam 4 scale2
.floatparam 4 scale3
.floatparam 4 offset0
.floatparam 4 offset1
.floatparam 4 offset2
.floatparam 4 offset3
.temp 4 t
.temp 2 w
.temp 1 first
.temp 1 second
.temp 2 low
.temp 2 high

mulf t, row0, scale0
addf t, t, offset0
convfl t, t
convssslw w, t
convsuswb first, w
mulf t, row1, scale1
addf t, t, offset1
convfl t, t
convssslw w, t
convsuswb second, w
mergebw low, first, second
mulf t, row2, scale2
addf t, t, offset2
convfl t, t
convssslw w, t
convsuswb first, w
mulf t, row3, scale3
addf t, t, offset3
convfl t, t
convssslw w, t
convsuswb second, w
mergebw high, first, second
mergewl dst, low, high

.function bokeh_orc_polynomial
.dest 4 dst float
.source 4 src float
.floatparam 4 knee
.floatparam 4 slope
.floatparam 4 c0
.floatparam 4 c1
.floatparam 4 c2
.floatparam 4 c3
.floatparam 4 c4
.floatparam 4 c5
.const 4 one 0x3f800000
.temp 4 x
.temp 4 p
.temp 4 toe

maxsl x, src, 0
minsl x, x, one
mulf p, x, c5
addf p, p, c4
mulf p, p, x
addf p, p, c3
mulf p, p, x
addf p, p, c2
mulf p, p, x
addf p, p, c1
mulf p, p, x
addf p, p, c0
mulf toe, x, slope
cmpgtsl x, x, knee
xorl p, p, toe
andl p, p, x
xorl dst, p, toe

.function bokeh_orc_root_polynomial
.dest 4 dst float
.source 4 src float
.floatparam 4 knee
.floatparam 4 slope
.floatparam 4 c0
.floatparam 4 c1
.floatparam 4 c2
.floatparam 4 c3
.floatparam 4 c4
.floatparam 4 c5
.const 4 one 0x3f800000
.temp 4 x
.temp 4 p
.temp 4 toe
.temp 4 root

maxsl x, src, 0
minsl x, x, one
sqrtf root, x
mulf p, root, c5
addf p, p, c4
mulf p, p, root
addf p, p, c3
mulf p, p, root
addf p, p, c2
mulf p, p, root
addf p, p, c1
mulf p, p, root
addf p, p, c0
mulf toe, x, slope
cmpgtsl x, x, knee
xorl p, p, toe
andl p, p, x
xorl dst, p, toe

.function bokeh_orc_highlight
.dest 4 dst float
.source 4 r float
.source 4 g float
.source 4 b float
.floatparam 4 slope
.floatparam 4 offset
.floatparam 4 lift
.const 4 one 0x3f800000
.const 4 three 0x40400000
.temp 4 t
.temp 4 s

maxsl t, r, g
maxsl t, t, b
maxsl t, t, 0
mulf t, t, slope
addf t, t, offset
maxsl t, t, 0
minsl t, t, one
subf s, three, t
subf s, s, t
mulf s, s, t
mulf s, s, t
mulf s, s, lift
addf s, s, one
mulf s, s, s
mulf s, s, s
mulf dst, s, s

.function bokeh_orc_yuv_to_rgb
.dest 4 red float
.dest 4 green float
.dest 4 blue float
.source 4 luma float
.source 4 u0 float
.source 4 u1 float
.source 4 v0 float
.source 4 v1 float
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 red_v
.floatparam 4 green_u
.floatparam 4 green_v
.floatparam 4 blue_u
.temp 4 y
.temp 4 u
.temp 4 v
.temp 4 t

copyl y, luma
mulf u, u0, w0
mulf t, u1, w1
addf u, u, t
mulf v, v0, w0
mulf t, v1, w1
addf v, v, t
mulf t, v, red_v
addf red, t, y
mulf t, u, blue_u
addf blue, t, y
mulf u, u, green_u
mulf v, v, green_v
addf t, u, v
addf green, t, y

# In place.
.function bokeh_orc_rgb_to_yuv
.dest 4 red_luma float
.dest 4 green_u float
.dest 4 blue_v float
.floatparam 4 red
.floatparam 4 green
.floatparam 4 blue
.floatparam 4 u_scale
.floatparam 4 v_scale
.temp 4 r
.temp 4 b
.temp 4 y
.temp 4 t

copyl r, red_luma
copyl b, blue_v
mulf y, r, red
mulf t, green_u, green
addf y, y, t
mulf t, b, blue
addf y, y, t
subf b, b, y
subf r, r, y
copyl red_luma, y
mulf green_u, b, u_scale
mulf blue_v, r, v_scale

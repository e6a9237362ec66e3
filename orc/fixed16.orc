# SPDX-License-Identifier: LGPL-2.1-or-later
#
# 8-bit video to light, in 16-bit integers.

.function bokeh_orc_fixed16_load_8
.dest 2 dst gint16
.source 1 src guint8
.param 2 zero
.param 2 lift
.temp 2 w

convubw w, src
subw w, w, zero
shlw dst, w, lift

.function bokeh_orc_fixed16_load_16
.dest 2 dst gint16
.source 2 src guint16
.param 2 shift
.param 2 zero
.param 2 lift
.temp 2 w

shruw w, src, shift
andw w, w, 255
subw w, w, zero
shlw dst, w, lift

.function bokeh_orc_fixed16_load_32
.dest 2 dst gint16
.source 4 src guint32
.param 4 shift
.param 2 zero
.param 2 lift
.temp 4 t
.temp 2 w

shrul t, src, shift
convlw w, t
andw w, w, 255
subw w, w, zero
shlw dst, w, lift

.function bokeh_orc_fixed16_curve
.dest 2 dst gint16
.source 2 src gint16
.param 2 white
.param 2 knee
.param 2 slope
.param 2 square
.param 2 cube
.param 2 fourth
.temp 2 x
.temp 2 t
.temp 2 bend

maxsw x, src, 0
minsw x, x, white
shlw x, x, 3
subusw t, x, knee
mulhuw bend, t, fourth
subw bend, cube, bend
mulhuw bend, bend, t
addw bend, bend, square
mulhuw t, t, t
mulhuw bend, bend, t
mulhuw x, x, slope
addssw dst, x, bend

.function bokeh_orc_fixed16_yuv_to_rgb
.dest 2 red gint16
.dest 2 green gint16
.dest 2 blue gint16
.source 2 luma gint16
.source 2 u0 gint16
.source 2 u1 gint16
.source 2 v0 gint16
.source 2 v1 gint16
.param 2 share
.param 2 red_v
.param 2 green_u
.param 2 green_v
.param 2 blue_u
.temp 2 y
.temp 2 u
.temp 2 v
.temp 2 t

copyw y, luma
subw u, u1, u0
mulhsw u, u, share
addw u, u, u0
subw v, v1, v0
mulhsw v, v, share
addw v, v, v0
mulhsw t, v, red_v
addw red, t, y
mulhsw t, u, blue_u
addw blue, t, y
mulhsw u, u, green_u
mulhsw v, v, green_v
addw t, u, v
addw green, t, y

.function bokeh_orc_fixed16_widen
.dest 4 dst float
.source 2 src gint16
.floatparam 4 scale
.temp 4 t

convswl t, src
convlf t, t
mulf dst, t, scale

.function bokeh_orc_fixed16_sum_4
.dest 4 dst float
.source 2 s0 gint16
.source 2 s1 gint16
.source 2 s2 gint16
.source 2 s3 gint16
.param 2 w0
.param 2 w1
.param 2 w2
.param 2 w3
.floatparam 4 scale
.temp 4 t
.temp 4 u

mulswl t, s0, w0
mulswl u, s1, w1
addl t, t, u
mulswl u, s2, w2
addl t, t, u
mulswl u, s3, w3
addl t, t, u
convlf t, t
mulf dst, t, scale

.function bokeh_orc_fixed16_add
.dest 4 sums gint32
.source 2 s0 gint16
.source 2 s1 gint16
.param 2 w0
.param 2 w1
.temp 4 t
.temp 4 u

mulswl t, s0, w0
mulswl u, s1, w1
addl t, t, u
addl sums, sums, t

.function bokeh_orc_fixed16_finish
.dest 4 sums float
.source 2 s0 gint16
.source 2 s1 gint16
.param 2 w0
.param 2 w1
.floatparam 4 scale
.temp 4 t
.temp 4 u

mulswl t, s0, w0
mulswl u, s1, w1
addl t, t, u
addl t, t, sums
convlf t, t
mulf sums, t, scale

.function bokeh_orc_fixed16_double
.dest 4 dst gint16
.source 2 before gint16
.source 2 own gint16
.source 2 after gint16
.param 2 before_share
.param 2 after_share
.temp 2 even
.temp 2 odd

subw even, before, own
mulhsw even, even, before_share
addw even, even, own
subw odd, after, own
mulhsw odd, odd, after_share
addw odd, odd, own
mergewl dst, even, odd

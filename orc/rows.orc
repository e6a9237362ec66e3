# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Arithmetic on rows of floats, and resampling.

.function bokeh_orc_divide
.dest 4 dst float
.source 4 a float
.source 4 b float
.floatparam 4 least
.temp 4 t

maxsl t, b, least
divf dst, a, t

.function bokeh_orc_sum_1
.dest 4 dst float
.source 4 s0 float
.floatparam 4 w0

mulf dst, s0, w0

.function bokeh_orc_sum_2
.dest 4 dst float
.source 4 s0 float
.source 4 s1 float
.floatparam 4 w0
.floatparam 4 w1
.temp 4 t
.temp 4 u

mulf t, s0, w0
mulf u, s1, w1
addf dst, t, u

.function bokeh_orc_sum_3
.dest 4 dst float
.source 4 s0 float
.source 4 s1 float
.source 4 s2 float
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.temp 4 t
.temp 4 u

mulf t, s0, w0
mulf u, s1, w1
addf t, t, u
mulf u, s2, w2
addf dst, t, u

.function bokeh_orc_sum_4
.dest 4 dst float
.source 4 s0 float
.source 4 s1 float
.source 4 s2 float
.source 4 s3 float
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.floatparam 4 w3
.temp 4 t
.temp 4 u

mulf t, s0, w0
mulf u, s1, w1
addf t, t, u
mulf u, s2, w2
addf t, t, u
mulf u, s3, w3
addf dst, t, u

.function bokeh_orc_sum_6
.dest 4 dst float
.source 4 s0 float
.source 4 s1 float
.source 4 s2 float
.source 4 s3 float
.source 4 s4 float
.source 4 s5 float
.floatparam 4 w0
.floatparam 4 w1
.floatparam 4 w2
.floatparam 4 w3
.floatparam 4 w4
.floatparam 4 w5
.temp 4 t
.temp 4 u

mulf t, s0, w0
mulf u, s1, w1
addf t, t, u
mulf u, s2, w2
addf t, t, u
mulf u, s3, w3
addf t, t, u
mulf u, s4, w4
addf t, t, u
mulf u, s5, w5
addf dst, t, u

.function bokeh_orc_two_lines
.dest 4 even float
.dest 4 odd float
.source 4 s0 float
.source 4 s1 float
.floatparam 4 e0
.floatparam 4 e1
.floatparam 4 o0
.floatparam 4 o1
.temp 4 t
.temp 4 u

mulf t, s0, e0
mulf u, s1, e1
addf even, t, u
mulf t, s0, o0
mulf u, s1, o1
addf odd, t, u

.function bokeh_orc_two_cubics
.dest 4 even float
.dest 4 odd float
.source 4 s0 float
.source 4 s1 float
.source 4 s2 float
.source 4 s3 float
.floatparam 4 e0
.floatparam 4 e1
.floatparam 4 e2
.floatparam 4 e3
.floatparam 4 o0
.floatparam 4 o1
.floatparam 4 o2
.floatparam 4 o3
.temp 4 low
.temp 4 high
.temp 4 t
.temp 4 u

minf low, s1, s2
maxf high, s1, s2
mulf t, s0, e0
mulf u, s1, e1
addf t, t, u
mulf u, s2, e2
addf t, t, u
mulf u, s3, e3
addf t, t, u
maxf t, t, low
minf even, t, high
mulf t, s0, o0
mulf u, s1, o1
addf t, t, u
mulf u, s2, o2
addf t, t, u
mulf u, s3, o3
addf t, t, u
maxf t, t, low
minf odd, t, high

.function bokeh_orc_interleave
.dest 8 dst float
.source 4 even float
.source 4 odd float

mergelq dst, even, odd

# On NEON the root of zero is not a number, so the mean is at least 2^-80.
.function bokeh_orc_halve_by_rms
.dest 4 dst float
.source 8 above float
.source 8 below float
.const 4 quarter 0x3e800000
.const 4 least 0x17800000
.temp 4 sum
.temp 4 t

select0ql t, above
maxsl t, t, 0
mulf sum, t, t
select1ql t, above
maxsl t, t, 0
mulf t, t, t
addf sum, sum, t
select0ql t, below
maxsl t, t, 0
mulf t, t, t
addf sum, sum, t
select1ql t, below
maxsl t, t, 0
mulf t, t, t
addf sum, sum, t
mulf sum, sum, quarter
maxsl sum, sum, least
sqrtf dst, sum

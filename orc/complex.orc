# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Rows of complex numbers: one-pole filters and the FFT.

.function bokeh_orc_resonate
.dest 4 dst float
.dest 4 re float
.dest 4 im float
.source 4 src float
.floatparam 4 pole_re
.floatparam 4 pole_im
.floatparam 4 gain_re
.floatparam 4 gain_im
.temp 4 x
.temp 4 r
.temp 4 i
.temp 4 t
.temp 4 u

copyl x, src
copyl r, re
copyl i, im
mulf t, r, pole_im
mulf u, i, pole_re
addf t, t, u
mulf u, x, gain_im
addf im, t, u
mulf t, r, pole_re
mulf u, i, pole_im
subf t, t, u
mulf u, x, gain_re
addf t, t, u
copyl re, t
addf dst, dst, t

.function bokeh_orc_split
.dest 4 a_re float
.dest 4 a_im float
.dest 4 b_re float
.dest 4 b_im float
.floatparam 4 w_re
.floatparam 4 w_im
.temp 4 r
.temp 4 i
.temp 4 t
.temp 4 u

subf r, a_re, b_re
subf i, a_im, b_im
addf a_re, a_re, b_re
addf a_im, a_im, b_im
mulf t, r, w_re
mulf u, i, w_im
subf b_re, t, u
mulf t, r, w_im
mulf u, i, w_re
addf b_im, t, u

.function bokeh_orc_join
.dest 4 a_re float
.dest 4 a_im float
.dest 4 b_re float
.dest 4 b_im float
.floatparam 4 w_re
.floatparam 4 w_im
.temp 4 r
.temp 4 i
.temp 4 u

mulf r, b_re, w_re
mulf u, b_im, w_im
subf r, r, u
mulf i, b_re, w_im
mulf u, b_im, w_re
addf i, i, u
subf b_re, a_re, r
subf b_im, a_im, i
addf a_re, a_re, r
addf a_im, a_im, i

.function bokeh_orc_add_scaled
.dest 4 dst float
.source 4 src float
.floatparam 4 scale
.temp 4 t

mulf t, src, scale
addf dst, dst, t

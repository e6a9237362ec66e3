# SPDX-License-Identifier: LGPL-2.1-or-later
#
# The character of a lens.

.function bokeh_orc_scale_sides
.dest 4 radii float
.floatparam 4 near
.floatparam 4 far
.temp 4 behind
.temp 4 before

maxsl behind, radii, 0
subf before, radii, behind
mulf behind, behind, far
mulf before, before, near
addf radii, behind, before

.function bokeh_orc_weigh_background
.dest 4 dst float
.source 4 subject float
.floatparam 4 least
.const 4 one 0x3f800000
.temp 4 share
.temp 4 t

subf t, least, one
mulf share, subject, t
addf share, share, one
mulf t, share, share
mulf dst, t, share

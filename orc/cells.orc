# SPDX-License-Identifier: LGPL-2.1-or-later
#
# Radii in fixed point. `x ^ ((x ^ y) & mask)` chooses y where the mask is set.

.function bokeh_orc_to_fixed
.dest 2 dst gint16
.source 4 src float
.floatparam 4 unit
.temp 4 t

mulf t, src, unit
convfl t, t
convssslw dst, t

.function bokeh_orc_note_row
.dest 2 least gint16
.dest 2 most gint16
.dest 2 steepest gint16
.source 2 row gint16
.source 2 right gint16
.source 2 above gint16
.temp 2 r
.temp 2 low
.temp 2 high

copyw r, row
minsw least, least, r
maxsw most, most, r
minsw low, right, above
maxsw high, right, above
subssw low, r, low
subssw high, high, r
maxsw high, high, low
maxsw steepest, steepest, high

.function bokeh_orc_halve_least
.dest 2 dst gint16
.source 4 pairs gint32
.temp 2 a
.temp 2 b

splitlw a, b, pairs
minsw dst, a, b

.function bokeh_orc_least_of_three
.dest 2 dst gint16
.source 2 a gint16
.source 2 b gint16
.source 2 c gint16
.temp 2 t

minsw t, a, b
minsw dst, t, c

.function bokeh_orc_halve_most
.dest 2 dst gint16
.source 4 pairs gint32
.temp 2 a
.temp 2 b

splitlw a, b, pairs
maxsw dst, a, b

.function bokeh_orc_most_of_three
.dest 2 dst gint16
.source 2 a gint16
.source 2 b gint16
.source 2 c gint16
.temp 2 t

maxsw t, a, b
maxsw dst, t, c

.function bokeh_orc_rate_cells
.dest 2 range gint16
.dest 2 gate gint16
.source 2 front gint16
.source 2 back gint16
.source 2 steepest gint16
.param 2 steep
.const 2 shut 32767
.temp 2 t
.temp 2 mask

subssw t, back, front
copyw range, t
cmpgtsw mask, t, steep
xorw t, steepest, shut
andw t, t, mask
xorw gate, t, shut

.function bokeh_orc_follow_ramps
.dest 2 least gint16
.dest 2 most gint16
.source 2 front gint16
.source 2 back gint16
.source 2 gate gint16
.param 2 share
.param 2 bias
.temp 2 t
.temp 2 mask

subssw t, back, front
maxsw t, t, 0
mulhuw t, t, share
addssw t, t, bias
cmpgtsw mask, t, gate
xorw t, least, front
andw t, t, mask
xorw least, t, front
xorw t, most, back
andw t, t, mask
xorw most, t, back

.function bokeh_orc_widen_edges
.dest 2 least gint16
.dest 2 most gint16
.source 2 front gint16
.source 2 back gint16
.param 2 jump
.temp 2 t
.temp 2 low
.temp 2 high
.temp 2 is_new
.temp 2 is_front

copyw low, least
copyw high, most
subssw t, back, front
cmpgtsw is_new, jump, t
subssw is_front, high, back
subssw t, front, low
cmpgtsw is_front, is_front, t
andw is_front, is_front, is_new
xorw is_new, is_new, is_front
xorw t, low, front
andw t, t, is_new
xorw least, t, front
xorw t, high, back
andw t, t, is_front
xorw most, t, back

.function bokeh_orc_find_least_coc
.dest 2 dst gint16
.source 2 least gint16
.source 2 most gint16
.source 2 front gint16
.source 2 back gint16
.const 2 zero 0
.temp 2 t
.temp 2 least_coc

subssw t, zero, most
maxsw t, t, least
maxsw least_coc, t, zero
subssw t, zero, front
maxsw t, t, front
minsw least_coc, least_coc, t
subssw t, zero, back
maxsw t, t, back
minsw dst, least_coc, t

/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Before 0.4.34, orcc guards a program's first use with a flag that is only volatile, so a second
 * thread could see the flag before the code. This goes ahead of such a generated file. */

#pragma once

#include <glib.h>
#include <math.h>
#include <orc/orc.h>
#include <stdint.h>

#define volatile _Atomic

/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "hdrtv.h"

int hdrtv_version(void)
{
    return HDRTV_VERSION;
}

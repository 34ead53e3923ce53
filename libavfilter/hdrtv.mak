# SPDX-License-Identifier: LGPL-2.1-or-later
# Read by FFmpeg's libavfilter/Makefile in a grafted tree.
hdrtv_objects = $(patsubst $(SRC_PATH)/libavfilter/%.c,%.o,$(wildcard $(addprefix $(SRC_PATH)/libavfilter/,$(1))))

HDRTV_CORE   := $(call hdrtv_objects,hdrtv/*.c hdrtv/*/*.c hdrtv/*/*/*.c hdrtv/*/*/*/*.c)
HDRTV_GLUE   := $(call hdrtv_objects,hdr_*.c)
HDRTV_OBJS   := $(call hdrtv_objects,vf_hdr_*.c *_bt2111*.c) $(HDRTV_GLUE) $(HDRTV_CORE)

# What each filter needs beside its own file; build-aux/graft writes those rows.
HDRTV_SHARED := $(HDRTV_GLUE) $(HDRTV_CORE) framesync.o

$(addprefix libavfilter/,$(HDRTV_CORE)): CPPFLAGS += -I$(SRC_PATH)/libavfilter/hdrtv

# configure.ac says why.
$(addprefix libavfilter/,$(HDRTV_CORE)): CFLAGS += $(if $(findstring gcc,$(CC_IDENT)),-fno-tree-ter)

# The same bits on every machine need IEEE arithmetic exactly as written.
$(addprefix libavfilter/,$(HDRTV_OBJS)): CFLAGS += -Wno-declaration-after-statement $(HDRTV_CFLAGS) \
                                                   -ffp-contract=off -fsigned-zeros

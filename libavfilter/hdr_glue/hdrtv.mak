# SPDX-License-Identifier: LGPL-2.1-or-later
# Read by FFmpeg's libavfilter/Makefile in a grafted tree.
hdrtv_objects = $(patsubst $(SRC_PATH)/libavfilter/%.c,%.o,$(wildcard $(addprefix $(SRC_PATH)/libavfilter/,$(1))))

# hdrtv's own build has compiled the core already.
HDRTV_BUILT  := $(patsubst $(SRC_PATH)/libavfilter/%,%,$(wildcard $(SRC_PATH)/libavfilter/hdrtv/built/*.o))
HDRTV_CORE   := $(or $(HDRTV_BUILT),$(call hdrtv_objects,hdrtv/*.c hdrtv/*/*.c hdrtv/*/*/*.c hdrtv/*/*/*/*.c))
HDRTV_GLUE   := $(call hdrtv_objects,hdr_glue/*.c)
HDRTV_OBJS   := $(call hdrtv_objects,vf_hdr_*.c *_bt2111*.c) $(HDRTV_GLUE) $(HDRTV_CORE)

# What each filter needs beside its own file; build-aux/graft writes those rows.
HDRTV_SHARED := $(HDRTV_GLUE) $(HDRTV_CORE) framesync.o

$(addprefix libavfilter/,$(HDRTV_CORE)): CPPFLAGS += -I$(SRC_PATH)/libavfilter/hdrtv

# configure.ac gives the reasons for these.
HDRTV_UNALIGNED := -Wa,-muse-unaligned-vector-move
HDRTV_FOR_GCC   := -fno-tree-ter -fexcess-precision=fast $(if $(filter .exe,$(EXESUF)),$(if $(ARCH_X86_64),$(HDRTV_UNALIGNED)))
$(addprefix libavfilter/,$(HDRTV_CORE)): CFLAGS += $(if $(findstring gcc,$(CC_IDENT)),$(HDRTV_FOR_GCC)) \
                                                   $(if $(ARCH_X86_32),-msse2 -mfpmath=sse)

# The same bits on every machine need IEEE arithmetic exactly as written.
$(addprefix libavfilter/,$(HDRTV_OBJS)): CFLAGS += -Wno-declaration-after-statement $(HDRTV_CFLAGS) \
                                                   -ffp-contract=off -fsigned-zeros

# Read by FFmpeg's libavfilter/Makefile in a grafted tree.
HDRTV_SHARED := $(patsubst $(SRC_PATH)/libavfilter/%.c,%.o, \
                    $(wildcard $(addprefix $(SRC_PATH)/libavfilter/,hdr_*.c hdrtv/*.c hdrtv/*/*.c)))
HDRTV_OBJS   := $(HDRTV_SHARED) vf_hdr_convert.o vf_hdr_stats.o vf_hdr_tf.o vsrc_bt2111.o

OBJS-$(CONFIG_BT2111SRC_FILTER)   += vsrc_bt2111.o    $(HDRTV_SHARED)
OBJS-$(CONFIG_HDR_CONVERT_FILTER) += vf_hdr_convert.o $(HDRTV_SHARED)
OBJS-$(CONFIG_HDR_STATS_FILTER)   += vf_hdr_stats.o   $(HDRTV_SHARED)
OBJS-$(CONFIG_HDR_TF_FILTER)      += vf_hdr_tf.o      $(HDRTV_SHARED)

# The same bits on every machine need IEEE arithmetic exactly as written.
$(addprefix libavfilter/,$(HDRTV_OBJS)): CFLAGS += -Wno-declaration-after-statement $(HDRTV_CFLAGS) \
                                                   -ffp-contract=off -fsigned-zeros

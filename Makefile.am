# SPDX-License-Identifier: LGPL-2.1-or-later
ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS     = -I$(srcdir)/libavfilter/hdrtv
# Fusing a multiplication and an addition at the compiler's whim would change the output's bits.
AM_CFLAGS       = -std=c11 -ffp-contract=off $(ROUNDING) $(TUNING) $(WARNINGS)

EXTRA_DIST = README.md Containerfile .containerignore quickstart docs examples fate/cases fate/ref fate/run.sh \
    .clang-format .clang-tidy \
    $(addprefix build-aux/,build-codecs build-deb build-ffmpeg build-portable check-layers drop-in-flags \
        fetch-ffmpeg-source fetch-source filter-libraries graft hdrtv-avfilter.pc.in hdrtv.pc.in libavfilter-version \
        list-filters make-patch minimal-ffmpeg-flags packages.sh sources test-debs test-versions) \
    libavfilter/hdr_glue/hdrtv.mak libavfilter/hdrtv/hdrtv.ver $(sources) \
    $(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/commands/*.c $(srcdir)/commands/*/*.[ch]))
CLEANFILES =

# Every file under libavfilter is part of the build, here and in hdrtv.mak, so a new one is listed nowhere.
sources      = $(patsubst $(srcdir)/%,%,$(wildcard $(foreach depth,* */* */*/* */*/*/* */*/*/*/*,$(srcdir)/libavfilter/$(depth).[ch])))
core_objects = $(patsubst %.c,%.lo,$(filter libavfilter/hdrtv/%.c,$(sources)))

$(core_objects): %.lo: %.c
	@$(MKDIR_P) $(@D)
	$(AM_V_CC)$(LTCOMPILE) $(STACK_WARNING) -MMD -MP -MT $@ -MF $*.d -c -o $@ $<
-include $(core_objects:.lo=.d)

mostlyclean-local:
	$(LIBTOOL) --silent --mode=clean rm -f $(core_objects)
	rm -rf $(core_objects:.lo=.d) $(german)

# Tests link the convenience library, whose private names the installed one hides.
noinst_LTLIBRARIES      = libcore.la
libcore_la_SOURCES      =
libcore_la_LIBADD       = $(core_objects)
libcore_la_DEPENDENCIES = $(core_objects)

symbols                        = $(srcdir)/libavfilter/hdrtv/hdrtv.ver
lib_LTLIBRARIES                = libhdrtv.la
libhdrtv_la_SOURCES            =
libhdrtv_la_LIBADD             = libcore.la
libhdrtv_la_LDFLAGS            = -version-info 3:0:3 -no-undefined $(exports) $(compiler_runtime)
EXTRA_libhdrtv_la_DEPENDENCIES = $(symbols)
include_HEADERS                = libavfilter/hdrtv/hdrtv.h
if GNU_LINKER
exports = -Wl,--version-script=$(symbols)
else
exports = -export-symbols-regex '^hdrtv_[a-z]'
endif
if WINDOWS
# Windows does not have MinGW's DLLs.
compiler_runtime = -Wc,-static-libgcc
endif

private  = $(abs_builddir)/$(STAGE)/ffmpeg/out
rpath    = -Wl,-rpath,'$(1)'

if GNU_LINKER
# DT_RPATH, unlike DT_RUNPATH, also finds the libraries that these need.
inherited_rpath = -Wl,--disable-new-dtags
endif
if PROGRAMS_MODE
av_libs = $(inherited_rpath) -lavfilter -lavformat -lavcodec -lavutil
else
av_libs = $(AV_LIBS)
endif

pkgconfigdir   = $(libdir)/pkgconfig
pkgconfig_DATA = hdrtv.pc
if SHARED_LIBAVFILTER
pkgconfig_DATA += hdrtv-avfilter.pc
endif

# Made afresh each time, because 'make install prefix=...' may change the paths.
.PHONY: FORCE filters
hdrtv.pc hdrtv-avfilter.pc: FORCE
	@rm -f $@; sed -e 's|@libdir[@]|$(libdir)|' -e 's|@includedir[@]|$(includedir)|' -e 's|@version[@]|$(VERSION)|' \
	    -e 's|@private[@]|$(pkglibdir)|' -e 's|@av_libs[@]|$(av_libs)|' -e 's|@av_cflags[@]|$(AV_CFLAGS)|' \
	    $(srcdir)/build-aux/$@.in >$@
CLEANFILES += hdrtv.pc hdrtv-avfilter.pc

if FILTERS
# FFmpeg's own make knows what is out of date. It is given the core as objects, so that is compiled once.
filters: $(core_objects)
	@CC='$(CC)' LDFLAGS='$(LDFLAGS)' PKG_CONFIG='$(PKG_CONFIG)' HDRTV_CFLAGS='$(ROUNDING) $(WARNINGS) $(CFLAGS)' \
	    HDRTV_CORE='$(abspath $(core_objects))' \
	    $(srcdir)/build-aux/build-ffmpeg $(FFMPEG_MODE) '$(FFMPEG_SOURCE)' $(STAGE)/ffmpeg $(FFMPEG_FLAGS)

include commands/Makefile.am

clean-local:
	rm -rf $(STAGE)/ffmpeg $(STAGE)/bin
endif

.PHONY: deb
deb: all
	@rm -f hdrtv_*.deb libhdrtv*.deb
	@MAKE='$(MAKE)' $(srcdir)/build-aux/build-deb $(VERSION) $(FFMPEG_MODE)

# PREFIX is the commoner spelling on make's command line.
PREFIX = @prefix@
prefix = $(PREFIX)

AM_DISTCHECK_CONFIGURE_FLAGS = $(distcheck_flags)
if FILTERS
distcheck_flags = --with-ffmpeg-source='$(FFMPEG_SOURCE)' FFMPEG_FLAGS='$(FFMPEG_FLAGS)' $(programs_flag)
else
distcheck_flags = --disable-filters
endif
if PROGRAMS_MODE
programs_flag = --enable-programs
endif

include tests/Makefile.am

ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS     = -I$(srcdir)/libavfilter/hdrtv
# Fusing a multiplication and an addition at the compiler's whim would change the output's bits.
AM_CFLAGS       = -std=c11 -ffp-contract=off $(WARNINGS)

EXTRA_DIST = README.md quickstart docs examples fate/cases fate/ref fate/run.sh .clang-format .clang-tidy \
    build-aux/build-ffmpeg build-aux/drop-in-flags build-aux/fetch-ffmpeg-source build-aux/graft \
    build-aux/hdrtv-avfilter.pc.in build-aux/hdrtv.pc.in build-aux/launcher.in build-aux/libavfilter-version \
    build-aux/minimal-ffmpeg-flags build-aux/packages.sh build-aux/test-versions \
    $(filter_sources)
CLEANFILES =

# The core. Tests link the convenience library, whose private names the installed one hides.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES = \
    libavfilter/hdrtv/aarch64/neon.c libavfilter/hdrtv/bars.c libavfilter/hdrtv/bars.h \
    libavfilter/hdrtv/bars_levels.c libavfilter/hdrtv/bars_levels.h libavfilter/hdrtv/bt2390.c \
    libavfilter/hdrtv/bt2446.c libavfilter/hdrtv/canvas.c libavfilter/hdrtv/canvas.h libavfilter/hdrtv/colour.c \
    libavfilter/hdrtv/colour.h libavfilter/hdrtv/convert.c libavfilter/hdrtv/convert.h libavfilter/hdrtv/curve.h \
    libavfilter/hdrtv/error.c libavfilter/hdrtv/error.h libavfilter/hdrtv/format.c libavfilter/hdrtv/format.h \
    libavfilter/hdrtv/kernels.c libavfilter/hdrtv/kernels.h libavfilter/hdrtv/kernels_c.c \
    libavfilter/hdrtv/kernels_load.h libavfilter/hdrtv/kernels_samples.h libavfilter/hdrtv/kernels_stages.h \
    libavfilter/hdrtv/kernels_store.h libavfilter/hdrtv/kernels_tables.h libavfilter/hdrtv/kernels_template.h \
    libavfilter/hdrtv/options.c libavfilter/hdrtv/options.h libavfilter/hdrtv/pack.c libavfilter/hdrtv/plan.c \
    libavfilter/hdrtv/plan.h libavfilter/hdrtv/planes.c libavfilter/hdrtv/planes.h \
    libavfilter/hdrtv/portable_math.c libavfilter/hdrtv/portable_math.h libavfilter/hdrtv/prefetch.h \
    libavfilter/hdrtv/program.c libavfilter/hdrtv/program.h libavfilter/hdrtv/recipe.c libavfilter/hdrtv/recipe.h \
    libavfilter/hdrtv/run.c libavfilter/hdrtv/siting.c libavfilter/hdrtv/siting.h libavfilter/hdrtv/stats.c \
    libavfilter/hdrtv/stats.h libavfilter/hdrtv/strip.h libavfilter/hdrtv/systems.c libavfilter/hdrtv/systems.h \
    libavfilter/hdrtv/table.c libavfilter/hdrtv/table.h libavfilter/hdrtv/tf.c libavfilter/hdrtv/tf.h \
    libavfilter/hdrtv/tonemap.c libavfilter/hdrtv/tonemap.h libavfilter/hdrtv/transfer.c \
    libavfilter/hdrtv/transfer.h libavfilter/hdrtv/unpack.c libavfilter/hdrtv/x86/avx2.c \
    libavfilter/hdrtv/x86/avx512.c libavfilter/hdrtv/x86/lookup.h

lib_LTLIBRARIES     = libhdrtv.la
libhdrtv_la_SOURCES =
libhdrtv_la_LIBADD  = libcore.la
libhdrtv_la_LDFLAGS = -version-info 0:0:0 -export-symbols-regex '^hdrtv_'
include_HEADERS     = libavfilter/hdrtv/hdrtv.h

# The filters, which are compiled inside a private copy of FFmpeg.
filter_sources = \
    libavfilter/hdr_compat.h libavfilter/hdr_frame.c libavfilter/hdr_frame.h libavfilter/hdr_input.c \
    libavfilter/hdr_input.h libavfilter/hdr_negotiate.c libavfilter/hdr_negotiate.h libavfilter/hdr_options.h \
    libavfilter/hdr_output.c libavfilter/hdr_output.h libavfilter/hdr_process.c libavfilter/hdr_process.h \
    libavfilter/hdr_side_data.c libavfilter/hdr_side_data.h libavfilter/hdr_tag_note.c libavfilter/hdr_tag_note.h \
    libavfilter/hdrtv.mak libavfilter/vf_hdr_convert.c libavfilter/vf_hdr_stats.c libavfilter/vf_hdr_tf.c \
    libavfilter/vsrc_bt2111.c

private  = $(abs_builddir)/$(STAGE)/ffmpeg/out
launcher = sed -e "s|@program[@]|$$program|g" -e 's|@major[@]|$(AVFILTER_MAJOR)|g' $(srcdir)/build-aux/launcher.in -e

if PROGRAMS_MODE
# DT_RPATH, unlike DT_RUNPATH, also finds the libraries that these need.
av_libs = -Wl,--disable-new-dtags -lavfilter -lavformat -lavcodec -lavutil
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
all-local: filters

# FFmpeg's own make knows what is out of date.
filters:
	@CC='$(CC)' LDFLAGS='$(LDFLAGS)' PKG_CONFIG='$(PKG_CONFIG)' HDRTV_CFLAGS='$(WARNINGS) $(CFLAGS)' \
	    $(srcdir)/build-aux/build-ffmpeg $(FFMPEG_MODE) '$(FFMPEG_SOURCE)' $(STAGE)/ffmpeg $(FFMPEG_FLAGS)
	@$(MKDIR_P) $(STAGE)/bin
	@for program in ffmpeg ffprobe; do \
	    $(launcher) 's|@private[@]|$(private)|' >$(STAGE)/bin/new && chmod +x $(STAGE)/bin/new && \
	    mv -f $(STAGE)/bin/new $(STAGE)/bin/hdr-$$program || exit 1; \
	done

install-exec-local: filters
	$(MKDIR_P) '$(DESTDIR)$(bindir)'
	rm -rf '$(DESTDIR)$(pkglibdir)'
	$(MKDIR_P) '$(DESTDIR)$(pkglibdir)'
	cp -RP '$(private)/.' '$(DESTDIR)$(pkglibdir)'
	chmod -R u+w,a+rX '$(DESTDIR)$(pkglibdir)'
	for program in ffmpeg ffprobe; do \
	    $(launcher) 's|@private[@]|$(pkglibdir)|' >'$(DESTDIR)$(bindir)'/hdr-$$program && \
	    chmod 755 '$(DESTDIR)$(bindir)'/hdr-$$program || exit 1; \
	done

uninstall-local:
	rm -f '$(DESTDIR)$(bindir)/hdr-ffmpeg' '$(DESTDIR)$(bindir)/hdr-ffprobe'
	rm -rf '$(DESTDIR)$(pkglibdir)'

clean-local:
	rm -rf $(STAGE)/ffmpeg $(STAGE)/bin
endif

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

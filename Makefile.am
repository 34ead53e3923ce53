# SPDX-License-Identifier: LGPL-2.1-or-later
ACLOCAL_AMFLAGS = -I m4
AM_CPPFLAGS     = -I$(srcdir)/libavfilter/hdrtv
# Fusing a multiplication and an addition at the compiler's whim would change the output's bits.
AM_CFLAGS       = -std=c11 -ffp-contract=off $(TUNING) $(WARNINGS)

EXTRA_DIST = README.md quickstart commands docs examples fate/cases fate/ref fate/run.sh .clang-format .clang-tidy \
    build-aux/build-deb build-aux/filter-libraries build-aux/test-debs \
    build-aux/build-ffmpeg build-aux/drop-in-flags build-aux/fetch-ffmpeg-source build-aux/graft \
    build-aux/hdrtv-avfilter.pc.in build-aux/hdrtv.pc.in build-aux/launcher.in build-aux/libavfilter-version \
    build-aux/minimal-ffmpeg-flags build-aux/packages.sh build-aux/test-versions \
    build-aux/check-layers build-aux/inline-parts build-aux/list-filters \
    libavfilter/hdrtv.mak libavfilter/hdrtv/hdrtv.ver $(sources)
CLEANFILES =

# Every file under libavfilter is part of the build, here and in hdrtv.mak, so a new one is listed nowhere.
sources      = $(patsubst $(srcdir)/%,%,$(wildcard $(foreach depth,* */* */*/* */*/*/* */*/*/*/*,$(srcdir)/libavfilter/$(depth).[ch])))
core_objects = $(patsubst %.c,%.lo,$(filter libavfilter/hdrtv/%.c,$(sources)))

$(core_objects): %.lo: %.c
	@$(MKDIR_P) $(@D)
	$(AM_V_CC)$(LTCOMPILE) -MMD -MP -MT $@ -MF $*.d -c -o $@ $<
-include $(core_objects:.lo=.d)

mostlyclean-local:
	$(LIBTOOL) --silent --mode=clean rm -f $(core_objects)
	rm -f $(core_objects:.lo=.d)

# Tests link the convenience library, whose private names the installed one hides.
noinst_LTLIBRARIES      = libcore.la
libcore_la_SOURCES      =
libcore_la_LIBADD       = $(core_objects)
libcore_la_DEPENDENCIES = $(core_objects)

symbols                        = $(srcdir)/libavfilter/hdrtv/hdrtv.ver
lib_LTLIBRARIES                = libhdrtv.la
libhdrtv_la_SOURCES            =
libhdrtv_la_LIBADD             = libcore.la
libhdrtv_la_LDFLAGS            = -version-info 1:0:1 -Wl,--version-script=$(symbols)
EXTRA_libhdrtv_la_DEPENDENCIES = $(symbols)
include_HEADERS                = libavfilter/hdrtv/hdrtv.h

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
commands = hdr-convert hdr-farm
dist_man1_MANS = docs/man/hdr-convert.1 docs/man/hdr-farm.1 docs/man/hdr-ffmpeg.1 docs/man/hdr-ffprobe.1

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
	@for command in $(commands); do \
	    $(srcdir)/build-aux/inline-parts $(srcdir)/commands/$$command >$(STAGE)/bin/new && chmod +x $(STAGE)/bin/new && \
	    mv -f $(STAGE)/bin/new $(STAGE)/bin/$$command || exit 1; \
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
	$(INSTALL_SCRIPT) $(commands:%=$(STAGE)/bin/%) '$(DESTDIR)$(bindir)'

uninstall-local:
	rm -f $(foreach name,hdr-ffmpeg hdr-ffprobe $(commands),'$(DESTDIR)$(bindir)/$(name)')
	rm -rf '$(DESTDIR)$(pkglibdir)'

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

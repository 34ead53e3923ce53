# SPDX-License-Identifier: LGPL-2.1-or-later
# Included by the top Makefile.am. The commands are linked again as they are installed, as they hold the private
# folder's path.
noinst_LIBRARIES = commands/libcommands.a

commands_libcommands_a_SOURCES  =
commands_libcommands_a_LIBADD   = $(command_objects)
commands_libcommands_a_DEPENDENCIES = $(command_objects)

# hdr-check reads its frames with the filters' own code.
command_sources = $(filter-out %/main.c %_$(other_system).c,$(wildcard $(srcdir)/commands/*/*.c)) \
    $(addprefix $(srcdir)/libavfilter/hdr_glue/,dynamic_metadata.c format.c input.c)
command_objects = $(patsubst $(srcdir)/%.c,%.o,$(command_sources))
main_objects    = commands/convert/main.o commands/farm/main.o commands/check/main.o
av_cppflags     = -D_POSIX_C_SOURCE=200809L -isystem $(private)/include $(AV_CFLAGS)
av_link_flags   = $(STAGE)/ffmpeg/link-flags

$(command_objects) $(main_objects): %.o: %.c | filters
	@$(MKDIR_P) $(@D)
	$(AM_V_CC)$(COMPILE) -I$(srcdir)/commands -iquote $(srcdir) $(av_cppflags) -MMD -MP -c -o $@ $<
-include $(command_objects:.o=.d) $(main_objects:.o=.d)
CLEANFILES += $(foreach suffix,o d,$(command_objects:.o=.$(suffix)) $(main_objects:.o=.$(suffix)))

$(av_link_flags): filters ;

# Each takes the program's name, its folder, and the private folder. A new file leaves a running program its old one.
link_command = $(CC) $(CFLAGS) $(LDFLAGS) -o '$(2)/$(1).new' commands/$(1:hdr-%=%)/main.o commands/libcommands.a \
    .libs/libcore.a $(call rpath,$(3)) $$(cat $(av_link_flags)) -lm $(threads) && mv -f '$(2)/$(1).new' '$(2)/$(1)$(EXEEXT)'
if WINDOWS
other_system = posix
# Windows looks for libraries beside a program, so FFmpeg's own programs need no launcher.
link_launcher = cp '$(private)/$(1:hdr-%=%).exe' '$(2)/$(1).exe' && find '$(private)' -name '*.dll' -exec cp {} '$(2)' ';'
else
other_system = windows
threads      = -pthread
link_launcher = $(COMPILE) $(LDFLAGS) -D_POSIX_C_SOURCE=200809L -DPROGRAM='"$(1:hdr-%=%)"' -DPRIVATE='"$(3)"' \
    -DSONAME='"libavfilter.so.$(AVFILTER_MAJOR)"' -DRELEASE='"$(FFMPEG_RELEASE)"' -o '$(2)/$(1).new' \
    $(srcdir)/commands/launcher.c commands/libcommands.a && mv -f '$(2)/$(1).new' '$(2)/$(1)'
endif

commands  = hdr-convert hdr-farm hdr-check
launchers = hdr-ffmpeg hdr-ffprobe
programs  = $(patsubst %,$(STAGE)/bin/%$(EXEEXT),$(commands) $(launchers))

$(commands:%=$(STAGE)/bin/%$(EXEEXT)): $(STAGE)/bin/hdr-%$(EXEEXT): commands/%/main.o commands/libcommands.a libcore.la $(av_link_flags)
	@$(MKDIR_P) $(@D)
	$(AM_V_CCLD)$(call link_command,hdr-$*,$(@D),$(private))

$(launchers:%=$(STAGE)/bin/%$(EXEEXT)): $(STAGE)/bin/hdr-%$(EXEEXT): commands/launcher.c commands/libcommands.a $(av_link_flags) Makefile
	@$(MKDIR_P) $(@D)
	$(AM_V_CCLD)$(call link_launcher,hdr-$*,$(@D),$(private))

all-local: $(programs)

install-exec-local: $(programs)
	$(MKDIR_P) '$(DESTDIR)$(bindir)'
	rm -rf '$(DESTDIR)$(pkglibdir)'
	$(MKDIR_P) '$(DESTDIR)$(pkglibdir)'
	cp -RP '$(private)/.' '$(DESTDIR)$(pkglibdir)'
	chmod -R u+w,a+rX '$(DESTDIR)$(pkglibdir)'
	$(foreach name,$(commands),$(call link_command,$(name),$(DESTDIR)$(bindir),$(pkglibdir)) &&) \
	$(foreach name,$(launchers),$(call link_launcher,$(name),$(DESTDIR)$(bindir),$(pkglibdir)) &&) \
	chmod 755 $(foreach name,$(commands) $(launchers),'$(DESTDIR)$(bindir)/$(name)$(EXEEXT)')

uninstall-local:
	rm -f $(foreach name,$(commands) $(launchers),'$(DESTDIR)$(bindir)/$(name)$(EXEEXT)')
	rm -rf '$(DESTDIR)$(pkglibdir)'

dist_man1_MANS = docs/man/hdr-check.1 docs/man/hdr-convert.1 docs/man/hdr-farm.1 docs/man/hdr-ffmpeg.1 docs/man/hdr-ffprobe.1

# SPDX-License-Identifier: LGPL-2.1-or-later
# Included by the top Makefile.am.
check_LTLIBRARIES           = tests/libsupport.la
tests_libsupport_la_SOURCES = tests/support/dice.c tests/support/dice.h tests/support/picture.c \
    tests/support/picture.h tests/support/scenario.c tests/support/scenario.h tests/support/scenario_extras.c
LDADD = tests/libsupport.la libcore.la

tests_checkasm_SOURCES = tests/checkasm.c tests/support/unfused.c

check_PROGRAMS = tests/checkasm tests/digest
core_tests     = tests/checkasm tests/digest
filter_tests   =
slow_tests     =

if HAVE_CHECK
if GNU_LINKER
check_PROGRAMS += tests/core-test
core_tests     += tests/core-test
endif
endif
tests_core_test_SOURCES = tests/core/accuracy.c tests/core/adaptive.c tests/core/dynamic.c tests/core/looks.c tests/core/measuring.c \
    tests/core/bars.c tests/core/chroma.c tests/core/functions.c \
    tests/core/helpers.c tests/core/helpers.h tests/core/interface.c tests/core/main.c tests/core/mappings.c tests/core/model.c \
    tests/core/model.h tests/core/robustness.c tests/core/samples.c tests/core/stats.c tests/core/policy.c \
    tests/core/pq_hlg.c tests/core/subsampled.c tests/core/local.c tests/core/logs.c tests/core/nbcu.c tests/core/shots.c \
    tests/core/audit.c \
    tests/support/suites.c tests/support/suites.h
tests_core_test_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/tests $(CHECK_CFLAGS) -DTEST_DATA='"$(abs_srcdir)/tests/data"'
tests_core_test_LDFLAGS  = -pthread -Wl,--wrap=calloc
tests_core_test_LDADD    = $(LDADD) $(CHECK_LIBS)

# Programs that link the private libavfilter.
graph_sources  = tests/filter/graph.c tests/filter/graph.h tests/filter/random_frame.c tests/filter/random_frame.h \
    tests/support/dice.c
graph_cppflags = -D_POSIX_C_SOURCE=200809L -I$(srcdir)/tests -isystem $(private)/include $(AV_CFLAGS)
graph_libs     = -L$(private) $(av_libs)
graph_ldflags  = -pthread -Wl,-rpath,$(private)

EXTRA_PROGRAMS      = tests/soak
tests_soak_SOURCES  = tests/soak.c $(graph_sources)
tests_soak_CPPFLAGS = $(graph_cppflags)
tests_soak_LDFLAGS  = $(graph_ldflags) $(graph_libs)
tests_soak_LDADD    =

tests_filter_test_SOURCES = tests/filter/dynamic.c tests/filter/guests.c \
    tests/filter/formats.c tests/filter/helpers.c tests/filter/helpers.h tests/filter/main.c \
    tests/filter/options.c tests/filter/others.c tests/filter/properties.c tests/filter/side_data.c \
    tests/filter/tags.c tests/support/suites.c $(graph_sources)
tests_filter_test_CPPFLAGS = $(graph_cppflags) $(CHECK_CFLAGS)
tests_filter_test_LDFLAGS  = $(graph_ldflags) $(graph_libs)
tests_filter_test_LDADD    = $(CHECK_LIBS)

tests_commands_test_SOURCES = tests/commands/helpers.c tests/commands/helpers.h tests/commands/main.c \
    tests/commands/command_line.c tests/commands/streams.c tests/commands/video.c tests/commands/work.c \
    tests/commands/cube.c tests/commands/work_fuzz.c tests/commands/metadata.c tests/commands/metadata_fuzz.c \
    tests/commands/metadata_fuzz.h \
    tests/support/suites.c tests/support/dice.c
tests_commands_test_CPPFLAGS     = -I$(srcdir)/tests -I$(srcdir)/commands $(av_cppflags) $(CHECK_CFLAGS)
tests_commands_test_DEPENDENCIES = commands/libcommands.a
tests_commands_test_LDADD        = commands/libcommands.a $(CHECK_LIBS) $(call rpath,$(private)) $$(cat $(av_link_flags))

tests_oracle_SOURCES = tests/generated/contents.c tests/generated/contents.h tests/generated/judge.c tests/generated/judge.h \
    tests/generated/main.c tests/generated/pattern.c tests/generated/pattern.h
tests_oracle_CPPFLAGS     = -I$(srcdir)/commands $(av_cppflags)
tests_oracle_DEPENDENCIES = commands/libcommands.a
tests_oracle_LDADD        = commands/libcommands.a $(call rpath,$(private)) $$(cat $(av_link_flags)) -lm

if FILTERS
$(tests_commands_test_OBJECTS) $(tests_oracle_OBJECTS): | filters
endif
if SHARED_LIBAVFILTER
$(tests_filter_test_OBJECTS) $(tests_soak_OBJECTS): | filters
slow_tests += tests/install.sh
if HAVE_CHECK
check_PROGRAMS += tests/filter-test
filter_tests   += tests/filter-test
endif
endif
if FILTERS
check_PROGRAMS += tests/oracle
filter_tests += tests/generated.sh tests/deliveries.sh fate/run.sh tests/files.sh tests/neighbours.sh tests/everyday.sh tests/round-trip.sh \
    tests/bars-check.sh tests/measuring.sh tests/convert.sh tests/safety.sh tests/farm.sh tests/logs.sh \
    tests/damage.sh tests/destinations.sh tests/farm-guards.sh tests/folders.sh tests/inventory.sh tests/masters.sh \
    tests/pictures.sh tests/tracks.sh tests/channels.sh tests/sequences.sh tests/luts.sh tests/reports.sh \
    tests/farm-formats.sh tests/broadcast-recipes.sh tests/single-master.sh tests/dynamic-kept.sh \
    tests/dynamic-guards.sh tests/dynamic-measured.sh tests/check-pictures.sh tests/check-claims.sh \
    tests/check-command.sh tests/intervals.sh
if HAVE_CHECK
check_PROGRAMS += tests/commands-test
filter_tests   += tests/commands-test
endif
if !PROGRAMS_MODE
slow_tests += tests/launcher.sh tests/old-ffmpeg.sh tests/recipes.sh tests/clips.sh
endif
endif

TESTS           = $(core_tests) $(filter_tests) $(slow_tests)
TEST_EXTENSIONS = .sh
EXTRA_DIST += $(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/tests/*.sh $(srcdir)/tests/generated/*.sh $(srcdir)/tests/check/*.sh $(srcdir)/tests/dynamic/*.*)) \
    tests/data tests/fuzz.c tests/released
CLEANFILES += tests/soak tests/fuzz tests/fuzz-farm tests/fuzz-metadata

# A locale whose numbers have a comma. Tests that want it skip that part without it.
german     = tests/de_DE.ISO-8859-1
check_DATA = $(german)
$(german):
	@mkdir -p $@ && { localedef -i de_DE -f ISO-8859-1 ./$@ 2>/dev/null || true; }

# The tests that read real clips look for them in HDRTV_MEDIA, and skip without it.
AM_TESTS_ENVIRONMENT = export HDRTV_BIN='$(abs_builddir)/$(STAGE)/bin' HDRTV_BUILD='$(abs_builddir)' \
    HDRTV_MEDIA="$${HDRTV_MEDIA-$(abs_srcdir)/../shared/media}" CC='$(CC)' LDFLAGS='$(LDFLAGS)' \
    LOCPATH='$(abs_builddir)/tests';

.PHONY: check-filters fate generated detection bench soak fuzz fuzz-farm fuzz-metadata
check-filters:
	@$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(filter_tests)' check_PROGRAMS='$(filter_tests:%.sh=) tests/oracle' check_LTLIBRARIES=

fate: all
	@$(AM_TESTS_ENVIRONMENT) GEN='$(GEN)' $(srcdir)/fate/run.sh

CASES = 3000
FIRST = 0
generated: all tests/oracle
	@$(AM_TESTS_ENVIRONMENT) $(srcdir)/tests/generated.sh $(CASES) $(FIRST)

detection: all
	@$(AM_TESTS_ENVIRONMENT) $(srcdir)/tests/detection.sh $(CLIPS)

bench: all tests/checkasm tests/digest
	@$(AM_TESTS_ENVIRONMENT) $(srcdir)/tests/bench.sh $(BENCH)

soak: tests/soak
	tests/soak

FUZZ_SECONDS = 300
fuzz:
	clang -O2 -g -ffp-contract=off -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all $(AM_CPPFLAGS) \
	    $(srcdir)/tests/fuzz.c $(srcdir)/tests/support/dice.c $(srcdir)/tests/support/picture.c \
	    $(srcdir)/tests/support/scenario*.c $(addprefix $(srcdir)/,$(core_objects:.lo=.c)) -lm -o tests/fuzz
	tests/fuzz -max_len=2048 -len_control=0 -max_total_time=$(FUZZ_SECONDS)

fuzz-farm: all
	clang -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -I$(srcdir)/commands $(av_cppflags) \
	    $(srcdir)/tests/commands/work_fuzz.c $(addprefix $(srcdir)/commands/,farm/work.c base/times.c base/text.c base/shell.c base/paths.c base/system_posix.c) \
	    $(call rpath,$(private)) $$(cat $(av_link_flags)) -o tests/fuzz-farm
	mkdir -p tests/fuzz-farm-corpus && cd $(srcdir)/tests/released/work-3/web && \
	    { cat settings; printf '\f'; cat chunks; printf '\f'; cat frames; } >$(abs_builddir)/tests/fuzz-farm-corpus/released
	tests/fuzz-farm -max_len=1024 -max_total_time=$(FUZZ_SECONDS) tests/fuzz-farm-corpus

fuzz-metadata: all
	clang -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -I$(srcdir)/commands $(av_cppflags) \
	    -DFUZZER $(srcdir)/tests/commands/metadata_fuzz.c $(srcdir)/commands/bitstream/*.c $(srcdir)/commands/base/text.c \
	    $(call rpath,$(private)) $$(cat $(av_link_flags)) -lm -o tests/fuzz-metadata
	mkdir -p tests/fuzz-metadata-corpus
	tests/fuzz-metadata -max_len=3000 -max_total_time=$(FUZZ_SECONDS) tests/fuzz-metadata-corpus

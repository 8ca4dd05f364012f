# The tests. SEED chooses the random operations, and TRACES names a folder of editing traces.

export SEED TRACES
export ROOT := $(CURDIR)
export BUILT := $(abspath $(BUILD))

# Tests use all cores, unless -j is given. The command line overrules this by itself, and the
# environment is asked. Beside `clean`, goals must run in their order.
ifneq ($(filter test test-%,$(MAKECMDGOALS)),)
ifeq ($(filter clean,$(MAKECMDGOALS))$(filter -j%,$(shell echo "$$MAKEFLAGS")),)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN) --output-sync=target
endif
endif

CMOCKA_LIBS ?= $(call package_libs,cmocka,-lcmocka)
DEBUG_INFO ?= -g
TEST_FLAGS = $(PRIVATE_FLAGS) -Itests -Ieditor-demo $(WARNINGS) -DDYNSA_COUNT_STEPS \
	-DDYNSA_ASSERTIONS $(DEBUG_INFO)
SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all
SUITE_SOURCES := tests/suite.c tests/folder.c
MODEL_SOURCES := $(filter-out tests/model/test_%,$(wildcard tests/model/*.c))

# $(call suite,VARIANT,FLAGS,PROGRAMS[,LIBRARY]) builds programs of tests/, and makes test-VARIANT
# run them. LIBRARY takes the place of the library's sources.
define suite
$(call variant,$1,$$(CC) $$(TEST_FLAGS) $2)
$(BUILD)/$1/tests/%.test: $(call objects,$1,tests/%.c $(SUITE_SOURCES) $(MODEL_SOURCES) $(or $4,$(LIB_SOURCES)))
	$$(call brief,LINK,$$@)$$(CC) $2 $$(TEST_LINK_FLAGS) $$^ $$(EXTRA_LIBS) $$(CMOCKA_LIBS) \
		$$(if $$(findstring editor-demo,$$^),$$(UCHARDET_LIBS)) $$(LIBS) -o $$@
$(patsubst %,$(BUILD)/$1/tests/store/test_%.test,store erasing catalog processes recorder): $(BUILD)/$1/tests/store/hosts.o
.PHONY: test-$1
test-$1: $(patsubst %,$(BUILD)/$1/tests/%.run,$3)
endef

%.run: %.test
	$(call brief,TEST,$<)$(RUNNER) $<

comma := ,
%/test_bulk.test: EXTRA_LIBS := -ldivsufsort
%/test_unicode.test: EXTRA_LIBS := -Wl,--wrap=utf8proc_get_property
%/test_spellings.test: EXTRA_LIBS := \
	-Wl,--wrap=utf8proc_unicode_version,--wrap=utf8proc_category,--wrap=utf8proc_decompose_char
%/test_crashes.test: EXTRA_LIBS := $(addprefix -Wl$(comma)--wrap=,$(if $(WINDOWS),\
	__imp_WriteFile __imp_FlushFileBuffers __imp_SetFileInformationByHandle,pwrite pwrite64 fsync rename))
%/test_long_tries.test %/test_recorder.test: EXTRA_LIBS := -Wl,--wrap=system_time
%/test_store.test: EXTRA_LIBS := -Wl,--wrap=system_lock
%/test_no_locks.test: EXTRA_LIBS := -Wl,--wrap=$(if $(WINDOWS),__imp_LockFileEx,flock)
%/test_threads.test: EXTRA_LIBS := -Wl,--wrap=system_thread_start

ANY_SIZE := model/test_model base/test_twins sbtree/sort/test_bulk sbtree/packed/test_packed \
	sbtree/array/test_paper text/manifest/test_damage text/manifest/test_released
FULL_SIZE := base/test_arguments base/test_options base/test_steps base/system/test_pool sbtree/array/test_bounds \
	sbtree/sort/test_number_set \
	text/versions/test_history text/versions/test_long_history text/index/test_index text/index/test_threads \
	text/index/test_fork search/find/test_planner search/find/test_letters search/find/test_typos \
	search/words/test_complete search/words/test_word_rules pattern/scan/test_scanner buffer/test_lines \
	text/versions/test_deletions search/history/test_records search/history/test_rules search/passages/test_passages buffer/diff/test_diff \
	text/compaction/test_compaction pattern/regex/test_regex search/replace/test_replace \
	pattern/regex/test_lines pattern/regex/test_syntax pattern/regex/test_long_tries \
	pattern/regex/test_editor_flags pattern/query/test_spellings workspace/test_workspace search/live/test_live \
	file_index/test_file_index \
	text/manifest/test_save text/manifest/test_export text/file/test_crashes text/file/test_no_locks \
	text/file/test_overwriting text/file/test_racing_writes text/file/test_paths store/test_privacy store/test_store \
	store/test_erasing store/test_catalog store/test_processes store/test_recorder
TINY_SIZE := store/test_catalog model/test_faults base/test_capacity base/test_assertions
HEAVY := text/test_soak text/test_traces pattern/query/test_cases \
	buffer/unicode/test_unicode
TINY3 := -DDYNSA_TINY -DDYNSA_FANOUT=3

PROGRAMS := terminal/test_saving terminal/test_drawing terminal/test_command_line \
	terminal/test_terminal terminal/test_archive terminal/test_secrets terminal/test_lost_work \
	terminal/test_habits terminal/test_replacing terminal/test_deleted terminal/test_mishaps \
	command/test_command command/test_watch common/test_parallel grep/test_grep grep/test_flags grep/test_watcher \
	grep/test_joining grep/test_patterns grep/test_random \
	neovim/test_neovim install/test_install install/test_amalgamation lint/test_lint

%/test_mishaps.test: EXTRA_LIBS := \
	-Wl,--wrap=write,--wrap=fsync,--wrap=rename,--wrap=malloc,--wrap=realloc
%/test_saving.test: EXTRA_LIBS := -Wl,--wrap=write,--wrap=fsync,--wrap=rename

# $(call program_tests,VARIANT) says what the tests of the programs need beside the suite.
define program_tests
$(patsubst %,$(BUILD)/$1/tests/terminal/test_%.test,saving drawing mishaps): \
	$(call objects,$1,$(EDITOR_CORE))
$(patsubst %,$(BUILD)/$1/tests/terminal/test_%.test,terminal archive secrets lost_work replacing deleted habits) \
	$(BUILD)/$1/tests/neovim/test_neovim.test $(BUILD)/$1/tests/command/test_command.test: \
	$(BUILD)/$1/tests/pane.o
$(BUILD)/$1/tests/command/test_watch.test: $(BUILD)/$1/tests/pane.o $(BUILD)/$1/tests/command/watching.o
$(BUILD)/$1/tests/common/test_parallel.test: $(call objects,$1,editor-demo/common/parallel.c)
$(PROGRAMS:%=$(BUILD)/$1/tests/%.test): $(BUILD)/$1/tests/sandbox.o
$(patsubst %,$(BUILD)/$1/tests/grep/test_%.test,grep flags watcher joining patterns random): $(BUILD)/$1/tests/grep/comparing.o
$(BUILD)/$1/tests/grep/test_random.test: $(BUILD)/$1/tests/grep/grammar.o
$(PROGRAMS:%=$(BUILD)/$1/tests/%.run): | all amalgamation $(addprefix $(BUILD)/examples/,tour complete renamed)
endef

$(eval $(call program_tests,quick))
$(eval $(call program_tests,usual))

$(BUILD)/quick/%.run: export QUICK := 1

$(eval $(call suite,quick,-O1,$(ANY_SIZE) $(FULL_SIZE) $(PROGRAMS)))
$(eval $(call suite,usual,-O1 $(SANITIZE),$(ANY_SIZE) $(FULL_SIZE) $(PROGRAMS)))
$(eval $(call suite,tiny3,-O1 $(SANITIZE) $(TINY3),$(ANY_SIZE) $(TINY_SIZE)))
$(eval $(call suite,portable3,-O1 $(SANITIZE) -DDYNSA_PORTABLE -DDYNSA_FANOUT=3,\
	$(ANY_SIZE) sbtree/array/test_bounds))
$(eval $(call suite,tiny-portable,-O1 $(SANITIZE) -DDYNSA_PORTABLE -DDYNSA_TINY,$(ANY_SIZE)))
$(eval $(call suite,amalgamated,-O1 -DINTERNAL=,$(ANY_SIZE),$(BUILD)/amalgamation/dynsa.c))
$(eval $(call suite,heavy,-O2,$(HEAVY)))
$(eval $(call suite,races,-O1 -fsanitize=thread,base/system/test_pool text/index/test_threads file_index/test_file_index))
$(eval $(call suite,tiny-races,-O1 -fsanitize=thread -DDYNSA_TINY,model/test_workers))

.PHONY: test test-all
test: test-quick
test-all: test-heavy test-usual test-tiny3 test-portable3 test-tiny-portable test-races test-tiny-races \
	test-amalgamated

# The tests. SEED chooses the random operations, and TRACES names a folder of editing traces.

export SEED TRACES
export ROOT := $(CURDIR)
export BUILT := $(abspath $(BUILD))
CMOCKA_LIBS ?= $(call package_libs,cmocka,-lcmocka)
DEBUG_INFO ?= -g
TEST_FLAGS = $(PRIVATE_FLAGS) -Itests -Ieditor-demo $(WARNINGS) -DDYNSA_COUNT_STEPS $(DEBUG_INFO)
SANITIZE ?= -fsanitize=address,undefined -fno-sanitize-recover=all
SUITE_SOURCES := tests/suite.c tests/editor/sandbox.c
MODEL_SOURCES := $(filter-out tests/model/test_%,$(wildcard tests/model/*.c))

# $(call suite,VARIANT,FLAGS,PROGRAMS) builds programs of tests/ and makes test-VARIANT run them.
define suite
$(call variant,$1,$$(CC) $$(TEST_FLAGS) $2)
$(BUILD)/$1/tests/%.test: $(call objects,$1,tests/%.c $(SUITE_SOURCES) $(MODEL_SOURCES) $(LIB_SOURCES))
	$$(call brief,LINK,$$@)$$(CC) $2 $$^ $$(EXTRA_LIBS) $$(CMOCKA_LIBS) \
		$$(if $$(findstring editor-demo,$$^),$$(UCHARDET_LIBS)) $$(LIBS) -o $$@
.PHONY: test-$1
test-$1: $(patsubst %,$(BUILD)/$1/tests/%.run,$3)
endef

%.run: %.test
	$(call brief,TEST,$<)$(RUNNER) $<

%/test_bulk.test: EXTRA_LIBS := -ldivsufsort
%/test_unicode.test: EXTRA_LIBS := -Wl,--wrap=utf8proc_get_property
%/test_crashes.test: EXTRA_LIBS := -Wl,--wrap=pwrite64,--wrap=fsync,--wrap=rename
%/test_long_tries.test: EXTRA_LIBS := -Wl,--wrap=clock_gettime
%/test_no_locks.test %/test_archive.test: EXTRA_LIBS := -Wl,--wrap=flock
%/test_threads.test: EXTRA_LIBS := -Wl,--wrap=pthread_create

ANY_SIZE := model/test_model base/test_twins sort/test_bulk packed/test_packed array/test_paper \
	save/test_damage save/test_released
FULL_SIZE := base/test_arguments base/test_pool array/test_bounds text/test_history index/test_index \
	index/test_threads index/test_fork find/test_planner scan/test_scanner pieces/test_lines losses/test_losses \
	history/test_lost diff/test_diff text/test_wear regex/test_regex replace/test_replace \
	regex/test_lines regex/test_syntax regex/test_long_tries regex/test_editor_flags \
	workspace/test_workspace live/test_live save/test_save store/test_crashes \
	store/test_no_locks store/test_overwriting
TINY_SIZE := model/test_faults base/test_capacity
HEAVY := text/test_soak text/test_traces query/test_cases unicode/test_unicode
TINY3 := -DDYNSA_TINY -DDYNSA_FANOUT=3

PROGRAMS := editor/test_saving editor/test_drawing editor/test_command_line editor/test_terminal \
	editor/test_archive editor/test_secrets editor/test_lost_work editor/test_habits \
	editor/test_replacing editor/test_deleted editor/test_mishaps \
	grep/test_grep neovim/test_neovim install/test_install

%/test_mishaps.test: EXTRA_LIBS := \
	-Wl,--wrap=write,--wrap=fsync,--wrap=rename,--wrap=malloc,--wrap=realloc
%/test_saving.test: EXTRA_LIBS := -Wl,--wrap=write,--wrap=fsync,--wrap=rename
$(patsubst %,$(BUILD)/usual/tests/editor/test_%.test,saving drawing archive mishaps): \
	$(call objects,usual,$(EDITOR_CORE))
$(patsubst %,$(BUILD)/usual/tests/editor/test_%.test,terminal archive secrets lost_work replacing deleted habits) \
	$(BUILD)/usual/tests/neovim/test_neovim.test: \
	$(BUILD)/usual/tests/editor/pane.o
$(PROGRAMS:%=$(BUILD)/usual/tests/%.run): | all $(addprefix $(BUILD)/examples/,tour complete renamed)

$(eval $(call suite,usual,-O1 $(SANITIZE),$(ANY_SIZE) $(FULL_SIZE) $(PROGRAMS)))
$(eval $(call suite,tiny3,-O1 $(SANITIZE) $(TINY3),$(ANY_SIZE) $(TINY_SIZE)))
$(eval $(call suite,portable3,-O1 $(SANITIZE) -DDYNSA_PORTABLE -DDYNSA_FANOUT=3,\
	$(ANY_SIZE) array/test_bounds))
$(eval $(call suite,tiny-portable,-O1 $(SANITIZE) -DDYNSA_PORTABLE -DDYNSA_TINY,$(ANY_SIZE)))
$(eval $(call suite,heavy,-O2,$(HEAVY)))
$(eval $(call suite,races,-O1 -fsanitize=thread,base/test_pool index/test_threads))
$(eval $(call suite,tiny-races,-O1 -fsanitize=thread -DDYNSA_TINY,model/test_workers))

.PHONY: test
test: test-heavy test-usual test-tiny3 test-portable3 test-tiny-portable test-races test-tiny-races

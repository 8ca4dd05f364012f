# The library's tests on other platforms, where there are no sanitizers.

PLAIN := $(ANY_SIZE) $(FULL_SIZE) $(filter-out %soak,$(HEAVY))
NEED_POSIX := %/test_fork %/test_privacy %/test_processes %/test_racing_writes %/test_assertions %/test_unicode
for_system = $(filter-out $(if $(WINDOWS),$(NEED_POSIX)),$1)

$(eval $(call suite,plain,-O2 $$(PLAIN_FLAGS),$(call for_system,$(PLAIN))))
$(eval $(call suite,plain-tiny3,-O1 $(TINY3) $$(PLAIN_FLAGS),\
	$(call for_system,$(ANY_SIZE) $(TINY_SIZE) model/test_workers)))

.PHONY: test-aarch64 test-i686 test-musl test-wasm test-windows lint-windows
.PHONY: compile-macos compile-freebsd compile-amalgamation

test-aarch64 test-i686: test-%: | needs-test-%
	$(MAKE) test-plain test-plain-tiny3 BUILD=$(BUILD)/$* CC=$*-linux-gnu-gcc HOSTCC="$(HOSTCC)" \
		RUNNER=qemu-$(subst i686,i386,$*)

compile-amalgamation: $(AMALGAMATION)
	$(call brief,CC,$<)$(CC) $(DEPENDENCY_FLAGS) -Wall -Wextra -Werror -c $< -o $(BUILD)/amalgamation/dynsa.o

test-musl: $(call dependencies,musl,cmocka divsufsort)
	$(MAKE) $(call for_platform,musl) test-plain test-plain-tiny3 compile-amalgamation

compile-macos compile-freebsd: compile-%: $(call dependencies,%)
	$(MAKE) $(call for_platform,$*) lib compile-amalgamation CFLAGS="-O2 -Werror"

# The stack is as large as a worker's. The script passes SEED and ONLY on to the program.
WASM_TEST_FLAGS := -sALLOW_MEMORY_GROWTH -sTOTAL_STACK=1048576 -sSINGLE_FILE -sEXIT_RUNTIME \
	--pre-js $(BUILD)/wasm/environment.js

test-wasm: $(call dependencies,wasm,cmocka)
	@echo 'Module.preRun = () => Object.assign(ENV, process.env);' >$(BUILD)/wasm/environment.js
	$(MAKE) $(call for_platform,wasm) RUNNER=node DEBUG_INFO= TEST_LINK_FLAGS="$(WASM_TEST_FLAGS)" \
		$(foreach suite,plain plain-tiny3,$(BUILD)/wasm/$(suite)/tests/model/test_model.run) \
		$(BUILD)/wasm/plain/tests/base/test_twins.run compile-amalgamation

# Wine gets a prefix of its own, and is kept from offering to download anything.
WINE_ENVIRONMENT := WINEPREFIX=$(BUILT)/windows/wine WINEDEBUG=-all \
	WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="

$(BUILD)/windows/wine: | needs-windows
	$(call brief,GEN,$@)mkdir -p $(@D) && $(WINE_ENVIRONMENT) wine wineboot --init >/dev/null 2>&1

test-windows: $(call dependencies,windows,cmocka divsufsort) lib $(AMALGAMATION) | $(BUILD)/windows/wine
	$(WINE_ENVIRONMENT) $(MAKE) $(call for_platform,windows) lib test-plain test-plain-tiny3 \
		RUNNER=wine PLAIN_FLAGS="-static -Wno-format -D__USE_MINGW_ANSI_STDIO"
	$(call brief,TEST,tests/platforms/check-windows)$(WINE_ENVIRONMENT) tests/platforms/check-windows $(MINGW)

WINDOWS_SOURCES := $(shell grep -l _WIN32 $(filter lib/% tests/%,$(SOURCES) $(TEST_SOURCES)))
WINDOWS_FLAGS := -std=c11 -Iinclude -Ilib -Itests -I$(BUILD)/generated -isystem $(BUILD)/windows/prefix/include

lint-windows: $(call dependencies,windows,cmocka) | $(TABLES) needs-lint
	@$(CC/windows) $(WINDOWS_FLAGS) $(WARNINGS) -Werror -fsyntax-only $(LIB_SOURCES) $(UNITS)
	@clang-tidy --quiet --checks=-performance-no-int-to-ptr $(WINDOWS_SOURCES) -- --target=$(MINGW) \
		$(WINDOWS_FLAGS) -DDYNSA_COUNT_STEPS -DDYNSA_ASSERTIONS 2>/dev/null

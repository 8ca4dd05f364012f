# Checks beside the tests: lint, coverage and other versions of the dependencies.

SOURCES := $(LIB_SOURCES) lib/buffer/unicode/generate/spelling_tables.c \
	$(sort $(EDITOR_SOURCES) $(GREP_SOURCES) $(COMMAND_SOURCES)) $(wildcard docs/examples/*.c)
TEST_SOURCES := $(wildcard tests/*.c tests/*/*.c tests/*/*/*.c fuzz/*.c)
CXX_SOURCES := tests/install/utf16_host.cpp
WEB_BINDING := editor-demo/web/binding.c
UNITS := lib/dynsa.c
ALL_HEADERS := $(shell find include lib editor-demo docs tests fuzz -name '*.h')
LINT_FLAGS = $(PRIVATE_FLAGS) -Ieditor-demo $(WARNINGS)

.PHONY: lint format lint-format lint-gcc lint-clang lint-python lint-lua lint-shell lint-includes lint-calls
.PHONY: coverage
lint: lint-format lint-gcc lint-clang lint-python lint-lua lint-shell lint-includes lint-calls \
	$(addprefix tidy/,$(SOURCES) $(TEST_SOURCES) $(CXX_SOURCES))

format:
	clang-format -i $(SOURCES) $(UNITS) $(TEST_SOURCES) $(CXX_SOURCES) $(ALL_HEADERS) $(WEB_BINDING)

lint-format: | needs-lint
	@clang-format --dry-run --Werror $(SOURCES) $(UNITS) $(TEST_SOURCES) $(CXX_SOURCES) $(ALL_HEADERS) $(WEB_BINDING)

lint-gcc lint-clang: lint-%: $(AMALGAMATION) | needs-lint
	@$* $(LINT_FLAGS) -Werror -fsyntax-only $(SOURCES) $(UNITS)
	@for flag in -O0 -std=c11 $(addprefix -DDYNSA_WITHOUT_,REGEX THREADS FILES); do \
		$* -Wall -Wextra -Werror $$flag -S $< -o /dev/null || exit; done

lint-includes:
	@tests/lint/includes tests/lint/layers lib editor-demo

lint-calls: $(LIB_OBJECTS) $(call objects,programs,$(EDITOR_SOURCES) $(GREP_SOURCES) $(COMMAND_SOURCES))
	@tests/lint/calls $(LIB_OBJECTS)
	@tests/lint/calls $(call objects,programs,$(EDITOR_SOURCES))
	@tests/lint/calls $(call objects,programs,$(GREP_SOURCES))
	@tests/lint/calls $(call objects,programs,$(COMMAND_SOURCES))

lint-shell: | needs-lint
	@shellcheck tests/lint/includes tests/lint/calls lib/package/amalgamate \
		lib/package/fetch-source lib/package/build-dependency tests/platforms/check-windows \
		editor-demo/web/write-licenses tests/web/in-project

lint-python: | needs-lint
	@flake8 --max-line-length 120 tests/bench
	mypy --strict --cache-dir $(BUILD)/mypy tests/bench

# Debian has no lua-language-server. If there is none on the PATH, micromamba installs conda-forge's.
LUA_CHECKER ?= $(call once,lua-checker,command -v lua-language-server || echo $(BUILT)/lua-checker/bin/lua-language-server)

$(BUILT)/lua-checker/bin/lua-language-server:
	$(call brief,FETCH,$@)micromamba create --yes --quiet --prefix $(BUILT)/lua-checker -c conda-forge lua-language-server=3.17

lint-lua: | needs-lint
	@luacheck --quiet --no-color --std luajit --globals vim -- editor-demo/neovim tests/neovim tests/bench
	@command -v $(LUA_CHECKER) >/dev/null || $(MAKE) $(LUA_CHECKER)
	@mkdir -p $(BUILD)/lua-check
	@$(LUA_CHECKER) --check editor-demo/neovim --checklevel=Warning --check_format=pretty \
		--logpath $(BUILT)/lua-check --metapath $(BUILT)/lua-check/meta >$(BUILD)/lua-check/report || \
		{ cat $(BUILD)/lua-check/report; exit 1; }

# The analyser runs faster with its heap in huge pages. Other C libraries ignore this.
HUGE_HEAP := GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864

tidy/%.cpp: | needs-lint
	@clang-tidy --quiet $*.cpp -- -std=c++11 -Iinclude -Wall -Wextra 2>/dev/null

tidy/%: | $(TABLES) needs-lint
	@$(HUGE_HEAP) clang-tidy --quiet $* -- $(LINT_FLAGS) -DDYNSA_ASSERTIONS \
		$(if $(filter $(TEST_SOURCES),$*),-Itests -DDYNSA_COUNT_STEPS $(BENCH_FLAGS)) 2>/dev/null

# Limits and rare paths are out of reach at the usual sizes, so two builds are merged.
COVERED := -O0 --coverage -fprofile-update=atomic
$(eval $(call suite,covered,$(COVERED),$(ANY_SIZE) $(FULL_SIZE) buffer/unicode/test_unicode))
$(eval $(call suite,covered-tiny3,$(COVERED) $(TINY3),$(ANY_SIZE) $(TINY_SIZE)))

coverage: | needs-coverage
	@mkdir -p $(BUILD) && find $(BUILD) -name '*.gcda' -delete
	$(MAKE) test-covered test-covered-tiny3
	gcovr --root . --filter lib/ --print-summary --fail-under-line 95 --fail-under-branch 90 \
		$(BUILD)/covered $(BUILD)/covered-tiny3

# The tests and the fuzzer of regular expressions, with another PCRE2 at run time than the one that
# they were built with. NEWER_PCRE2 names its shared library, of release 10.47 or later.
WITH_NEWER_PCRE2 = NEWER_PCRE2=$(NEWER_PCRE2) LD_LIBRARY_PATH=$(BUILT)/newer-pcre2
NEWER_PCRE2_TESTS := $(patsubst %,$(BUILD)/usual/tests/pattern/regex/test_%.test,syntax regex lines long_tries) \
	$(BUILD)/usual/tests/model/test_model.test $(BUILD)/tiny3/tests/model/test_model.test

.PHONY: newer-pcre2 test-newer-pcre2 fuzz-newer-pcre2
newer-pcre2:
	@test -f "$(NEWER_PCRE2)" || { echo "NEWER_PCRE2 must name a libpcre2-8.so" >&2; exit 1; }
	@mkdir -p $(BUILD)/$@ && ln -sf $(abspath $(NEWER_PCRE2)) $(BUILD)/$@/libpcre2-8.so.0

%.run-newer-pcre2: %.test newer-pcre2
	$(call brief,TEST,$<)$(WITH_NEWER_PCRE2) $(if $(findstring test_model,$<),ONLY='regular*') $<

test-newer-pcre2: $(NEWER_PCRE2_TESTS:.test=.run-newer-pcre2)

fuzz-newer-pcre2: newer-pcre2
	$(MAKE) fuzz-usual-regex fuzz-tiny3-regex RUNNER="$(WITH_NEWER_PCRE2)"

# Flagged queries with another utf8proc at run time than the one that the tables were made from.
# OTHER_UTF8PROC names its shared library.
OTHER_UTF8PROC_TESTS := $(patsubst %,$(BUILD)/usual/tests/%.test,pattern/query/test_spellings model/test_model)

.PHONY: test-other-utf8proc
test-other-utf8proc: $(OTHER_UTF8PROC_TESTS)
	@test -f "$(OTHER_UTF8PROC)" || { echo "OTHER_UTF8PROC must name a libutf8proc.so" >&2; exit 1; }
	@mkdir -p $(BUILD)/other-utf8proc && cd $(BUILD)/other-utf8proc && \
		for name in 2 3; do ln -sf $(abspath $(OTHER_UTF8PROC)) libutf8proc.so.$$name; done
	$(call brief,TEST,$^)export LD_LIBRARY_PATH=$(BUILT)/other-utf8proc; \
		$(word 1,$^) && ONLY='queries*' $(word 2,$^)

# dynsa-grep's flags are compared with ripgrep 15, which is newer than Debian's. Unless RIPGREP names
# one, micromamba installs conda-forge's.
RIPGREP ?= $(BUILT)/ripgrep/bin/rg

$(BUILT)/ripgrep/bin/rg:
	$(call brief,FETCH,$@)micromamba create --yes --quiet --prefix $(BUILT)/ripgrep -c conda-forge ripgrep=15.2

.PHONY: ripgrep test-ripgrep
ripgrep: $(RIPGREP)

test-ripgrep: $(patsubst %,$(BUILD)/usual/tests/grep/test_%.run-with-ripgrep,flags random)

%.run-with-ripgrep: %.test ripgrep all
	$(call brief,TEST,$<)RIPGREP=$(abspath $(RIPGREP)) $<

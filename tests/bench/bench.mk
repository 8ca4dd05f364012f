# The benchmark. PART narrows it, as in PART="index source.txt 1000000".

CORPORA ?= $(BUILD)/corpora
BENCH_SOURCES := $(wildcard tests/bench/*.c) tests/model/play.c tests/model/allocator.c
BENCH_FLAGS = $(call package_flags,libhs)

$(eval $(call variant,peers,$$(CC) $$(PRIVATE_FLAGS) -Itests $$(BENCH_FLAGS) $$(WARNINGS) $$(CFLAGS)))

$(call objects,peers,$(BENCH_SOURCES)): | needs-bench

$(BUILD)/amalgamation/release.o: $(BUILD)/amalgamation/dynsa.c
	$(call brief,CC,$@)$(CC) $(DEPENDENCY_FLAGS) $(CFLAGS) -c $< -o $@

$(BUILD)/bench: $(call objects,peers,$(BENCH_SOURCES)) $(BUILD)/libdynsa.a
$(BUILD)/bench-amalgamated: $(call objects,peers,$(BENCH_SOURCES)) $(BUILD)/amalgamation/release.o
$(BUILD)/bench $(BUILD)/bench-amalgamated:
	$(call brief,LINK,$@)$(CC) $(CFLAGS) $(LDFLAGS) $^ -ldivsufsort -lhs -lm $(LIBS) -o $@

TRACE_SOURCES := tests/bench/traces/main.c tests/bench/bench.c tests/model/play.c tests/model/allocator.c

$(BUILD)/bench-traces: $(call objects,peers,$(TRACE_SOURCES)) $(BUILD)/libdynsa.a
	$(call brief,LINK,$@)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

# The same program on the library of an earlier commit, if this is a clone that has it.
BASELINE ?= 91df033
HAS_BASELINE = $(shell git cat-file -e '$(BASELINE)^{commit}' 2>/dev/null && echo yes)

$(BUILD)/baseline/build/libdynsa.a:
	@mkdir -p $(BUILD)/baseline
	git archive $(BASELINE) | tar -x -C $(BUILD)/baseline
	$(MAKE) -C $(BUILD)/baseline BUILD=build lib

$(BUILD)/bench-traces-baseline: $(TRACE_SOURCES) $(BUILD)/baseline/build/libdynsa.a
	$(call brief,LINK,$@)$(CC) -I$(BUILD)/baseline/include $(PRIVATE_FLAGS) -Itests -DBASELINE $(CFLAGS) \
		$(LDFLAGS) $^ $(LIBS) -o $@

.PHONY: bench
bench: $(BUILD)/bench $(BUILD)/bench-amalgamated $(BUILD)/bench-traces all
	$(if $(and $(TRACES),$(HAS_BASELINE)),$(MAKE) $(BUILD)/bench-traces-baseline)
	$(MAKE) BUILD=$(BUILD)/two-three CPPFLAGS=-DDYNSA_FANOUT=3 $(BUILD)/two-three/bench
	tests/bench/make-corpora $(CORPORA)
	python3 tests/bench/run.py $(BUILD) $(CORPORA) $(PART)

# The tree must lie outside any repository, since its own .gitignore leaves out everything.
PROJECT ?= $(or $(TMPDIR),/var/tmp)/dynsa-project

.PHONY: bench-project
bench-project: $(BUILD)/bench all ripgrep | needs-bench-project
	tests/bench/make-corpora $(PROJECT) tree
	PATH="$(dir $(abspath $(RIPGREP))):$$PATH" python3 tests/bench/run.py $(BUILD) $(PROJECT) $(or $(PART),project)

# How useful the passages of this repository's history are, and with TRACES, those of the traces.
.PHONY: bench-passages
bench-passages: lib $(BUILD)/bench-traces
	python3 tests/bench/passages.py $(abspath $(BUILD))/libdynsa.so $(TRACES)
	$(if $(TRACES),$(BUILD)/bench-traces $(TRACES) passages)

# The harnesses, each built with the usual sizes and with fan-out 3 and tiny thresholds.
# "make fuzz-usual-text" runs one of them. New inputs and findings go to $(BUILD)/fuzz.

FUZZ_SECONDS ?= 60
FUZZ_SEED ?= 0
FUZZ_CC ?= clang
HARNESSES := array set text history passages positions letters words query regex typos workspace files saved store decoding keys
HARNESS_SOURCES := fuzz/harness.c fuzz/memory_disk.c $(MODEL_SOURCES) $(LIB_SOURCES) \
	$(filter-out $(addprefix %/disk/,read.c write.c companions.c durable.c),$(EDITOR_CORE))

# $(call harnesses,VARIANT,FLAGS) builds the fuzzers.
define harnesses
$(call variant,fuzz/$1,$$(FUZZ_CC) $$(TEST_FLAGS) -O1 $$(SANITIZE) $$(GUIDANCE) $2)
$(call objects,fuzz/$1,$(HARNESS_SOURCES) $(HARNESSES:%=fuzz/%.c)): | needs-fuzz
$(BUILD)/fuzz/$1/%.fuzzer: $(call objects,fuzz/$1,fuzz/%.c $(HARNESS_SOURCES))
	$$(call brief,LINK,$$@)$$(FUZZ_CC) $$(SANITIZE) -fsanitize=fuzzer $$^ $$(EXTRA_LIBS) $$(UCHARDET_LIBS) $$(LIBS) -o $$@
fuzz-$1-%: $(BUILD)/fuzz/$1/%.fuzzer
	@mkdir -p $$<.inputs
	$$(call brief,FUZZ,$$<)$$(RUNNER) $$< -max_total_time=$$(FUZZ_SECONDS) -seed=$$(FUZZ_SEED) \
		-max_len=600 -timeout=120 \
		-artifact_prefix=$(BUILD)/fuzz/$1-$$*- $$(addprefix -dict=,$$(wildcard fuzz/$$*.dict)) \
		$$<.inputs fuzz/corpus/$$*
fuzz: $(addprefix fuzz-$1-,$(HARNESSES))
endef

# $(call replays,VARIANT,FLAGS) adds the corpus to a variant of the tests.
define replays
$(BUILD)/$1/%.replay: $(call objects,$1,fuzz/%.c fuzz/replay.c tests/suite.c $(HARNESS_SOURCES))
	$$(call brief,LINK,$$@)$$(CC) $2 $$^ $$(EXTRA_LIBS) $$(CMOCKA_LIBS) $$(UCHARDET_LIBS) $$(LIBS) -o $$@
replay-$1-%: $(BUILD)/$1/%.replay
	$$(call brief,TEST,$$<)$$(RUNNER) $$< $$(or $$(INPUT),fuzz/corpus/$$*/*)
test-$1: $(addprefix replay-$1-,$(HARNESSES))
endef

# The model's own branches would only slow the fuzzer and lead it astray. So would the library's
# comparisons, since a play never hands it the input's bytes as they are.
GUIDANCE = $(if $(filter tests/%,$<),,-fsanitize=fuzzer-no-link) \
	$(if $(filter lib/%,$<),-fno-sanitize-coverage=trace-cmp)

%/saved.fuzzer %/saved.replay: EXTRA_LIBS := -Wl,--wrap=checksum,--wrap=checksum_digest,--wrap=blob_verify

%/store.fuzzer %/store.replay: EXTRA_LIBS := -Wl,--wrap=checksum,--wrap=system_sync

.PHONY: fuzz
$(eval $(call harnesses,usual,))
$(eval $(call harnesses,tiny3,$(TINY3)))
$(eval $(call replays,quick,))
$(eval $(call replays,usual,$(SANITIZE)))
$(eval $(call replays,tiny3,$(SANITIZE)))

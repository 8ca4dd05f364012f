# Building for other platforms. Each has a folder in $(BUILD), with its dependencies in prefix/.

# The sources of the dependencies come from Debian, unless these name other folders.
UTF8PROC_SOURCE ?= $(BUILD)/sources/utf8proc
PCRE2_SOURCE ?= $(BUILD)/sources/pcre2
CMOCKA_SOURCE ?= $(BUILD)/sources/cmocka
DIVSUFSORT_SOURCE ?= $(BUILD)/sources/libdivsufsort

$(BUILD)/sources/%: | $(filter deps,$(MAKECMDGOALS))
	$(call brief,FETCH,$@)lib/package/fetch-source $* $@

# Debian has no zig. If there is none on the PATH, micromamba installs conda-forge's.
ZIG ?= $(call once,zig,command -v zig || echo $(abspath $(BUILD))/zig/bin/zig)

$(abspath $(BUILD))/zig/bin/zig:
	$(call brief,FETCH,$@)micromamba create --yes --quiet --prefix $(abspath $(BUILD))/zig -c conda-forge zig=0.15

.PHONY: zig
zig:
	@command -v $(ZIG) >/dev/null || $(MAKE) $(ZIG)

MINGW ?= x86_64-w64-mingw32
CC/windows = $(MINGW)-gcc-posix
AR/windows = $(MINGW)-ar
CC/musl = musl-gcc -static
AR/musl = $(AR)
CC/wasm = emcc -msimd128
export NODE_PATH ?= /usr/share/nodejs# for Debian's emcc with another Node
AR/wasm = emar
CC/macos = $(ZIG) cc -target aarch64-macos
AR/macos = $(ZIG) ar
CC/freebsd = $(ZIG) cc -target x86_64-freebsd -fPIC
AR/freebsd = $(ZIG) ar

# $(call dependency,NAME,SOURCE)
define dependency
$(BUILD)/%/prefix/lib/lib$1.a: lib/package/build-dependency | $2 needs-%
	$$(call brief,CC,$$@)CC="$$(CC/$$*)" AR="$$(AR/$$*)" $$< $1 $2 $(BUILD)/$$*/prefix
endef

$(eval $(call dependency,utf8proc,$(UTF8PROC_SOURCE)))
$(eval $(call dependency,pcre2-8,$(PCRE2_SOURCE)))
$(eval $(call dependency,cmocka,$(CMOCKA_SOURCE)))
$(eval $(call dependency,divsufsort,$(DIVSUFSORT_SOURCE)))
needs-macos needs-freebsd: zig

$(BUILD)/%/prefix/include/xxhash.h: | $(filter deps,$(MAKECMDGOALS))
	@mkdir -p $(@D) && cp $(XXHASH_HEADER) $@

# $(call dependencies,PLATFORM[,MORE]) are the files that the library needs there.
dependencies = $(BUILD)/$1/prefix/include/xxhash.h \
	$(foreach name,utf8proc pcre2-8 $2,$(BUILD)/$1/prefix/lib/lib$(name).a)

# $(MAKE) $(call for_platform,PLATFORM) GOAL makes a goal there.
for_platform = BUILD=$(BUILD)/$1 CC="$(CC/$1)" AR="$(AR/$1)" HOSTCC="$(HOSTCC)" HOST_LIBS="$(HOST_LIBS)" \
	DEPENDENCY_FLAGS="-isystem $(BUILD)/$1/prefix/include" CMOCKA_LIBS=-lcmocka PCRE2_LIBS=-lpcre2-8 \
	UTF8PROC_LIBS="-L$(BUILD)/$1/prefix/lib -lutf8proc"

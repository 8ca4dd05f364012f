# make               the libraries and the programs   make test       the quick tests
# make lib           the libraries alone              make test-all   with sanitizers, and long
# make amalgamation  the library as two files         make fuzz       FUZZ_SECONDS for each harness
# make deps          install missing packages         make coverage   of lib/, by the tests
# make demo          the editor, on FILE or a sample  make lint       format, clang-tidy, warnings
# make install       under DESTDIR and PREFIX         make test-windows, test-musl, test-wasm
# make uninstall                                      make test-aarch64, test-i686
# make dist          the source tarball               make compile-macos, compile-freebsd
# make plugin        what the Neovim plugin needs     make clean
# make web           the npm package                  make test-web, bench-web, lint-web
# make demo-web      its demo page, on WEB_PORT       make test-vscode
# make vscode        the VS Code extension            make bench, bench-passages, bench-project
# V=1 shows the commands.

VERSION := $(shell sed -n 's/.*DYNSA_VERSION_STRING "\(.*\)"/\1/p' include/dynsa/base.h)
BUILD ?= build

CFLAGS ?= -O2 -g
HOSTCC ?= $(CC)
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)
PKG_CONFIG ?= pkg-config

# The system that is compiled for. There may be no compiler before `make deps`.
MACHINE := $(or $(shell $(CC) -dumpmachine 2>/dev/null),linux)
LINUX := $(findstring linux,$(MACHINE))
WINDOWS := $(findstring mingw,$(MACHINE))$(findstring windows,$(MACHINE))
MACOS := $(findstring darwin,$(MACHINE))$(findstring macos,$(MACHINE))
PTHREAD := $(if $(WINDOWS)$(findstring wasm,$(MACHINE)),,-pthread)

# $(call brief,VERB,FILE) goes before a command, and prints one line in its place.
Q := $(if $(filter 1,$(V)),,@)
SILENT := $(findstring s,$(firstword -$(MAKEFLAGS)))
brief = $(Q)$(if $(Q),$(if $(SILENT),,printf '%-5s %s\n' $1 "$2"; ))

# $(call once,NAME,COMMAND) is the command's output, kept under that name. pkg-config is asked only
# when a recipe first needs it, so that `make deps` can come first.
once = $(if $(filter undefined,$(origin $1)),$(eval $1 := $$(shell $$2)))$($1)
package_flags = $(patsubst -I%,-isystem %,\
	$(foreach name,$1,$(call once,flags/$(name),$(PKG_CONFIG) --cflags $(name) 2>/dev/null)))
package_libs = $(call once,libs/$1,$(PKG_CONFIG) --libs $1 2>/dev/null || echo $2)
UTF8PROC_LIBS ?= $(call package_libs,libutf8proc,-lutf8proc)
CURSES_LIBS ?= $(call package_libs,ncursesw,-lncursesw)
UCHARDET_LIBS ?= $(call package_libs,uchardet,-luchardet)
PCRE2_LIBS ?= $(call package_libs,libpcre2-8,-lpcre2-8)
LIBS = $(UTF8PROC_LIBS) $(PCRE2_LIBS) $(PTHREAD)
DEPENDENCY_FLAGS ?= $(call package_flags,libutf8proc libpcre2-8 libxxhash uchardet)
HOST_LIBS ?= $(LDFLAGS) $(UTF8PROC_LIBS)

WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes \
	-Wmissing-prototypes -Wcast-qual -Wvla -Wundef -Wwrite-strings -Wformat=2
PUBLIC_FLAGS = -std=c11 $(if $(LINUX),-D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64) \
	$(PTHREAD) -Iinclude $(DEPENDENCY_FLAGS)
PRIVATE_FLAGS = $(PUBLIC_FLAGS) -Ilib -I$(BUILD)/generated

LIB_SOURCES := $(wildcard lib/*/*.c lib/*/*/*.c)
COMMON_SOURCES := $(wildcard editor-demo/common/*.c)
TREE_SOURCES := $(wildcard editor-demo/tree/*.c)
GREP_SOURCES := $(COMMON_SOURCES) $(TREE_SOURCES) $(wildcard editor-demo/grep/*.c editor-demo/grep/*/*.c)
DISK_SOURCES := $(COMMON_SOURCES) $(wildcard editor-demo/disk/*.c)
EDITOR_SOURCES := $(DISK_SOURCES) $(wildcard editor-demo/terminal/*.c editor-demo/terminal/*/*.c)
COMMAND_SOURCES := $(DISK_SOURCES) $(TREE_SOURCES) $(wildcard editor-demo/command/*.c editor-demo/command/*/*.c)
EDITOR_CORE := $(filter-out %/main.c %/terminal.c,$(EDITOR_SOURCES))
TABLES := $(BUILD)/generated/spelling_tables.h

# $(call objects,VARIANT,SOURCES)
objects = $(patsubst %.c,$(BUILD)/$1/%.o,$2)

# $(call variant,NAME,COMPILER AND FLAGS) says how to make the objects under $(BUILD)/NAME.
define variant
VARIANTS += $(BUILD)/$1
$(BUILD)/$1/%.o: %.c | $(TABLES)
	@mkdir -p $$(@D)
	$$(call brief,CC,$$@)$2 -MMD -MP -c $$< -o $$@
$(BUILD)/$1/lib/pattern/query/spellings.o: $(TABLES)
endef

.PHONY: all lib plugin deps demo clean
.DELETE_ON_ERROR:
.SECONDARY:

all: lib $(if $(LINUX),$(BUILD)/dynsa $(BUILD)/dynsa-edit $(BUILD)/dynsa-grep)
plugin: lib $(BUILD)/dynsa $(BUILD)/dynsa-grep

# Every object waits for this, and so for `deps` if that is asked for too.
$(TABLES): lib/buffer/unicode/generate/spelling_tables.c lib/buffer/unicode/unicode.c \
		lib/buffer/unicode/loose.c | $(filter deps,$(MAKECMDGOALS))
	@mkdir -p $(@D)
	$(call brief,GEN,$@)$(HOSTCC) $(PRIVATE_FLAGS) $(CPPFLAGS) $^ $(HOST_LIBS) -o $(@D)/spelling_tables
	$(Q)$(@D)/spelling_tables > $@

$(eval $(call variant,programs,$$(CC) $$(PUBLIC_FLAGS) -Ieditor-demo -DNDEBUG $$(WARNINGS) \
	$$(CPPFLAGS) $$(CFLAGS)))

$(BUILD)/dynsa-edit: $(call objects,programs,$(EDITOR_SOURCES)) $(BUILD)/libdynsa.a
	$(call brief,LINK,$@)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(CURSES_LIBS) $(UCHARDET_LIBS) $(LIBS) -o $@

$(BUILD)/dynsa: $(call objects,programs,$(COMMAND_SOURCES)) $(BUILD)/libdynsa.a
$(BUILD)/dynsa-grep: $(call objects,programs,$(GREP_SOURCES)) $(BUILD)/libdynsa.a
$(BUILD)/dynsa $(BUILD)/dynsa-grep:
	$(call brief,LINK,$@)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/examples/%: $(BUILD)/programs/docs/examples/%.o $(BUILD)/libdynsa.a
	@mkdir -p $(@D)
	$(call brief,LINK,$@)$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBS) -o $@

deps:
	@lib/package/deps install $(or $(filter-out deps,$(MAKECMDGOALS)),bench fuzz lint coverage)

needs-%: | $(filter deps,$(MAKECMDGOALS))
	@lib/package/deps check $*

demo: $(BUILD)/dynsa-edit $(BUILD)/examples/tour
	@[ -n "$$FILE" ] || { FILE=$(BUILD)/sample.txt; cat $(LIB_SOURCES) >"$$FILE"; }; \
	if [ -t 0 ] && [ -t 1 ]; then $(BUILD)/dynsa-edit -- "$$FILE"; \
	else $(BUILD)/examples/tour "$$FILE"; fi

clean:
	rm -rf $(BUILD) editor-demo/node_modules

include lib/package/libraries.mk lib/package/install.mk lib/package/platforms.mk
include editor-demo/web/web.mk editor-demo/vscode/vscode.mk
include tests/tests.mk tests/checks.mk tests/platforms/platforms.mk tests/bench/bench.mk fuzz/fuzz.mk tests/web/web.mk
-include $(shell find $(VARIANTS) -name '*.d' 2>/dev/null)

# The static and the shared library for the system that $(CC) compiles for, and the amalgamation.

$(eval $(call variant,release,$$(CC) $$(PRIVATE_FLAGS) $$(WARNINGS) $$(CPPFLAGS) $$(CFLAGS) \
	$(if $(WINDOWS),,-fPIC -fvisibility=hidden) -fno-lto))
LIB_OBJECTS := $(call objects,release,$(LIB_SOURCES))

# The static library has two members. A program that makes no regular expression does not take the
# second, and so needs no PCRE2. In neither can an inner name clash with a host's.
ifneq ($(LINUX),)
MEMBERS := $(BUILD)/dynsa.o $(BUILD)/dynsa-regex.o
SHARED_OBJECTS := $(LIB_OBJECTS)
REGEX_OBJECTS := $(filter $(BUILD)/release/lib/pattern/regex/%,$(LIB_OBJECTS))
CORE_OBJECTS := $(filter-out $(REGEX_OBJECTS),$(LIB_OBJECTS))

# $(call join_objects,GLOBALS) makes one object with no other global names.
join_objects = $(call brief,LINK,$@)$(CC) $(filter -m%,$(CFLAGS)) -r -nostdlib $^ -o $@ && \
	$(OBJCOPY) --wildcard --keep-global-symbol='$1' --keep-global-symbol='__*' $@

$(BUILD)/dynsa.o: $(CORE_OBJECTS)
	$(call join_objects,dynsa_*)

$(BUILD)/dynsa-regex.o: $(REGEX_OBJECTS) $(BUILD)/release/core.a
	$(call join_objects,dynsa_query_new*_regex)

$(BUILD)/release/core.a: $(CORE_OBJECTS)
else
# Elsewhere there may be no objcopy, so the files are compiled as one unit.
MEMBERS := $(call objects,release,lib/package/core_member.c lib/package/regex_member.c)
SHARED_OBJECTS := $(call objects,release,lib/dynsa.c)
$(SHARED_OBJECTS): PRIVATE_FLAGS += -DDYNSA_BUILDING_DLL
endif

$(BUILD)/libdynsa.a: $(MEMBERS)
$(BUILD)/release/core.a $(BUILD)/libdynsa.a:
	$(call brief,AR,$@)rm -f $@ && $(AR) rcs $@ $^

# SHARED is the file that is built, SONAME the name that programs load, and SHARED_FILE the one that
# is installed.
ifneq ($(WINDOWS),)
SHARED := dynsa.dll
SONAME := dynsa.dll
SHARED_FILE := dynsa.dll
SHARED_FLAGS = -shared -static-libgcc -Wl,--out-implib,$(BUILD)/libdynsa.dll.a
else ifneq ($(MACOS),)
SHARED := libdynsa.dylib
SONAME := libdynsa.1.dylib
SHARED_FILE := libdynsa.$(VERSION).dylib
SHARED_FLAGS = -dynamiclib -install_name @rpath/$(SONAME) -Wl,-current_version,$(VERSION) \
	-Wl,-headerpad_max_install_names
else
SHARED := libdynsa.so
SONAME := libdynsa.so.1
SHARED_FILE := libdynsa.so.$(VERSION)
SHARED_FLAGS = -shared -Wl,-soname,$(SONAME)
endif

lib: $(BUILD)/libdynsa.a $(BUILD)/$(SHARED)

$(BUILD)/$(SHARED): $(SHARED_OBJECTS)
	$(call brief,LINK,$@)$(CC) $(CFLAGS) $(LDFLAGS) $(SHARED_FLAGS) $^ $(LIBS) -o $@

AMALGAMATION := $(BUILD)/amalgamation/dynsa.c $(BUILD)/amalgamation/dynsa.h
XXHASH_HEADER ?= $(call once,xxhash,echo | $(HOSTCC) $(DEPENDENCY_FLAGS) $(CPPFLAGS) -M \
	-include xxhash.h -xc - | tr ' ' '\n' | grep '/xxhash\.h')

.PHONY: amalgamation
amalgamation: $(AMALGAMATION)

$(BUILD)/amalgamation/dynsa.h: lib/package/amalgamate $(wildcard include/*.h include/*/*.h)
	@mkdir -p $(@D)
	$(call brief,GEN,$@)$< header >$@

$(BUILD)/amalgamation/dynsa.c: lib/package/amalgamate lib/dynsa.c $(LIB_SOURCES) $(TABLES) \
		$(wildcard lib/*/*.h lib/*/*/*.h) $(BUILD)/amalgamation/dynsa.h
	$(call brief,GEN,$@)$< source $(TABLES) "$(or $(XXHASH_HEADER),xxhash.h)" >$@

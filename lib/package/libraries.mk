# The static and the shared library for the system that $(CC) compiles for, and the amalgamation.

$(eval $(call variant,release,$$(CC) $$(PRIVATE_FLAGS) $$(WARNINGS) $$(CPPFLAGS) $$(CFLAGS) \
	$(if $(WINDOWS),,-fPIC -fvisibility=hidden) -fno-lto))
LIB_OBJECTS := $(call objects,release,$(LIB_SOURCES))

# The static library is one object in which only the public names are global, so that no inner name
# can clash with a host's.
ifneq ($(LINUX),)
STATIC_OBJECT := $(BUILD)/dynsa.o
SHARED_OBJECTS := $(LIB_OBJECTS)

$(STATIC_OBJECT): $(LIB_OBJECTS)
	$(call brief,LINK,$@)$(CC) $(filter -m%,$(CFLAGS)) -r -nostdlib $^ -o $@ && \
		$(OBJCOPY) --wildcard --keep-global-symbol='dynsa_*' --keep-global-symbol='__*' $@
else
# Elsewhere there may be no objcopy, so the files are compiled as one unit. A DLL needs an object of
# its own, which marks the names to export.
STATIC_OBJECT := $(call objects,release,lib/dynsa.c)
SHARED_OBJECTS := $(call objects,$(if $(WINDOWS),dll,release),lib/dynsa.c)
$(eval $(call variant,dll,$$(CC) $$(PRIVATE_FLAGS) $$(WARNINGS) $$(CPPFLAGS) $$(CFLAGS) -DDYNSA_BUILDING_DLL))
endif

$(BUILD)/libdynsa.a: $(STATIC_OBJECT)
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

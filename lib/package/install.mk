# Installing, and the source tarball.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man

HEADERS := $(patsubst include/%,%,$(wildcard include/*.h include/*/*.h))
PACKAGE_FILES := pkgconfig/dynsa.pc cmake/dynsa/dynsa-config.cmake \
	cmake/dynsa/dynsa-config-version.cmake
LIBRARY_FILES := libdynsa.a $(if $(WINDOWS),libdynsa.dll.a,$(SHARED) $(SONAME)) $(PACKAGE_FILES)
SHARED_DIR := $(if $(WINDOWS),$(BINDIR),$(LIBDIR))
FILL_IN = sed $(foreach name,PREFIX BINDIR LIBDIR INCLUDEDIR VERSION SONAME SHARED_DIR SHARED_FILE PTHREAD,\
	-e 's|@$(name)@|$($(name))|g')

PROGRAM_NAMES := dynsa dynsa-edit dynsa-grep

# Each shell, and where the completions of a program NAME lie under DATADIR.
COMPLETIONS := bash:bash-completion/completions/NAME zsh:zsh/site-functions/_NAME \
	fish:fish/vendor_completions.d/NAME.fish
COMPLETION_FILES := $(foreach pair,$(COMPLETIONS),$(lastword $(subst :, ,$(pair))))
SERVICES := $(wildcard editor-demo/*/*.service.in)
DATA_FILES := $(patsubst %.in,systemd/user/%,$(notdir $(SERVICES))) $(foreach name,dynsa dynsa-grep,$(subst NAME,$(name),$(COMPLETION_FILES)))

.PHONY: install install-lib uninstall dist

install-lib: lib
	install -d "$(DESTDIR)$(INCLUDEDIR)/dynsa" "$(DESTDIR)$(LIBDIR)/pkgconfig" \
		"$(DESTDIR)$(LIBDIR)/cmake/dynsa" "$(DESTDIR)$(SHARED_DIR)"
	for header in $(HEADERS); do \
		install -m 644 include/$$header "$(DESTDIR)$(INCLUDEDIR)/$$header" || exit; done
	install -m 644 $(BUILD)/libdynsa.a "$(DESTDIR)$(LIBDIR)"
	install -m 755 $(BUILD)/$(SHARED) "$(DESTDIR)$(SHARED_DIR)/$(SHARED_FILE)"
ifneq ($(WINDOWS),)
	install -m 644 $(BUILD)/libdynsa.dll.a "$(DESTDIR)$(LIBDIR)"
else
	ln -sf $(SHARED_FILE) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(SHARED)"
endif
	for file in $(PACKAGE_FILES); do \
		$(FILL_IN) lib/package/$${file##*/}.in >"$(DESTDIR)$(LIBDIR)/$$file" && \
		chmod 644 "$(DESTDIR)$(LIBDIR)/$$file" || exit; done

install: install-lib all
ifneq ($(LINUX),)
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(MANDIR)/man1"
	install -m 755 $(PROGRAM_NAMES:%=$(BUILD)/%) "$(DESTDIR)$(BINDIR)"
	install -m 644 $(wildcard editor-demo/*/*.1) "$(DESTDIR)$(MANDIR)/man1"
	install -d $(patsubst %,"$(DESTDIR)$(DATADIR)/%",$(dir $(DATA_FILES)))
	for unit in $(SERVICES:.in=); do \
		$(FILL_IN) $$unit.in >"$(DESTDIR)$(DATADIR)/systemd/user/$${unit##*/}" || exit; done
	for pair in $(subst NAME,dynsa,$(COMPLETIONS)); do \
		cp editor-demo/command/completions/dynsa.$${pair%:*} "$(DESTDIR)$(DATADIR)/$${pair#*:}" || exit; done
	-for pair in $(subst NAME,dynsa-grep,$(COMPLETIONS)); do \
		$(BUILD)/dynsa-grep --generate complete-$${pair%:*} >"$(DESTDIR)$(DATADIR)/$${pair#*:}"; done
	chmod 644 $(patsubst %,"$(DESTDIR)$(DATADIR)/%",$(DATA_FILES))
endif

uninstall:
	rm -f $(patsubst %,"$(DESTDIR)$(INCLUDEDIR)/%",$(HEADERS)) \
		$(patsubst %,"$(DESTDIR)$(LIBDIR)/%",$(LIBRARY_FILES)) "$(DESTDIR)$(SHARED_DIR)/$(SHARED_FILE)" \
		$(patsubst %,"$(DESTDIR)$(DATADIR)/%",$(DATA_FILES)) \
		$(foreach name,$(PROGRAM_NAMES),"$(DESTDIR)$(BINDIR)/$(name)" \
			"$(DESTDIR)$(MANDIR)/man1/$(name).1")
	-rmdir "$(DESTDIR)$(INCLUDEDIR)/dynsa" "$(DESTDIR)$(LIBDIR)/cmake/dynsa"

dist:
	@mkdir -p $(BUILD)
	tar --create --gzip --file $(BUILD)/dynsa-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
		--exclude=node_modules --transform 's|^|dynsa-$(VERSION)/|' Makefile LICENSE README.md include lib editor-demo \
		tests fuzz docs .ci .clang-format .clang-tidy

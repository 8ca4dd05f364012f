# Installing, and the source tarball.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man

HEADERS := $(patsubst include/%,%,$(wildcard include/*.h include/*/*.h))
PACKAGE_FILES := pkgconfig/dynsa.pc cmake/dynsa/dynsa-config.cmake \
	cmake/dynsa/dynsa-config-version.cmake
LIBRARY_FILES := libdynsa.a libdynsa.so libdynsa.so.$(VERSION) $(SONAME) $(PACKAGE_FILES)
FILL_IN = sed $(foreach name,PREFIX LIBDIR INCLUDEDIR VERSION SONAME,-e 's|@$(name)@|$($(name))|g')

.PHONY: install install-lib uninstall dist

install-lib: lib
	install -d "$(DESTDIR)$(INCLUDEDIR)/dynsa" "$(DESTDIR)$(LIBDIR)/pkgconfig" \
		"$(DESTDIR)$(LIBDIR)/cmake/dynsa"
	for header in $(HEADERS); do \
		install -m 644 include/$$header "$(DESTDIR)$(INCLUDEDIR)/$$header" || exit; done
	install -m 644 $(BUILD)/libdynsa.a "$(DESTDIR)$(LIBDIR)"
	install -m 755 $(BUILD)/libdynsa.so "$(DESTDIR)$(LIBDIR)/libdynsa.so.$(VERSION)"
	ln -sf libdynsa.so.$(VERSION) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libdynsa.so"
	for file in $(PACKAGE_FILES); do \
		$(FILL_IN) lib/package/$${file##*/}.in >"$(DESTDIR)$(LIBDIR)/$$file" && \
		chmod 644 "$(DESTDIR)$(LIBDIR)/$$file" || exit; done

install: install-lib $(BUILD)/dynsa-edit $(BUILD)/dynsa-grep
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(MANDIR)/man1"
	install -m 755 $(BUILD)/dynsa-edit $(BUILD)/dynsa-grep "$(DESTDIR)$(BINDIR)"
	install -m 644 editor-demo/terminal/dynsa-edit.1 editor-demo/grep/dynsa-grep.1 \
		"$(DESTDIR)$(MANDIR)/man1"

uninstall:
	rm -f $(patsubst %,"$(DESTDIR)$(INCLUDEDIR)/%",$(HEADERS)) \
		$(patsubst %,"$(DESTDIR)$(LIBDIR)/%",$(LIBRARY_FILES)) \
		$(foreach name,dynsa-edit dynsa-grep,"$(DESTDIR)$(BINDIR)/$(name)" \
			"$(DESTDIR)$(MANDIR)/man1/$(name).1")
	-rmdir "$(DESTDIR)$(INCLUDEDIR)/dynsa" "$(DESTDIR)$(LIBDIR)/cmake/dynsa"

dist:
	@mkdir -p $(BUILD)
	tar --create --gzip --file $(BUILD)/dynsa-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
		--transform 's|^|dynsa-$(VERSION)/|' Makefile LICENSE README.md include lib editor-demo \
		tests fuzz docs .ci .clang-format .clang-tidy

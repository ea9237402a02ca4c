# -iquote keeps our headers from shadowing the system's.
AM_CPPFLAGS = -D_GNU_SOURCE -DPKGDATADIR='"$(pkgdatadir)"' -DPKGLIBEXECDIR='"$(pkglibexecdir)"' \
	-iquote $(srcdir)/src -iquote $(srcdir)/repl \
	$(GLIB_CFLAGS) $(JANSSON_CFLAGS) $(GSL_CFLAGS) $(ZMQ_CFLAGS)
# Each source is compiled once, for the programs and for libmomenta alike.
CODE_CFLAGS = -std=gnu11 -pthread -fPIC -fvisibility=hidden $(WARNING_CFLAGS) $(SANITIZER_CFLAGS)
AM_CFLAGS = $(CODE_CFLAGS) -include precompiled.h
AM_LDFLAGS = $(LINKER_FLAGS)
# Loading FLINT is most of a short run, so only the worker links it.
FRONT_LIBS = $(JANSSON_LIBS) $(GLIB_LIBS)
LDADD = libcore.a $(FLINT_LIBS) $(GSL_LIBS) $(FRONT_LIBS) -lm

noinst_LIBRARIES = libcore.a
dist_man_MANS = docs/momenta.1
bashcompletiondir = $(datadir)/bash-completion/completions
# Not stdlib itself, which is a link in the build folder.
EXTRA_DIST = bootstrap docs repl/debian repl/momenta.bash repl/momenta.pc.in \
	stdlib/distributions.prob stdlib/loops stdlib/tour.ipynb stdlib/tutorial.txt
CLEANFILES = precompiled.h precompiled.h.gch

include src/sources.am
include repl/sources.am
include repl/library.am
include tests/tests.am

# Reading FLINT's headers takes longer than compiling most of our files.
BUILT_SOURCES = precompiled.h.gch
precompiled.h.gch: $(srcdir)/src/base/flint_compat.h Makefile
	$(AM_V_GEN)echo '#include "base/flint_compat.h"' > precompiled.h && \
	$(CC) $(DEFS) $(AM_CPPFLAGS) $(CPPFLAGS) $(CODE_CFLAGS) $(CFLAGS) \
	  -x c-header -o $@.new precompiled.h && mv $@.new $@
$(libcore_a_OBJECTS): $(srcdir)/src/base/flint_compat.h

# It holds the prefix, by which a program with the static library finds the worker.
installation_object = src/session/installation.$(OBJEXT)
$(installation_object): Makefile

# By pattern, so that a new example needs no entry here.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(pkgdatadir)/loops' '$(DESTDIR)$(bashcompletiondir)'
	$(INSTALL_DATA) $(srcdir)/stdlib/*.* '$(DESTDIR)$(pkgdatadir)'
	$(INSTALL_DATA) $(srcdir)/stdlib/loops/*.prob '$(DESTDIR)$(pkgdatadir)/loops'
	$(INSTALL_DATA) $(srcdir)/repl/momenta.bash '$(DESTDIR)$(bashcompletiondir)/momenta'

uninstall-local: uninstall-library
	cd $(srcdir)/stdlib && for file in *.* loops/*.prob; do \
	  rm -f '$(DESTDIR)$(pkgdatadir)'/"$$file"; \
	done
	rm -f '$(DESTDIR)$(bashcompletiondir)/momenta'

# From the tarball, as Debian would.
deb: dist
	rm -rf deb && $(MKDIR_P) deb && tar -C deb -xzf $(distdir).tar.gz
	cp -R deb/$(distdir)/repl/debian deb/$(distdir)
	sed -e 's/@VERSION[@]/$(VERSION)/' -e "s/@DATE[@]/$$(date -R)/" \
	  $(srcdir)/repl/debian/changelog.in > deb/$(distdir)/debian/changelog
	cd deb/$(distdir) && MAKEFLAGS= MAKELEVEL= dpkg-buildpackage --build=binary --no-sign
	rm -rf deb/$(distdir)
.PHONY: deb

clean-local:
	rm -rf deb

distclean-local:
	test ! -h stdlib || rm stdlib

# The flags with which clang-tidy reads the sources.
print-cppflags:
	@printf '%s\n' $(DEFS) $(AM_CPPFLAGS) $(CPPFLAGS)
.PHONY: print-cppflags

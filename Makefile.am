# -iquote keeps our headers from shadowing the system's.
AM_CPPFLAGS = -D_GNU_SOURCE -DPKGDATADIR='"$(pkgdatadir)"' \
	-iquote $(srcdir)/src -iquote $(srcdir)/repl $(GLIB_CFLAGS) $(JANSSON_CFLAGS) $(GSL_CFLAGS)
AM_CFLAGS = -std=gnu11 -pthread $(WARNING_CFLAGS) $(SANITIZER_CFLAGS)
AM_LDFLAGS = $(LINKER_FLAGS)
LDADD = libmomenta.a $(FLINT_LIBS) $(GSL_LIBS) $(JANSSON_LIBS) $(GLIB_LIBS) -lm

noinst_LIBRARIES = libmomenta.a
bin_PROGRAMS = momenta
momenta_LDADD = $(LDADD) $(READLINE_LIBS)

dist_man_MANS = docs/momenta.1
bashcompletiondir = $(datadir)/bash-completion/completions
# Not stdlib itself, which is a link in the build folder.
EXTRA_DIST = bootstrap docs repl/momenta.bash stdlib/distributions.prob stdlib/loops stdlib/tutorial.txt
CLEANFILES =

include src/sources.am
include repl/sources.am
include tests/tests.am

# By pattern, so that a new example needs no entry here.
install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(pkgdatadir)/loops' '$(DESTDIR)$(bashcompletiondir)'
	$(INSTALL_DATA) $(srcdir)/stdlib/*.* '$(DESTDIR)$(pkgdatadir)'
	$(INSTALL_DATA) $(srcdir)/stdlib/loops/*.prob '$(DESTDIR)$(pkgdatadir)/loops'
	$(INSTALL_DATA) $(srcdir)/repl/momenta.bash '$(DESTDIR)$(bashcompletiondir)/momenta'

uninstall-local:
	cd $(srcdir)/stdlib && for file in *.* loops/*.prob; do \
	  rm -f '$(DESTDIR)$(pkgdatadir)'/"$$file"; \
	done
	rm -f '$(DESTDIR)$(bashcompletiondir)/momenta'

distclean-local:
	test ! -h stdlib || rm stdlib

# The flags with which clang-tidy reads the sources.
print-cppflags:
	@printf '%s\n' $(DEFS) $(AM_CPPFLAGS) $(CPPFLAGS)
.PHONY: print-cppflags

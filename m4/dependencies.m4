# Checks that note what is missing and go on, so that one run of configure names everything.

# MOMENTA_MISSING(WHAT, DEBIAN, FEDORA, HOMEBREW)
AC_DEFUN([MOMENTA_MISSING], [momenta_missing="$momenta_missing
  $1 (Debian: $2; Fedora: $3; Homebrew: $4)"])

AC_DEFUN([MOMENTA_REPORT_MISSING],
  [AS_IF([test -n "$momenta_missing"], [AC_MSG_ERROR([these are missing:$momenta_missing])])])

# MOMENTA_PACKAGE(PREFIX, MODULE, DEBIAN, FEDORA, HOMEBREW) sets PREFIX_CFLAGS and PREFIX_LIBS.
AC_DEFUN([MOMENTA_PACKAGE], [
  AC_REQUIRE([MOMENTA_PKG_CONFIG])
  PKG_CHECK_MODULES([$1], [$2], [], [MOMENTA_MISSING([$2], [$3], [$4], [$5])])])

AC_DEFUN([MOMENTA_PKG_CONFIG], [
  m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg-config is missing (package pkg-config)])])
  PKG_PROG_PKG_CONFIG
  AS_IF([test -z "$PKG_CONFIG"],
    [MOMENTA_MISSING([pkg-config], [pkg-config], [pkgconf], [pkgconf])])])

# MOMENTA_LINKS(WHAT, LIBRARIES, INCLUDES, BODY, IF-SO, IF-NOT)
AC_DEFUN([MOMENTA_LINKS], [
  AC_MSG_CHECKING([for $1])
  momenta_libs=$LIBS
  LIBS="$2 $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([$3], [$4])], [momenta_links=yes], [momenta_links=no])
  LIBS=$momenta_libs
  AC_MSG_RESULT([$momenta_links])
  AS_IF([test $momenta_links = yes], [$5], [$6])])

# MOMENTA_LINKER_FLAG(FLAG) adds it to LINKER_FLAGS if the linker takes it.
AC_DEFUN([MOMENTA_LINKER_FLAG], [
  MOMENTA_LINKS([$1], [$1], [], [], [LINKER_FLAGS="$LINKER_FLAGS $1"])
  AC_SUBST([LINKER_FLAGS])])

# libedit poses as Readline on some systems; it has no rl_check_signals.
AC_DEFUN([MOMENTA_READLINE], [
  AC_SUBST([READLINE_LIBS], [-lreadline])
  MOMENTA_LINKS([GNU Readline 8], [$READLINE_LIBS], [
#include <stdio.h>
#include <readline/readline.h>], [rl_check_signals();], [],
    [MOMENTA_MISSING([GNU Readline 8], [libreadline-dev], [readline-devel], [readline])])])

# Only the Jupyter kernel needs ZeroMQ.
AC_DEFUN([MOMENTA_ZMQ], [
  AC_REQUIRE([MOMENTA_PKG_CONFIG])
  AC_ARG_WITH([zmq], [AS_HELP_STRING([--without-zmq], [leave out the Jupyter kernel])])
  AS_IF([test "$with_zmq" != no], [PKG_CHECK_MODULES([ZMQ], [libzmq >= 4], [with_zmq=yes], [
    AS_IF([test "$with_zmq" = yes],
      [MOMENTA_MISSING([libzmq], [libzmq3-dev], [zeromq-devel], [zeromq])])
    with_zmq=no])])
  AM_CONDITIONAL([KERNEL], [test "$with_zmq" = yes])])

# libmomenta hides all but its own names, for which it needs the tools of an ELF system.
AC_DEFUN([MOMENTA_LIBRARY_TOOLS], [
  AC_CHECK_TOOL([OBJCOPY], [objcopy])
  AC_SEARCH_LIBS([dladdr], [dl])
  MOMENTA_LINKS([-soname], [-Wl,-soname,test], [], [], [], [OBJCOPY=])
  AM_CONDITIONAL([PUBLIC_LIBRARY], [test -n "$OBJCOPY"])])

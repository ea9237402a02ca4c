AC_PREREQ([2.69])
AC_INIT([momenta], [1.0.0])
AC_CONFIG_SRCDIR([repl/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([1.15 foreign subdir-objects nostdinc tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
: "${ARFLAGS=cr}"
AC_SUBST([ARFLAGS])
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LN_S
AC_ARG_VAR([PYTHON], [Python 3, for the tests])
# The kernel's tests need Jupyter's modules, which a distribution installs for its own Python.
AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
  ["$ac_path_PYTHON" -c 'import jupyter_kernel_test' 2>/dev/null &&
     ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:],
  [ac_cv_path_PYTHON=python3])
PYTHON=$ac_cv_path_PYTHON

AC_ARG_ENABLE([sanitizers],
  [AS_HELP_STRING([--enable-sanitizers], [build with AddressSanitizer and UBSan])])
AS_IF([test "$enable_sanitizers" = yes],
  [SANITIZER_CFLAGS="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer"
   AC_DEFINE([SANITIZED], [1], [Built with the sanitizers])])
AC_SUBST([SANITIZER_CFLAGS])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
WARNING_CFLAGS="-Wall -Wextra"
# GCC takes an fmpq for its first member, and then reports each FLINT call on it as an overflow.
MOMENTA_LINKS([-Wstringop-overread], [-Werror -Wstringop-overread], [], [],
  [WARNING_CFLAGS="$WARNING_CFLAGS -Wno-stringop-overflow -Wno-stringop-overread"])
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

# Loading shared libraries is most of a short run.
MOMENTA_LINKER_FLAG([-Wl,--as-needed])

MOMENTA_PACKAGE([GLIB], [glib-2.0 >= 2.72], [libglib2.0-dev], [glib2-devel], [glib])
MOMENTA_PACKAGE([JANSSON], [jansson], [libjansson-dev], [jansson-devel], [jansson])
MOMENTA_PACKAGE([GSL], [gsl], [libgsl-dev], [gsl-devel], [gsl])
MOMENTA_ZMQ
MOMENTA_READLINE
MOMENTA_FLINT
MOMENTA_REPORT_MISSING

AC_CHECK_FUNCS([posix_spawn_file_actions_addclosefrom_np])
MOMENTA_LIBRARY_TOOLS

# The programs look for the standard library beside themselves first, so they run uninstalled.
AC_CONFIG_COMMANDS([stdlib-link], [test -d stdlib || { rm -f stdlib; ln -s "$srcdir/stdlib" .; }])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT

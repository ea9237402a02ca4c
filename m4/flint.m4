# MOMENTA_FLINT sets FLINT_LIBS for FLINT 3, or for FLINT 2.9 with Arb and Calcium.
# The older three have no pkg-config files.
AC_DEFUN([MOMENTA_FLINT], [
  AC_ARG_WITH([flint], [AS_HELP_STRING([--with-flint=PREFIX], [use the FLINT installed there])])
  AS_CASE([$with_flint], ["" | yes], [], [
    AS_IF([test -f "$with_flint/include/flint/flint.h"], [],
      [AC_MSG_ERROR([there is no include/flint/flint.h in $with_flint])])
    CPPFLAGS="-isystem $with_flint/include $CPPFLAGS"
    LDFLAGS="-L$with_flint/lib -Wl,-rpath,$with_flint/lib $LDFLAGS"])

  AC_SUBST([FLINT_LIBS], ["-lflint -lmpfr -lgmp"])
  MOMENTA_FLINT_RELEASE([FLINT 3], [30000], [], [
    MOMENTA_FLINT_RELEASE([FLINT 2.9], [20900], [MOMENTA_ARB_AND_CALCIUM],
      [MOMENTA_MISSING([FLINT 3, or 2.9 with Arb and Calcium],
        [libflint-dev, and with 2.9 libflint-arb-dev libcalcium-dev], [flint-devel], [flint])])])])

# MOMENTA_FLINT_RELEASE(WHAT, LEAST, IF-SO, IF-NOT)
AC_DEFUN([MOMENTA_FLINT_RELEASE], [
  MOMENTA_LINKS([$1], [$FLINT_LIBS], [
#include <flint/flint.h>
#if __FLINT_RELEASE < $2
#error too old
#endif], [flint_cleanup();], [$3], [$4])])

# Debian calls Arb's library flint-arb.
AC_DEFUN([MOMENTA_ARB_AND_CALCIUM], [
  momenta_arb=
  for momenta_name in flint-arb arb; do
    MOMENTA_LINKS([Arb in -l$momenta_name], [-l$momenta_name $FLINT_LIBS], [#include <arb.h>],
      [arb_t x; arb_init(x); arb_const_pi(x, 64);], [momenta_arb=-l$momenta_name; break])
  done
  AS_IF([test -z "$momenta_arb"], [MOMENTA_MISSING([Arb], [libflint-arb-dev], [arb-devel], [arb])])
  # The loader searches in this order for each of thousands of symbols, most of them FLINT's.
  FLINT_LIBS="-lflint -lcalcium $momenta_arb $FLINT_LIBS"
  MOMENTA_LINKS([Calcium], [$FLINT_LIBS], [#include <calcium/qqbar.h>],
    [qqbar_t x; qqbar_init(x);], [],
    [MOMENTA_MISSING([Calcium], [libcalcium-dev], [flint-devel 3], [flint 3])])])

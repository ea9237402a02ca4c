/* The one place that knows FLINT 2.9 with Arb and Calcium from FLINT 3, which contains both. */
#pragma once

#include <gmp.h>

#include <flint/flint.h>

#include <flint/arith.h>
#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpq_mpoly.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpq_vec.h>
#include <flint/fmpz.h>
#include <flint/fmpz_factor.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_mpoly.h>
#include <flint/fmpz_mpoly_factor.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_factor.h>
#include <flint/fmpz_vec.h>
#include <flint/nmod_mat.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_vec.h>
#include <flint/ulong_extras.h>

#if __FLINT_RELEASE >= 30000
#include <flint/acb.h>
#include <flint/acb_calc.h>
#include <flint/acb_hypgeom.h>
#include <flint/acb_mat.h>
#include <flint/acb_poly.h>
#include <flint/arb.h>
#include <flint/arb_fmpz_poly.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_mat.h>
#include <flint/arb_poly.h>
#include <flint/fmpz_mpoly_q.h>
#include <flint/nmod.h>
#include <flint/qqbar.h>
#else
#include <acb.h>
#include <acb_calc.h>
#include <acb_hypgeom.h>
#include <acb_mat.h>
#include <acb_poly.h>
#include <arb.h>
#include <arb_fmpz_poly.h>
#include <arb_hypgeom.h>
#include <arb_mat.h>
#include <arb_poly.h>
#include <calcium/fmpz_mpoly_q.h>
#include <calcium/qqbar.h>
#endif

#include <glib.h>

/* With these, `g_auto(Integer) k = 0;` and `g_auto(Rational) q = RATIONAL(0);` clear themselves. */
typedef fmpz Integer;
typedef fmpq Rational;
typedef acb_struct Ball;
#define RATIONAL(k) ((Rational){(k), 1})
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Integer, fmpz_clear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Rational, fmpq_clear)
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Ball, acb_clear)

static inline Ball ball_zero(void) {
    Ball ball;
    acb_init(&ball);
    return ball;
}

/* The moments of the standard distributions, against Arb's integral of a density or its sum over a
 * mass function. Both are written here from their textbook definitions, up to a constant factor. */
#include "moments/cache.h"
#include "samples.h"

#if __FLINT_RELEASE >= 30000
#include <flint/acb_calc.h>
#else
#include <acb_calc.h>
#endif

/* What lies beyond the ends of an unbounded law below is far smaller than the tolerance. */
enum { PRECISION = 96, TOLERANCE_BITS = 50 };

/* On [low, high], the weight scale * (x - low)^rise * (high - x)^fall * exp(square*x^2 + slope*x).
 */
typedef struct {
    int low, high;
    double scale;
    ulong rise, fall;
    double square, slope;
} Piece;

typedef struct {
    const char *draw;
    Piece pieces[2];
    /* For a law on the integers from low to high: P[k + 1]/P[k] = (a*k + b)/(c*k + d). */
    int ratio[4];
} Law;

static const Law LAWS[] = {
    {"uniform(-1, 3)", {{-1, 3, 1, 0, 0, 0, 0}}, {0}},
    {"normal(1, 2)", {{-24, 26, 1, 0, 0, -0.25, 0.5}}, {0}},
    {"exponential(3)", {{0, 40, 1, 0, 0, 0, -3}}, {0}},
    {"gamma(3, 1/2)", {{0, 60, 1, 2, 0, 0, -2}}, {0}},
    {"chisquared(4)", {{0, 300, 1, 1, 0, 0, -0.5}}, {0}},
    {"beta(2, 3)", {{0, 1, 1, 1, 2, 0, 0}}, {0}},
    {"beta(3, 2, 4)", {{0, 4, 1, 2, 1, 0, 0}}, {0}},
    {"laplace(0, 1/2)", {{-60, 0, 1, 0, 0, 0, 2}, {0, 60, 1, 0, 0, 0, -2}}, {0}},
    {"triangular(0, 1, 3)", {{0, 1, 2, 1, 0, 0, 0}, {1, 3, 1, 0, 1, 0, 0}}, {0}},
    {"truncnormal(1, 2, 0, 3)", {{0, 3, 1, 0, 0, -0.25, 0.5}}, {0}},
    {"bernoulli(1/3)", {{.high = 1}}, {0, 1, 0, 2}},
    {"categorical(1/7, 2/7, 4/7)", {{.high = 2}}, {0, 2, 0, 1}},
    {"discreteuniform(-2, 3)", {{.low = -2, .high = 3}}, {0, 1, 0, 1}},
    {"binomial(5, 1/3)", {{.high = 5}}, {-1, 5, 2, 2}},
    {"poisson(3/2)", {{.high = 100}}, {0, 3, 2, 2}},
    {"geometric(2/3)", {{.low = 1, .high = 150}}, {0, 1, 0, 3}},
    {"negativebinomial(3, 3/4)", {{.high = 150}}, {1, 3, 4, 4}},
};

/* x^power * exp(quarters*x/4) * wave(2*x), where x is above the threshold if there is one. */
typedef struct {
    const char *text;
    ulong power;
    slong quarters;
    void (*wave)(acb_t, const acb_t, slong);
    bool above_one;
} Moment;

static const Moment MASS = {"1", 0, 0, NULL, false};
static const Moment MOMENTS[] = {
    {"x", 1, 0, NULL, false},
    {"x^2", 2, 0, NULL, false},
    {"x^5", 5, 0, NULL, false},
    {"exp(x/4)", 0, 1, NULL, false},
    {"x^2*exp(-x/4)", 2, -1, NULL, false},
    {"cos(2*x)", 0, 0, acb_cos, false},
    {"x*sin(2*x)", 1, 0, acb_sin, false},
    {"x^2*exp(x/4)*cos(2*x)", 2, 1, acb_cos, false},
    {"(x > 1)*x^2", 2, 0, NULL, true},
    {"(x > 1)*exp(-x/4)*sin(2*x)", 0, -1, acb_sin, true},
};

static void multiply_by_moment(acb_t r, const Moment *moment, const acb_t x) {
    g_auto(Ball) factor = ball_zero();
    acb_pow_ui(&factor, x, moment->power, PRECISION);
    acb_mul(r, r, &factor, PRECISION);
    acb_mul_si(&factor, x, moment->quarters, PRECISION);
    acb_mul_2exp_si(&factor, &factor, -2);
    acb_exp(&factor, &factor, PRECISION);
    acb_mul(r, r, &factor, PRECISION);
    if (!moment->wave)
        return;
    acb_mul_2exp_si(&factor, x, 1);
    moment->wave(&factor, &factor, PRECISION);
    acb_mul(r, r, &factor, PRECISION);
}

typedef struct {
    const Piece *piece;
    const Moment *moment;
} Integrand;

/* It is entire, so Arb's request for a check of that needs no answer. */
static int integrand(acb_ptr r, const acb_t x, void *data, G_GNUC_UNUSED slong order,
                     slong precision) {
    const Piece *piece = ((Integrand *)data)->piece;
    g_auto(Ball) factor = ball_zero();
    acb_set_d(&factor, piece->square);
    acb_set_d(r, piece->slope);
    acb_addmul(r, &factor, x, precision);
    acb_mul(r, r, x, precision);
    acb_exp(r, r, precision);
    acb_set_d(&factor, piece->scale);
    acb_mul(r, r, &factor, precision);
    acb_sub_si(&factor, x, piece->low, precision);
    acb_pow_ui(&factor, &factor, piece->rise, precision);
    acb_mul(r, r, &factor, precision);
    acb_set_si(&factor, piece->high);
    acb_sub(&factor, &factor, x, precision);
    acb_pow_ui(&factor, &factor, piece->fall, precision);
    acb_mul(r, r, &factor, precision);
    multiply_by_moment(r, ((Integrand *)data)->moment, x);
    return 0;
}

static Ball integrate(const Law *law, const Moment *moment) {
    Ball sum = ball_zero();
    g_auto(Ball) low = ball_zero(), high = ball_zero(), part = ball_zero();
    mag_t tolerance;
    mag_init(tolerance);
    mag_set_ui_2exp_si(tolerance, 1, -PRECISION);
    for (const Piece *piece = law->pieces; piece < law->pieces + 2; piece++) {
        acb_set_si(&low, moment->above_one ? MAX(piece->low, 1) : piece->low);
        acb_set_si(&high, moment->above_one ? MAX(piece->high, 1) : piece->high);
        acb_calc_integrate(&part, integrand, &(Integrand){piece, moment}, &low, &high, PRECISION,
                           tolerance, NULL, PRECISION);
        acb_add(&sum, &sum, &part, PRECISION);
    }
    mag_clear(tolerance);
    return sum;
}

static Ball add_up(const Law *law, const Moment *moment) {
    Ball sum = ball_zero();
    g_auto(Ball) weight = ball_of(&SCALAR(1)), x = ball_zero(), term = ball_zero();
    for (int k = law->pieces->low; k <= law->pieces->high; k++) {
        acb_set_si(&x, k);
        acb_mul_si(&term, &weight, !moment->above_one || k > 1, PRECISION);
        multiply_by_moment(&term, moment, &x);
        acb_add(&sum, &sum, &term, PRECISION);
        acb_mul_si(&weight, &weight, law->ratio[0] * k + law->ratio[1], PRECISION);
        acb_div_si(&weight, &weight, law->ratio[2] * k + law->ratio[3], PRECISION);
    }
    return sum;
}

/* The mean of y after these statements. */
static bool compute(Scalar *mean, Ring *ring, const char *statements, Error **error) {
    g_autoptr(GPtrArray) library = read_distributions("stdlib/distributions.prob", NULL);
    g_autoptr(Source) source = source_new(NULL, statements, 1);
    g_auto(Parser) parser = parser_open((Span){source, 0, (int)strlen(statements)}, NULL);
    g_autoptr(Loop) loop = loop_new();
    g_assert_true(library && parse_listing(&parser, &loop->listing));
    Program *program = program_compile(ring, library, loop, NULL, NULL);
    g_assert_nonnull(program);
    long computed = 0;
    Cache *cache = cache_new(&computed);
    cache_set_program(cache, program);
    g_autoptr(Conditions) conditions = conditions_new();
    BackwardPass pass = cache_pass(cache, conditions, error);
    g_auto(Poly) y = poly_atom(program_variable(program, "y"));
    bool ok = cache_initial_value(mean, cache, &y, &pass);
    cache_free(cache);
    return ok;
}

static void assert_moment(const Law *law, const Moment *moment, const char *statements) {
    g_autoptr(Ring) ring = ring_new();
    g_autoptr(Error) error = NULL;
    g_auto(Scalar) mean = SCALAR(0);
    if (!compute(&mean, ring, statements, &error)) {
        g_test_fail_printf("%s: %s", statements, error->message);
        return;
    }
    Ball (*measure)(const Law *, const Moment *) = law->ratio[3] ? add_up : integrate;
    g_auto(Ball) expected = measure(law, moment), mass = measure(law, &MASS), gap = ball_of(&mean);
    acb_div(&expected, &expected, &mass, PRECISION);
    acb_sub(&gap, &gap, &expected, PRECISION);
    mag_t size;
    mag_init(size);
    acb_get_mag(size, &gap);
    if (mag_cmp_2exp_si(size, -TOLERANCE_BITS) > 0)
        g_test_fail_printf("%s: off by %g", statements, mag_get_d(size));
    mag_clear(size);
}

static void mixed_moments(const void *data) {
    const Law *law = data;
    /* A threshold needs a density, or few enough values to list. */
    bool comparable = !law->ratio[3] || law->pieces->high < 100;
    for (size_t i = 0; i < G_N_ELEMENTS(MOMENTS); i++) {
        g_autofree char *statements =
            g_strdup_printf("x := %s; y := %s", law->draw, MOMENTS[i].text);
        if (comparable || !MOMENTS[i].above_one)
            assert_moment(law, &MOMENTS[i], statements);
    }
}

static void lognormal(void) {
    const Law normal = {"normal(1, 2)", {{-24, 34, 1, 0, 0, -0.25, 0.5}}, {0}};
    assert_moment(&normal, &(Moment){.quarters = 4}, "y := lognormal(1, 2)");
    assert_moment(&normal, &(Moment){.quarters = 8}, "y := lognormal(1, 2)^2");
}

static void infinite_moments_are_refused(void) {
    static const char *const DRAWS[] = {
        "exp(exponential(1))",     "exp(2*gamma(2, 1))",
        "exp(geometric(1/2))",     "exp(-laplace(0, 2))",
        "exp(normal(0, 1)^2)",     "exp(chisquared(3))",
        "exp(3*exponential(1))^2", "exp(negativebinomial(2, 1/3))",
    };
    for (size_t i = 0; i < G_N_ELEMENTS(DRAWS); i++) {
        g_autoptr(Ring) ring = ring_new();
        g_autoptr(Error) error = NULL;
        g_auto(Scalar) mean = SCALAR(0);
        g_autofree char *statement = g_strconcat("y := ", DRAWS[i], NULL);
        g_assert_false(compute(&mean, ring, statement, &error));
        g_assert_nonnull(strstr(error->message, "does not exist"));
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(LAWS); i++) {
        g_autofree char *name = g_strdelimit(g_strdup(LAWS[i].draw), "/ ", '_');
        g_autofree char *path = g_strconcat("/distributions/", name, NULL);
        g_test_add_data_func(path, &LAWS[i], mixed_moments);
    }
    g_test_add_func("/distributions/lognormal", lognormal);
    g_test_add_func("/distributions/infinite-moments-are-refused", infinite_moments_are_refused);
    return g_test_run();
}

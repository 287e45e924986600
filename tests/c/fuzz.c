/* Calls the library at random, with live, stale and wrong handles and with hostile numbers.
 * Every pointer to data is NULL or has as much behind it as the sizes say, unless those are absurd. */
#include <hitsub.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(list) (sizeof(list) / sizeof *(list))
#define ANY(list) (list)[pick(COUNT(list))]

static uint64_t state;

static size_t pick(size_t count) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(state >> 33) % count;
}

static int rarely(void) { return pick(25) == 0; }

static const double WILD[] = {1e-320, 1e-300, 1e-150, 1e-17, 1e-9, 0.5, 1 + 1e-9, 1e9, 1e150, 1.7e308, -1, NAN, INFINITY};
static const size_t ABSURD[] = {SIZE_MAX, SIZE_MAX / 2, (size_t)1 << 50};
static const char *const TEXTS[] = {"1 0", "1 2 3", "1/3 -2 0.5 7", "1e-400 1e400", "1 1 1 1 1 1", "", "x", "1/0", NULL};
static const char *const NAMES[] = {"x", "basis", "cover", "document", "result.basis", "result.document", "witness", "tile",
                                    "vertices", "subspaces", "gaussians", "inner", "feasibility.x", "history", ".", NULL};
static const char *const NESTS[] = {"C[i,j] += A[i,k] * B[k,j]", "A[i*j]", "A[0]", "s += x[i-i]", "[", NULL};
static hitsub_error (*const SOLVERS[])(const hitsub_problem *, const hitsub_options *, hitsub_result **) = {
    hitsub_solve, hitsub_solve, hitsub_solve, hitsub_bl_membership, hitsub_bl_find_exponents,
    hitsub_bl_polytope, hitsub_bl_constant, hitsub_matroid_parity, hitsub_pack, hitsub_loop_bound};

static long successes;
static void *stale;

static void expect_no_fault(hitsub_error error) {
    if (error == HITSUB_ERROR_INTERNAL) {
        puts(hitsub_last_error());
        exit(1);
    }
}

static void *handle(void *live) { return rarely() ? (pick(2) ? stale : (void *)(uintptr_t)pick(1000)) : live; }

static hitsub_error add_algebraic(hitsub_problem *problem, size_t n, size_t cols) {
    char text[2 * 2 * 5 * 2 + 1] = ""; /* two characters for each of two coefficients, in up to two vectors of length 5 */
    for (size_t i = 0; i < 2 * n * cols; i++) {
        text[2 * i] = "0012"[pick(4)];
        text[2 * i + 1] = ' ';
    }
    return hitsub_problem_add_algebraic(problem, rarely() ? ANY(TEXTS) : n % 2 ? "1 0 1" : "-1 -1 1", text, NULL, 1);
}

static void fill(hitsub_problem *problem, size_t n, size_t m, int wild) {
    double data[200], list[8];
    size_t members[4], kind = pick(8), width = 1 + pick(2);
    for (size_t k = 0; k < m; k++) {
        size_t cols = rarely() ? pick(4) : width;
        for (size_t i = 0; i < COUNT(data); i++) data[i] = wild && pick(4) == 0 ? WILD[pick(COUNT(WILD) - 2 + rarely())] : (double)pick(4) - (n != 3);
        for (size_t i = 0; i < COUNT(members); i++) members[i] = pick(n + rarely());
        if (rarely() && pick(2)) cols = ANY(ABSURD);
        expect_no_fault(kind == 0   ? hitsub_problem_add_sets(handle(problem), members, &cols, 1)
                        : rarely()  ? hitsub_problem_add_text(handle(problem), ANY(TEXTS), NULL, pick(2))
                        : kind == 2 ? add_algebraic(handle(problem), n, width)
                        : kind == 1 ? hitsub_problem_add_complex(handle(problem), data, n, cols, 1, (ptrdiff_t)n, NULL, 1)
                                    : hitsub_problem_add(handle(problem), data + 100, n, cols, (ptrdiff_t)pick(5) - 2, 7, NULL, 1));
    }
    for (int which = 0; which < 3; which++) {
        for (size_t k = 0; k < m; k++) list[k] = wild && pick(3) == 0 ? ANY(WILD) : which == 2 ? (double)n / (double)(m * width) : (double)(pick(4) > 0);
        if (which == 2 || pick(3) == 0) expect_no_fault(hitsub_problem_set(handle(problem), (hitsub_list)which, list, rarely() ? ANY(ABSURD) : m));
        if (rarely()) expect_no_fault(hitsub_problem_set_text(handle(problem), (hitsub_list)which, ANY(TEXTS)));
    }
}

static void one_round(void) {
    static const uint64_t FIELDS[] = {2, 3, 4, 65537, UINT64_MAX};
    hitsub_options options = HITSUB_OPTIONS_INIT;
    hitsub_problem *problem;
    hitsub_result *result;
    size_t n = 1 + pick(5), sizes[2];
    double out[64];

    expect_no_fault(hitsub_problem_new(n, &problem));
    fill(problem, n, pick(8), pick(2));
    options.exact = pick(3) == 0;
    options.method = rarely() ? 9 : pick(6) == 0 ? HITSUB_METHOD_SUBGRADIENT : 0;
    options.max_iter = rarely() ? -1 : options.method ? 40 : (int64_t)pick(3) * (int64_t)pick(2);
    if (pick(8) == 0) options.field = ANY(FIELDS);
    if (options.field == 4 || rarely()) options.modulus = pick(4) ? 7 : ANY(FIELDS);
    if (pick(8) == 0) options.eps = ANY(WILD);
    if (pick(8) == 0) options.tol = pick(2) ? ANY(WILD) : pow(10, -1 - (double)pick(15));
    if (rarely()) options.time_limit = ANY(WILD);
    if (rarely()) options.max_vertices = (int64_t)pick(4);
    if (rarely()) options.cancel = handle(problem);
    expect_no_fault(rarely() ? hitsub_loop_bound_text(ANY(NESTS), ANY(TEXTS), &options, &result)
                             : ANY(SOLVERS)(handle(problem), &options, &result));
    successes += result != NULL;
    for (int i = 0; i < 4; i++) {
        expect_no_fault(hitsub_result_doubles(handle(result), ANY(NAMES), pick(2) ? out : NULL, pick(65), sizes, NULL));
        expect_no_fault(hitsub_result_text(handle(result), ANY(NAMES), (char *)out, pick(sizeof out), sizes));
        expect_no_fault(hitsub_result_gather(handle(result), ANY(NAMES), out, pick(65), sizes));
    }
    expect_no_fault(hitsub_result_free(result));
    expect_no_fault(hitsub_problem_free(problem));
    stale = pick(2) ? (void *)problem : (void *)result;
}

int main(int argc, char **argv) {
    long first = argc > 2 ? atol(argv[1]) : 0, count = argc > 2 ? atol(argv[2]) : 0;
    for (long seed = first; seed < first + count; seed++) {
        if (argc > 3) fprintf(stderr, "%ld\n", seed);
        state = (uint64_t)seed * 0x9e3779b97f4a7c15u;
        one_round();
    }
    return successes > count / 10 ? 0 : 2;
}

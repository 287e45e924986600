/* Uses every solver through the installed header, and misuses every kind of argument. */
#define _POSIX_C_SOURCE 200809L
#include <hitsub.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#define CHECK(condition)                                                                    \
    do {                                                                                    \
        if (!(condition)) {                                                                 \
            fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, hitsub_last_error()); \
            exit(1);                                                                        \
        }                                                                                   \
    } while (0)
#define OK(call) CHECK((call) == HITSUB_OK)
#define FAILS(call, code, words) CHECK((call) == HITSUB_ERROR_##code && strstr(hitsub_last_error(), words))

/* Three planes of R^3, side by side, stored by rows. */
static const double PLANES[3][6] = {{1, 0, 1, 0, 1, 0}, {0, 1, 0, 0, 1, 1}, {0, 0, 0, 1, 0, 1}};
static const size_t TWOS[] = {2, 2, 2}, ONES[] = {1, 1, 1};

static double number(const hitsub_result *result, const char *name) {
    double value;
    OK(hitsub_result_doubles(result, name, &value, 1, NULL, NULL));
    return value;
}

static int shows(const hitsub_result *result, const char *name, const char *wanted) {
    char text[200];
    OK(hitsub_result_text(result, name, text, sizeof text, NULL));
    return strcmp(text, wanted) == 0;
}

/* The same, and frees the result. */
static int has_text(hitsub_result *result, const char *name, const char *wanted) {
    int same = shows(result, name, wanted);
    OK(hitsub_result_free(result));
    return same;
}

static hitsub_problem *planes(void) {
    hitsub_problem *problem;
    OK(hitsub_problem_new(3, &problem));
    OK(hitsub_problem_add(problem, &PLANES[0][0], 3, 2, 6, 1, NULL, 1));
    OK(hitsub_problem_add(problem, &PLANES[0][2], 3, 4, 6, 1, TWOS, 2));
    return problem;
}

static int stop(const hitsub_progress *progress, void *calls) {
    ++*(int *)calls;
    return progress->lower <= progress->upper;
}

static void solving(void) {
    hitsub_options options = HITSUB_OPTIONS_INIT;
    hitsub_problem *problem = planes();
    hitsub_result *result;
    hitsub_status status;
    double out[5];
    size_t rows, cols, sizes[3];
    int calls = 0;

    OK(hitsub_solve(problem, NULL, &result));
    OK(hitsub_result_status(result, &status));
    CHECK(status == HITSUB_OPTIMAL && number(result, "lower") <= 1.5 && number(result, "upper") >= 1.5);
    OK(hitsub_result_doubles(result, "basis", NULL, 0, &rows, &cols));
    OK(hitsub_result_gather(result, "x nothing upper", out, 5, sizes));
    CHECK(rows == 3 && cols == 3 && sizes[0] == 3 && sizes[1] == 0 && fabs(out[3] - 1.5) < 1e-6);
    OK(hitsub_result_save(result, "real.json"));
    OK(hitsub_result_free(result));

    options.eps = 1e-17; /* out of reach, so that the callback ends the run */
    options.callback = stop;
    options.user_data = &calls;
    OK(hitsub_solve(problem, &options, &result));
    CHECK(calls == 1 && has_text(result, "status", hitsub_status_name(HITSUB_INTERRUPTED)));

    options.callback = NULL;
    options.exact = 1;
    OK(hitsub_problem_set_text(problem, HITSUB_WEIGHTS, "1/3 1/3 0.5"));
    OK(hitsub_solve(problem, &options, &result));
    OK(hitsub_result_save(result, "rational.json"));
    CHECK(has_text(result, "upper", "7/12"));
    options.field = 2;
    OK(hitsub_matroid_parity(problem, &options, &result));
    OK(hitsub_result_save(result, "modular.json"));
    CHECK(has_text(result, "x", "1/2 1/2 1/2"));
    OK(hitsub_pack(problem, &options, &result));
    CHECK(shows(result, "chosen", "2") && shows(result, "upper", "1/2") && has_text(result, "rests_on", "lp"));
    OK(hitsub_problem_free(problem));
}

static void other_input(void) {
    const size_t triangle[] = {0, 1, 1, 2, 2, 0};
    const double one_line_twice[] = {1, 0, 0, 1, 0, 1, -1, 0}; /* (1, i) and (i, -1) */
    hitsub_problem *sets, *lines;
    hitsub_result *result;

    OK(hitsub_problem_new(3, &sets));
    OK(hitsub_problem_add_sets(sets, triangle, TWOS, 3));
    OK(hitsub_solve(sets, NULL, &result));
    OK(hitsub_result_save(result, "sets.json"));
    CHECK(has_text(result, "cover", "0.5 0.5 0.5"));
    OK(hitsub_problem_new(2, &lines));
    OK(hitsub_problem_add_complex(lines, one_line_twice, 2, 2, 1, 2, ONES, 2));
    OK(hitsub_solve(lines, NULL, &result));
    OK(hitsub_result_save(result, "complex.json"));
    CHECK(fabs(number(result, "upper") - 1) < 1e-9);
    OK(hitsub_result_free(result));
    OK(hitsub_problem_free(sets));
    OK(hitsub_problem_free(lines));
}

static void applications(void) {
    const double thirds[] = {2.0 / 3, 2.0 / 3, 2.0 / 3};
    hitsub_problem *young;
    hitsub_result *result;

    OK(hitsub_problem_new(2, &young));
    OK(hitsub_problem_add_text(young, "1 0  1 -1  0 1", ONES, 3));
    FAILS(hitsub_bl_membership(young, NULL, &result), ARGUMENT, "exponents has 0 entries");
    OK(hitsub_problem_set(young, HITSUB_EXPONENTS, thirds, 3));
    OK(hitsub_bl_membership(young, NULL, &result));
    CHECK(has_text(result, "member", "1"));
    OK(hitsub_bl_find_exponents(young, NULL, &result));
    CHECK(has_text(result, "empty", "0"));
    OK(hitsub_bl_polytope(young, NULL, &result));
    CHECK(has_text(result, "vertices", "0 1 1\n1 0 1\n1 1 0"));
    OK(hitsub_bl_constant(young, NULL, &result));
    CHECK(fabs(number(result, "value") - 0.8660254037844386) < 1e-9);
    OK(hitsub_result_free(result));
    OK(hitsub_loop_bound(young, NULL, &result));
    CHECK(has_text(result, "exponent", "2"));
    OK(hitsub_loop_bound_text("C[i,j] += A[i,k] * B[k,j]", NULL, NULL, &result));
    CHECK(has_text(result, "exponent", "3/2"));
    OK(hitsub_loop_bound_text("for (i = 0; i < n; i++) { y[i] = 0; for (j = 0; j < n; j++) y[i] += x[j]; }", NULL, NULL, &result));
    CHECK(shows(result, "statement", "y[i] += x[j]") && shows(result, "exponent", "2"));
    CHECK(shows(result, "statements", "2") && has_text(result, "statement1.exponent", "1"));
    OK(hitsub_problem_free(young));
}

static int stop_at_once(const hitsub_progress *progress, void *polls) {
    CHECK(progress->lower <= progress->upper);
    return ++*(int *)polls;
}

static void polling(void) {
    enum { N = 100, M = 300, WIDTH = 3 }; /* enough to keep the subgradient method busy for long */
    hitsub_problem *problem;
    hitsub_options options = HITSUB_OPTIONS_INIT;
    hitsub_result *result;
    double span[N * WIDTH], weights[M];
    int polls = 0;
    OK(hitsub_problem_new(N, &problem));
    for (int k = 0; k < M; k++) {
        for (int i = 0; i < N * WIDTH; i++) span[i] = (double)rand() / RAND_MAX - 0.5;
        OK(hitsub_problem_add(problem, span, N, WIDTH, 1, N, NULL, 1));
        weights[k] = (double)rand() / RAND_MAX;
    }
    OK(hitsub_problem_set(problem, HITSUB_WEIGHTS, weights, M));
    options.method = HITSUB_METHOD_SUBGRADIENT;
    options.eps = 1e-300;
    options.poll = stop_at_once;
    options.user_data = &polls;
    OK(hitsub_solve(problem, &options, &result));
    CHECK(has_text(result, "status", "interrupted") && polls == 1);

    options.size = offsetof(hitsub_options, poll); /* as a program built against 0.1.0 has it */
    options.time_limit = 0.3;
    OK(hitsub_solve(problem, &options, &result));
    CHECK(has_text(result, "status", "time_limit") && polls == 1);
    OK(hitsub_problem_free(problem));
}

static void misuse(void) {
    const double bad[] = {1, NAN, 0};
    const size_t outside[] = {3};
    hitsub_options options = HITSUB_OPTIONS_INIT;
    hitsub_problem *problem = planes(), *other;
    hitsub_result *result, *none;
    double out[2];
    size_t cols;

    FAILS(hitsub_problem_new(0, &other), ARGUMENT, "dimension");
    FAILS(hitsub_problem_new(SIZE_MAX, &other), TOO_LARGE, "limit");
    FAILS(hitsub_problem_new(3, NULL), ARGUMENT, "NULL");
    FAILS(hitsub_check_size(1000, 1000000, SIZE_MAX), TOO_LARGE, "GB");
    FAILS(hitsub_problem_add(NULL, bad, 3, 1, 1, 3, NULL, 1), HANDLE, "NULL");
    FAILS(hitsub_problem_add(problem, NULL, 3, 1, 1, 3, NULL, 1), ARGUMENT, "NULL");
    FAILS(hitsub_problem_add(problem, bad, 2, 1, 1, 2, NULL, 1), ARGUMENT, "2 rows");
    FAILS(hitsub_problem_add(problem, bad, 3, SIZE_MAX, 1, 3, NULL, 1), TOO_LARGE, "GB");
    FAILS(hitsub_problem_add(problem, bad, 3, 1, PTRDIFF_MAX, 3, NULL, 1), ARGUMENT, "strides");
    FAILS(hitsub_problem_add(problem, bad, 3, 1, 1, 3, TWOS, 3), ARGUMENT, "widths");
    FAILS(hitsub_problem_add(problem, bad, 3, 1, 1, 3, NULL, 1), ARGUMENT, "entry 1 of vector 0 of subspaces[3] is NaN");
    FAILS(hitsub_problem_add_text(problem, "1 2 1/0", NULL, 1), ARGUMENT, "divides by zero");
    FAILS(hitsub_problem_add_sets(problem, outside, ONES, 1), ARGUMENT, "all sets");
    FAILS(hitsub_problem_set(problem, (hitsub_list)7, bad, 1), ARGUMENT, "unknown");
    options.size = 8;
    FAILS(hitsub_solve(problem, &options, &none), ARGUMENT, "options.size");
    CHECK(none == NULL);

    OK(hitsub_solve(problem, NULL, &result)); /* the failures added nothing */
    FAILS(hitsub_result_doubles(result, "x", out, 2, NULL, &cols), BUFFER, "3 are needed");
    CHECK(cols == 3);
    FAILS(hitsub_result_doubles(result, "nothing", out, 2, NULL, NULL), NO_FIELD, "nothing");
    FAILS(hitsub_result_save(result, "no/such/folder"), FILE, "no/such");
    FAILS(hitsub_problem_free((hitsub_problem *)result), HANDLE, "another type");
    FAILS(hitsub_result_free((hitsub_result *)&cols), HANDLE, "never made");
    OK(hitsub_problem_free(problem));
    OK(hitsub_problem_new(3, &other));
    FAILS(hitsub_solve(problem, NULL, &none), HANDLE, "freed");
    FAILS(hitsub_problem_free(problem), HANDLE, "freed");
    CHECK(fabs(number(result, "upper") - 1.5) < 1e-6); /* a result outlives its problem */
    OK(hitsub_problem_free(NULL));

#ifndef _WIN32
    int status;
    if (fork() == 0) _exit(hitsub_solve(other, NULL, &none));
    CHECK(wait(&status) > 0 && WEXITSTATUS(status) == HITSUB_ERROR_FORKED);
#endif
    CHECK(strstr(hitsub_error_message(HITSUB_ERROR_FORKED), "fork"));
}

int main(void) {
    CHECK(strcmp(hitsub_version(), HITSUB_VERSION) == 0);
    solving();
    other_input();
    applications();
    polling();
    misuse();
    return 0;
}

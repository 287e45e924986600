/* Solves over GF(4), Q(sqrt 5) and Q(i) through the installed header, and saves the proofs. */
#include <hitsub.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(int condition, int line) {
    if (condition) return;
    fprintf(stderr, "line %d: %s\n", line, hitsub_last_error());
    exit(1);
}

#define OK(call) require((call) == HITSUB_OK, __LINE__)
#define REFUSED(call, words) require((call) == HITSUB_ERROR_ARGUMENT && strstr(hitsub_last_error(), words), __LINE__)

static const size_t ONES[] = {1, 1, 1};

static void print(const hitsub_result *result, const char *name) {
    char text[200];
    OK(hitsub_result_text(result, name, text, sizeof text, NULL));
    printf("%s: %s\n", name, text);
}

/* The first two of the three lines are one. Frees the problem. */
static void solve(hitsub_problem *lines, const hitsub_options *options, const char *path) {
    hitsub_result *result;
    OK(hitsub_problem_set_text(lines, HITSUB_WEIGHTS, "3 2 1"));
    OK(hitsub_solve(lines, options, &result));
    print(result, "upper");
    print(result, "basis");
    OK(hitsub_result_save(result, path));
    OK(hitsub_result_free(result));

    OK(hitsub_problem_set_text(lines, HITSUB_EXPONENTS, "2/3 2/3 2/3"));
    OK(hitsub_bl_membership(lines, options, &result));
    print(result, "witness");
    OK(hitsub_result_free(result));

    OK(hitsub_pack(lines, options, &result));
    print(result, "chosen");
    OK(hitsub_result_free(result));

    OK(hitsub_bl_find_exponents(lines, options, &result));
    print(result, "empty");
    OK(hitsub_result_free(result));

    OK(hitsub_bl_polytope(lines, options, &result));
    print(result, "vertices");
    OK(hitsub_result_free(result));
    OK(hitsub_problem_free(lines));
}

/* Over GF(4), the first vector of the second plane is t times that of the first, so the two planes meet. */
static void match(const hitsub_options *finite) {
    const size_t twos[] = {2, 2};
    hitsub_problem *planes;
    hitsub_result *result;
    OK(hitsub_problem_new(4, &planes));
    OK(hitsub_problem_add_text(planes, "1 2 0 0  0 0 1 0  2 3 0 0  0 0 0 1", twos, 2));
    OK(hitsub_matroid_parity(planes, finite, &result));
    print(result, "value");
    OK(hitsub_result_free(result));
    OK(hitsub_problem_free(planes));
}

int main(void) {
    const double gaussian[] = {1, 0, 0, 1, 0, 1, -1, 0, 1, 0, 0, 0};
    hitsub_options finite = HITSUB_OPTIONS_INIT, exact = HITSUB_OPTIONS_INIT;
    hitsub_problem *lines;
    hitsub_result *result;
    finite.field = 4;
    exact.exact = 1;

    OK(hitsub_problem_new(2, &lines));
    OK(hitsub_problem_add_text(lines, "1 2  2 3  1 0", ONES, 3));
    REFUSED(hitsub_solve(lines, &finite, &result), "needs a modulus");
    finite.modulus = 5;
    REFUSED(hitsub_solve(lines, &finite, &result), "reducible");
    finite.modulus = 7;
    REFUSED(hitsub_problem_add_algebraic(lines, "-5 0 1", "1 0 0 1", NULL, 1), "one number field");
    solve(lines, &finite, "finite.json");

    OK(hitsub_problem_new(2, &lines));
    REFUSED(hitsub_problem_add_algebraic(lines, NULL, "1 0 0 1", NULL, 1), "modulus");
    REFUSED(hitsub_problem_add_algebraic(lines, "", "1 0 0 1", NULL, 1), "between 2 and 16");
    REFUSED(hitsub_problem_add_algebraic(lines, "-4 0 1", "1 0 0 1", NULL, 1), "t^2 - 4 is reducible");
    REFUSED(hitsub_problem_add_algebraic(lines, "-5 0 1", "1 0 0", NULL, 1), "no multiple");
    OK(hitsub_problem_add_algebraic(lines, "-5 0 1", "1 0 0 1  0 1/2 5/2 0", ONES, 2));
    REFUSED(hitsub_problem_add_algebraic(lines, "-5/2 0 1/2", "1 0 0 0", NULL, 1), "must be integers");
    REFUSED(hitsub_problem_add_algebraic(lines, "-3 0 1", "1 0 0 0", NULL, 1), "one number field");
    OK(hitsub_problem_add_algebraic(lines, "-5 0 1", "1 0 0 0", NULL, 1));
    REFUSED(hitsub_solve(lines, NULL, &result), "need exact");
    REFUSED(hitsub_solve(lines, &finite, &result), "no value");
    REFUSED(hitsub_loop_bound(lines, &exact, &result), "rational");
    solve(lines, &exact, "algebraic.json");

    OK(hitsub_problem_new(2, &lines));
    OK(hitsub_problem_add_complex(lines, gaussian, 2, 3, 1, 2, ONES, 3));
    solve(lines, &exact, "complex.json");
    match(&finite);
    return 0;
}

/*
 * hitsub: fractional subspace packing, with proved bounds.  C99 and C++.
 *
 * For subspaces S_k of K^n, weights c >= 0 and capacities 0 <= u <= 1, it solves
 *
 *     maximise sum c_k x_k  subject to  sum x_k dim(S_k ∩ X) <= dim X for every subspace X,  0 <= x <= u
 *
 * and its dual, the fractional hitting subspace problem.
 *
 * 1. Make a problem with hitsub_problem_new, and add its subspaces.
 * 2. Call hitsub_solve, or one of the applications.
 * 3. Check hitsub_result_status, and read the result's fields by name.
 * 4. Free the result and the problem.
 *
 * A function that can fail returns a hitsub_error, and hitsub_last_error then names the cause.
 * A run that ends early is no failure: it has a result with valid bounds, and a status that says so.
 *
 * The library copies what it is given, and writes only to the caller's buffers. Any function may be
 * called from any thread, also on one handle at once. The library prints nothing. It cannot be used in
 * the child of a fork, cannot be unloaded, and cannot be loaded with dlopen under musl.
 */
#ifndef HITSUB_H
#define HITSUB_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HITSUB_VERSION "0.2.0"

typedef struct hitsub_problem hitsub_problem;
typedef struct hitsub_result hitsub_result;
typedef struct hitsub_cancel hitsub_cancel;

/* Why a call failed. */
typedef enum hitsub_error {
    HITSUB_OK = 0,
    HITSUB_ERROR_ARGUMENT = 1,  /* bad input, a NULL pointer or a wrong size */
    HITSUB_ERROR_HANDLE = 2,    /* a handle is NULL, freed or of another type */
    HITSUB_ERROR_TOO_LARGE = 3, /* beyond a limit on size, or the memory that is free */
    HITSUB_ERROR_NO_FIELD = 4,  /* the result has no such field */
    HITSUB_ERROR_BUFFER = 5,    /* the buffer is too small; the size that it needs has been stored */
    HITSUB_ERROR_FILE = 6,      /* a file could not be written */
    HITSUB_ERROR_FORKED = 7,    /* called in the child of a fork */
    HITSUB_ERROR_INTERNAL = 8   /* a fault in the library */
} hitsub_error;

/* How a run ended. */
typedef enum hitsub_status {
    HITSUB_OPTIMAL = 0, /* the proved bounds are within eps, or equal in exact arithmetic */
    HITSUB_TIME_LIMIT = 1,
    HITSUB_ITERATION_LIMIT = 2,
    HITSUB_INTERRUPTED = 3, /* by the callback or by hitsub_cancel_request */
    HITSUB_STALLED = 4      /* the method can do no better; the field "message" says why */
} hitsub_status;

/* These four return strings that the caller does not free. */
const char *hitsub_version(void);
const char *hitsub_error_message(hitsub_error error);
const char *hitsub_status_name(hitsub_status status);
/* The cause of this thread's latest failure. It lasts until the next one. */
const char *hitsub_last_error(void);

/* ---- Options ---- */

typedef enum hitsub_method {
    HITSUB_METHOD_AUTO = 0,
    HITSUB_METHOD_REFINE = 1,     /* flag refinement; not over GF(p) */
    HITSUB_METHOD_SUBGRADIENT = 2 /* the paper's method, with its step rule */
} hitsub_method;

typedef struct hitsub_progress {
    int64_t iteration;
    double seconds, lower, upper;
    /* hitsub_bl_polytope has counts in place of bounds: the vertices that it has proved, and those of them
     * whose neighbours it has yet to look for. The other solvers leave both at zero. */
    int64_t vertices, pending;
} hitsub_progress;

/* Runs on the thread that called the solver. Return nonzero to end the run.
 * It must return: no exception and no longjmp may leave it. */
typedef int (*hitsub_callback)(const hitsub_progress *progress, void *user_data);

/* Start from HITSUB_OPTIONS_INIT. Zero is the default of every member but size, and a NULL
 * pointer to the options means all the defaults. */
typedef struct hitsub_options {
    size_t size;           /* sizeof(hitsub_options), so that later versions can add members */
    double eps;            /* the additive gap at which a float run stops; default 1e-6 */
    double tol;            /* the sine that counts as zero; default 1e-9, or 1e-4 for singles */
    double precision;      /* the relative error of the entries: FLT_EPSILON if they were singles */
    double time_limit;     /* in seconds; default none */
    int64_t max_iter;      /* default none */
    int64_t max_vertices;  /* the most that hitsub_bl_polytope returns; default 20000 */
    uint64_t field;        /* a prime or a power of one, below 2^62, to work over GF(field) */
    uint64_t seed;         /* of the random choices of exact arithmetic */
    int32_t exact;         /* nonzero to work over Q, or over the number field of the entries */
    int32_t method;        /* a hitsub_method */
    int64_t threads;       /* default all cores; the result does not depend on it */
    hitsub_callback callback;
    void *user_data;
    hitsub_cancel *cancel;
    /* Called about ten times a second once a run has lasted 0.1 s, also within an iteration, so that
     * an interpreter can look for Ctrl-C. It gets user_data and the latest progress, which is all
     * zero before the first report. */
    hitsub_callback poll;
    /* If field is p^d with d > 1, a monic irreducible polynomial of degree d over GF(p), whose coefficients
     * are its digits in base p: 19 is t^4 + t + 1. An entry is then an integer below field, read likewise. */
    uint64_t modulus;
    /* Gets user_data and one line, without a newline, for each scaling of the float engine. The line is for
     * people, lasts only for the call, and may change between releases. Two calls never overlap. */
    void (*log)(const char *line, void *user_data);
} hitsub_options;

#define HITSUB_OPTIONS_INIT {sizeof(hitsub_options), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, NULL, NULL, NULL, NULL, 0, NULL}

/* A request, from any thread, ends every present and future run that has the handle in its options. */
hitsub_error hitsub_cancel_new(hitsub_cancel **cancel);
hitsub_error hitsub_cancel_request(hitsub_cancel *cancel);
hitsub_error hitsub_cancel_free(hitsub_cancel *cancel); /* like each free here, it accepts NULL */

/* ---- Problems ----
 *
 * Numbers given as text, and whole doubles below 4.5e13, mean what they say: unless the options give
 * tol, the bounds hold for those very subspaces, or else "warnings" says that they could not be
 * confirmed. Other doubles are taken as roundings, and the bounds hold for subspaces within "residual".
 *
 * The subspaces of one problem are all real, all complex, all sets or all over one number field.
 * A call that fails adds nothing.
 * Exact arithmetic takes doubles only if they are whole numbers. Other numbers come as text, such as
 * "1 -2/3 0.6 1e-40", with white space between them.
 */

hitsub_error hitsub_problem_new(size_t n, hitsub_problem **problem);
hitsub_error hitsub_problem_free(hitsub_problem *problem);

/* Says, before anything is built, whether count subspaces of R^n with so many vectors in all would fit. */
hitsub_error hitsub_check_size(size_t n, size_t count, size_t vectors);

/* Adds the span of the columns of a matrix whose entry (i, j) is data[i * row_stride + j * col_stride].
 * rows must be n, and the columns may be dependent. To add count subspaces in one call, put their
 * columns side by side and say in widths[count] how many each has. Otherwise pass NULL and 1. */
hitsub_error hitsub_problem_add(hitsub_problem *problem, const double *data, size_t rows, size_t cols,
                                ptrdiff_t row_stride, ptrdiff_t col_stride, const size_t *widths, size_t count);

/* The same for pairs of a real and an imaginary part. The strides count pairs.
 * Exact arithmetic works over Q(i) on them. */
hitsub_error hitsub_problem_add_complex(hitsub_problem *problem, const double *data, size_t rows, size_t cols,
                                        ptrdiff_t row_stride, ptrdiff_t col_stride, const size_t *widths,
                                        size_t count);

/* The same for exact numbers, one vector after another. */
hitsub_error hitsub_problem_add_text(hitsub_problem *problem, const char *text, const size_t *widths, size_t count);

/* The same over the number field Q(t), which needs the option exact. modulus has the coefficients of the
 * minimal polynomial of t, from the constant to the leading 1: "-5 0 1" makes t a square root of 5. They are
 * integers, and the degree d is from 2 to 16. Each entry in text is d numbers, the coefficients of
 * 1, t, ..., t^(d-1). So is each entry of a basis in the result. */
hitsub_error hitsub_problem_add_algebraic(hitsub_problem *problem, const char *modulus, const char *text,
                                          const size_t *widths, size_t count);

/* Adds count coordinate subspaces, which makes hitsub_solve a solver of set packing and cover.
 * Set k has the next sizes[k] of members, each of which is below n. */
hitsub_error hitsub_problem_add_sets(hitsub_problem *problem, const size_t *members, const size_t *sizes,
                                     size_t count);

/* The lists with a number for each subspace. Weights and capacities default to 1. */
typedef enum hitsub_list { HITSUB_WEIGHTS = 0, HITSUB_CAPACITIES = 1, HITSUB_EXPONENTS = 2 } hitsub_list;

hitsub_error hitsub_problem_set(hitsub_problem *problem, hitsub_list list, const double *values, size_t count);
hitsub_error hitsub_problem_set_text(hitsub_problem *problem, hitsub_list list, const char *text);

/* ---- Solvers ----
 *
 * Each stores a new result, or NULL if it fails. The comments list the result's fields with their
 * shapes. A basis has a row for each vector, and a complex row has 2n numbers. Every result also has
 * the texts "status", "message" and "warnings" (one a line, about ambiguous input), and "history"
 * (a row of iteration, seconds, lower and upper for each report).
 */

/* "lower", "upper"   1 x 1   the proved bounds: c.x, and the cost of the hitting subspace
 * "x", "y"           1 x m   the packing, and the multipliers of the capacities
 * "weights", "capacities"   1 x m
 * "eps"              1 x 1   the gap that HITSUB_OPTIMAL promises
 * "dims"             1 x s   the dimensions of the steps of a flag, rising to n
 * "multipliers"      1 x s   the multiplier of each step, some of which may be zero
 * "basis"            n x n   step i is spanned by the first dims[i] rows
 * "residual"         1 x 1   how far the subspaces were moved
 * "version"          1 x 1   that of the proof file's format
 * "document"         text    the proof file, of which "proof" is the member of that name
 * For coordinate subspaces:
 * "order", "cover"   1 x n   the axes that are the rows of "basis", and the price of each axis
 * For other subspaces in floats, the members of the proof:
 * "tol", "units", "frame", "moved", "ranks", "jumps", "scalings", and, if it has any, "blow_ups" as JSON text
 * Those are absent where floats could not decide exact subspaces. "document" then has an exact proof,
 * and the numbers above are its roundings. The bounds, "x", "y", "weights", "capacities" and
 * "multipliers" are then also there unrounded, with "exact_" before their names. */
hitsub_error hitsub_solve(const hitsub_problem *problem, const hitsub_options *options, hitsub_result **result);

/* In the applications, the fields of the packing LP behind the answer are there too, with "result."
 * before their names, wherever one was solved. For a list of maps, the vectors of subspace k are the
 * rows of map k. */

/* Whether the problem's exponents lie in the Brascamp-Lieb polytope.
 * "member"    1 x 1   1 or 0; absent if the run ended early
 * "witness"   d x n   a basis of a violated subspace; absent for a member, and if scaling fails */
hitsub_error hitsub_bl_membership(const hitsub_problem *maps, const hitsub_options *options, hitsub_result **result);

/* "empty"       1 x 1   1 or 0; absent if the run ended early
 * "exponents"   1 x m   a point of the polytope, if there is one */
hitsub_error hitsub_bl_find_exponents(const hitsub_problem *maps, const hitsub_options *options,
                                      hitsub_result **result);

/* "vertices"                    v x m
 * "equations", "inequalities"   f x (m + 1)   a row (a, d) says a.u = d, or a.u >= d
 * "subspaces"                   t x n         d rows for each equation, then for each inequality: its subspace */
hitsub_error hitsub_bl_polytope(const hitsub_problem *maps, const hitsub_options *options, hitsub_result **result);

/* The best constant for the problem's exponents. For complex maps, each entry of a matrix is a pair of numbers.
 * "value", "log_value"   1 x 1   infinite outside the polytope; absent if the run ended early
 * "gaussians"            1 x t   a square matrix for each map, one after another; absent if none attain it
 * "transform"            n x n   the positive definite g of determinant 1 for which the exponents times the
 *                                projectors on the spans of g B_k' sum to I; absent if "gaussians" is, if doubles
 *                                cannot hold it, and for coordinate maps with n > 1024, where it is I
 * "witness"              d x n   as for hitsub_bl_membership */
hitsub_error hitsub_bl_constant(const hitsub_problem *maps, const hitsub_options *options, hitsub_result **result);

/* "value"            1 x 1
 * "x"                1 x m   a half-integral matching
 * "inner", "outer"   d x n   for unit weights, bases of an optimal nested 2-cover
 * The fields after "feasibility." are those of the LP that proves x to be a matching. */
hitsub_error hitsub_matroid_parity(const hitsub_problem *planes, const hitsub_options *options,
                                   hitsub_result **result);

/* Subspaces of the greatest total weight whose sum is direct. The problem has no capacities.
 * "chosen"           1 x c   their rising numbers; after an early end, the best packing so far
 * "value", "upper"   1 x 1   their weight, and a bound on that of any packing
 * "rests_on"         text    why none is better: "lp", "search" or "rank"; empty unless the status is optimal
 * "error_chance"     1 x 1   a bound on the chance that unlucky random numbers have made "upper" too low */
hitsub_error hitsub_pack(const hitsub_problem *problem, const hitsub_options *options, hitsub_result **result);

/* The communication bound of a loop nest. The fields are absent if the run ended early.
 * "exponent"    1 x 1   may be infinite, and "exponents" is then absent
 * "exponents"   1 x m   of each map
 * "tile"        n x n   integer directions
 * "sides"       1 x n   the exponent of M in the tile's side along each direction */
hitsub_error hitsub_loop_bound(const hitsub_problem *maps, const hitsub_options *options, hitsub_result **result);

/* The same for text: for loops in C or Python, statements without headers such as
 * "C[i,j] += A[i,k] * B[k,j]", or an einsum string. loops is NULL or, for a text without headers, all
 * their names with spaces or commas between them. "warnings" says where the model may not fit. It adds:
 * "loops"                  text    one a line
 * "references", "arrays"   text    a line for each map
 * "statements"             1 x 1   how many statements were bounded in their own loops; 0 without headers
 * "statement"              text    the one that dominates, which the other fields describe; absent without headers
 * The fields of each statement follow "statement0.", "statement1." and so on, from the one that dominates. */
hitsub_error hitsub_loop_bound_text(const char *statements, const char *loops, const hitsub_options *options,
                                    hitsub_result **result);

/* ---- Results ---- */

hitsub_error hitsub_result_status(const hitsub_result *result, hitsub_status *status);

/* Copies a field to out, row by row, rounding exact numbers. capacity counts doubles.
 * rows and cols receive the shape unless they are NULL. If out is NULL, only they are set. */
hitsub_error hitsub_result_doubles(const hitsub_result *result, const char *name, double *out, size_t capacity,
                                   size_t *rows, size_t *cols);

/* Copies several fields to out, one after another, for bindings in which each call is dear. names has
 * spaces between them. sizes receives the count of each, which is 0 for text and for an absent field.
 * If out is NULL, only sizes is set. */
hitsub_error hitsub_result_gather(const hitsub_result *result, const char *names, double *out, size_t capacity,
                                  size_t *sizes);

/* Copies a field as text with a final NUL. Numbers are in decimal, a row to a line, and exact ones
 * are integers or fractions such as 15/7. size receives the bytes needed unless it is NULL.
 * If out is NULL, only it is set. */
hitsub_error hitsub_result_text(const hitsub_result *result, const char *name, char *out, size_t capacity,
                                size_t *size);

/* Writes the field "document", or for an application "result.document", replacing any old file atomically. */
hitsub_error hitsub_result_save(const hitsub_result *result, const char *path);

hitsub_error hitsub_result_free(hitsub_result *result);

#ifdef __cplusplus
}
#endif

#endif

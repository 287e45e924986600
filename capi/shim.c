/* The public functions. Each refuses a forked child before it enters Go, where it would hang. Those that
 * allocate also refuse when ulimit leaves no room, where Go would end the process. */
#include <stdlib.h>
#include <string.h>

#include "_cgo_export.h"

/* The definitions say what a DLL exports, so that hitsub.h is the same for the library and its clients. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wdll-attribute-on-redeclaration"
#endif

void shim_set_error(const char *text, size_t length) {
    char *copy = calloc(length + 1, 1);
    if (copy && length) memcpy(copy, text, length);
    free(host_error());
    host_set_error(copy);
}

int shim_call(uintptr_t callback, hitsub_progress progress, uintptr_t user_data) {
    return ((hitsub_callback)callback)(&progress, (void *)user_data);
}

void shim_log(uintptr_t log, const char *line, uintptr_t user_data) {
    ((void (*)(const char *, void *))log)(line, (void *)user_data);
}

static hitsub_error refuse(hitsub_error error, const char *text) {
    shim_set_error(text, strlen(text));
    return error;
}

#define FORKED refuse(HITSUB_ERROR_FORKED, hitsub_error_message(HITSUB_ERROR_FORKED))
#define NO_ROOM refuse(HITSUB_ERROR_TOO_LARGE, "the process has no memory left; raise ulimit -v or ulimit -d")

/* ENTER_ANYWAY is for calls that allocate next to nothing, and CREATE for those that store a new handle. */
#define ENTER_ANYWAY(call) return host_is_fork() ? FORKED : (call)
#define ENTER(call) ENTER_ANYWAY(host_has_room() ? (call) : NO_ROOM)
#define CREATE(handle, call)    \
    if (handle) *handle = NULL; \
    ENTER(call)

/* Go gets handles as integers: its garbage collector must not see a pointer that may be garbage. */
#define ID(handle) ((uintptr_t)(handle))

PUBLIC const char *hitsub_version(void) { return HITSUB_VERSION; }

PUBLIC const char *hitsub_last_error(void) {
    const char *text = host_error();
    return text ? text : "";
}

PUBLIC const char *hitsub_error_message(hitsub_error error) {
    switch (error) {
    case HITSUB_OK: return "no error";
    case HITSUB_ERROR_ARGUMENT: return "an argument is invalid";
    case HITSUB_ERROR_HANDLE: return "a handle is NULL, freed or of another type";
    case HITSUB_ERROR_TOO_LARGE: return "the problem is too large";
    case HITSUB_ERROR_NO_FIELD: return "the result has no such field";
    case HITSUB_ERROR_BUFFER: return "the buffer is too small";
    case HITSUB_ERROR_FILE: return "the file could not be written";
    case HITSUB_ERROR_FORKED: return "hitsub cannot run in the child of a fork; call exec first, or fork before loading it";
    case HITSUB_ERROR_INTERNAL: return "hitsub has a fault";
    }
    return "unknown error";
}

PUBLIC const char *hitsub_status_name(hitsub_status status) {
    switch (status) {
    case HITSUB_OPTIMAL: return "optimal";
    case HITSUB_TIME_LIMIT: return "time_limit";
    case HITSUB_ITERATION_LIMIT: return "iteration_limit";
    case HITSUB_INTERRUPTED: return "interrupted";
    case HITSUB_STALLED: return "stalled";
    }
    return "unknown";
}

PUBLIC hitsub_error hitsub_cancel_new(hitsub_cancel **cancel) { CREATE(cancel, goCancelNew((uintptr_t *)cancel)); }
PUBLIC hitsub_error hitsub_cancel_request(hitsub_cancel *cancel) { ENTER_ANYWAY(goCancelRequest(ID(cancel))); }
PUBLIC hitsub_error hitsub_cancel_free(hitsub_cancel *cancel) { ENTER_ANYWAY(goCancelFree(ID(cancel))); }

PUBLIC hitsub_error hitsub_problem_new(size_t n, hitsub_problem **problem) {
    CREATE(problem, goProblemNew(n, (uintptr_t *)problem));
}
PUBLIC hitsub_error hitsub_problem_free(hitsub_problem *problem) { ENTER_ANYWAY(goProblemFree(ID(problem))); }
PUBLIC hitsub_error hitsub_check_size(size_t n, size_t count, size_t vectors) { ENTER(goCheckSize(n, count, vectors)); }

PUBLIC hitsub_error hitsub_problem_add(hitsub_problem *problem, const double *data, size_t rows, size_t cols,
                                       ptrdiff_t row_stride, ptrdiff_t col_stride, const size_t *widths, size_t count) {
    ENTER(goProblemAdd(ID(problem), (double *)data, rows, cols, row_stride, col_stride, (size_t *)widths, count, 1));
}

PUBLIC hitsub_error hitsub_problem_add_complex(hitsub_problem *problem, const double *data, size_t rows, size_t cols,
                                               ptrdiff_t row_stride, ptrdiff_t col_stride, const size_t *widths,
                                               size_t count) {
    ENTER(goProblemAdd(ID(problem), (double *)data, rows, cols, row_stride, col_stride, (size_t *)widths, count, 2));
}

PUBLIC hitsub_error hitsub_problem_add_text(hitsub_problem *problem, const char *text, const size_t *widths,
                                            size_t count) {
    ENTER(goProblemAddText(ID(problem), (char *)text, (size_t *)widths, count));
}

PUBLIC hitsub_error hitsub_problem_add_algebraic(hitsub_problem *problem, const char *modulus, const char *text,
                                                 const size_t *widths, size_t count) {
    ENTER(goProblemAddAlgebraic(ID(problem), (char *)modulus, (char *)text, (size_t *)widths, count));
}

PUBLIC hitsub_error hitsub_problem_add_sets(hitsub_problem *problem, const size_t *members, const size_t *sizes,
                                            size_t count) {
    ENTER(goProblemAddSets(ID(problem), (size_t *)members, (size_t *)sizes, count));
}

PUBLIC hitsub_error hitsub_problem_set(hitsub_problem *problem, hitsub_list list, const double *values, size_t count) {
    ENTER(goProblemSet(ID(problem), list, (double *)values, count));
}

PUBLIC hitsub_error hitsub_problem_set_text(hitsub_problem *problem, hitsub_list list, const char *text) {
    ENTER(goProblemSetText(ID(problem), list, (char *)text));
}

#define SOLVER(name)                                                                                \
    PUBLIC hitsub_error hitsub_##name(const hitsub_problem *problem, const hitsub_options *options, \
                                      hitsub_result **result) {                                     \
        CREATE(result, goSolve(#name, ID(problem), (void *)options, (uintptr_t *)result));          \
    }

SOLVER(solve)
SOLVER(bl_membership)
SOLVER(bl_find_exponents)
SOLVER(bl_polytope)
SOLVER(bl_constant)
SOLVER(matroid_parity)
SOLVER(pack)
SOLVER(loop_bound)

PUBLIC hitsub_error hitsub_loop_bound_text(const char *statements, const char *loops, const hitsub_options *options,
                                           hitsub_result **result) {
    CREATE(result, goLoopBoundText((char *)statements, (char *)loops, (void *)options, (uintptr_t *)result));
}

PUBLIC hitsub_error hitsub_result_status(const hitsub_result *result, hitsub_status *status) {
    ENTER_ANYWAY(goResultStatus(ID(result), status));
}

PUBLIC hitsub_error hitsub_result_doubles(const hitsub_result *result, const char *name, double *out, size_t capacity,
                                          size_t *rows, size_t *cols) {
    ENTER_ANYWAY(goResultDoubles(ID(result), (char *)name, out, capacity, rows, cols));
}

PUBLIC hitsub_error hitsub_result_gather(const hitsub_result *result, const char *names, double *out, size_t capacity,
                                         size_t *sizes) {
    ENTER_ANYWAY(goResultGather(ID(result), (char *)names, out, capacity, sizes));
}

PUBLIC hitsub_error hitsub_result_text(const hitsub_result *result, const char *name, char *out, size_t capacity,
                                       size_t *size) {
    ENTER(goResultText(ID(result), (char *)name, out, capacity, size));
}

PUBLIC hitsub_error hitsub_result_save(const hitsub_result *result, const char *path) {
    ENTER(goResultSave(ID(result), (char *)path));
}

PUBLIC hitsub_error hitsub_result_free(hitsub_result *result) { ENTER_ANYWAY(goResultFree(ID(result))); }

/* Not in hitsub.h, and no part of the interface: the Python package, which comes with its own copy of the library,
 * has the proof file of a result that it keeps written here. Part i of names has sizes[i] bytes at values[i]. The new
 * result has the one field "document". */
PUBLIC hitsub_error hitsub_private_document(const char *names, const char *const *values, const size_t *sizes,
                                            hitsub_result **result) {
    CREATE(result, goDocument((char *)names, (char **)values, (size_t *)sizes, (uintptr_t *)result));
}

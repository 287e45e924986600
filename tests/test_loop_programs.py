"""Loop nests as people write them, in C, in Python and without headers.

A warning fails a test unless the test expects it. The exponents are those of the subscripts once the
temporaries are written out: 1 for a matrix times a vector, 3/2 for matrix products and 2 for all pairs.
"""

import functools
import math
import pickle
import re
import warnings
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import hitsub

PRODUCT = Fraction(3, 2)


def nest(names, body):
    """C loops from 0 to n around a body."""
    return "".join(f"for ({i} = 0; {i} < n; {i}++) " for i in names) + "{ " + body + " }"


def python(*lines):
    return "\n".join(lines)


def with_warnings(text, loops=None):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hitsub.AmbiguousInputWarning)
        return hitsub.loop_bound(text, loops), [str(w.message) for w in caught]


UPDATE = "Z[i][j] += X[i][k] * Y[k][j];"

C_FILE = r"""
#include <stdio.h>
#define N 1024
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define AT(M, row, column) M[(row) * N + \
                             (column)]
typedef struct { double re, im; } pair;
static const char *title = "for each row; don't stop";

/* for i in the rows: clear them */
static void clear(double *Z) { for (size_t i = 0; i < N * N; ++i) Z[i] = 0.0; }

void multiply(const double *restrict X, const double *restrict Y, double *restrict Z)
{
    int weights[] = {1, 2, 3};
#pragma omp parallel for collapse(2)
    for (unsigned ii = 0; ii < N; ii += TILE)      // tiles
        for (unsigned int i = ii; i < MIN(ii + TILE, N); i++)
            for (int j = N - 1; j >= 0; --j) {
                real total = 0.0f, unused;
                for (int k = 0u; k != N; k = k + 1)
                    total += (real) AT(X, i, k) * (const double) AT(Y, k, j);
                AT(Z, i, j) = total > 1e-9 ? total : 0;
                printf("%d\n", j);
            }
    return;
}
"""

PYTHON_FILE = '''
import numpy as np
from numba import njit, prange

@njit(parallel=True)
def multiply(X: np.ndarray, Y, scale: float = 1.0) -> np.ndarray:
    """Like for (i = 0; i < n; i++), in Python."""
    m, n = X.shape[0], len(Y[0])
    Z = [[0] * n for _ in range(m)]
    print(f"{m} rows", X[:, 0])
    for i in prange(m):  # rows

        for j in reversed(range(n // 2 * 2)):
            if i < j and not skip:
                continue
            elif j > 0: pass
            for k in range(1, len(Y), 2):
                Z[i][j] += (scale * X[i, k]
                            * Y[k][-1 - j]) if scale else 0
    return Z
'''

QUIET = {
    "C": ("for (int i = 0; i < n; i++) for (j = 0; j < n; ++j) for (k = 0; k < n; k++) " + UPDATE, PRODUCT),
    "Python": (
        "for i in range(n):\n  for j in range(n):\n    for k in range(n):\n      Z[i, j] += X[i, k] * Y[k, j]",
        PRODUCT,
    ),
    "a C file": (C_FILE, PRODUCT),
    "a C file from Windows": ("\ufeff" + C_FILE.replace("\n", "\r\n"), PRODUCT),
    "lines that end with a carriage return": (C_FILE.replace("\n", "\r"), PRODUCT),
    "a condition on scalars": ("y[i] += x[j]; if (mode == fast) y[i] += x[j];", 2),
    "a Python file": (PYTHON_FILE, PRODUCT),
    "a Python file with tabs": ("\ufeff" + PYTHON_FILE.replace("    ", "\t").replace("\n", "\r\n"), PRODUCT),
    "only the marked part": (
        f"while (x) @ {nest('ijkl', 'W[i][j][k][l] = 0;')}\n#pragma scop\n{nest('ijk', UPDATE)}\n#pragma endscop\n$",
        PRODUCT,
    ),
    "a size in a subscript": (nest("ij", "Z[i][j] = 0;" + nest("k", "Z[i][j] += X[i][k] * Y[N-1-k][j];")), PRODUCT),
    "comments and a cast": ("Z[i][j] += (double)X[i][k] /* left */\n * Y[k][j]; // update", PRODUCT),
    "a comment after an operand": ("Z[i][j] += X[i][k] * Y[k][j] // the update of Z[i][j]", PRODUCT),
    "a floor division": ("Z[i,j] += X[i,k] // Y[k,j]", PRODUCT),
    "a double minus": ("Z[i,j] += X[i,k]--Y[k,j]", PRODUCT),
    "a declaration": ("const double t = in[i][k] * Y[k][j];\nZ[i][j] += t;", PRODUCT),
    "capitals": ("Z[I,J] += X[I,K] * Y[K,J]", PRODUCT),
    "loops called m and n": ("y[n] += x[n-m] * h[m]", 2),
    "fields": ("f[i].x += p[j].m * (p[j].x - p[i].x)", 2),
    "fields with subscripts": (nest("ijk", "s->rows[i].at[j] += s->left[i]->at[k] * right.at[k][j].re;"), PRODUCT),
    "round brackets": ("Z(i,j) = X(i,k) * Y(k,j)", PRODUCT),
    "round brackets and functions": (nest("ijk", "Z(i,j) += std::sqrt(X(i,k)) * Y(k,j) * g(alpha);"), PRODUCT),
    "a function of the loops": (nest("ij", "y[i] += x[j] * weight(i * j) * sin(i - j);"), 2),
    "einsum": ("ik,kj->ij", PRODUCT),
    "einsum without an output": ("ik, kj", PRODUCT),
    "einsum with an ellipsis": ("...ik,...kj->...ij", PRODUCT),
    "einsum with words": ("row inner, inner column -> row column", PRODUCT),
    "einsum with a scalar result": ("i,j->", 2),
    "einsum as a call": ("y = np.einsum('ij,j->i', A, x, optimize=True)", 1),
    "flat": (nest("ijk", "Z[i*n+j] += X[i*n+k] * Y[k*n+j];"), PRODUCT),
    "flat with padding": (nest("ijk", "Z[(i+1)*(n+2)+j+1] += X[i+lda*k] * *(Y + k*n + j);"), PRODUCT),
    "flat with numbers": (nest("ijk", "Z[i*100+j] += X[i*100+k] * Y[k*100+j];").replace("< n", "< 100"), PRODUCT),
    "flat in three": (nest("ijkl", "Z[(i*n+j)*n+l] += X[i*n*n+j*n+k] * Y[k*n+l];"), PRODUCT),
    "an index in a scalar": (nest("ijk", "int at = i*n; at = at + j; Z[at] += X[i][k] * Y[k][j];"), PRODUCT),
    "rows by pointers": (
        nest("i", "double *z = &Z[i*n], *x = X[i];" + nest("kj", "const T *y = Y + k*n; z[j] += x[k] * y[j];")),
        PRODUCT,
    ),
    "an accumulator": (nest("ij", "s = 0;" + nest("k", "s += X[i][k] * Y[k][j];") + "Z[i][j] = s;"), PRODUCT),
    "an accumulator in the header": (nest("ij", "for (s = 0, k = 0; k < n; k++) s += X[i][k] * Y[k][j];"), PRODUCT),
    "an accumulator under equations": (
        nest("ijk", "if (k == 0) s = 0; s += X[i][k] * Y[k][j]; if (k == n - 1) Z[i][j] = s;"),
        PRODUCT,
    ),
    "a generator": (
        python("for i in range(n):", " for j in range(n):", "  Z[i][j] = sum(X[i][k] * Y[k][j] for k in range(n))"),
        PRODUCT,
    ),
    "one sum of everything": ("s = 0;" + nest("ijk", "s += X[i][k] * Y[k][j];"), 2),
    "a hoisted element": (nest("ik", "t = X[i][k];" + nest("j", "Z[i][j] += t * Y[k][j];")), PRODUCT),
    "a hoisted element of a vector": (nest("ik", "t = x[i];" + nest("j", "Z[i][j] += t * Y[k][j];")), 2),
    "a product in a scalar": (nest("ijk", "t = X[i][k] * Y[k][j]; u = 2 * t; Z[i][j] += u;"), PRODUCT),
    "a buffer of sums": (
        nest("i", nest("j", "b[j] = 0;") + nest("kj", "b[j] += X[i][k] * Y[k][j];") + nest("j", "X[i][j] = b[j];")),
        PRODUCT,
    ),
    "a buffer that is cleared after use": (
        nest("i", nest("kj", "b[j] += X[i][k] * Y[k][j];") + nest("j", "Z[i][j] = b[j]; b[j] = 0;")),
        PRODUCT,
    ),
    "a buffer that memset clears": (
        nest("i", "memset(b, 0, n * sizeof(double));" + nest("kj", "b[j] += X[i][k] * Y[k][j];")),
        PRODUCT,
    ),
    "a small array": (
        nest("ijk", "for (c = 0; c < 3; c++) d[c] = X[i][k][c] * Y[k][j]; Z[i][j] += d[0] * d[2];"),
        PRODUCT,
    ),
    "registers": (nest("ijk", "r[0] = X[i][k]; r[1] = Y[k][j]; Z[i][j] += r[0];"), 2),
    "a sum with outer terms": (nest("ij", "s += c[i][j];" + nest("k", "s += X[i][k] * Y[k][j];")), 2),
    "labels": ("rows: " + nest("i", "columns: " + nest("j", "y[i] += x[j];")), 2),
    "a new buffer": (nest("i", "double b[n] = {0};" + nest("kj", "b[j] += X[i][k] * Y[k][j];")), PRODUCT),
    "a copied column": (nest("j", nest("k", "b[k] = Y[k][j];") + nest("ik", "Z[i][j] += X[i][k] * b[k];")), PRODUCT),
    "a needless copy": (nest("j", nest("k", "b[k] = y[k];") + nest("ik", "Z[i][j] += X[i][k] * b[k];")), 2),
    "elimination in place": (
        "for (i = 0; i < n; i++) for (j = 0; j < n; j++) { w = A[i][j];"
        "for (k = 0; k < min(i, j); k++) w -= A[i][k] * A[k][j]; A[i][j] = j < i ? w / A[j][j] : w; }",
        PRODUCT,
    ),
    "shortest paths": (nest("kij", "t = D[i][k] + D[k][j]; if (t < D[i][j]) D[i][j] = t;"), PRODUCT),
    "a symmetric operand": (nest("ijk", "Z[i][j] += (k < i ? X[i][k] : X[k][i]) * Y[k][j];"), PRODUCT),
    "a transposition in place": (nest("ij", "t = A[i][j]; A[i][j] = A[j][i]; A[j][i] = t;"), 1),
    "a recursive filter": (nest("i", "a = b = 0;" + nest("j", "y[i][j] = x[i][j] + a + b; b = a; a = y[i][j];")), 1),
    "one sweep of a stencil": ("v[i] = u[i-1] + u[i] + u[i+1]", 1),
    "a diagonal": (nest("ijk", UPDATE + "if (i == j) W[i][k] = 1;"), PRODUCT),
    "a boundary": (nest("ijk", UPDATE + "if (i == 0 || j < 2) W[i][j][k] = 1;"), PRODUCT),
    "all pairs in space": (
        nest("ij", "if (i == j) continue; for (c = 0; c < 3; c++) F[i][c] += P[j][c] - P[i][c];"),
        2,
    ),
    "a small example": (nest("ij", "Z[i][j] = 0;" + nest("k", UPDATE)).replace("< n", "< 4"), PRODUCT),
    "a repeated product": (nest("ij", "Z[i][j] = 0;") + nest("tijk", UPDATE), math.inf),
    "idle loops": (nest("ijk", "s += x[i];") + nest("ij", "y[i] += A[i][j];"), 1),
    "a band": ("for (i = 0; i < n; i++) for (j = max(0, i-w); j <= min(n-1, i+w); j++) y[i] += x[j];", 2),
    "a convolution": (nest("kchwrs", "O[k][h][w] += I[c][2*h+r][2*w+s] * F[k][c][r][s];"), 2),
    "a cyclic distribution": (
        "for (p = 0; p < P; p++) for (i = p; i < n; i += P)" + nest("jk", UPDATE),
        PRODUCT,
    ),
    "a tile that ends in a scalar": (
        "for (b = 0; b < n; b += 64) { e = b + 64 < n ? b + 64 : n; for (k = b; k < e; k++)" + nest("ij", UPDATE) + "}",
        PRODUCT,
    ),
}


@pytest.mark.parametrize("name", QUIET)
def test_loops_as_people_write_them(name):
    text, exponent = QUIET[name]
    answer = hitsub.loop_bound(text)
    assert answer.exponent == exponent == sum(side for _, side in answer.tile)


JACOBI = "v[i] = (u[i-1] + u[i] + u[i+1]) / 3; u[i] = (v[i-1] + v[i] + v[i+1]) / 3"

LOUD = [
    ("Z[i*1024+j] += X[i*1024+k] * Y[k*1024+j]", 3, "large stride.* the exponent is 3/2"),
    (nest("ijk", "Z[i*1024+j] += X[i*1024+k] * Y[k*1024+j];"), 3, "large stride.* the exponent is 3/2"),
    ("Z[i][j] += X[i][k] * Y[k][j]; Z[N-1][N-1] = 1", Fraction(5, 2), "N looks like a size"),
    ("Z[i][j] += X[i][k] * Y[n-1-k][j]", 2, "n looks like a size"),
    ("p = i + j; y[p] += x[i] * w[j]", 3, "p is assigned"),
    ("T[i,j] += X[i,k] * Y[k,j]; Z[i,l] += T[i,j] * W[j,l]", 2, "different loops"),
    ("a[i,j] += x[k]; b[i,k] += y[j]; c[j,k] += z[i]", PRODUCT, "nests of their own"),
    (JACOBI, 1, "time skewing"),
    ("u[t+1,i] = (u[t,i-1] + u[t,i] + u[t,i+1]) / 3", 1, "time skewing"),
    (nest("ti", "u[t+1][i] = u[t][i-1] + u[t][i+1];"), 1, "time skewing"),
    (nest("ti", JACOBI + ";"), math.inf, "time skewing"),
    (nest("tij", "u[i][j] += c[t] * (u[i-1][j] + u[i][j+1]);"), 2, "time skewing"),
    (nest("t", nest("i", "y[i] = 0;") + nest("ij", "y[i] += A[i][j] * x[j];") + nest("i", "x[i] = y[i];")), 2,
     "the loop t changes x"),
    (nest("t", "s = 0;" + nest("i", "s += x[i];") + nest("i", "x[i] -= s;")), 2, "the loop t changes"),
    ("T[i,j,k] = X[i,k] * Y[k,j]; Z[i,j] += T[i,j,k]", 1, "only a temporary"),
    (nest("ij", "T[i][j] = x[i] * y[j];") + nest("ij", "z[i] += T[i][j];"), 1, "only a temporary"),
    (nest("ij", "t[j] = 2 * x[i]; y[i] += t[j];"), 2, "only a temporary"),
    ("for (h = 0; h < H; h++) for (r = 0; r < R; r++) y[h] += x[h*stride + r] * w[r];", 1, "rows lie apart"),
    (nest("i", "for (r = 0; r < 5; r++) y[i] += x[i+r] * w[r];"), 1, "r has only 5 iterations.* is 2"),
    (nest("i", "for (j = i-1; j <= i+1; j++) y[i] += x[j];"), 1, "j has only 3 iterations"),
    (nest("i", "for (k = start[i]; k < start[i+1]; k++) y[i] += a[k];"), 2, "bounds .* are not affine"),
    (nest("ij", "if (x[i] == y[j]) hit[i][j] = 1;"), 1, "can pass over"),
    (nest("ij", "if (x[i] != y[j]) continue; hit[i][j] = 1;"), 1, "`continue` can pass over"),
    (nest("ij", "y[i] += A[i][j]; if (y[i] > top) break;"), 1, "`break` can pass over"),
    (nest("ij", "if (i - 1 <= j && j <= i + 1) y[i] += x[j];"), 2, "can pass over"),
    (nest("ij", "y[i] += x[j] > 0 ? A[i][j] : 0;"), 1, "only on one side"),
    (nest("ijk", "Z[i][j] += k < j ? X[i][k] : Y[k][j];"), 2, "one side of one condition"),
    (nest("ij", "if (c[j]) s = 0;" + nest("k", "s += X[i][k] * Y[k][j];")), PRODUCT, "reset only under a condition"),
    ("Z[i,j] += X(i,k) * Y[k,j]", PRODUCT, "may be a function"),
    ("y(i) += a(i,k) * x(column(k))", 1, "read as a function"),
    (nest("ij", "Z[i][j] = dot(X[i], Y[j]);"), 1, "whole rows"),
    (python("for i in range(n):", " for j in range(n):", "  D[i,j] = ((X[i] - Y[j])**2).sum()"), 1, "whole rows"),
    (python("for i in range(n):", " for j in range(n):", "  D[i,j] = np.max(X[i] - Y[j], axis=0)"), 1, "whole rows"),
    (python("for i in range(n):", " for j in range(n):", "  d = X[i] - Y[j]", "  D[i,j] = d.max()"), 1, "whole rows"),
    (nest("ij", "Z[i][j] = product(&X[i][0], &Y[j][0], n);"), 1, "whole rows"),
    (nest("i", "y[i] = 0; advance(z);"), 1, "is a call"),
    ("#if 0\n" + nest("ijk", UPDATE) + "\n#endif", PRODUCT, "not evaluated"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "exponent", "reason"), LOUD)
def test_a_model_that_may_not_fit_says_why(text, exponent, reason):
    answer, said = with_warnings(text)
    assert answer.exponent == exponent
    assert any(re.search(reason, warning) for warning in said), said


def test_naming_the_loops_settles_what_they_are():
    assert hitsub.loop_bound("T[i,j] += X[i,k] * Y[k,j]; Z[i,l] += T[i,j] * W[j,l]", "i j k l").exponent == 2
    assert hitsub.loop_bound("y[i] += x[n - i]", "n i").loops == ("n", "i")
    with pytest.raises(ValueError, match="leave loops out"):
        hitsub.loop_bound(nest("ijk", UPDATE), "i j k")


@pytest.mark.parametrize(
    ("text", "place", "reason"),
    [
        (nest("ik", "y[i] += x[column[k]];"), "column", "depends on the values of column"),
        (nest("ik", "c = column[k]; y[i] += x[c ];"), "c ]", "c is no fixed affine function"),
        ("p = 0;" + nest("ij", "y[p ] = x[j]; p++;"), "p ]", "p is no fixed affine function"),
        (nest("ij", "p = i; if (x[j]) p = j; y[p ] = 1;"), "p ]", "p is no fixed affine function"),
        (nest("ij", "y[i * j] = 1;"), "* j", "multiplies two loops"),
        (nest("i", "y[i % 2] = 1;"), "%", "not affine"),
        (nest("i", "y[i / 2] = 1;"), "/", "not affine"),
        (nest("i", "y[(int)(0.5 * i)] = 1;"), "0.5", "not a whole number"),
        (nest("ij", "y[AT(i, j)] = 1;"), "AT", "depends on the values of AT"),
        (nest("i", "top[0]++; y[top [0]] = x[i];"), "top [", "depends on the values of top"),
        (nest("i", "*p++ = x[i];"), "p++", "expected an array"),
        (nest("ti", "v[i] = u[i]; w = u; u = v; v = w;"), "v[i]", "v changes within the loops"),
        (nest("ij", "y[i] += f(A[i ], A[i][j]);"), "A[i][j]", "2 subscripts here and 1 elsewhere"),
        (nest("i", "y[i] = 0; i += 2;"), "i += 2", "nothing else may change it"),
        (nest("i", "for (int i=1; i < n; i++) y[i] = 0;"), "i++) y", "nothing else may change it"),
        ("for (i = 1; i < n; i *= 2) y[i] = 0;", "for", "add a fixed amount"),
        (nest("i", "for (j = 0; j < n; j += i ) y[j] = 0;"), "i )", "stride"),
        (nest("i", "while (y[i]) y[i]--;"), "while", "only the for loops"),
        ("do i = 1, n\n  y(i) = 0\nend do", "do", "only the for loops"),
        ("for i = 1:n\n  y(i) = 0\nend", "for", "write the loop as in C"),
        ("for (auto x : xs) y[0] += x;", "for", "write the loop as in C"),
        ("EACH(i) {" + nest("j", "y[i] += x[j];") + "}", "EACH", "include its #define"),
        ("EACH(i) " + nest("j", "y[i] += x[j];"), "EACH", "include its #define"),
        (nest("i", "y[i] = 0;")[:-1], "{", "no end"),
        ("#define TWICE(x) x x\n" + nest("i", "TWICE(" * 40 + "y[i]++;" + ")" * 40), "TWICE(", "expand too far"),
        ("for x in xs:\n  y[0] += x", "for", "over a range"),
        ("for i in range(n):\n  y[i] = A[i, :] @ x", ":] @", "slice"),
        ("for i in range(n):\n  y[i] = [x[j] for j in range(n)]", "[x[j]", "list comprehension"),
        ("for i in range(n):\n    y[i] = 0\n  z[i] = 0", "z", "indentation"),
        ("for i in range(n):\ny[i] = 0", "y", "indented block"),
    ],
)
def test_what_the_model_cannot_hold_is_refused_at_its_place(text, place, reason):
    with pytest.raises(ValueError, match=reason) as caught:
        hitsub.loop_bound(text)
    _, shown, marker = str(caught.value).split("\n")
    assert shown[marker.index("^") :].startswith(place)


def test_a_bad_einsum_string():
    with pytest.raises(ValueError, match='"l" in its output'):
        hitsub.loop_bound("ik,kj->il")
    with pytest.raises(ValueError, match='the index "2"'):
        hitsub.loop_bound("i2,2j->ij")


def test_each_statement_has_its_own_bound():
    text = nest("ij", "Z[i][j] = 0; f[i] += p[j].x + p[j].y;") + nest("ikj", UPDATE) + nest("ij", "s += Z[i][j];")
    answer = pickle.loads(pickle.dumps(hitsub.loop_bound(text)))
    assert [(each.statement, each.loops, each.exponent) for each in answer.statements] == [
        (UPDATE[:-1], ("i", "k", "j"), PRODUCT),
        ("Z[i][j] = 0", ("i", "j"), 1),
        ("s += Z[i][j]", ("i", "j"), 1),
        ("f[i] += p[j].x + p[j].y", ("i", "j"), 2),
    ]
    assert repr(answer) == repr(answer.statements[0]) and answer.statement in repr(answer)
    assert answer.statements[3].exponents == {"f": 1, "p": 1}
    assert "only a temporary" in answer.statements[1].message
    for each in (answer, answer.statements[3]):
        assert hitsub.verify(None, each.result).upper == each.exponent / (each.exponent - 1)


def test_an_early_end_has_no_bound():
    answer = hitsub.loop_bound(nest("ijk", UPDATE), time_limit=0)
    assert (answer.status, answer.exponent, answer.statements) == ("time_limit", None, ())


def rewritten(arrays, depth, rng):
    """One of many programs for `A0[...] += A1[...] * A2[...] ...`, where each array has some of the loops."""
    lines, closing, values = [], [], [f"i{d}" for d in range(depth)]
    hoisted, accumulates, flat = rng.random(3) < 0.5

    def element(k):
        if not flat:
            return f"A{k}" + "".join(f"[{values[d]}]" for d in arrays[k])
        return f"A{k}[{functools.reduce(lambda text, d: f'({text}) * n{d} + {values[d]}', arrays[k], '0')}]"

    factors = {}
    for d, i in enumerate(values.copy()):
        tile, form = rng.choice(["B", "32", "8"]), rng.integers(5)
        lines.append(
            [
                f"for ({i} = 0; {i} < n{d}; {i}++) {{",
                f"for ({i} = n{d} - 1; {i} >= 0; {i} -= 2) {{",
                f"for ({i} = {'i0' if d and rng.random() < 0.5 and not flat else 1}; {i} < n{d}; {i}++) {{",
                f"for (t{d} = 0; t{d} < n{d}; t{d} += {tile})"
                f"for ({i} = t{d}; {i} < min(t{d} + {tile}, n{d}); {i}++) {{",
                f"for (t{d} = 0; t{d} < n{d} / {tile}; t{d}++) for ({i} = 0; {i} < {tile}; {i}++) {{",
            ][form]
        )
        values[d] = f"t{d} * {tile} + {i}" if form == 4 else i
        closing.append("}")
        for k, loops in enumerate(arrays):
            if k and hoisted and max(loops) == d:
                lines.append(f"double a{k} = {element(k)};")
                factors[k] = f"a{k}"
        if accumulates and d == depth - 2 and max(arrays[0]) == d and len(arrays[0]) == d + 1:
            lines.append("total = 0;")
            factors[0], closing[-1] = "total", f"{element(0)} = total; }}"
    target, *others = (factors.get(k) or element(k) for k in range(len(arrays)))
    return "\n".join([*lines, f"{target} += {' * '.join(others)};", *closing[::-1]])


@pytest.mark.parametrize("seed", range(60))
def test_tiling_flattening_and_hoisting_keep_the_exponent(seed):
    """The truth is the fractional cover of the loops by the arrays."""
    rng = np.random.default_rng(seed)
    depth, arrays = rng.integers(2, 6), []
    while len(arrays) < 3 or len(set().union(*arrays)) < depth:
        arrays.append(rng.permutation(depth)[: rng.integers(1, depth)].tolist())
    incidence = np.array([[d in loops for loops in arrays] for d in range(depth)], dtype=float)
    cover = linprog(np.ones(len(arrays)), A_ub=-incidence, b_ub=-np.ones(depth))
    text = rewritten(arrays, depth, rng)
    assert hitsub.loop_bound(text).exponent == pytest.approx(cover.fun), text


@pytest.mark.parametrize("number", ["1e-9f", "2.E+3L", "1.f", "0x1Fu", ".5e3"])
def test_numbers_with_suffixes(number):
    answer, doubts = with_warnings(nest("ijk", f"Z[i][j] += fmaxf(X[i][k], {number}) * max(Y[k][j], 0);"))
    assert answer.exponent == PRODUCT and not doubts

"""Set packing on public data, beside HiGHS."""

import numpy as np
import support
from scipy.optimize import linprog
from scipy.sparse import csc_array
from timing import row, timed

import hitsub


def sets():
    if not (support.PUBLIC / "real.py").exists():
        return row("`set_packing` on public data", "not measured: the data are not here")
    for name in ("scp41", "scpe1", "stein81"):
        spans = support.public(name).subspaces
        members, matrix = (
            [np.nonzero(s)[0].tolist() for s in spans],
            csc_array(np.array([s.sum(axis=1) for s in spans]).T),
        )
        ours, answer = timed(lambda members=members: hitsub.set_packing(members), 15)
        theirs, lp = timed(lambda a=matrix: linprog(-np.ones(a.shape[1]), A_ub=a, b_ub=np.ones(a.shape[0])), 15)
        if not (answer.success and abs(answer.value + lp.fun) < 1e-6):
            raise RuntimeError(f"{name}: {answer}, but HiGHS finds {-lp.fun}")
        figure = f"{1e3 * ours:.1f} ms, {ours / theirs:.2f} times the time of HiGHS"
        row(f"`set_packing`, {name}", figure)


PARTS = [sets]

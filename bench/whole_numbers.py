"""What whole numbers cost beside floats: in a default call, which confirms its answer, and with exact=True."""

from statistics import geometric_mean

from timing import as_floats, row, solve, suite


def confirming():
    for n in (20, 40, 80, 200):
        repeats, cases = (3, suite(n)) if n < 200 else (1, suite(n, [1]))
        ratios = [solve(case, repeats, threads=1)[0] / solve(as_floats(case), repeats, threads=1)[0] for case in cases]
        figure = f"{geometric_mean(ratios):.2f} times the float solve; at most {max(ratios):.1f} times"
        row(f"A default call on whole numbers, n = {n}", figure)


def exact():
    for n in (20, 40):
        ratio = geometric_mean(solve(case, 3, exact=True)[0] / solve(as_floats(case), 3)[0] for case in suite(n))
        row(f"`exact=True`, n = {n}", f"{ratio:.1f} times the float solve")


PARTS = [confirming, exact]

"""A short part of the soak: default calls agree with exact ones on badly conditioned whole numbers."""

from collections import Counter

import soak


def test_no_default_call_differs_in_silence():
    outcomes = {seed: soak.outcome(seed) for seed in range(1000)}
    assert {seed: found for seed, found in outcomes.items() if found[1] == "different"} == {}
    same = Counter(name for name, verdict, _ in outcomes.values() if verdict == "same")
    assert set(same) == {check.__name__ for check in soak.SHARES}
    assert same.total() >= 990, "warnings must stay rare, or the comparison means little"

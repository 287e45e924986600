"""verify rejects a result in floats that was corrupted."""

import copy
from dataclasses import replace

import families
import numpy as np
import pytest
from support import solve_instance

import hitsub

INSTANCE = families.triangular(12, 36, 3, weighted=True, capped=True)


@pytest.fixture(scope="module", params=["scaled", "coordinate", "complex"])
def solved(request):
    subspaces, rng = INSTANCE.subspaces, np.random.default_rng(0)
    if request.param == "coordinate":
        subspaces = [np.eye(12)[:, rng.choice(12, 3, replace=False)] for _ in subspaces]
    if request.param == "complex":
        change = rng.normal(size=(12, 12)) + 1j * rng.normal(size=(12, 12))
        subspaces = [change @ span for span in subspaces]
    result = solve_instance(replace(INSTANCE, subspaces=subspaces))
    assert hitsub.verify(subspaces, result).upper == result.upper
    return subspaces, result


def rejected(subspaces, result, reason):
    with pytest.raises(hitsub.VerificationError, match=reason):
        hitsub.verify(subspaces, result)


def test_any_larger_x_is_rejected_even_with_a_lower_bound_to_match(solved):
    subspaces, result = solved
    for k in range(len(subspaces)):
        x = result.x + 1e-4 * (np.arange(len(subspaces)) == k)
        rejected(subspaces, replace(result, x=x), "lower is not|capacities")
        rejected(subspaces, replace(result, x=x, lower=result.weights @ x), "overloads|capacities")


def test_any_smaller_multiplier_is_rejected_even_with_an_upper_bound_to_match(solved):
    subspaces, result = solved
    for i, (multiplier, basis) in enumerate(result.hitting):
        hitting = list(result.hitting)
        hitting[i] = (multiplier - 1e-4, basis)
        rejected(subspaces, replace(result, hitting=hitting), "upper is not")
        rejected(subspaces, replace(result, hitting=hitting, upper=result.upper - 1e-4 * basis.shape[1]), "not hit")
    rejected(subspaces, replace(result, y=0 * result.y, upper=result.upper - result.y @ result.capacities), "not hit")


def test_another_flag_is_rejected(solved):
    subspaces, result = solved
    multiplier, basis = result.hitting[0]
    hitting = [(multiplier, np.roll(basis, 1, axis=0)), *result.hitting[1:]]
    rejected(subspaces, replace(result, hitting=hitting), "basis of hitting")


def test_other_subspaces_are_rejected(solved):
    subspaces, result = solved
    rejected(subspaces[:-1], result, "for 36 subspaces")
    rejected([span + 1e-6 for span in subspaces], result, "lies")


@pytest.mark.parametrize("field", ["lower", "upper", "x", "y"])
def test_nan_is_rejected(solved, field):
    subspaces, result = solved
    rejected(subspaces, replace(result, **{field: getattr(result, field) * np.nan}), None)


def test_a_false_status_is_rejected():
    early = solve_instance(INSTANCE, max_iter=1)
    rejected(None, replace(early, status=hitsub.Status.OPTIMAL), "status")


@pytest.mark.parametrize("part", ["frame", "moved", "jumps", "scalings", "units"])
def test_a_corrupted_proof_is_rejected(part):
    result = copy.deepcopy(solve_instance(families.triangular(40, 120, 1)))
    proof = result._record.proof
    assert len(result.hitting) > 1 and len(proof["scalings"]) > 40
    noise = 1 + 1e-3 * np.random.default_rng(0).random(proof[part].shape)
    proof[part] = np.maximum(proof[part] - 1, 0) if part == "jumps" else proof[part] * noise
    rejected(None, result, None)

import numpy as np
import pytest
from scipy import optimize

from windtwin import _core


def huber_regression(rng, n):
    matrix, target = rng.normal(size=(40, n)) * rng.uniform(0.2, 5, n), rng.standard_t(2, 40)

    def loss(x):
        residual = matrix @ x - target
        pull = np.clip(residual, -1, 1)
        return pull @ (residual - pull / 2), matrix.T @ pull

    return loss


@pytest.mark.parametrize("seed", range(20))
def test_finds_scipys_bounded_minimum_in_as_few_steps(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 9))
    loss = huber_regression(rng, n) if seed % 2 else lambda x: (optimize.rosen(x), optimize.rosen_der(x))
    lower = np.where(rng.random(n) < 0.3, -np.inf, rng.uniform(0.0, 0.2, n))
    upper = np.where(rng.random(n) < 0.3, np.inf, rng.uniform(0.5, 1.5, n))
    start = rng.uniform(0.2, 0.5, n)
    peer = optimize.minimize(
        loss,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=np.c_[lower, upper],
        options={"ftol": 1e-12, "gtol": 1e-8},
    )
    x, value, evaluations = _core.minimize_lbfgsb(loss, start, lower, upper)
    # SciPy's now and then stalls short of the minimum, so it is run once more from where it stopped.
    again = optimize.minimize(
        loss, peer.x, jac=True, method="L-BFGS-B", bounds=np.c_[lower, upper], tol=1e-13
    )
    assert value == pytest.approx(again.fun, abs=1e-8)
    np.testing.assert_allclose(x, again.x, atol=1e-4)
    assert evaluations <= 1.5 * (peer.nfev + again.nfev) + 5

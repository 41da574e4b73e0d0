import sys
import time
from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

from support import reference_data

sys.path.insert(0, str(Path(__file__).parent))


@pytest.fixture(scope="session")
def shared():
    return reference_data()


@pytest.fixture
def race(benchmark):
    """Time `ours` and `peer` by turns, so that both meet the same machine, and keep the best of each.

    `accuracy` describes the two results. A peer that does only the share `peer_share` of the work is scaled up.
    """

    def run(
        path,
        ours,
        peer_name,
        peer,
        accuracy,
        *,
        size=1,
        threads=1,
        rounds=7,
        peer_rounds=None,
        peer_share=1.0,
    ):
        times, results = [], []

        def time_peer():
            if len(times) < (peer_rounds or rounds):
                with threadpool_limits(threads):
                    start = time.perf_counter()
                    results[:] = [peer()]
                    times.append(time.perf_counter() - start)

        result = benchmark.pedantic(ours, setup=time_peer, rounds=rounds)
        benchmark.extra_info.update(
            path=path,
            size=size,
            threads=threads,
            peer=peer_name,
            peer_s=min(times) / peer_share,
            accuracy=accuracy(result, results[0]),
        )

    return run

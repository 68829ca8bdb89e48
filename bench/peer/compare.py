"""Times MfEngine beside an installed pymultifracs 0.3, one after the other on the same core, and prints the ratios.

    PYTHONPATH=FOLDER_HOLDING_PYMULTIFRACS python3 bench/peer/compare.py

pymultifracs needs numpy, scipy, pywt, xarray and seaborn. Its bootstrap is not used, so recombinator may be absent.
"""

import importlib.util
import os
import statistics
import subprocess
import sys
import time
import warnings
from pathlib import Path
from unittest.mock import MagicMock

BENCHMARKS = Path(__file__).resolve().parents[1] / "Benchmarks"
ROUNDS = 5


def import_peer():
    if importlib.util.find_spec("pymultifracs") is None:
        sys.exit("pymultifracs was not found: install version 0.3, or put the folder that holds it on PYTHONPATH.")
    if importlib.util.find_spec("recombinator") is None:
        for name in ("", ".block_bootstrap", ".numba_rng_tools", ".optimal_block_length"):
            sys.modules["recombinator" + name] = MagicMock()
    return importlib.import_module("pymultifracs")


def time_peer(peer, samples, exponents, scales, runs):
    """The median seconds for three corrected log-cumulants at each p: one transform, no coarser than needed, and no intervals."""
    import numpy

    signal = 800 + numpy.cumsum(numpy.random.default_rng(1).random(samples) - 0.5)

    def analyse():
        start = time.perf_counter()
        transform = peer.wavelet_analysis(signal, "db3", j2=scales[1])
        for p in exponents:
            fit = peer.mfa(transform.get_leaders(p), [scales], weighted="Nj", n_cumul=3, estimates="c")
            assert numpy.isfinite(numpy.asarray(fit.cumulants.log_cumulants)).all()
        return time.perf_counter() - start

    analyse()
    seconds = [analyse() for _ in range(runs)]
    return statistics.median(seconds)


def time_engine():
    program = BENCHMARKS / "bin" / "Release" / "net10.0" / "Benchmarks.dll"
    # On a single core the runtime would wait ten times as long before it optimises the code that is called often.
    environment = {**os.environ, "DOTNET_TC_CallCountingDelayMs": "0"}
    output = subprocess.run(["dotnet", program, "quick"], check=True, capture_output=True, text=True, env=environment).stdout
    return {name: float(median) for name, median in map(str.split, output.splitlines())}


def duration(seconds):
    return f"{seconds * 1e3:.2f} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.2f} us"


def main():
    subprocess.run(["dotnet", "build", BENCHMARKS, "-c", "Release", "-v", "q"], check=True, stdout=sys.stderr)
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    warnings.simplefilter("ignore")
    peer = import_peer()

    # A shared machine's speed drifts by a third within seconds, so the two take turns, and each ratio is from one round.
    rounds = []
    for number in range(ROUNDS):
        print(f"Round {number + 1} of {ROUNDS}", file=sys.stderr)
        window = time_peer(peer, 7200, (1, 0.5, 0.25), (3, 8), runs=51)
        whole = time_peer(peer, 2**19, (0.25, 0.5, 1, 2), (4, 9), runs=7)
        rounds.append({**time_engine(), "peer-whole": whole, "peer-window": window})

    print(f"| work | pymultifracs {peer.__version__} | MfEngine | ratio | least and greatest ratio |")
    print("| --- | --- | --- | --- | --- |")
    for work, theirs, ours in (
        ("2^19 samples, four p, scales 4-9", "peer-whole", "whole"),
        ("one update of the 30-minute window", "peer-window", "update-30m"),
        ("the same, 10,000 streams in turn", "peer-window", "update-30m-cold"),
    ):
        times = [duration(statistics.median(timings[name] for timings in rounds)) for name in (theirs, ours)]
        ratios = [timings[theirs] / timings[ours] for timings in rounds]
        print(f"| {work} | {times[0]} | {times[1]} | {statistics.median(ratios):.0f} | {min(ratios):.0f}, {max(ratios):.0f} |")
    growth = statistics.median(timings["whole-x10"] / timings["whole"] for timings in rounds)
    print(f"\nTen times the samples take {growth:.1f} times as long.")


if __name__ == "__main__":
    main()

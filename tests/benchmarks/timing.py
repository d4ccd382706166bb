"""The benchmarks' stopwatch."""

from time import perf_counter


def seconds(work, runs):
    """How long each run of the work takes."""
    times = []
    for _ in range(runs):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return times

"""Runs jobs here, on this machine's cores, or on a Dask cluster, with the same outcomes.

A job carries its bytes and its type, so workers need no shared disk. Only a few jobs are out at a
time, which bounds the memory, and outcomes come back in the order of their jobs.
"""

import multiprocessing
import os
import threading
import time
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from dataclasses import dataclass
from itertools import chain

from sparlog._errors import SparlogError, missing_package
from sparlog._fleet.analysis.job import Job, Outcome, run_job

_TRIAL_S = 1.0
"""Work starts in this process, to learn how long the rest will take."""
_WORTH_A_POOL_S = 4.0
"""Each worker process takes about a second to start."""
_TASKS_PER_WORKER = 4
_TASK_JOBS, _TASK_BYTES = 16, 4_000_000
"""Handing a task over costs Dask a third as long as a log's analysis, so each holds several."""
_MOST_BYTES_OUT = 128_000_000
_BATCH_S = 2.0
_BATCH_FLIGHTS = 1000
_BATCH_BYTES = 64_000_000
_CONNECT_S = 20
_WINDOWS_WORKERS = 61
"""The most that Windows lets one pool have."""

Done = Iterator[tuple[Job, Outcome]]


@dataclass(frozen=True)
class Workers:
    """With neither field, all cores are used once the work proves long enough to gain by it."""

    count: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count is not None and self.count < 1:
            raise SparlogError(f"{self.count} workers can do nothing. Give 1 or more.")

    def run(self, jobs: Iterable[Job], total: int) -> Done:
        waiting = iter(jobs)
        if self.scheduler is not None:
            yield from _on_cluster(waiting, total, self.scheduler)
            return
        count = self.count or _cores()
        if count == 1 or total == 1:
            yield from _here(waiting)
        elif self.count or (yield from _trial(waiting, total)):
            yield from _on_cores(waiting, total, min(count, total, _WINDOWS_WORKERS))


ALL_CORES = Workers()


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _here(jobs: Iterable[Job]) -> Done:
    return ((job, run_job(job)) for job in jobs)


def _trial(jobs: Iterator[Job], total: int) -> Generator[tuple[Job, Outcome], None, bool]:
    """Runs jobs here until the rest are worth a pool, and says whether that came about."""
    spent_s = 0.0
    for done, job in enumerate(jobs, 1):
        start = time.thread_time()
        outcome = run_job(job)
        spent_s += time.thread_time() - start
        yield job, outcome
        if spent_s > _TRIAL_S and spent_s / done * (total - done) > _WORTH_A_POOL_S:
            return True
    return False


def _size(jobs: Iterable[Job]) -> int:
    return sum(len(data) for job in jobs for data in (*job.data, *job.words.values()))


def _tasks(jobs: Iterator[Job], most: int) -> Iterator[list[Job]]:
    task: list[Job] = []
    for job in jobs:
        task.append(job)
        if len(task) >= most or _size(task) > _TASK_BYTES:
            yield task
            task = []
    if task:
        yield task


def _run_task(jobs: list[Job]) -> list[Outcome]:
    return [run_job(job) for job in jobs]


def _through(
    executor: Executor, jobs: Iterator[Job], total: int, workers: int, out: deque[Job]
) -> Done:
    """`out` holds the jobs that have been handed over and have not yet come back."""
    futures: deque[Future[list[Outcome]]] = deque()
    most_out = _TASKS_PER_WORKER * workers

    def oldest() -> Done:
        return ((out.popleft(), outcome) for outcome in futures.popleft().result())

    try:
        for task in _tasks(jobs, min(total // most_out, _TASK_JOBS)):
            out += task
            futures.append(executor.submit(_run_task, task))
            while futures and (len(futures) >= most_out or _size(out) > _MOST_BYTES_OUT):
                yield from oldest()
        while futures:
            yield from oldest()
    finally:
        for future in futures:
            future.cancel()


def _end_with_parent() -> None:
    """A pool's workers would otherwise wait for ever on a parent that was killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _on_cores(jobs: Iterator[Job], total: int, count: int) -> Done:
    """Spawned, as forking a program with threads is unsafe. If the pool dies, work goes on here."""
    out: deque[Job] = deque()
    try:
        with ProcessPoolExecutor(
            count, multiprocessing.get_context("spawn"), _end_with_parent
        ) as pool:
            yield from _through(pool, jobs, total, count, out)
    except BrokenExecutor:
        yield from _here(chain(out, jobs))


def _on_cluster(jobs: Iterator[Job], total: int, address: str) -> Done:
    """Dask itself gives a dead worker's jobs to the others."""
    try:
        import distributed
    except ImportError:
        raise missing_package("--scheduler", "distributed") from None
    try:
        with distributed.Client(address, timeout=_CONNECT_S, set_as_default=False) as client:
            threads = sum(client.nthreads().values())
            if not threads:
                raise SparlogError(f"{address}: the scheduler has no workers. Start some first.")
            with client.get_executor(pure=False) as executor:
                yield from _through(executor, jobs, total, threads, deque())
    except (OSError, ValueError, ImportError, CancelledError, distributed.KilledWorker) as error:
        raise SparlogError(
            f"{address}: the cluster failed ({error or type(error).__name__}). What was finished "
            "is kept. Check the scheduler, and that its workers have Sparlog, then run this again."
        ) from error


def in_batches(done: Done) -> Iterator[list[tuple[Job, Outcome]]]:
    """Groups outcomes for one commit each: a commit for each file would wait on the disk."""
    batch: list[tuple[Job, Outcome]] = []
    start, flights, size = time.monotonic(), 0, 0
    for job, outcome in done:
        batch.append((job, outcome))
        flights += len(outcome.results) + 1
        size += _size([job])
        if time.monotonic() - start > _BATCH_S or flights > _BATCH_FLIGHTS or size > _BATCH_BYTES:
            yield batch
            batch, start, flights, size = [], time.monotonic(), 0, 0
    if batch:
        yield batch

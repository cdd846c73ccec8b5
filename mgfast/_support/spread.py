"""Spreading jobs over threads, an executor or a Dask cluster."""

import functools
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, as_completed
from typing import TYPE_CHECKING, Generic, Protocol, TypeAlias, TypeVar

from .errors import InputError
from .release import check_release, check_versions, installed_version, release
from .threads import run_all, thread_count

if TYPE_CHECKING:
    from distributed import Client

Shared = TypeVar("Shared")
Job = TypeVar("Job")
Result = TypeVar("Result")
# (what all jobs share, one job, a request to stop) -> that job's result
Work: TypeAlias = Callable[[Shared, Job, threading.Event | None], Result]


class DaskClient(Protocol):
    """What tells a type checker that something is one, without Dask installed."""

    @property
    def scheduler_info(self) -> Callable[..., object]: ...


AnyExecutor: TypeAlias = Executor | DaskClient


def spread(
    work: Work[Shared, Job, Result],
    shared: Shared,
    jobs: list[Job],
    size: float,
    workers: int | None,
    executor: AnyExecutor | None,
) -> Iterator[tuple[int, Result]]:
    """Each job's number and result, in any order. `shared` goes to each worker once."""
    if executor is None:
        return _on_threads(work, shared, jobs, thread_count(workers, size))
    if "distributed.cfexecutor" in sys.modules:  # no client exists without it
        import distributed

        if isinstance(executor, distributed.Client):
            return _on_dask(work, shared, jobs, executor, {})
        if isinstance(executor, distributed.cfexecutor.ClientExecutor) and workers is None:
            # It does not tell how large its cluster is, or will be.
            return _on_dask(work, shared, jobs, executor._client, executor._kwargs)
    if isinstance(executor, Executor):
        # An executor cannot address its workers, so each gets one task that holds all its jobs.
        count = (
            thread_count(workers, size)
            if workers is not None
            else getattr(executor, "_max_workers", None)
        )
        return _on_executor(work, shared, jobs, count or os.cpu_count() or 1, executor)
    raise InputError(
        "executor must be a concurrent.futures.Executor or a Dask Client, not "
        f"{type(executor).__name__}."
    )


def _on_threads(
    work: Work[Shared, Job, Result], shared: Shared, jobs: list[Job], threads: int
) -> Iterator[tuple[int, Result]]:
    stop = threading.Event()
    try:
        yield from enumerate(
            run_all(lambda job: work(shared, job, stop), jobs, max(min(threads, len(jobs)), 1))
        )
    finally:
        stop.set()


def _run_share(
    work: Work[Shared, Job, Result], shared: Shared, jobs: list[Job], callers_release: str
) -> list[Result]:
    check_release(callers_release)
    return [work(shared, job, None) for job in jobs]


def _on_executor(
    work: Work[Shared, Job, Result], shared: Shared, jobs: list[Job], count: int, executor: Executor
) -> Iterator[tuple[int, Result]]:
    firsts = {
        executor.submit(_run_share, work, shared, jobs[first::count], release()): first
        for first in range(min(count, len(jobs)))
    }
    try:
        for future in as_completed(firsts):
            yield from zip(range(firsts[future], len(jobs), count), future.result(), strict=True)
    except (AttributeError, ImportError, TypeError):
        # Another release may fail to unpickle its task, before it can check anything.
        check_versions(lambda: [executor.submit(installed_version).result()])
        raise
    finally:
        for future in firsts:
            future.cancel()


class _Parcel(Generic[Shared]):
    """Keeps Dask from searching a value for tasks, and from rebuilding its containers."""

    def __init__(self, content: Shared) -> None:
        self.content = content


def _hold(parcel: _Parcel[Shared]) -> _Parcel[Shared]:
    return parcel


def _run_parcels(
    work: Work[Shared, Job, Result],
    shared: _Parcel[Shared],
    jobs: _Parcel[list[Job]],
    callers_release: str,
) -> list[Result]:
    return _run_share(work, shared.content, jobs.content, callers_release)


_DASK_TASKS = 512  # enough to balance a cluster, too few to burden its scheduler


def _on_dask(
    work: Work[Shared, Job, Result],
    shared: Shared,
    jobs: list[Job],
    client: "Client",
    options: Mapping[str, object],
) -> Iterator[tuple[int, Result]]:
    """`options` are those of `client.submit`. They may keep the tasks to some of the workers."""
    import distributed

    submit = functools.partial(client.submit, **{**options, "pure": False})
    if options:
        check_versions(lambda: [submit(installed_version).result()])
    else:
        check_versions(lambda: list(client.run(installed_version).values()))
    count = min(len(jobs), _DASK_TASKS)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # A task, unlike scattered data, can be made again if every worker that holds it dies.
        held = submit(_hold, _Parcel(shared))
        firsts = {
            submit(_run_parcels, work, held, _Parcel(jobs[first::count]), release()): first
            for first in range(count)
        }
    try:
        for future in distributed.as_completed(firsts, loop=client.loop):
            yield from zip(range(firsts[future], len(jobs), count), future.result(), strict=True)
    finally:
        client.cancel([*firsts, held])

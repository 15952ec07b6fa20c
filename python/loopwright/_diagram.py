from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _core
from ._errors import InputError, warn_of
from ._linear import LinearResults
from ._live_run import LiveRun, real_array
from ._results import RunResults, SuiteResults, SweepResults

File = str | os.PathLike[str]
# What YAML could hold in its place: a number, an expression, an array, a list or a dict.
Value = ArrayLike | File | Sequence[Any] | Mapping[str, Any]
Unknowns = str | Sequence[str] | Mapping[str, Value]


class BlockDiagram:
    """A diagram, and the changes made to it. load(), parse() and build() give one."""

    def __init__(self, core: _core.BlockDiagram) -> None:
        if not isinstance(core, _core.BlockDiagram):
            raise TypeError("use load() for a file, parse() for text, or build() for a dict")
        self._core = core

    def copy(self) -> BlockDiagram:
        """One that can be changed apart from this."""
        return BlockDiagram(self._core.copy())

    def set(self, values: Mapping[str, Value]) -> None:
        """Changes parameters, and keys such as 'simulation.rtol'. An error changes none."""
        changed = self._core.copy()
        for name, value in values.items():
            changed.set(name, value)
        self._core = changed

    def set_case(self, name: str) -> None:
        """Takes one of the diagram's cases, or none for ''. What set() changes comes after it."""
        self._core.set_case(name)

    def set_data(self, block: str, times: ArrayLike, values: ArrayLike) -> None:
        """Gives a `data` block these rows, in place of its own."""
        columns = real_array(times), real_array(values)
        if any(column.ndim != 1 for column in columns):
            raise InputError(f"error: the data for '{block}' must be two arrays of one dimension")
        self._core.set_data(block, *columns)

    def validate(self) -> None:
        """Raises every error in the diagram, its cases and its stages, without running."""
        self._core.validate()

    def run(self) -> RunResults:
        """Runs it, after any stages and searches. A failed check shows in `passed`."""
        results = self._core.run()
        warn_of(results.warnings)
        return results

    def verify(self) -> RunResults:
        """As run(), and then repeated more finely and by another method.

        It has not `passed` if a verdict changes, or a measure moves by more than 1%.
        """
        results = self._core.verify()
        warn_of(results.warnings)
        return results

    def start(self) -> LiveRun:
        """The same run, standing at its start."""
        core = self._core.start()
        warn_of(core.warnings())
        return LiveRun(core)

    def sweep(
        self, over: Mapping[str, Value] | None = None, *, jobs: int | None = None, **keys: Value
    ) -> SweepResults:
        """Runs the diagram's sweep with these keys changed, or a new one given `over` or `rows`."""
        section = keys if over is None else {"over": over, **keys}
        results = self._core.sweep(section or None, _job_count(jobs))
        warn_of(results.warnings)
        return results

    def fit(
        self,
        vary: Unknowns | None = None,
        residual: str | None = None,
        *,
        at: Value | None = None,
        starts: int | None = None,
    ) -> RunResults:
        """Fits by least squares, and runs. Each argument replaces that key of the `fit` section.

        What it finds is in the results' `found`; the diagram stays as it is.
        """
        results = self._core.fit(_given(vary=vary, residual=residual, at=at, starts=starts))
        warn_of(results.warnings)
        return results

    def tune(
        self,
        vary: Unknowns | None = None,
        minimize: str | None = None,
        *,
        subject_to: Sequence[str] | None = None,
    ) -> RunResults:
        """Minimizes a measure, and runs. The arguments and results are taken as fit() takes them."""
        results = self._core.tune(_given(vary=vary, minimize=minimize, subject_to=subject_to))
        warn_of(results.warnings)
        return results

    def linearize(
        self,
        input: str = "",
        output: str = "",
        *,
        open: str = "",
        at: float | Literal["steady"] | None = None,
        as_unity: str | Sequence[str] = (),
    ) -> LinearResults:
        """From one block to another, or with `open` alone the gain round the loop there.

        The blocks in `as_unity`, such as quantizers, are taken to have a gain of 1.
        """
        passed = [as_unity] if isinstance(as_unity, str) else list(as_unity)
        results = self._core.linearize(input, output, open, at, passed)
        warn_of(results.warnings)
        return results

    def draw(self, *opened: str) -> str:
        """As SVG, with the insides of those blocks of defined types. It needs Graphviz."""
        if not all(isinstance(name, str) for name in opened):
            raise TypeError("give each block's name as an argument of its own")
        return self._core.draw(opened)

    def _repr_svg_(self) -> str | None:
        try:
            return self.draw()
        except InputError as error:
            warn_of([str(error)])
            return None

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> BlockDiagram:
        return self.copy()


def load(file: File, *, plugins: Sequence[File] = ()) -> BlockDiagram:
    """Reads a diagram from a file."""
    if "\n" in os.fspath(file):
        raise InputError("error: load() takes the path of a file; use parse() for text")
    return BlockDiagram(_core.load(file, _paths(plugins)))


def parse(yaml: str, *, plugins: Sequence[File] = ()) -> BlockDiagram:
    """Reads a diagram from text. Paths in it are relative to the working folder."""
    return BlockDiagram(_core.parse(yaml, _paths(plugins)))


def build(spec: Mapping[str, Any], *, plugins: Sequence[File] = ()) -> BlockDiagram:
    """Reads a diagram from a dict with the shape of the YAML. Arrays count as lists."""
    return BlockDiagram(_core.build(spec, _paths(plugins)))


def run_suite(
    *paths: File,
    filter: str = "",
    time_limit: float = math.inf,
    jobs: int | None = None,
    plugins: Sequence[File] = (),
    verify: bool = False,
) -> SuiteResults:
    """Runs every diagram, case and sweep below the paths. One that fails does not stop the rest."""
    results = _core.run_suite(
        _paths(paths), filter, time_limit, _job_count(jobs), _paths(plugins), verify
    )
    warn_of(results.warnings)
    return results


def _paths(files: Sequence[File]) -> list[str]:
    if isinstance(files, str | os.PathLike):
        raise TypeError(f"give a list of files, as in [{os.fspath(files)!r}]")
    return [os.fspath(file) for file in files]


def _given(**keys: Value | None) -> dict[str, Value]:
    return {key: value for key, value in keys.items() if value is not None}


def _job_count(jobs: int | None) -> int:
    if jobs is not None and jobs < 1:
        raise InputError("error: jobs must be 1 or more; leave it out for one on each core")
    return jobs or 0

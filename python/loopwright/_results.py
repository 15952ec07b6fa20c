"""In all results, a vector's elements are named as in 'x[0]', and what is missing is NaN."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas

Array = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Results:
    warnings: list[str]
    text: str  #: what the program would print

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class JudgedResults(Results):
    passed: bool

    def __bool__(self) -> bool:
        return self.passed


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """The verdict on one check."""

    check: str
    place: str
    passed: bool
    expected: str
    actual: str


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class RunResults(JudgedResults):
    """What one run gave."""

    signals: dict[str, Array]  #: 't', and what `record` lists
    parameters: dict[str, float]
    found: dict[str, float]  #: those of them that a search has found, ready for set()
    measures: dict[str, float]
    missing: dict[str, str]  #: the reasons
    checks: list[CheckResult]
    steps: int
    events: int
    #: from verify(): how many digits of each measure hold, and what does not hold
    verified: dict[str, int] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    def to_pandas(self) -> pandas.DataFrame:
        """The signals, indexed by time."""
        import pandas

        return pandas.DataFrame(self.signals).set_index("t")


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SweepResults(JudgedResults):
    """What the runs of a sweep gave."""

    columns: dict[str, Array]  #: the swept parameters, then the results
    notes: list[str]  #: for each run: why it failed, or lacks a measure
    statistics: dict[str, float]  #: as in 'iae.mean'
    failed_runs: int
    checks: list[CheckResult]

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each run, as in the program's CSV."""
        import pandas

        return pandas.DataFrame({**self.columns, "run.note": self.notes})


@dataclass(frozen=True, kw_only=True)
class SuiteLine:
    """One case, one sweep, or one diagram's checks across its cases."""

    name: str
    status: str
    passed: bool
    error: str
    measures: dict[str, float]
    checks: list[CheckResult]
    verified: dict[str, int] = field(default_factory=dict)  #: these are as in RunResults
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class SuiteResults(JudgedResults):
    """What a suite gave."""

    lines: list[SuiteLine]

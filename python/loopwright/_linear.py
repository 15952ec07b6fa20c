from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._results import Array, Results


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class LinearResults(Results):
    """x' = a x + b [u; w],  [y; z] = c x + d [u; w],  w[k](t) = z[k](t - delays[k])"""

    a: Array
    b: Array
    c: Array
    d: Array
    delays: Array
    states: list[str]  #: their names
    period: float  #: if above 0, x' is the state one period on
    figures: dict[str, float]  #: as in 'dc_gain' and 'phase_margin'
    missing: dict[str, str]
    poles: NDArray[np.complex128] | None  #: the rightmost; none if they are not known
    frequencies: Array
    response: NDArray[np.complex128]  #: at each of them, with the delays exact
    #: 'frequency', 'phase_margin' and 'delay_margin'
    gain_crossovers: dict[str, Array] = field(default_factory=dict)
    #: 'frequency' and 'gain_margin'
    phase_crossovers: dict[str, Array] = field(default_factory=dict)
    #: u and y have one element for each of these times within the period
    sample_times: Array = field(default_factory=lambda: np.zeros(1))

    def to_control(
        self, delays: Literal["pade", "drop", "exact"] | None = None, order: int | None = None
    ) -> Any:
        """The model as python-control's StateSpace.

        If it has delays, say what becomes of them: 'pade' approximates each to that `order`,
        and 'drop' takes them as 0. 'exact' gives a sampled model a state for each period of delay,
        and a continuous one becomes FrequencyResponseData. It is the only choice for the first.
        """
        import control

        self._check_choice(delays, order)
        if delays == "exact" and not self.period:
            return control.frd(self.response, self.frequencies)
        model = control.ss(self.a, self.b, self.c, self.d, self.period)
        if not self.delays.size:
            return model

        def stand_in(delay: float) -> Any:
            if delays == "pade":
                # The coefficients for a short delay span too many decades, so time is scaled after.
                unit = control.ss(control.tf(*control.pade(1, order)))
                return control.ss(unit.A / delay, unit.B / delay, unit.C, unit.D)
            hits = round(delay / self.period) if delays == "exact" else 0
            if hits == 0:
                return control.ss([], [], [], 1, self.period)
            return control.ss(
                np.eye(hits, k=-1), np.eye(hits, 1), np.eye(hits)[-1:], 0, self.period
            )

        count = self.delays.size
        return model.lft(control.append(*map(stand_in, self.delays)), count, count)

    def _check_choice(self, delays: str | None, order: int | None) -> None:
        choices = "delays='exact', delays='drop', or delays='pade' with an order"
        if delays is None and self.delays.size:
            raise InputError(f"error: python-control has no delays; give {choices}")
        if delays not in (None, "pade", "drop", "exact"):
            raise InputError(f"error: there is no delays={delays!r}; give {choices}")
        if delays == "pade" and (order is None or order < 1):
            raise InputError("error: delays='pade' needs an order of 1 or more")
        if delays != "pade" and order is not None:
            raise InputError("error: an order has no use without delays='pade'")
        # Parts of a sampled model's delays lie in its matrices.
        if delays in ("pade", "drop") and self.period:
            raise InputError("error: this model is sampled, so give delays='exact'")

"""Seeded random linear systems, against SciPy and python-control."""

import control
import numpy as np
import pytest
from scipy import optimize, signal, special

import loopwright as lw

SEEDS = range(25)
TIGHT = {"stop": 20, "rtol": 1e-10, "atol": 1e-12}


def random_state_space(rng):
    order = rng.integers(1, 8)
    a = rng.normal(size=(order, order))
    a -= (np.linalg.eigvals(a).real.max() + rng.uniform(0.1, 1)) * np.eye(order)
    return a, rng.normal(size=(order, 1)), rng.normal(size=(1, order)), rng.normal(size=(1, 1))


def random_loop(rng):
    """Its gain passes 1, and its phase passes -180 degrees."""
    den = np.poly(-(10 ** rng.uniform(-1, 1, size=rng.integers(2, 4))))
    frequency, damping = 10 ** rng.uniform(-0.5, 0.5), rng.uniform(0.3, 1)
    den = np.polymul(den, [1, 2 * damping * frequency, frequency**2])
    num = np.array([rng.uniform(-1, 1), 1]) * den[-1] * rng.uniform(1.5, 5)
    return num, den


def loop_of(num, den, delay=0, period=None):
    plant = {"type": "transfer_function", "in": "u", "num": num, "den": den, "delay": delay}
    u = {"type": "sample", "in": "-y", "period": period} if period else "-y"
    return lw.build({"blocks": {"u": u, "y": plant}, "simulation": {"stop": 1}})


@pytest.mark.parametrize("seed", SEEDS)
def test_step_responses(seed):
    a, b, c, d = random_state_space(np.random.default_rng(seed))
    solver = ["auto", "dopri5", "rosenbrock4"][seed % 3]
    plant = {"type": "state_space", "in": 1, "a": a, "b": b, "c": c, "d": d}
    spec = {"blocks": {"y": plant}, "simulation": {**TIGHT, "solver": solver}}
    t, y = lw.build(spec).run().signals.values()
    np.testing.assert_allclose(y, signal.step((a, b, c, d), T=t)[1], rtol=0, atol=1e-7)
    theirs = control.step_response(control.ss(a, b, c, d), t).outputs
    np.testing.assert_allclose(y, theirs, rtol=0, atol=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_stepping_with_held_inputs(seed):
    rng = np.random.default_rng(seed)
    a, b, c, d = random_state_space(rng)
    plant = {"type": "state_space", "in": "u", "a": a, "b": b, "c": c, "d": d}
    run = lw.build({"blocks": {"u": {"type": "external"}, "y": plant}, "simulation": TIGHT}).start()
    t, u, y = 0.25 * np.arange(81), rng.normal(size=81), []
    for time, value in zip(t, u, strict=True):
        run.step_to(time)
        run.set({"u": value})
        y.append(run.get("y"))
    assert run.has_ended and run.time == 20
    theirs = signal.lsim((a, b, c, d), u, t, interp=False)[1]
    np.testing.assert_allclose(y, theirs, rtol=0, atol=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_margins(seed):
    num, den = random_loop(np.random.default_rng(seed))
    linear = loop_of(num, den).linearize(open="u")
    gain, phase, _, crossover = control.margin(control.tf(num, den))
    assert linear.figures["gain_margin"] == pytest.approx(gain, rel=1e-7)
    assert linear.figures["phase_margin"] == pytest.approx(phase, abs=1e-6)
    assert linear.figures["crossover_frequency"] == pytest.approx(crossover, rel=1e-7)
    np.testing.assert_allclose(np.poly(linear.poles).real, np.divide(den, den[0]), rtol=1e-7)
    theirs = signal.freqs(num, den, linear.frequencies)[1]
    np.testing.assert_allclose(linear.response, theirs, rtol=1e-7, atol=1e-12)
    np.testing.assert_allclose(
        linear.to_control()(1j * linear.frequencies), theirs, rtol=1e-7, atol=1e-12
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_the_ultimate_point_behind_a_delay(seed):
    rng = np.random.default_rng(seed)
    lags, delay = 10 ** rng.uniform(-1, 1, size=3), rng.uniform(0.1, 3)
    den = np.poly(-1 / lags) * lags.prod()
    figures = loop_of([2], den, delay).linearize(open="u").figures
    frequency = optimize.brentq(lambda w: w * delay + np.arctan(w * lags).sum() - np.pi, 0, 100)
    assert figures["ultimate_frequency"] == pytest.approx(frequency, rel=1e-8)
    gain = abs(signal.freqs([2], den, [frequency])[1][0])
    assert figures["ultimate_gain"] == pytest.approx(1 / gain, rel=1e-8)


def test_the_roots_behind_a_delay_are_those_of_lambert_w():
    diagram = lw.parse("""
        blocks:
          u: {type: quantizer, in: -5 * y, step: 0.1}
          y: {type: transfer_function, in: u, tf: exp(-s) / (s + 1)}
        simulation: {stop: 1}""")
    with pytest.warns(match="is unstable"):
        closed = diagram.linearize("u", "y", as_unity="u")
    theirs = [special.lambertw(-5 * np.e, k) - 1 for k in range(3)]
    np.testing.assert_allclose(closed.poles[:6:2], theirs, rtol=1e-12)
    with pytest.warns(match="is unstable"):
        loop = diagram.linearize(open="u", as_unity=["u"])
    assert loop.figures["closed_loop_growth_rate"] == pytest.approx(theirs[0].real)
    np.testing.assert_allclose(loop.gain_crossovers["frequency"], [np.sqrt(24)])


def test_the_caller_chooses_what_becomes_of_delays():
    diagram = lw.parse("""
        blocks:
          u: 0
          y: {type: transfer_function, in: u - back, tf: exp(-0.5*s) / (s + 1)}
          back: {type: delay, in: y / 2, time: 0.2}
        simulation: {stop: 1}""")
    linear = diagram.linearize("u", "y")
    s = 1j * np.array([0.1, 1, 5])

    def closed(delayed, s=s):
        return delayed(0.5) / (s + 1 + delayed(0.5) * delayed(0.2) / 2)

    np.testing.assert_allclose(linear.to_control("drop")(s), closed(lambda _: 1))
    pade = closed(lambda time: (2 - time * s) / (2 + time * s))
    np.testing.assert_allclose(linear.to_control("pade", order=1)(s), pade)
    exact = linear.to_control("exact")
    at = 1j * exact.omega
    np.testing.assert_allclose(exact.frdata[0, 0], closed(lambda time: np.exp(-time * at), at))
    for wrong in [(), ("pade",), ("pade", 0), ("drop", 2), ("ignore",)]:
        with pytest.raises(lw.InputError, match="delays="):
            linear.to_control(*wrong)


@pytest.mark.parametrize("delay", [1, 1e-5])
def test_a_pade_model_of_high_order_follows_a_step_at_any_time_scale(delay):
    t = np.linspace(3, 20, 18)
    model = loop_of([1], [5 * delay, 1], delay).linearize(open="u").to_control("pade", order=10)
    response = control.step_response(model, delay * np.arange(21)).outputs[3:]
    np.testing.assert_allclose(response, 1 - np.exp(-(t - 1) / 5), atol=1e-5)


@pytest.mark.parametrize("hits", [0, 1, 7])
def test_a_sampled_model_keeps_its_delay_exactly(hits):
    num, den = random_loop(np.random.default_rng(hits))
    linear = loop_of(num, den, 0.25 * hits, period=0.25).linearize(open="u")
    with pytest.raises(lw.InputError, match="is sampled"):
        linear.to_control("drop")
    model = linear.to_control("exact")
    z = np.exp(0.25j * np.array([0.1, 1, 5]))
    assert model.dt == 0.25
    np.testing.assert_allclose(model(z), control.c2d(control.tf(num, den), 0.25)(z) / z**hits, 1e-6)

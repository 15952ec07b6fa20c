title: The relay tests under measurement noise
description: >
  Fig 5 (no filter) and Fig 6. The noise is ours. With no filter, the derivative keeps a lag of
  0.01 s. The true output times the cycles.
import: [parts.yaml]
parameters:
  kd: 3
  beta: 0.0483
  derivative_lag: max(beta, 0.01)
  on_integral: false                                   # true for test B
blocks:
  noise:    {type: noise, period: 0.01, variance: 0.05^2}
  measured: y + noise
  u:        {type: derivative_relay, in: measured, kd: kd, filter: beta,
             derivative_filter: derivative_lag, on_integral: on_integral}
  y:        {type: unstable_plant, in: u}
  cycle:    {type: cycle_average, in: u.filtered, timing: y, from: 20}
  point:    {type: describing_function, frequency: cycle.frequency, amplitude: cycle.amplitude,
             kd: kd, filter: beta, derivative_filter: derivative_lag, on_integral: on_integral}
simulation: {stop: 100, seed: 1}
measures:
  w:      {type: value, of: cycle.frequency}
  first:  {type: value, of: cycle.first}
  last:   {type: value, of: cycle.last}
  period: 2 * pi / w
  flips:  {type: total_variation, of: u.is_high, from: first, to: last}
  switches_per_period: flips * period / (last - first)
  rms_u:  {type: rms, of: u, from: first, to: last}
  y1: {type: harmonic, of: measured, frequency: w, from: first, to: last}
  u1: {type: harmonic, of: u, frequency: w, from: first, to: last}
  described: {type: value, of: point}
  fourier:   "[w, y1.amplitude / u1.amplitude, y1.phase - u1.phase]"
cases:
  no_filter:
    set: {beta: 0}
    checks:
      - {measure: period, equals: 3.455, within: 0.05}
      - {measure: switches_per_period, equals: 11.7, within: 2.5}
      - {measure: rms_u, equals: 12.31, within: 0.4}
  filter:
    checks:
      - {measure: period, equals: 3.590, within: 0.03}
      - {measure: switches_per_period, equals: 2.06, within: 0.3}
      - {measure: rms_u, equals: 4.68, within: 0.08}
record: {every: 0.01}
plots:
  - {title: Figs 5 and 6, y: [u.filtered], x_label: seconds, to: 25}
  - {title: The relay, y: [u.relay], x_label: seconds, to: 25}

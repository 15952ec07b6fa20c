title: The loop under measurement noise, with and without compensation
description: >
  Table 2, whose headings are swapped: its text, and these runs, favour compensation in every cell.
  The printed values below are given under the right heading. The noise counts in the error.
import: [level_system.yaml]
needs:
  estimate: 02_estimation.yaml
parameters:
  period: 0.1
  mr: estimate.mr
  ml: estimate.ml
  br: estimate.br
  bl: estimate.bl
blocks:
  test:  {type: test_sequence}
  noise: {type: noise, variance: 0.03, period: period}
  error: test.setpoint - (level + noise)
  uc:    {type: pid, in: error, kp: 0.5, ki: 0.7, period: period, integration: trapezoid}
  u:     {type: inverse_dead_zone, in: uc, lower: bl, upper: br, slope_lower: ml, slope_upper: mr}
  x:     {type: dead_zone, in: u, lower: -1, upper: 1, slope_lower: 3, slope_upper: 3}
  level: {type: level_system, in: x + test.disturbance, dead_time: 0.2}
simulation: {stop: 99.9, seed: 1, rtol: 1e-9, atol: 1e-11}
measures:
  # Three tracks of samples. e1 is the variance of the control signal (eq. 32), and e2 the mean
  # absolute error (eq. 33).
  u1: {type: samples, of: u, period: period, from: 1, to: 59.9}
  u2: {type: samples, of: u, period: period, from: 60, to: 79.9}
  u3: {type: samples, of: u, period: period, from: 80}
  error1: {type: samples, of: abs(error), period: period, from: 1, to: 59.9}
  error2: {type: samples, of: abs(error), period: period, from: 60, to: 79.9}
  error3: {type: samples, of: abs(error), period: period, from: 80}
  e1: "[u1.variance, u2.variance, u3.variance]"
  e2: "[error1.mean, error2.mean, error3.mean]"
checks:
  - compensated.e1 < uncompensated.e1
  - {that: compensated.e2 < uncompensated.e2, printed: larger under "With Comp.",
     reason: the table's headings are swapped}
# One run must fall in the range that 99% of seeds give, and a median of 100 within a tenth of
# that range. A printed value is one run, so it agrees if it is in the range.
cases:
  uncompensated:
    set: {mr: 1, ml: 1, br: 0, bl: 0}     # the inverse is then a wire
    checks:
      - e1 > [2.8, 0.03, 0.03] and e1 < [3.9, 0.13, 0.10]
      - e2 > [1.74, 0.27, 0.33] and e2 < [1.94, 0.47, 0.50]
    sweep:
      over: {simulation.seed: {from: 1, to: 100}}
      checks:
        - {measure: "e1.median[0]", equals: 3.02, within: 0.11, printed: 3.0574}
        - {measure: "e1.median[1]", equals: 0.086, within: 0.01, printed: 0.1242,
           reason: not reproduced with the stated tracks}
        - {measure: "e1.median[2]", equals: 0.065, within: 0.007, printed: 0.1201,
           reason: not reproduced with the stated tracks}
        - {measure: "e2.median[0]", equals: 1.83, within: 0.02, printed: 1.7683,
           printed_within: 0.09}
        - {measure: "e2.median[1]", equals: 0.380, within: 0.02, printed: 0.3722}
        - {measure: "e2.median[2]", equals: 0.425, within: 0.017, printed: 0.4188}
  compensated:
    set: {mr: 3.0256, ml: 2.993, br: 1.0214, bl: -0.99561}    # Table 1
    checks:
      - e1 > [2.27, 0, 0] and e1 < [2.55, 0.003, 0.03]
      - e2 > [0.365, 0.16, 0.22] and e2 < [0.41, 0.22, 0.28]
    sweep:
      over: {simulation.seed: {from: 1, to: 100}}
      checks:
        - {measure: "e1.median[0]", equals: 2.41, within: 0.028, printed: 2.4786,
           printed_within: 0.14}
        - {measure: "e1.median[1]", equals: 0.0019, within: 0.0003, printed: 0.0492,
           reason: not reproduced with the stated tracks}
        - {measure: "e1.median[2]", equals: 0.0045, within: 0.003, printed: 0.0547,
           reason: not reproduced with the stated tracks}
        - {measure: "e2.median[0]", equals: 0.387, within: 0.0045, printed: 0.3696,
           printed_within: 0.022}
        - {measure: "e2.median[1]", equals: 0.190, within: 0.006, printed: 0.2028,
           printed_within: 0.03}
        - {measure: "e2.median[2]", equals: 0.251, within: 0.006, printed: 0.2439,
           printed_within: 0.03}
  estimated:
    description: Our own estimates do as well as the paper's.
    checks:
      - e2 > [0.365, 0.16, 0.22] and e2 < [0.41, 0.22, 0.28]
plots:
  - {title: The level, y: [50 + level, 50 + test.setpoint], x_label: time (s), y_label: level (%)}
  - {title: The control signal, y: [u], x_label: time (s)}

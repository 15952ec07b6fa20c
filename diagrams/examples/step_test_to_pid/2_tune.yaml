title: A PID for the identified model, with the least IAE at under 5% overshoot
needs:
  model: 1_identify.yaml
parameters:
  # Skogestad's rule is the first guess.
  kp: model.lag / (2 * model.gain * model.dead_time)
  ti: model.lag
  td: 0.5
blocks:
  power: {type: pid, form: ideal, setpoint: 1, measurement: rise, kp: kp, ti: ti, td: td,
          filter: 0.2, derivative_weight: 0}
  rise:  {type: transfer_function, in: power,
          tf: model.gain * exp(-model.dead_time*s) / (model.lag*s + 1)}
simulation: {stop: 200, rtol: 1e-9}  # the least IAE is flat, so it takes digits to place
measures:
  iae:  {type: iae, of: 1 - rise}
  peak: {type: maximum, of: rise}
tune:
  vary: {kp: [0.1, 10], ti: [1, 100], td: [0, 5]}
  minimize: iae
  subject_to: [peak < 1.05]
checks:
  # No controller can beat the dead time, and Skogestad's PI gives 2.17 times that.
  - iae > model.dead_time and iae < 2.17 * model.dead_time

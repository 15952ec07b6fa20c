title: Both estimators under noise
description: >
  Not in the paper. The samples carry noise of 1% of the final value, and the search is still given
  exact readings. Both methods always recover the curve. They recover the parameters only where the
  lags are far apart, in cases 2, 3 and 6.
import: [parts.yaml]
needs:
  test: {file: 01_step_responses.yaml, case: plant}
  noisy:
    file: 01_step_responses.yaml
    case: plant
    set: {noise_level: noise_level, simulation.seed: seed, resolution: 100}   # rests the reader
  search:
    file: methods/search.yaml
    set: {t1: test.t1, t2: test.t2, final: test.final, times: test.times, samples: noisy.samples}
  direct:
    file: methods/direct_fit.yaml
    set: {times: test.times, samples: noisy.samples}
parameters:
  plant: {text: case_1}
  noise_level: 0.01
  seed: 1
blocks:
  y: {type: opposing_lags, in: 1, k1: test.k1, k2: test.k2, tau1: test.tau1, tau2: test.tau2}
  searched: {type: opposing_lags, in: 1, k1: search.k1, k2: search.k2, tau1: search.tau1,
             tau2: search.tau2}
  fitted:   {type: opposing_lags, in: 1, k1: direct.k1, k2: direct.k2, tau1: direct.tau1,
             tau2: direct.tau2}
simulation: {stop: 100}
measures:
  # In percent, for k1, k2, tau1 and tau2.
  search_error: 100 * abs(search.model / test.truth - 1)
  direct_error: 100 * abs(direct.model / test.truth - 1)
  # In deviations of the noise.
  miss: {type: samples, of: "([searched, fitted] - y) / (noise_level * test.final)", period: 1,
         from: 1}
checks:
  - miss.rms < 0.6
# The median of 100 such errors scatters by about 12%.
cases:
  case_1:
    set: {plant: case_1}
    sweep:
      over: {seed: {from: 1, to: 100}}
      checks:
        - {measure: "direct_error.median[0]", equals: 14, within: 35%}
        - {measure: "search_error.median[0]", equals: 3.3, within: 35%}
        - miss.rms.maximum < 0.6
  case_2:
    set: {plant: case_2}
    checks: [direct_error < 7, search_error < 3.5]
    sweep:
      over: {seed: {from: 1, to: 100}}
      checks:
        - {measure: "direct_error.median[0]", equals: 0.89, within: 35%}
        - {measure: "search_error.median[0]", equals: 0.35, within: 35%}
        - miss.rms.maximum < 0.6
  case_3:
    set: {plant: case_3}
    checks: [direct_error < 17, search_error < 3.5]
    sweep:
      over: {seed: {from: 1, to: 100}}
      checks:
        - {measure: "direct_error.median[0]", equals: 2.1, within: 35%}
        - {measure: "search_error.median[0]", equals: 0.49, within: 35%}
        - miss.rms.maximum < 0.6
  case_4:
    set: {plant: case_4}
    unverified: with some seeds the direct fit has no minimum, and its gains stop anywhere
    sweep:
      over: {seed: {from: 1, to: 100}}
      checks:
        - {measure: "direct_error.median[0]", equals: 35, within: 35%}
        - {measure: "search_error.median[0]", equals: 7.3, within: 35%}
        - miss.rms.maximum < 0.6
  case_5:
    set: {plant: case_5}
    unverified: with some seeds the direct fit has no minimum, and its gains stop anywhere
    sweep:
      over: {seed: {from: 1, to: 100}}
      checks:
        - {measure: "direct_error.median[0]", equals: 20, within: 35%}
        - {measure: "search_error.median[0]", equals: 5.5, within: 35%}
        - miss.rms.maximum < 0.6
  case_6:
    set: {plant: case_6}
    checks: [direct_error < 12, search_error < 3.5]
    sweep:
      over: {seed: {from: 1, to: 100}}
      checks:
        - {measure: "direct_error.median[0]", equals: 1.9, within: 35%}
        - {measure: "search_error.median[0]", equals: 0.33, within: 35%}
        - miss.rms.maximum < 0.6
plots:
  - {title: The plant and both models, y: [y, searched, fitted], x_label: time (s)}

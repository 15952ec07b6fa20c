// Small loops, and their linear models.
#pragma once

#include <complex>

#include "tests/support/json.hpp"

namespace loopwright::test {

using Complex = std::complex<double>;

// A diagram of these blocks with one linear model, `g`, that has these fields.
inline std::string with_measure(const std::string& blocks, const std::string& fields,
                                double stop = 2) {
  return diagram_of(blocks, stop, stop) + "measures:\n  g: {type: linearize, " + fields + "}\n";
}

inline Result linearized(const std::string& blocks, const std::string& fields, double stop = 2) {
  return simulate(with_measure(blocks, fields, stop));
}

inline Result plant(const std::string& tf) {
  return linearized("u: 0\ny: {type: transfer_function, in: u, tf: " + tf + "}",
                    "input: u, output: y");
}

// With that gain round it.
inline Result loop_of(const std::string& tf) {
  return linearized("u: -y\ny: {type: transfer_function, in: u, tf: " + tf + "}", "open: u", 1e-9);
}

// What the command `linearize` gives.
inline Json model_json(const std::string& blocks, const std::string& flags) {
  const Folder folder;
  folder.write("a.yaml", diagram_of(blocks, 2));
  return json_of(folder, "linearize a.yaml " + flags);
}

// Why the model has no results.
inline std::string refusal_of(const std::string& blocks, const std::string& fields) {
  const Result run = linearized(blocks, fields);
  return run.missing.contains("g.dc_gain") ? run.missing.at("g.dc_gain") : "";
}

// Of a function that changes sign once between the ends, by bisection.
inline double root_between(double low, double high, const std::function<double(double)>& function) {
  const bool rises = function(low) < 0;
  for (int halving = 0; halving < 100; ++halving) {
    const double middle = (low + high) / 2;
    ((function(middle) < 0) == rises ? low : high) = middle;
  }
  return low;
}

}  // namespace loopwright::test

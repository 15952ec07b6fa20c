// Python's values as a Spec, and results as the keywords of the package's classes.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/complex.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <loopwright/loopwright.hpp>

namespace loopwright::python {

namespace nb = nanobind;
using namespace nb::literals;

inline Spec spec_of(nb::handle value, int depth = 0) {
  constexpr int kDeepestNesting = 64;
  if (depth > kDeepestNesting) throw nb::value_error("this is nested too deeply, or holds itself");
  if (value.is_none()) return {};
  if (PyBool_Check(value.ptr())) return nb::cast<bool>(value);
  if (PyFloat_Check(value.ptr()) || PyLong_Check(value.ptr()))
    return nb::cast<double>(nb::float_(value));
  if (PyUnicode_Check(value.ptr()) || nb::hasattr(value, "__fspath__"))
    return nb::cast<std::string>(nb::module_::import_("os").attr("fspath")(value));
  if (nb::hasattr(value, "columns"))
    throw nb::type_error("a diagram holds no table; give a dict of its columns, or save it as CSV");
  const nb::object kind = nb::getattr(nb::getattr(value, "dtype", nb::none()), "kind", nb::none());
  if (kind.equal(nb::str("m")) || kind.equal(nb::str("M")))
    throw nb::type_error("a diagram holds no dates or durations; give seconds as numbers");
  // NumPy's arrays and numbers, and pandas' series.
  if (nb::hasattr(value, "tolist")) return spec_of(value.attr("tolist")(), depth + 1);
  if (nb::hasattr(value, "keys")) {
    Spec map(std::initializer_list<std::pair<std::string, Spec>>{});
    for (const nb::handle key : value) {
      const nb::object item = value[key];
      map[nb::str(key).c_str()] = spec_of(item, depth + 1);
    }
    return map;
  }
  if (PySequence_Check(value.ptr()) != 0 && !PyBytes_Check(value.ptr())) {
    std::vector<Spec> items;
    for (const nb::handle item : value) items.push_back(spec_of(item, depth + 1));
    return Spec::list(std::move(items));
  }
  const std::string type = nb::inst_name(value).c_str();
  throw nb::type_error(("a diagram holds numbers, text, lists and dicts, but no " + type).c_str());
}

// The array takes the numbers over.
template <class Number>
nb::object array_of(std::vector<Number>& numbers) {
  using Numbers = std::vector<Number>;
  auto kept = std::make_unique<Numbers>(std::move(numbers));
  const nb::capsule owner(kept.get(),
                          [](void* gone) noexcept { delete static_cast<Numbers*>(gone); });
  Numbers& owned = *kept.release();
  return nb::cast(nb::ndarray<nb::numpy, Number>(owned.data(), {owned.size()}, owner));
}

inline nb::dict arrays_of(Columns& columns) {
  nb::dict arrays;
  for (std::size_t k = 0; k < columns.names.size(); ++k)
    arrays[columns.names[k].c_str()] = array_of(columns.values[k]);
  return arrays;
}

inline const std::map<std::string, double>& as_map(const NamedNumbers& numbers) { return numbers; }

inline std::map<std::string, int> digits_of(const NamedNumbers& verified) {
  return {verified.begin(), verified.end()};
}

template <class... Keywords>
nb::object instance_of(const char* type, Keywords&&... keywords) {
  return nb::module_::import_("loopwright").attr(type)(std::forward<Keywords>(keywords)...);
}

inline nb::list checks_of(const std::vector<CheckResult>& checks) {
  nb::list list;
  for (const CheckResult& each : checks) {
    list.append(instance_of("CheckResult", "check"_a = each.check, "place"_a = each.place,
                            "passed"_a = each.passed, "expected"_a = each.expected,
                            "actual"_a = each.actual));
  }
  return list;
}

inline nb::object to_python(RunResults run) {
  return instance_of(
      "RunResults", "signals"_a = arrays_of(run.signals), "parameters"_a = as_map(run.parameters),
      "found"_a = as_map(run.found), "measures"_a = as_map(run.measures), "missing"_a = run.missing,
      "checks"_a = checks_of(run.checks), "passed"_a = run.passed, "steps"_a = run.steps,
      "events"_a = run.events, "warnings"_a = run.warnings, "text"_a = run.text,
      "verified"_a = digits_of(run.verified), "doubts"_a = run.doubts);
}

inline nb::object to_python(SweepResults sweep) {
  return instance_of("SweepResults", "columns"_a = arrays_of(sweep.columns),
                     "notes"_a = sweep.notes, "statistics"_a = as_map(sweep.statistics),
                     "failed_runs"_a = sweep.failed_runs, "checks"_a = checks_of(sweep.checks),
                     "passed"_a = sweep.passed, "warnings"_a = sweep.warnings,
                     "text"_a = sweep.text);
}

inline nb::object matrix_of(const std::vector<std::vector<double>>& rows, std::size_t width) {
  std::vector<double> numbers;
  for (const std::vector<double>& row : rows) numbers.insert(numbers.end(), row.begin(), row.end());
  return array_of(numbers).attr("reshape")(rows.size(), width);
}

inline nb::object to_python(LinearResults linear) {
  const std::size_t order = linear.a.size();
  const std::size_t inputs = linear.d.size();
  return instance_of(
      "LinearResults", "a"_a = matrix_of(linear.a, order), "b"_a = matrix_of(linear.b, inputs),
      "c"_a = matrix_of(linear.c, order), "d"_a = matrix_of(linear.d, inputs),
      "delays"_a = array_of(linear.delays), "states"_a = linear.states, "period"_a = linear.period,
      "figures"_a = as_map(linear.figures), "missing"_a = linear.missing,
      "poles"_a = linear.poles ? array_of(*linear.poles) : nb::none(),
      "frequencies"_a = array_of(linear.frequencies), "response"_a = array_of(linear.response),
      "gain_crossovers"_a = arrays_of(linear.gain_crossovers),
      "phase_crossovers"_a = arrays_of(linear.phase_crossovers),
      "sample_times"_a = array_of(linear.sample_times), "warnings"_a = linear.warnings,
      "text"_a = linear.text);
}

inline nb::object to_python(const SuiteResults& suite) {
  nb::list lines;
  for (const SuiteLine& line : suite.lines) {
    lines.append(instance_of("SuiteLine", "name"_a = line.name, "status"_a = line.status,
                             "passed"_a = line.passed, "error"_a = line.error,
                             "measures"_a = as_map(line.measures),
                             "checks"_a = checks_of(line.checks),
                             "verified"_a = digits_of(line.verified), "doubts"_a = line.doubts));
  }
  return instance_of("SuiteResults", "lines"_a = lines, "passed"_a = suite.passed,
                     "warnings"_a = suite.warnings, "text"_a = suite.text);
}

}  // namespace loopwright::python

// Runs diagrams inside the test's own process.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "engine/backend/backend.hpp"

namespace loopwright {

class Block;
template <class Base>
class Catalogue;

namespace test {

struct Setup {
  std::vector<std::string> sets = {};  // NAME=VALUE
  Backend backend = default_backend();
  std::string case_name = {};
  std::string path = "test.yaml";             // for messages, and for the files that it names
  const Catalogue<Block>* library = nullptr;  // the standard one, unless given
  bool records = true;
};

struct Result {
  // A measure or a parameter, as in "iae", "cycle.period" or "last[1]". NaN if it is missing.
  double operator[](const std::string& name) const;
  // A recorded column, and its value in the row at time t.
  const std::vector<double>& column(const std::string& name) const;
  double at(const std::string& name, double t) const;

  std::map<std::string, double> values;
  std::map<std::string, std::string> missing;  // the reasons
  std::map<std::string, std::vector<double>> columns;
  std::vector<std::string> failed_checks;
  std::string warnings;  // one to a line
  std::size_t check_count = 0;
  std::int64_t steps = 0;
  std::int64_t events = 0;
};

Result simulate(const std::string& yaml, const Setup& setup = {});

// The message, or an empty one if there is no error of that kind.
std::string input_error(const std::string& yaml, const Setup& setup = {});
std::string simulation_error(const std::string& yaml, const Setup& setup = {});

// A diagram of these blocks, given one to a line, with tight tolerances and a row every `every`.
std::string diagram_of(const std::string& blocks, double stop, double every = 0.125);

}  // namespace test
}  // namespace loopwright

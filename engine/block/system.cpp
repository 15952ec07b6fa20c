#include "engine/block/system.hpp"

#include <fmt/core.h>

namespace loopwright {
namespace {

template <class Action>
void for_each_list(System& system, Action action) {
  [&](auto&... lists) { (action(lists), ...); }(
      system.states, system.memory, system.wires, system.clocks, system.delays, system.slopes,
      system.events, system.requirements, system.restarts);
}

}  // namespace

std::string System::Requirement::message(double value) const {
  return fmt::format("{}, but is {:.10g}", complaint, value);
}

System::Mark System::mark() {
  Mark lengths;
  for_each_list(*this, [&](const auto& list) { lengths.push_back(list.size()); });
  return lengths;
}

void System::roll_back(const Mark& mark) {
  auto length = mark.begin();
  for_each_list(*this, [&](auto& list) {
    list.erase(list.begin() + static_cast<std::ptrdiff_t>(*length++), list.end());
  });
}

std::size_t System::add_engine_slot() {
  memory.emplace_back();
  return memory.size() - 1;
}

double System::decide(const Expr& fixed) {
  if (fixed.graph() != nullptr) assumptions.push_back({fixed, fixed.value()});
  return fixed.value();
}

}  // namespace loopwright

#include "engine/simulate/stepper.hpp"

#include <algorithm>

namespace loopwright {

Parts::Parts(Linked& linked, bool locates, std::optional<std::size_t> stop_slot)
    : linked(linked),
      board(
          linked.views(), locates ? linked.rates() : Exprs(),
          [&linked](const Switch& culprit) {
            return linked.system().blocks[linked.block_of(culprit)];
          },
          linked.equivalents()),
      motion(linked, board),
      curve(motion),
      timetable(linked.system()),
      delays(linked, motion, locates),
      audit(linked, motion),
      instant(linked, motion, board, timetable, delays, audit),
      stop_slot(stop_slot) {}

bool Parts::only_samples() {
  if (motion.size() > 0 || board.size() > 0 || !delays.empty()) return false;
  return linked.views()(Form::Plain, Pulses::None, audit.expressions())[0].variability() !=
         Variability::Continuous;
}

double first_interest(std::span<Observer* const> observers) {
  double first = kInfinity;
  for (const Observer* observer : observers) first = std::min(first, observer->next_interest());
  return first;
}

void Parts::show(double begin, double end) {
  for (Observer* observer : observers) {
    if (observer->next_interest() < end) observer->see(curve, begin, end);
  }
}

}  // namespace loopwright

#include "engine/linear/linearized.hpp"

#include <fmt/core.h>

namespace loopwright {

std::string Linearized::instability() const {
  const char* subject = opened_loop ? "the closed loop" : "the diagram";
  const double rate = diagram.growth_rate;
  if (diagram.is_stable()) return "";
  if (!diagram.is_known())
    return fmt::format("it is not known whether {} is stable: {}", subject, diagram.doubt);
  if (std::isinf(rate)) return fmt::format("{} is unstable: its feedthrough is -1", subject);
  if (rate == 0) {
    return fmt::format("{} is not stable: a mode through '{}' never dies away", subject,
                       diagram.culprit);
  }
  return fmt::format("{} is unstable: a mode through '{}' grows as exp({:.4g} t)", subject,
                     diagram.culprit, rate);
}

Words Linearized::warnings() const {
  Words all;
  // A plant that integrates is no surprise.
  if (!diagram.is_stable() && (opened_loop || diagram.growth_rate != 0))
    all.push_back(instability());
  if (!limiting_block.empty()) {
    all.push_back(fmt::format(
        "no small signal gets past '{}' here, as at a limit, so the gain is 0; take another "
        "operating point, such as 'at: steady'",
        limiting_block));
  }
  for (const std::string& name : frozen_blocks) {
    all.push_back(fmt::format(
        "no small signal gets past '{}', so the way through it is left out; to take its gain as 1, "
        "list it under 'as_unity'",
        name));
  }
  return all;
}

}  // namespace loopwright

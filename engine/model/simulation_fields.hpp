#pragma once

#include "engine/block/fields.hpp"
#include "engine/simulate/settings.hpp"

namespace loopwright {

// Beyond this, two whole numbers may be one double.
inline constexpr double kLargestSeed = 9007199254740991;

// The `simulation` section.
struct SimulationFields : Declaration {
  Scalar stop{this, "stop", "When the run ends"};
  Scalar start{this, "start", "When it begins", "0"};
  Text solver{this,
              "solver",
              "The method",
              "auto",
              {"auto", "dopri5", "rosenbrock4", "bdf", "euler", "rk4"}};
  Scalar step{this, "step", "The step of euler and rk4", kOptional};
  Scalar rtol{this, "rtol", "The relative tolerance", "1e-6"};
  Scalar atol{this, "atol",
              "The absolute tolerance; it follows the size of each state, unless given", "1e-9"};
  Scalar max_step{this, "max_step", "The longest adaptive step; a fiftieth of the run", kOptional};
  Scalar seed{this, "seed", "Picks the random numbers", "0"};
  Text initial{this, "initial", "`steady` starts from equilibrium", "given", {"given", "steady"}};
  Input until{this, "until", "A condition that ends the run early", kOptional};

  // For the parameters as they now stand. Throws if a value is out of range.
  RunSettings settings() const;
};

}  // namespace loopwright

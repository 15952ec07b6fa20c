// Random loops of blocks from the whole library, written in any unit, on any offset and from any
// start.
#pragma once

#include <map>
#include <random>
#include <set>
#include <string>
#include <vector>

namespace loopwright::test {

// The seeds from 1 to `count`, or to that times LOOPWRIGHT_PROPERTY_SCALE.
std::vector<unsigned> property_seeds(unsigned count);

// The same numbers on every platform.
class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}

  std::size_t pick(std::size_t count) { return random_() % count; }
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(pick(1'000'003)) / 1'000'003;
  }

 private:
  std::mt19937 random_;
};

// Every signal is c + k times that of the plain loop, and its time counts from t0.
class RandomLoop {
 public:
  using Figures = std::map<std::string, double>;

  explicit RandomLoop(unsigned seed);

  static std::set<std::string> block_types();

  const std::string& yaml() const { return yaml_; }
  // Whether it has a switch that comes ever faster, which a run may refuse.
  bool chatters() const;
  // In the units of the plain loop. `sets` change k, c, t0 or the simulation.
  Figures run(const std::vector<std::string>& sets = {}) const;
  // How far the figures move when the drive is off by that part, as where a sampler just catches a
  // relay or just misses it.
  double sensitivity(double part) const;

 private:
  std::string yaml_;
};

double distance(const RandomLoop::Figures& a, const RandomLoop::Figures& b);

}  // namespace loopwright::test

// Measures of how far a signal goes.
#include <cmath>

#include "engine/measure/families.hpp"
#include "engine/measure/legs.hpp"
#include "engine/measure/moments.hpp"

namespace loopwright {
namespace {

class Climber : public LegFollower {
 public:
  Climber(double sign, const Window& window)
      : sign_(sign), tolerance_(window.tolerance), noise_(window.noise) {}

  Outcomes outcomes() const override { return {{sign_ * highest_}, {time_}}; }
  Leeway leeway() const override {
    const double margin = tolerance_.allowed(std::abs(height_at_time_), span());
    const Leeway climbing{.calm = Leeway::kNowhere, .fall = margin};
    const Leeway waiting{.band = {-kInfinity, height_at_time_ + margin},
                         .calm = {-kInfinity, highest_}};
    return (is_climbing_ ? climbing : waiting).mapped(0, sign_);
  }

 private:
  // Of peaks that are equal within the tolerance, the first gives the time.
  void follow(const Leg& leg) override {
    const double height = sign_ * leg.last;
    // The noise takes longer to find, and matters only on a plateau.
    const auto is_notable = [&](double gap) {
      return gap > tolerance_.allowed(std::abs(height), span()) &&
             (gap > tolerance_.allowed(std::abs(height)) || gap > noise_());
    };
    if (is_climbing_ ? height > height_at_time_ : is_notable(height - height_at_time_)) {
      height_at_time_ = height;
      time_ = leg.end;
      is_climbing_ = true;
    } else if (is_climbing_ && is_notable(height_at_time_ - height)) {
      is_climbing_ = false;
    }
    highest_ = std::max(highest_, height);
  }

  double sign_;
  Tolerance tolerance_;
  std::function<double()> noise_;
  double highest_ = -kInfinity;
  double height_at_time_ = -kInfinity;
  double time_ = 0;
  bool is_climbing_ = false;
};

struct Maximum : LegMeasure {
  static constexpr About kAbout{"Measures", "The largest value, and when it is first reached.",
                                "max of(t)", R"(
blocks: {y: sin(t)}
simulation: {stop: 10}
measures:
  peak: {type: maximum, of: y}
checks:
  - {measure: peak.time, equals: pi/2, within: 1e-4})"};

  Words result_names() const override { return {"", "time"}; }
  std::unique_ptr<Accumulator> start(const Window& window) const override {
    return std::make_unique<Climber>(1, window);
  }
};

struct Minimum : Maximum {
  static constexpr About kAbout{"Measures", "The smallest value, and when it is first reached.",
                                "min of(t)", R"(
blocks: {y: sin(t)}
simulation: {stop: 10}
measures:
  dip: {type: minimum, of: y}
checks:
  - {measure: dip, equals: -1, within: 1e-6})"};

  std::unique_ptr<Accumulator> start(const Window& window) const override {
    return std::make_unique<Climber>(-1, window);
  }
};

struct TotalVariation : LegMeasure {
  static constexpr About kAbout{"Measures", "The distance travelled, jumps included.",
                                "the sum of all rises and falls", R"(
blocks: {u: sin(t)}
simulation: {stop: 2*pi}
measures:
  travel: {type: total_variation, of: u}
checks:
  - {measure: travel, equals: 4, within: 1e-6})"};

  struct Odometer : LegFollower {
    void follow(const Leg& leg) override { distance.add(std::abs(leg.last - leg.first)); }
    void add_summaries(std::span<const Summary> summaries) override {
      Total travelled = distance;
      LegFollower::add_summaries(summaries);
      travelled.add(summaries[0].travel);
      distance = travelled;
    }
    Leeway leeway() const override { return {.calm = Leeway::kNowhere}; }
    Outcomes outcomes() const override { return {{distance.value()}}; }
    Total distance;
  };

  std::unique_ptr<Accumulator> start(const Window& /*window*/) const override {
    return std::make_unique<Odometer>();
  }
};

}  // namespace

void add_extreme_measures(Catalogue<Measure>& types) {
  types.add<Maximum>("maximum");
  types.add<Minimum>("minimum");
  types.add<TotalVariation>("total_variation");
}

}  // namespace loopwright

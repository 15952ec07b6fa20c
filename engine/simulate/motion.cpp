#include "engine/simulate/motion.hpp"

#include <algorithm>
#include <cmath>

#include "engine/simulate/populations.hpp"

namespace loopwright {

Motion::Motion(Linked& linked, const Switchboard& board)
    : x(linked.system().states.size()),
      linked_(linked),
      board_(board),
      rates_(linked.views(), Pulses::None, linked.rates()),
      guard_speeds_(linked.machine(),
                    [&linked, &board] {
                      return linked.time_derivative(
                          linked.views()(Form::Frozen, Pulses::None, board.guard_expressions()));
                    }),
      equations_(&rates_by_bridges_[{}]),
      speeds_(board.size()),
      equivalents_(linked.views(), Pulses::None, equivalent_signals()),
      equivalents_in_instant_(linked.views(), Pulses::All, equivalent_signals()),
      changes_(linked.machine(), [this] { return equivalent_changes(); }) {}

void Motion::restart(const RunSettings& settings) {
  // What leaves a pipe must be placed well even where the flow has all but stopped.
  constexpr double kFinestPartOfPipe = 1e-4;
  constexpr double kLastOfPopulation = 1e-60;
  const System& system = linked_.system();
  slides.clear();
  pinned_.clear();
  active_.clear();
  sides.assign(1, Memory(system.memory.size()));
  move_to(start_ = settings.start);
  tolerances = StateTolerances(size(), settings.tolerance);
  for (const System::Delay& delay : system.delays) {
    if (!delay.coordinate || system.graph.op_of(*delay.coordinate) != Op::State ||
        !delay.lag.is_fixed())
      continue;
    tolerances.limit_size(system.graph.node(delay.coordinate->id()).index,
                          kFinestPartOfPipe * delay.lag.value());
  }
  if (settings.tolerance.follows_size && !is_fixed_step(settings.solver)) {
    if (!populations_) {
      populations_ = find_populations(linked_.system().graph,
                                      linked_.views()(Form::Frozen, Pulses::None, linked_.rates()));
    }
    for (const std::size_t k : *populations_) tolerances.set_absolute(k, kLastOfPopulation);
  }
  for (std::size_t k = 0; k < size(); ++k) {
    if (const auto& atol = system.states[k].atol) tolerances.set_absolute(k, atol->value());
  }
}

bool Motion::is_on_a_surface() const {
  for (std::size_t k = 0; k < board_.size() && slides.empty(); ++k) {
    if (board_[k].surface && board_[k].kind == Switch::Kind::Sign && sides[0][board_[k].slot] == 0)
      return true;
  }
  return !slides.empty();
}

void Motion::rates(double t, const double* states, double* rates) {
  if (is_bridged()) {
    sides[0][kTimeSlot] = t;
    equations_->bridged->run(states, sides[0].data(), rates);
    if (std::all_of(rates, rates + size(), [](double rate) { return std::isfinite(rate); })) return;
  }
  evaluate(rates_, t, states, rates);
  for (const std::size_t state : pinned_) rates[state] = 0;
}

void Motion::blend(Probe& probe, double t, const double* states, std::span<const double> weights,
                   double* values) {
  write(kTimeSlot, t);
  probe.run(states, sides[0], values);
  if (weights.empty()) return;
  base_.assign(values, values + probe.size());
  other_.resize(probe.size());
  for (std::size_t slide = 0; slide < weights.size(); ++slide) {
    probe.run(states, sides[slide + 1], other_.data());
    for (std::size_t k = 0; k < other_.size(); ++k) {
      if (other_[k] != base_[k]) values[k] += weights[slide] * (other_[k] - base_[k]);
    }
  }
}

void Motion::find_pulls(double t, const double* states) {
  const std::size_t count = slides.size();
  write(kTimeSlot, t);
  push_.resize(count);
  pulls_.resize(count * count);
  for (std::size_t side = 0; side <= count; ++side) {
    guard_speeds_.run(states, sides[side].data(), speeds_.data());
    for (std::size_t k = 0; k < count; ++k) {
      const double speed = slides[k].direction * speeds_[slides[k].index];
      (side == 0 ? push_[k] : pulls_[(side - 1) * count + k]) =
          side == 0 ? speed : push_[k] - speed;
    }
  }
}

void Motion::solve_for_weights(double t, const double* states) {
  const std::size_t count = slides.size();
  weights_.resize(count);
  if (count == 0) return;
  find_pulls(t, states);
  if (count == 1) {
    weights_[0] = push_[0] / pulls_[0];
  } else {
    weights_ = solve_least_squares(pulls_, push_);
  }
  for (std::size_t k = 0; k < count; ++k) {
    const bool attracts = pulls_[k * count + k] > 0;
    if (!attracts) weights_[k] = push_[k] == 0 ? 0.5 : 0.5 + std::copysign(1.0, push_[k]);
  }
}

const std::vector<double>& Motion::guard_speeds(double t, const double* states) {
  const std::vector<double>& side_weights = weights(t, states, true);
  write(kTimeSlot, t);
  guard_speeds_.run(states, sides[0].data(), speeds_.data());
  base_ = speeds_;
  other_.resize(speeds_.size());
  for (std::size_t slide = 0; slide < slides.size(); ++slide) {
    guard_speeds_.run(states, sides[slide + 1].data(), other_.data());
    for (std::size_t k = 0; k < speeds_.size(); ++k) {
      speeds_[k] += side_weights[slide] * (other_[k] - base_[k]);
    }
  }
  return speeds_;
}

double Motion::guard_speed(std::size_t k, const Memory& memory) {
  guard_speeds_.run(x.data(), memory.data(), speeds_.data());
  return speeds_[k];
}

std::optional<Motion::Pin> Motion::pin_of(std::size_t k) const {
  if (!board_[k].surface) return std::nullopt;
  const Graph& graph = linked_.system().graph;
  const Node guard = graph.node(board_[k].guard.id());
  if (guard.op == Op::State) return Pin{guard.index, 1};
  for (std::size_t n = 0; n < 2 && guard.op == Op::Subtract; ++n) {
    const Node state = graph.node(guard.operands[n]);
    if (state.op == Op::State &&
        graph.node(guard.operands[1 - n]).variability < Variability::Continuous)
      return Pin{state.index, n == 0 ? 1.0 : -1.0};
  }
  return std::nullopt;
}

void Motion::put_on_threshold(std::size_t k, double excess) {
  if (const std::optional<Pin> pin = pin_of(k)) x[pin->state] -= pin->sense * excess;
}

void Motion::return_to_surfaces(Probe& guards) {
  weights(time_, x.data());
  other_.resize(guards.size());
  guards.run(x.data(), sides[0], other_.data());
  std::vector<double> drift;
  for (const Slide& slide : slides) {
    drift.push_back(slide.direction * (other_[slide.index] - slide.edge));
  }
  // How much longer each side should have acted.
  const std::vector<double> moments = solve_least_squares(pulls_, drift);
  std::vector<double> moved = x;
  base_.resize(size());
  other_.resize(size());
  rates_.run(x.data(), sides[0], base_.data());
  for (std::size_t slide = 0; slide < slides.size(); ++slide) {
    if (!std::isfinite(moments[slide])) return;
    rates_.run(x.data(), sides[slide + 1], other_.data());
    for (std::size_t k = 0; k < size(); ++k) moved[k] += moments[slide] * (other_[k] - base_[k]);
  }
  for (const std::size_t state : pinned_) moved[state] = x[state];
  x = std::move(moved);
  for (std::size_t slide = 0; slide < slides.size(); ++slide)
    put_on_threshold(slides[slide].index, slides[slide].direction * drift[slide]);
}

}  // namespace loopwright

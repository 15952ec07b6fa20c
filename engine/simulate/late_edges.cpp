#include "engine/simulate/late_edges.hpp"

#include <fmt/core.h>

#include <cmath>

namespace loopwright {
namespace {

// A switch of the time is read one resolution ahead, and may then stray as far again.
double longest_merged(const RunSettings& settings) {
  return 2 * settings.scale().resolution(settings.start);
}

bool exceeds_rounding(double gap, const RunSettings& settings) {
  return gap > 2 * kEpsilon * std::abs(settings.start);
}

void warn_of_gap(const System& system, std::size_t block, double gap, const RunSettings& settings,
                 Suspicions& suspicions) {
  suspicions.warn(
      system.places[block],
      fmt::format("'{}' switches {:.1g} after another edge, but at so late a time edges "
                  "within {:.2g} are merged, and a pulse between them is lost; count "
                  "the time from nearer the run",
                  system.blocks[block], gap, longest_merged(settings)));
}

}  // namespace

void check_late_delays(Linked& linked, const Delays& delays, const RunSettings& settings,
                       Suspicions& suspicions) {
  const System& system = linked.system();
  for (std::size_t k = 0; k < system.delays.size(); ++k) {
    const double lag = delays.longest_lag(k);
    if (!system.delays[k].coordinate && lag > 0 && lag <= longest_merged(settings))
      warn_of_gap(system, system.delays[k].block, lag, settings, suspicions);
  }
}

void check_late_edges(Linked& linked, Motion& motion, Switchboard& board,
                      const Timetable& timetable, std::span<const double> before,
                      const RunSettings& settings, Suspicions& suspicions) {
  const double window = longest_merged(settings);
  const auto [hit_span, hit_block] =
      timetable.last_hits(motion.time(), 2 * kEpsilon * std::abs(settings.start));
  if (exceeds_rounding(hit_span, settings))
    warn_of_gap(linked.system(), hit_block, hit_span, settings, suspicions);
  if (board.size() == 0) return;
  const std::vector<double>& speeds = motion.guard_speeds();
  std::vector<double> guards(board.guards().size());
  board.guards().run(motion.x.data(), motion.sides[0], guards.data());
  Extent leads;
  std::size_t last = 0;
  for (std::size_t k = 0; k < board.size(); ++k) {
    if (!board.follows_time(k) || board[k].kind == Switch::Kind::Segment) continue;
    const Corridor edges = board.corridor(k, motion.sides[0]);
    const double lead = ((speeds[k] > 0 ? edges.low : edges.high) - guards[k]) / speeds[k];
    if (!(std::abs(lead) <= window)) continue;
    // A timer that this instant has restarted.
    if (std::abs(guards[k] - before[k]) > window * std::abs(speeds[k])) leads.take(0);
    if (leads.take(lead) && lead == leads.high) last = k;
  }
  if (exceeds_rounding(leads.span(), settings))
    warn_of_gap(linked.system(), linked.block_of(board[last]), leads.span(), settings, suspicions);
}

}  // namespace loopwright

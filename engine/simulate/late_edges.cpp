#include "engine/simulate/late_edges.hpp"

#include <fmt/core.h>

#include <cmath>

namespace loopwright {
namespace {

// A switch of the time is read one resolution ahead, and may then stray as far again.
double longest_merged(const RunSettings& settings) {
  return 2 * settings.scale().resolution(settings.start);
}

// Edges that are closer than this may be the same on paper.
double rounding_of_time(const RunSettings& settings) {
  return 2 * kEpsilon * std::abs(settings.start);
}

void warn_of_gap(std::size_t block, double gap, const RunSettings& settings,
                 Suspicions& suspicions) {
  suspicions.warn_of_block(
      block, fmt::format("switches {:.1g} after another edge, but at so late a time edges within "
                         "{:.2g} are merged, and a pulse between them is lost; count the time "
                         "from nearer the run",
                         gap, longest_merged(settings)));
}

}  // namespace

void check_late_delays(Linked& linked, const Delays& delays, const RunSettings& settings,
                       Suspicions& suspicions) {
  const System& system = linked.system();
  for (std::size_t k = 0; k < system.delays.size(); ++k) {
    const double lag = delays.longest_lag(k);
    if (!system.delays[k].coordinate && lag > 0 && lag <= longest_merged(settings))
      warn_of_gap(system.delays[k].block, lag, settings, suspicions);
  }
}

void check_late_hits(const Timetable& timetable, double t, const RunSettings& settings,
                     Suspicions& suspicions) {
  const auto [span, block] = timetable.last_hits(t, rounding_of_time(settings));
  if (span > rounding_of_time(settings)) warn_of_gap(block, span, settings, suspicions);
}

void check_late_switches(Linked& linked, Motion& motion, Switchboard& board,
                         std::span<const double> before, const RunSettings& settings,
                         Suspicions& suspicions) {
  if (board.size() == 0) return;
  const double window = longest_merged(settings);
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
  if (leads.span() > rounding_of_time(settings))
    warn_of_gap(linked.block_of(board[last]), leads.span(), settings, suspicions);
}

}  // namespace loopwright

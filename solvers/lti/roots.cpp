// A model falls into blocks, in each of which everything depends on everything else. Its roots are
// those of the blocks, so a chain of lags costs little, however long or stiff it is.
#include "solvers/lti/roots.hpp"

#include <algorithm>

#include "solvers/lti/delay_lines.hpp"
#include "solvers/lti/delay_roots.hpp"
#include "solvers/lti/matrix_roots.hpp"
#include "solvers/order.hpp"

namespace loopwright {
namespace {

std::vector<LinearModel> coupled_blocks(const LinearModel& model) {
  const auto is_port = [&](std::size_t k) { return k >= model.order() && k < model.first_delay(); };
  std::vector<Dependency> dependencies;
  for (std::size_t row = 0; row < model.rows.size(); ++row) {
    for (const auto& [column, value] : model.rows[row]) {
      if (value != 0 && !is_port(row)) dependencies.emplace_back(row, column);
    }
  }
  std::vector<LinearModel> blocks;
  for (const Group& group : dependency_order(model.rows.size(), dependencies)) {
    if (!group.is_cycle && group.members[0] >= model.order()) continue;
    std::vector<std::size_t> members(group.members.begin(), group.members.end());
    std::ranges::sort(members);
    blocks.push_back(model.part(members));
  }
  return blocks;
}

}  // namespace

void Spectrum::merge(const Spectrum& other) {
  roots.insert(roots.end(), other.roots.begin(), other.roots.end());
  // One part that is unstable settles the question, whatever is not known of the rest.
  const auto rank = [](const Spectrum& each) {
    return std::pair(each.is_unstable() ? 2 : (each.is_known() ? 0 : 1),
                     each.is_known() ? each.growth_rate : 0);
  };
  if (rank(other) < rank(*this)) return;
  growth_rate = other.growth_rate;
  doubt = other.doubt;
  culprit = other.culprit;
}

Spectrum spectrum_of(const LinearModel& model, RootList list) {
  Spectrum spectrum;
  double listed_from = -kInfinity;
  for (LinearModel& block : coupled_blocks(model)) {
    if (block.period > 0) block = with_long_delays_apart(block);
    if (block.delays.empty()) {
      spectrum.merge(matrix_roots(block));
      continue;
    }
    LinearModel cut = block;
    std::fill(cut.rows.begin() + std::ssize(cut.states), cut.rows.end(), SparseRow());
    const DelayRoots found = delay_roots(block, spectrum_of(cut), list);
    spectrum.merge(found.spectrum);
    listed_from = std::max(listed_from, found.listed_from);
  }
  if (list == RootList::GapFree)
    std::erase_if(spectrum.roots, [&](const Root& root) { return root.growth < listed_from; });
  std::ranges::stable_sort(spectrum.roots, std::greater(), [](const Root& root) {
    return std::pair(root.growth, root.value.imag());
  });
  return spectrum;
}

Spectrum closed_loop_spectrum(const LinearModel& model, double gain) {
  const std::optional<LinearModel> closed = model.closed(gain, false);
  // The feedthrough is -1, so a root is passing through infinity.
  return closed ? spectrum_of(*closed) : Spectrum{.growth_rate = kInfinity};
}

}  // namespace loopwright

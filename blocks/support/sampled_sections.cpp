#include "blocks/support/sampled_sections.hpp"

#include <algorithm>

#include "blocks/support/linear.hpp"

namespace loopwright {
namespace {

using Nodes = std::vector<Signal>;

struct ZFactor {
  Polynomial powers;
  const Sum* sum;

  std::size_t order() const { return powers.size() - 1; }
};

// The factors of one section.
struct ZGroup {
  std::vector<ZFactor> zeros, poles;
  std::size_t room = 0;  // for more zeros

  void take_in(const ZGroup& other) {
    zeros.insert(zeros.end(), other.zeros.begin(), other.zeros.end());
    poles.insert(poles.end(), other.poles.begin(), other.poles.end());
    room += other.room;
  }
};

std::vector<ZFactor> factors_of(const WrittenTerm& product) {
  std::vector<ZFactor> factors;
  for (const Polynomial& factor : product.numerator)
    factors.push_back({factor.empty() ? Polynomial{0} : factor, product.sum_behind(factor)});
  return factors;
}

// Horner's rule. The last step takes a root from a node first, which is exact if they are close.
Polynomial times_powers(const Polynomial& form, const Polynomial& powers, const Nodes& nodes) {
  const auto node = [&](std::size_t k) { return k < nodes.size() ? nodes[k] : 0; };
  Polynomial result(form.size() + powers.size() - 1);
  if (powers.size() == 2) {
    for (std::size_t k = 0; k < form.size(); ++k) {
      result[k] = result[k] + (powers[0] + powers[1] * node(k)) * form[k];
      result[k + 1] = powers[1] * form[k];
    }
    return result;
  }
  for (std::size_t power = powers.size(); power-- > 0;) {
    for (std::size_t k = result.size() - power; k-- > 0;) {
      result[k] = node(k) * result[k] + (k > 0 ? result[k - 1] : 0) +
                  (k < form.size() ? powers[power] * form[k] : 0);
    }
  }
  return result;
}

Polynomial times_factors(Polynomial form, const std::vector<ZFactor>& factors, const Nodes& nodes) {
  for (const ZFactor& factor : factors) {
    if (factor.sum == nullptr) {
      form = times_powers(form, factor.powers, nodes);
      continue;
    }
    Polynomial total(form.size() + factor.order());
    for (const WrittenTerm& part : factor.sum->parts) {
      const Polynomial addend = times_factors(form, factors_of(part), nodes);
      for (std::size_t k = 0; k < std::min(total.size(), addend.size()); ++k)
        total[k] = total[k] + addend[k];
    }
    form = std::move(total);
  }
  return form;
}

Signal value_at_one(const ZFactor& factor);

Signal value_at_one(const std::vector<ZFactor>& factors) {
  Signal value = 1;
  for (const ZFactor& factor : factors) value = value * value_at_one(factor);
  return value;
}

Signal value_at_one(const ZFactor& factor) {
  Signal value = 0;
  if (factor.sum == nullptr) {
    for (const Signal& coefficient : factor.powers) value = value + coefficient;
    return value;
  }
  for (const WrittenTerm& part : factor.sum->parts) value = value + value_at_one(factors_of(part));
  return value;
}

Signal vanishes_at_one(const ZFactor& factor) {
  const Signal size =
      factor.sum == nullptr ? factor.powers.back() : value_at_one(factors_of(factor.sum->parts[0]));
  return abs(value_at_one(factor)) <= 1e-14 * abs(size);
}

// The logarithm of the roots' typical distance from 1.
Signal log_speed(const ZFactor& factor) {
  constexpr double kTiny = 1e-300;
  return (log(abs(value_at_one(factor)) + kTiny) - log(abs(factor.powers.back()) + kTiny)) /
         factor.order();
}

// For each root of a written factor, the mean of its roots.
void gather_nodes(const std::vector<ZFactor>& factors, Nodes& nodes) {
  for (const ZFactor& factor : factors) {
    const std::size_t n = factor.order();
    if (factor.sum != nullptr) {
      for (const WrittenTerm& part : factor.sum->parts) gather_nodes(factors_of(part), nodes);
    } else if (n > 0) {
      const Signal& lead = factor.powers[n];
      nodes.insert(nodes.end(), n, choose(equal(lead, 0), 0, -factor.powers[n - 1] / (n * lead)));
    }
  }
}

// The slowest come first, since about any other node their terms would cancel.
Nodes nodes_for(Equations& out, const ZGroup& group) {
  std::size_t order = 0;
  for (const ZFactor& factor : group.poles) order += factor.order();
  const auto is_as_written = [](const std::vector<ZFactor>& factors) {
    return std::ranges::count_if(factors, [](const ZFactor& f) { return f.order() > 0; }) <= 1 &&
           std::ranges::none_of(factors, [](const ZFactor& f) { return f.sum != nullptr; });
  };
  Nodes nodes;
  if (!is_as_written(group.poles) || !is_as_written(group.zeros)) gather_nodes(group.poles, nodes);
  std::ranges::stable_sort(nodes, [&](const Signal& a, const Signal& b) {
    return out.always(sum(abs(1 - a) - abs(1 - b)) < 0);
  });
  nodes.resize(order);
  return nodes;
}

// Zeros join the nearest poles that have room. Apart, a slow zero would leave little but rounding
// errors for a slow pole to magnify.
void place_sampled_zeros(Equations& out, std::vector<ZGroup>& groups, const ZFactor& zeros) {
  const auto has_room = [&](const ZGroup& group) { return group.room >= zeros.order(); };
  const Signal speed = log_speed(zeros);
  const auto is_nearer = [&](const ZGroup& a, const ZGroup& b) {
    return out.always(sum(abs(log_speed(a.poles[0]) - speed) - abs(log_speed(b.poles[0]) - speed)) <
                      0);
  };
  if (std::ranges::none_of(groups, has_room)) {
    std::ranges::stable_sort(groups, is_nearer);
    while (!has_room(groups[0])) {
      groups[0].take_in(groups[1]);
      groups.erase(groups.begin() + 1);
    }
  }
  auto host = std::ranges::find_if(groups, has_room);
  for (auto other = host + 1; other != groups.end(); ++other) {
    if (has_room(*other) && is_nearer(*other, *host)) host = other;
  }
  host->zeros.push_back(zeros);
  host->room -= zeros.order();
}

// Evenly, since the product of many small gains may be too small for a number.
void share_gains(const std::vector<ZFactor>& gains, std::vector<ZGroup>& groups,
                 std::vector<ZFactor> ZGroup::*side) {
  for (std::size_t k = 0; k < gains.size(); ++k)
    (groups[k * groups.size() / gains.size()].*side).push_back(gains[k]);
}

// Only where the highest power decides whether the input passes straight through is it looked at,
// so that a sweep of a gain needs no new equations.
std::vector<ZFactor> zero_factors(Equations& out, const WrittenTerm& term, std::size_t poles,
                                  const Field& blamed) {
  const auto count = [](const std::vector<ZFactor>& factors) {
    std::size_t zeros = 0;
    for (const ZFactor& factor : factors) zeros += factor.order();
    return zeros;
  };
  std::vector<ZFactor> factors = factors_of(term);
  if (count(factors) < poles) return factors;
  for (ZFactor& factor : factors) {
    factor.powers = without_leading_zeros(out, factor.powers, blamed);
    if (factor.powers.empty()) return {{{0}, nullptr}};
  }
  if (count(factors) > poles)
    refuse_improper(blamed, count(factors), poles, "it would need future samples; divide it by z");
  return factors;
}

std::vector<ZGroup> groups_of(Equations& out, const WrittenTerm& term, const Field& blamed) {
  std::vector<ZGroup> groups;
  std::vector<ZFactor> divisors;
  std::size_t poles = 0;
  for (const Polynomial& written : term.denominator) {
    const ZFactor factor{trimmed(out, written, blamed), term.sum_behind(written)};
    if (factor.powers.empty()) blamed.refuse("has a denominator of 0");
    poles += factor.order();
    if (factor.order() == 0) divisors.push_back(factor);
    if (factor.order() > 0) groups.push_back({{}, {factor}, factor.order()});
  }
  std::vector<ZFactor> zeros = zero_factors(out, term, poles, blamed);
  std::ranges::stable_sort(zeros, [&](const ZFactor& a, const ZFactor& b) {
    if (a.order() != b.order() || a.order() == 0) return a.order() > b.order();
    return out.always(sum(log_speed(a) - log_speed(b)) < 0);
  });
  std::vector<ZFactor> gains;
  for (const ZFactor& factor : zeros) {
    if (factor.order() == 0) gains.push_back(factor);
    if (factor.order() > 0) place_sampled_zeros(out, groups, factor);
  }
  if (groups.empty()) groups.emplace_back();
  share_gains(gains, groups, &ZGroup::zeros);
  share_gains(divisors, groups, &ZGroup::poles);
  return groups;
}

SampledSection section_from(Equations& out, const ZGroup& group) {
  SampledSection section{nodes_for(out, group),     {}, {}, value_at_one(group.zeros),
                         value_at_one(group.poles), 0};
  section.numerator = times_factors({1}, group.zeros, section.nodes);
  section.denominator = times_factors({1}, group.poles, section.nodes);
  section.numerator.resize(section.denominator.size());
  for (const ZFactor& factor : group.poles)
    section.integrates = section.integrates || vanishes_at_one(factor);
  return section;
}

}  // namespace

Polynomial in_newton_form(const Polynomial& powers, const std::vector<Signal>& nodes) {
  return times_powers({1}, powers, nodes);
}

std::vector<SampledSection> sampled_sections(Equations& out, const WrittenTerm& term,
                                             bool keeps_past, const Field& blamed) {
  std::vector<ZGroup> groups = groups_of(out, term, blamed);
  const auto passes_a_constant = [&](const ZGroup& group) {
    return out.always(unequal(value_at_one(group.zeros), 0));
  };
  if (keeps_past && groups.size() > 1 && !std::ranges::all_of(groups, passes_a_constant)) {
    for (std::size_t k = 1; k < groups.size(); ++k) groups[0].take_in(groups[k]);
    groups.resize(1);
  }
  std::vector<SampledSection> sections;
  for (const ZGroup& group : groups) sections.push_back(section_from(out, group));
  return sections;
}

}  // namespace loopwright

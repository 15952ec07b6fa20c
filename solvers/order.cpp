#include "solvers/order.hpp"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/depth_first_search.hpp>
#include <boost/graph/strong_components.hpp>

namespace loopwright {
namespace {

using Digraph =
    boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                       boost::no_property, std::uint32_t, std::size_t>;

struct GroupFiller : boost::default_dfs_visitor {
  const std::vector<std::uint32_t>* group_of;
  std::vector<Group>* groups;

  void finish_vertex(std::uint32_t vertex, const Digraph& /*graph*/) const {
    (*groups)[(*group_of)[vertex]].members.push_back(vertex);
  }
};

}  // namespace

std::vector<Group> dependency_order(std::size_t count,
                                    const std::vector<Dependency>& dependencies) {
  if (count == 0) return {};
  const Digraph graph(boost::edges_are_unsorted_multi_pass, dependencies.begin(),
                      dependencies.end(), static_cast<std::uint32_t>(count));
  const auto as_map = [&](auto& values) {
    return boost::make_iterator_property_map(values.begin(), get(boost::vertex_index, graph));
  };
  std::vector<std::uint32_t> group_of(count);
  // Tarjan's method numbers the groups in just the order wanted.
  std::vector<Group> groups(boost::strong_components(graph, as_map(group_of)));
  std::vector<boost::default_color_type> colours(count);
  boost::depth_first_search(graph, GroupFiller{{}, &group_of, &groups}, as_map(colours));
  for (const auto& [user, used] : dependencies) {
    if (group_of[user] == group_of[used]) groups[group_of[user]].is_cycle = true;
  }
  return groups;
}

}  // namespace loopwright

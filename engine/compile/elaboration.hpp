#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/block/block.hpp"
#include "engine/block/system.hpp"
#include "engine/compile/binding.hpp"
#include "engine/compile/outline.hpp"
#include "engine/compile/values.hpp"
#include "solvers/order.hpp"

namespace loopwright {

// Has every block of a diagram write its equations into a system, and knows what each name means.
class Elaboration {
 public:
  using Ports = std::map<std::string, Signal, std::less<>>;

  Elaboration(const Diagram& diagram, const Library& library, const Stages& stages, System& system,
              Diagnostics& diagnostics);

  const Outline& outline() const { return outline_; }
  const Ports& ports(UnitId unit) const { return work_[unit].ports; }
  // What a library block was given as `in`, if it was.
  const std::optional<Signal>& input_of(UnitId unit) const { return work_[unit].input; }
  // The leaves of the parameters that are written as plain numbers, which can change in place.
  const std::map<std::string, Expr>& adjustable() const { return adjustable_; }

  // For expressions outside the blocks. Throws if the name means nothing.
  std::optional<Evaluator::Meaning> look_up(const Syntax& name);
  Binding::Surroundings surroundings(const Scope& scope) const;

 private:
  struct Work {
    const Library::Type* type = nullptr;
    Binding binding;
    Syntax syntax;
    std::optional<Syntax> atol;
    bool is_readable = true;
    bool failed = false;
    bool is_doubtful = false;
    bool is_in_open_cycle = false;
    bool is_tapped = false;
    Ports ports;
    std::optional<Signal> input;
  };
  // A port that was read round a loop, perhaps before it was written.
  struct Promise {
    UnitId unit;
    std::string port;
    const Syntax* reader;
  };

  void read(UnitId id);
  void note_dependency(UnitId id, const Syntax& name);
  void refuse_parameter_cycles();
  void build_cycle(std::vector<UnitId> members);
  void build(UnitId id);
  bool write(UnitId id, Evaluator& evaluator, Equations::Outputs& outputs);
  bool write_value(UnitId id, Evaluator& evaluator, Equations& equations);
  void take_atol(UnitId id, Evaluator& evaluator, std::span<System::State> states);
  void publish(UnitId id, const Equations::Outputs& outputs);
  void take_stage(UnitId id);
  Equations::Activation activation_in(const Scope& scope);
  std::optional<Outline::Reference> resolve(UnitId reader, const std::string& name) const;
  Evaluator::Meaning meaning_of(const Outline::Reference& reference, const Syntax* name);
  InputError no_such_port(const Outline::Reference& reference, const Syntax& name) const;
  Signal new_wires(UnitId id, const Signal& like);

  const Diagram& diagram_;
  const Library& library_;
  const Stages& stages_;
  System& system_;
  Diagnostics& diagnostics_;
  Outline outline_;
  std::vector<Work> work_;
  std::vector<Dependency> dependencies_;
  std::vector<std::size_t> parameter_rank_;
  std::map<std::string, Expr> adjustable_;
  std::map<const Library::Type*, std::unique_ptr<Block>> prototypes_;
  double operations_ = 0;  // of all the units built so far
  std::vector<Promise> promises_;
  std::map<UnitId, Equations::Outputs> shapes_;  // of the open cycle's ports, from the last pass
  std::optional<UnitId> misjudged_;              // a unit whose width the last pass had wrong
};

}  // namespace loopwright

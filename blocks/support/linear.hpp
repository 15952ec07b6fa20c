#pragma once

#include <functional>

#include "engine/block/block.hpp"
#include "engine/block/sums.hpp"

namespace loopwright {

// A block with one input that a transfer function in s describes.
struct LinearBlock : Block {
  Input in{this, "in", "The input"};
  Input initial{this,
                "initial",
                "The output to start from, or `steady` for equilibrium with the input; at rest, "
                "unless given",
                kOptional,
                {"steady"}};

  // Writes the states, and returns the output. `blamed` takes the errors.
  Signal realise(Equations& out, const Rational& transfer, const Field& blamed) const;
};

// Writes a term as it was written: sums side by side, and each product by `write_product`, which
// is called last for the one that gives the output.
using ProductWriter = std::function<Signal(const WrittenTerm& product, const Signal& in)>;
Signal write_by_parts(Equations& out, const WrittenTerm& term, const Signal& in,
                      const ProductWriter& write_product);

// From `tf`, or from `num` and `den`.
Rational stated_transfer(const Transfer& tf, const Number& num, const Number& den);

// Without the highest coefficients that are 0. A polynomial that is 0 comes out empty.
Polynomial trimmed(Equations& out, Polynomial polynomial, const Field& blamed);
// The same, but it lets the elements of a bank differ in order.
Polynomial without_leading_zeros(Equations& out, Polynomial polynomial, const Field& blamed);

[[noreturn]] void refuse_improper(const Field& blamed, std::size_t zeros, std::size_t poles,
                                  const std::string& hint);

}  // namespace loopwright

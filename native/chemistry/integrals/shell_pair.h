#pragma once

#include "chemistry/integrals/basis.h"
#include "chemistry/integrals/kernels.h"

namespace ketwork::chemistry {

struct PlacedShell {
  const Shell* shell;
  Point center;
  size_t firstFunction;
};

/// The products of two shells' functions, the second shell's varying fastest.
struct ShellPair {
  Distributions distributions;
  /// The `pairIndex` of each product.
  std::vector<size_t> indices;
  std::vector<double> overlap;
  std::vector<double> kinetic;
};

/// How to expand any pair of shells that have the same angular momenta as these two.
class PairRecipe {
 public:
  PairRecipe(const Shell& first, const Shell& second);

  /// The result points to this recipe's layout.
  ShellPair expand(const PlacedShell& first, const PlacedShell& second) const;

 private:
  /// What a monomial of each shell gives to one term.
  struct Part {
    double weight;
    size_t product;
    size_t term;
    std::array<size_t, 2> contractions;
    Powers first;
    Powers second;
    Powers hermite;
  };

  struct Primitive {
    std::vector<double> record;
    double bound;
  };

  void addProduct(std::array<size_t, 2> contractions, const std::vector<Monomial>& first,
                  const std::vector<Monomial>& second);
  Primitive expandPrimitives(const PlacedShell& first, size_t a, const PlacedShell& second, size_t b,
                             ShellPair& pair) const;
  double boundOf(const std::vector<double>& record) const;

  std::array<int, 2> highestL_{};
  Layout layout_;
  std::vector<Part> parts_;
};

/// A nucleus, as a distribution whose repulsion with another is their attraction.
Distributions pointCharge(const Atom& atom);

}  // namespace ketwork::chemistry

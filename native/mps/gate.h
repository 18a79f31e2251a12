#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mps/site.h"

namespace ketwork::mps {

struct Control {
  size_t site;
  size_t level;
};

/// An operation on any distinct sites. In `numbers`, the first target is the most significant.
struct Gate {
  enum class Form : uint8_t {
    /// A row-major matrix, which need not be unitary.
    matrix,
    /// A number c, then a matrix for each target. The gate is c plus their product, and is unitary.
    rotation,
    /// The amplitudes that take the place of |0...0>.
    preparation,
  };

  Form form;
  std::vector<size_t> targets;
  std::vector<Control> controls;
  std::vector<Complex> numbers;

  /// Targets and controls, rising.
  std::vector<size_t> sites() const;
};

/// A matrix product operator on the sites from `first` on. Its outer bonds are 1.
struct Mpo {
  size_t first;
  std::vector<Site> sites;
};

// Below, `dimensions` has the number of levels of every site of the state.

bool isUnitary(const Gate& gate, const Settings& settings);

/// From the gate's lowest site to its highest. Under any number of controls, a gate on one target has bonds of 2.
Mpo toMpo(const Gate& gate, std::span<const size_t> dimensions, const Settings& settings);

/// The matrix of a gate on one or two sites, the lower the more significant.
Matrix toMatrix(const Gate& gate, std::span<const size_t> dimensions);

/// The matrix of two sites of an operator, whose outer bonds are 1.
Matrix mergePair(const Site& first, size_t firstLevels, const Site& second, size_t secondLevels);

}  // namespace ketwork::mps

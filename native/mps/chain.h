#pragma once

#include <cstdint>
#include <vector>

#include "common/progress.h"
#include "mps/gate.h"
#include "mps/update.h"

namespace ketwork::mps {

/// A matrix product state with open ends: `factor()` times the product of `sites()`. Truncation keeps its norm.
/// Bond n is to the left of site n.
class Chain {
 public:
  explicit Chain(std::vector<Site> sites);
  static Chain basisState(std::span<const size_t> dimensions, std::span<const size_t> levels);

  size_t size() const { return sites_.size(); }
  const std::vector<Site>& sites() const { return sites_; }
  const std::vector<size_t>& dimensions() const { return dimensions_; }
  double factor() const { return factor_; }
  /// The site that is not an isometry, and so the one to multiply by `factor()`.
  size_t centre() const { return centre_; }
  /// The share of the weight that all truncations together have dropped.
  double discarded() const { return discarded_; }
  size_t bytes() const;

  /// Adds a site at the right end.
  void append(size_t dimension, size_t level);
  void multiply(Complex factor);
  /// Truncates nothing, so the bonds of the two add.
  void add(const Chain& other, Complex factor);
  double norm(const Settings& settings);
  void normalize(const Settings& settings);

  /// Leaves left isometries before `site`, and right isometries after it.
  void moveCentre(size_t site, const Settings& settings);

  /// Makes the sites after `site` right isometries, and the states to its left orthogonal. Returns their lengths, with
  /// which the rest of the chain has norm 1. Throws if the state is zero.
  std::vector<double> openAt(size_t site, const Settings& settings);

  /// Whether `openAt` is free and changes nothing, wherever it is called.
  bool isOpenEverywhere() const { return form_ == Form::schmidt; }

  /// They fall, and their squares add up to 1.
  const std::vector<double>& schmidtValues(size_t bond, const Settings& settings);

  void truncate(const Truncation& truncation, const Settings& settings);
  void applyMpo(const Mpo& mpo, const Truncation& truncation, const Settings& settings);
  void applyGates(std::vector<Gate> gates, const Truncation& truncation, Progress& progress);

 private:
  /// In both canonical forms the product of the sites has norm 1.
  enum class Form : uint8_t {
    /// Nothing is known.
    raw,
    /// Isometries point to `centre_`. Any operator is cheap there, but the centre must be moved to it.
    centred,
    /// Every site is a right isometry, and `values_` hold. Unitary gates keep it so, and can be applied side by side.
    schmidt,
  };

  /// A truncation that discards a share w spoils a canonical form by about w.
  static constexpr double kHarmlessDrift = 1e-15;

  class Tracker;

  void shiftRight(size_t site, const Settings& settings);
  void shiftLeft(size_t site, const Settings& settings);
  /// Makes exact right isometries again of the sites after `first`, up to `last`.
  void settle(size_t first, size_t last, const Settings& settings);
  /// Returns the share that it discarded.
  double enterSchmidtForm(const Truncation& truncation, const Settings& settings);
  void requireNonzero() const;
  void rescale(double length);

  Window windowAt(size_t first, size_t count, std::span<const double> leftValues) const;
  void commit(size_t first, Update& update);

  void applyUnitaries(std::span<const Gate> gates, const Truncation& truncation, Tracker& tracker);
  /// These two return the largest share that a gate discarded.
  double applyLayer(const std::vector<const Gate*>& layer, const Truncation& truncation, const Settings& settings);
  double applyInSchmidtForm(const Gate& gate, const Truncation& truncation, const Settings& settings);
  void applyToOneSite(const Gate& gate, const Settings& settings);

  std::vector<Site> sites_;
  std::vector<size_t> dimensions_;
  /// The Schmidt values of each bond. Outside the Schmidt form they are out of date.
  std::vector<std::vector<double>> values_;
  Form form_ = Form::raw;
  size_t centre_ = 0;
  double factor_ = 1;
  double discarded_ = 0;
};

}  // namespace ketwork::mps

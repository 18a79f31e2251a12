#pragma once

#include <array>
#include <memory>
#include <string>
#include <string_view>

#include "chemistry/matrices.h"
#include "common/progress.h"
#include "common/thread_pool.h"

namespace ketwork::chemistry {

/// What the indices of tensors range over. The letters a to h are empty orbitals, and those from i on are occupied.
struct OrbitalSpaces {
  std::array<size_t, 2> occupied;
  std::array<size_t, 2> empty;
  /// Whether nothing changes when every spin is flipped, as in a closed shell.
  bool isSpinSymmetric;
  const Progress* progress;

  static bool isOccupied(char letter) { return letter >= 'i'; }
  size_t extent(char letter, size_t spin) const { return (isOccupied(letter) ? occupied : empty)[spin]; }
};

/// A tensor of rank 2 or 4 over spin orbitals, so that equations can be written once for every kind of reference. It
/// holds a dense block for each choice of spins that conserves spin between its first and second half, and under spin
/// symmetry only those that begin with alpha.
class SpinTensor {
 public:
  /// Bit n is the spin of index n.
  using Spins = unsigned;
  /// The spin of an index, and its orbital counted from the first occupied one.
  struct Orbital {
    size_t spin;
    size_t index;
  };

  /// `direct` leaves out the blocks in which the spins change places, as integrals <pq|rs> can.
  enum class Blocks { all, direct };

  /// Zeros.
  SpinTensor(const OrbitalSpaces& spaces, std::string letters, Blocks blocks = Blocks::all);

  const std::string& letters() const { return letters_; }
  /// Every block that is held, end to end.
  Vector& elements() { return elements_; }
  const Vector& elements() const { return elements_; }

  /// A block of a tensor of rank 2.
  MatrixView matrix(size_t spin) const;

  /// Sets each element to `element(orbitals)`, on many threads.
  template <typename Element>
  void fill(const Element& element);

  /// Adds a reordered tensor: `add("ijab", -1, x, "jiab")`.
  void add(std::string_view letters, double factor, const SpinTensor& source, std::string_view sourceLetters);

  /// Adds a product, summed over the letters that both factors have: `add("ia", 1, t, "ie", f, "ae")`.
  void add(std::string_view letters, double factor, const SpinTensor& left, std::string_view leftLetters,
           const SpinTensor& right, std::string_view rightLetters);

  /// The sum over all spin orbitals of the products of the elements of two tensors of one form.
  double dot(const SpinTensor& other) const;

 private:
  static constexpr size_t kAbsent = SIZE_MAX;

  /// Where a block, or else its flipped twin, begins.
  size_t offsetOf(Spins spins) const;

  const OrbitalSpaces* spaces_;
  std::string letters_;
  std::vector<Spins> held_;
  std::array<size_t, 16> offsets_;
  Vector elements_;
};

template <typename Element>
void SpinTensor::fill(const Element& element) {
  for (const Spins spins : held_) {
    std::array<Orbital, 4> firsts{};
    std::array<size_t, 4> extents = {1, 1, 1, 1};
    for (size_t axis = 0; axis < letters_.size(); ++axis) {
      const size_t spin = (spins >> axis) & 1;
      firsts[axis] = {spin, OrbitalSpaces::isOccupied(letters_[axis]) ? 0 : spaces_->occupied[spin]};
      extents[axis] = spaces_->extent(letters_[axis], spin);
    }
    parallelFor(extents[0], [&](size_t first) {
      spaces_->progress->throwIfCancelled();
      double* target = elements_.data() + offsets_[spins] + first * extents[1] * extents[2] * extents[3];
      std::array<Orbital, 4> at = firsts;
      at[0].index += first;
      for (size_t middle = 0; middle < extents[1] * extents[2]; ++middle) {
        at[1].index = firsts[1].index + middle / extents[2];
        at[2].index = firsts[2].index + middle % extents[2];
        for (at[3] = firsts[3]; at[3].index < firsts[3].index + extents[3]; ++at[3].index) *target++ = element(at);
      }
    });
  }
}

}  // namespace ketwork::chemistry

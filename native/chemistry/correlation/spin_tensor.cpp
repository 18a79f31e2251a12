#include "chemistry/correlation/spin_tensor.h"

#include <algorithm>
#include <bit>

namespace ketwork::chemistry {
namespace {

/// A spin for each letter of one term, and so an extent.
class Assignment {
 public:
  explicit Assignment(const OrbitalSpaces& spaces) : spaces_(spaces) {}

  void set(std::string_view letters, unsigned spins) {
    for (size_t axis = 0; axis < letters.size(); ++axis) spins_[letters[axis] - 'a'] = (spins >> axis) & 1;
  }

  unsigned spinsOf(std::string_view letters) const {
    unsigned spins = 0;
    for (size_t axis = 0; axis < letters.size(); ++axis) spins |= spins_[letters[axis] - 'a'] << axis;
    return spins;
  }

  size_t sizeOf(std::string_view letters) const {
    size_t size = 1;
    for (const char letter : letters) size *= spaces_.extent(letter, spins_[letter - 'a']);
    return size;
  }

  /// target += factor source, where the two have the same letters in different orders.
  void addReordered(double* target, std::string_view letters, double factor, const double* source,
                    std::string_view sourceLetters) const {
    constexpr size_t kLeastForThreads = 1 << 15;
    std::array<size_t, 4> extents = {1, 1, 1, 1};
    std::array<size_t, 4> strides{};
    for (size_t axis = 0; axis < letters.size(); ++axis) {
      const size_t place = axis + 4 - letters.size();
      extents[place] = sizeOf(letters.substr(axis, 1));
      strides[place] = sizeOf(sourceLetters.substr(sourceLetters.find(letters[axis]) + 1));
    }
    const auto addSlice = [&](size_t first) {
      double* next = target + first * extents[1] * extents[2] * extents[3];
      for (size_t second = 0; second < extents[1]; ++second) {
        for (size_t third = 0; third < extents[2]; ++third) {
          const double* line = source + first * strides[0] + second * strides[1] + third * strides[2];
          for (size_t last = 0; last < extents[3]; ++last) *next++ += factor * line[last * strides[3]];
        }
      }
    };
    if (sizeOf(letters) >= kLeastForThreads) return parallelFor(extents[0], addSlice);
    for (size_t first = 0; first < extents[0]; ++first) addSlice(first);
  }

  /// A block as a matrix, which is copied into `spare` only if its indices are in the wrong order.
  MatrixView asMatrix(const double* block, std::string_view letters, const std::string& rows,
                      const std::string& columns, Vector& spare) const {
    if (letters == rows + columns) return {block, sizeOf(rows), sizeOf(columns)};
    if (letters == columns + rows) return MatrixView{block, sizeOf(columns), sizeOf(rows)}.transposed();
    spare.assign(sizeOf(letters), 0);
    addReordered(spare.data(), rows + columns, 1, block, letters);
    return {spare.data(), sizeOf(rows), sizeOf(columns)};
  }

 private:
  const OrbitalSpaces& spaces_;
  std::array<unsigned, 26> spins_{};
};

std::string lettersWhere(std::string_view letters, std::string_view others, bool areShared) {
  std::string kept;
  for (const char letter : letters) {
    if ((others.find(letter) != std::string_view::npos) == areShared) kept += letter;
  }
  return kept;
}

}  // namespace

SpinTensor::SpinTensor(const OrbitalSpaces& spaces, std::string letters, Blocks blocks)
    : spaces_(&spaces), letters_(std::move(letters)) {
  offsets_.fill(kAbsent);
  const size_t half = letters_.size() / 2;
  Assignment assignment(spaces);
  size_t size = 0;
  for (Spins spins = 0; spins < 1U << letters_.size(); spins += spaces.isSpinSymmetric ? 2 : 1) {
    const Spins first = spins & ((1U << half) - 1);
    const Spins second = spins >> half;
    if (blocks == Blocks::direct ? first != second : std::popcount(first) != std::popcount(second)) continue;
    held_.push_back(spins);
    offsets_[spins] = size;
    assignment.set(letters_, spins);
    size += assignment.sizeOf(letters_);
  }
  elements_.resize(size);
}

size_t SpinTensor::offsetOf(Spins spins) const {
  const bool isFlipped = spaces_->isSpinSymmetric && (spins & 1) != 0;
  return offsets_[isFlipped ? spins ^ ((1U << letters_.size()) - 1) : spins];
}

MatrixView SpinTensor::matrix(size_t spin) const {
  const double* block = elements_.data() + offsetOf(spin == 0 ? 0b00 : 0b11);
  return {block, spaces_->extent(letters_[0], spin), spaces_->extent(letters_[1], spin)};
}

void SpinTensor::add(std::string_view letters, double factor, const SpinTensor& source,
                     std::string_view sourceLetters) {
  Assignment assignment(*spaces_);
  for (const Spins spins : held_) {
    assignment.set(letters, spins);
    const size_t offset = source.offsetOf(assignment.spinsOf(sourceLetters));
    if (offset == kAbsent) continue;
    assignment.addReordered(elements_.data() + offsets_[spins], letters, factor, source.elements_.data() + offset,
                            sourceLetters);
  }
}

void SpinTensor::add(std::string_view letters, double factor, const SpinTensor& left, std::string_view leftLetters,
                     const SpinTensor& right, std::string_view rightLetters) {
  const std::string rows = lettersWhere(leftLetters, rightLetters, false);
  const std::string columns = lettersWhere(rightLetters, leftLetters, false);
  // In the order of the larger factor, which is then the less likely to be copied.
  const std::string summed = left.elements_.size() > right.elements_.size()
                                 ? lettersWhere(leftLetters, rightLetters, true)
                                 : lettersWhere(rightLetters, leftLetters, true);
  const bool isInOrder = letters == rows + columns;
  Assignment assignment(*spaces_);
  Vector spareLeft, spareRight, unordered;
  for (const Spins spins : held_) {
    assignment.set(letters, spins);
    double* block = elements_.data() + offsets_[spins];
    if (!isInOrder) unordered.assign(assignment.sizeOf(letters), 0);
    const linalg::View<double> sum{isInOrder ? block : unordered.data(), assignment.sizeOf(rows),
                                   assignment.sizeOf(columns)};
    for (Spins inner = 0; inner < 1U << summed.size(); ++inner) {
      spaces_->progress->throwIfCancelled();
      assignment.set(summed, inner);
      const size_t leftOffset = left.offsetOf(assignment.spinsOf(leftLetters));
      const size_t rightOffset = right.offsetOf(assignment.spinsOf(rightLetters));
      if (leftOffset == kAbsent || rightOffset == kAbsent) continue;
      linalg::multiply(
          assignment.asMatrix(left.elements_.data() + leftOffset, leftLetters, rows, summed, spareLeft),
          assignment.asMatrix(right.elements_.data() + rightOffset, rightLetters, summed, columns, spareRight), sum,
          factor, 1, {.progress = spaces_->progress});
    }
    if (!isInOrder) assignment.addReordered(block, letters, 1, unordered.data(), rows + columns);
  }
}

double SpinTensor::dot(const SpinTensor& other) const {
  return (spaces_->isSpinSymmetric ? 2 : 1) * chemistry::dot(elements_, other.elements_);
}

}  // namespace ketwork::chemistry

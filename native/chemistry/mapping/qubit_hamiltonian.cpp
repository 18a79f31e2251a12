#include "chemistry/mapping/qubit_hamiltonian.h"

#include <cmath>
#include <string>

#include "common/error.h"

namespace ketwork::chemistry {
namespace {

/// About as much as JavaScript's heap holds.
constexpr size_t kMostTerms = 2'000'000;
constexpr size_t kMostFactors = 250'000'000;

/// XY = iZ, YZ = iX and ZX = iY: the letter that follows each in that cycle.
constexpr uint8_t kNextLetter[] = {0, 3, 1, 2};

void requireAtMost(size_t most, size_t count, const char* what) {
  if (count <= most) return;
  throw Error("LIMIT_EXCEEDED", "The qubit Hamiltonian has over " + std::to_string(most) + " " + what +
                                    ", which is the limit. Choose an active space.");
}

/// A product of Pauli words, which keeps its memory from one use to the next.
class Product {
 public:
  void reset(std::complex<double> coefficient) {
    coefficient_ = coefficient;
    factors_.clear();
  }

  /// From the right.
  void multiplyBy(const PauliTermList& terms, size_t term) {
    constexpr std::complex<double> kPowersOfI[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    size_t quarterTurns = 0;
    merged_.clear();
    auto own = factors_.begin();
    for (size_t place = terms.offsets[term]; place < terms.offsets[term + 1]; ++place) {
      Factor factor{terms.qubits[place], terms.letters[place]};
      while (own != factors_.end() && own->qubit < factor.qubit) merged_.push_back(*own++);
      if (own != factors_.end() && own->qubit == factor.qubit) {
        const uint8_t left = (own++)->letter;
        if (left == factor.letter) continue;
        quarterTurns += kNextLetter[left] == factor.letter ? 1 : 3;
        factor.letter ^= left;
      }
      merged_.push_back(factor);
    }
    merged_.insert(merged_.end(), own, factors_.end());
    factors_.swap(merged_);
    coefficient_ *= Coefficients{terms.coefficients, true}[term] * kPowersOfI[quarterTurns % 4];
  }

  void appendTo(PauliTermList& terms) const {
    requireAtMost(kMostTerms, terms.size() + 1, "terms");
    requireAtMost(kMostFactors, terms.qubits.size() + factors_.size(), "factors");
    for (const auto [qubit, letter] : factors_) {
      terms.qubits.push_back(qubit);
      terms.letters.push_back(letter);
    }
    terms.offsets.push_back(static_cast<uint32_t>(terms.qubits.size()));
    // Adding 0 turns -0 into 0, which would otherwise show in printed results.
    terms.coefficients.push_back(coefficient_.real() + 0.0);
    terms.coefficients.push_back(coefficient_.imag() + 0.0);
  }

 private:
  struct Factor {
    uint32_t qubit;
    uint8_t letter;
  };

  std::complex<double> coefficient_;
  /// In rising order of qubit.
  std::vector<Factor> factors_;
  std::vector<Factor> merged_;
};

}  // namespace

PauliTermList mapToQubits(const FermionHamiltonian& hamiltonian, const PauliTermList& majoranas, double tolerance) {
  const auto kept = [&](double part) { return std::abs(part) > tolerance ? part : 0; };
  PauliTermList terms;
  Product product;
  forEachMajoranaTerm(hamiltonian, tolerance, [&](std::complex<double> value, std::span<const size_t> numbers) {
    requireArgument(std::isfinite(value.real() + value.imag()), "The integrals must all be finite.");
    const std::complex<double> coefficient(kept(value.real()), kept(value.imag()));
    if (coefficient == 0.0) return;
    product.reset(coefficient);
    for (const size_t number : numbers) product.multiplyBy(majoranas, number);
    product.appendTo(terms);
  });
  return terms;
}

}  // namespace ketwork::chemistry

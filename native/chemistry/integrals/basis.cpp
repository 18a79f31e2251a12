#include "chemistry/integrals/basis.h"

#include <cmath>
#include <numbers>

#include "common/error.h"

namespace ketwork::chemistry {
namespace {

double factorial(int n) {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

double binomial(int n, int k) {
  return factorial(n) / (factorial(k) * factorial(n - k));
}

}  // namespace

double oddFactorial(int n) {
  return n <= 1 ? 1 : (2 * n - 1) * oddFactorial(n - 1);
}

size_t Shell::functionCount() const {
  size_t count = 0;
  for (const Contraction& contraction : contractions) count += 2 * contraction.l + 1;
  return count;
}

size_t Atom::functionCount() const {
  size_t count = 0;
  for (const Shell& shell : shells) count += shell.functionCount();
  return count;
}

void Shell::normalize() {
  for (auto& [l, coefficients] : contractions) {
    for (size_t a = 0; a < exponents.size(); ++a) coefficients[a] *= std::pow(exponents[a], (2 * l + 3) / 4.0);
    double square = 0;
    for (size_t a = 0; a < exponents.size(); ++a) {
      for (size_t b = 0; b < exponents.size(); ++b) {
        const double p = exponents[a] + exponents[b];
        const double overlap = oddFactorial(l) / std::pow(2 * p, l) * std::pow(std::numbers::pi / p, 1.5);
        square += coefficients[a] * coefficients[b] * overlap;
      }
    }
    requireArgument(std::isnormal(square) && square > 0, "A function of the basis set has no norm. Check its numbers.");
    for (double& coefficient : coefficients) coefficient /= std::sqrt(square);
  }
}

std::vector<Monomial> solidHarmonic(int l, int m) {
  const int size = std::abs(m);
  const double norm =
      std::sqrt((m == 0 ? 1 : 2) * factorial(l + size) * factorial(l - size)) / (std::pow(2, size) * factorial(l));
  std::vector<Monomial> monomials;
  for (int t = 0; 2 * t <= l - size; ++t) {
    for (int u = 0; u <= t; ++u) {
      for (int v = m < 0 ? 1 : 0; v <= size; v += 2) {
        const double sign = (t + v / 2) % 2 == 0 ? 1 : -1;
        const double count = binomial(l, t) * binomial(l - t, size + t) * binomial(t, u) * binomial(size, v);
        const Powers powers = {2 * t + size - 2 * u - v, 2 * u + v, l - 2 * t - size};
        monomials.push_back({sign * norm * count / std::pow(4, t), powers});
      }
    }
  }
  return monomials;
}

}  // namespace ketwork::chemistry

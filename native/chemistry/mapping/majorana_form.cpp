#include "chemistry/mapping/majorana_form.h"

#include <algorithm>
#include <array>

namespace ketwork::chemistry {
namespace {

using Complex = std::complex<double>;

double signOf(size_t parity) {
  return parity % 2 == 0 ? 1 : -1;
}

double sizeOf(Complex value) {
  return std::abs(value.real()) + std::abs(value.imag());
}

/// The sum of the four elements that belong to a†p a†q ar as, with their signs.
Complex antisymmetric(const FermionHamiltonian& hamiltonian, size_t p, size_t q, size_t r, size_t s) {
  const size_t modes = hamiltonian.numModes;
  const auto created = [&](size_t pair) {
    return hamiltonian.twoBody[(p * modes + q) * modes * modes + pair] -
           hamiltonian.twoBody[(q * modes + p) * modes * modes + pair];
  };
  return created(r * modes + s) - created(s * modes + r);
}

/// By Wick's theorem the two-body terms add to the one-body ones: by half to the quadratic, a quarter to the constant.
Complex dressed(const FermionHamiltonian& hamiltonian, size_t p, size_t q, double weight) {
  Complex sum = 0;
  if (!hamiltonian.twoBody.parts.empty()) {
    for (size_t m = 0; m < hamiltonian.numModes; ++m) sum += antisymmetric(hamiltonian, p, m, m, q);
  }
  return hamiltonian.oneBody[p * hamiltonian.numModes + q] + weight * sum;
}

/// Hands over `value` times i for each odd operator.
void emit(const MajoranaSink& sink, Complex value, std::span<const size_t> majoranas) {
  for (const size_t majorana : majoranas) {
    if (majorana % 2 == 1) value = {-value.imag(), value.real()};
  }
  sink(value, majoranas);
}

void emitQuadratic(const FermionHamiltonian& hamiltonian, size_t p, size_t q, const MajoranaSink& sink) {
  const Complex forth = dressed(hamiltonian, p, q, 0.5);
  const Complex back = dressed(hamiltonian, q, p, 0.5);
  for (const size_t b : {2 * q, 2 * q + 1}) {
    for (const size_t a : {2 * p, 2 * p + 1}) {
      if (a < b) emit(sink, (signOf(a) * forth - signOf(b) * back) / 4.0, std::array{a, b});
    }
  }
}

/// Four sorted modes i, j, k, l have six integrals, one for each pair that is created. Among the operators that are
/// created an odd one brings -i, and among the others i. So a product's coefficient is a signed sum of three numbers:
/// for each way of splitting the modes into pairs, the sum of its two integrals, or their difference if the count of
/// odd operators is odd.
void emitQuartic(const FermionHamiltonian& hamiltonian, const std::array<size_t, 4>& modes, double tolerance,
                 const MajoranaSink& sink) {
  const auto [i, j, k, l] = modes;
  const size_t splittings[3][4] = {{i, j, k, l}, {i, k, j, l}, {i, l, j, k}};
  Complex sums[3];
  Complex differences[3];
  double size = 0;
  for (size_t n = 0; n < 3; ++n) {
    const auto [p, q, r, s] = splittings[n];
    const Complex forth = antisymmetric(hamiltonian, p, q, r, s);
    const Complex back = antisymmetric(hamiltonian, r, s, p, q);
    sums[n] = forth + back;
    differences[n] = forth - back;
    size += sizeOf(forth) + sizeOf(back);
  }
  if (size <= tolerance) return;

  for (size_t a = 2 * i; a <= 2 * i + 1; ++a) {
    for (size_t b = std::max(2 * j, a + 1); b <= 2 * j + 1; ++b) {
      for (size_t c = std::max(2 * k, b + 1); c <= 2 * k + 1; ++c) {
        for (size_t d = std::max(2 * l, c + 1); d <= 2 * l + 1; ++d) {
          const Complex* values = (a + b + c + d) % 2 == 0 ? sums : differences;
          const Complex sum = signOf(a + b) * values[0] - signOf(a + c) * values[1] + signOf(a + d) * values[2];
          emit(sink, sum / 16.0, std::array{a, b, c, d});
        }
      }
    }
  }
}

}  // namespace

void forEachMajoranaTerm(const FermionHamiltonian& hamiltonian, double tolerance, const MajoranaSink& sink) {
  const size_t modes = hamiltonian.numModes;
  Complex constant = hamiltonian.constant;
  for (size_t p = 0; p < modes; ++p) constant += dressed(hamiltonian, p, p, 0.25) / 2.0;
  sink(constant, {});

  for (size_t p = 0; p < modes; ++p) {
    for (size_t q = p; q < modes; ++q) emitQuadratic(hamiltonian, p, q, sink);
  }
  if (hamiltonian.twoBody.parts.empty()) return;
  for (size_t i = 0; i < modes; ++i) {
    for (size_t j = i; j < modes; ++j) {
      for (size_t k = j; k < modes; ++k) {
        for (size_t l = k; l < modes; ++l) emitQuartic(hamiltonian, {i, j, k, l}, tolerance, sink);
      }
    }
  }
}

}  // namespace ketwork::chemistry

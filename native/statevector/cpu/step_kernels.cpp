#include "statevector/cpu/kernels.h"
#include "statevector/cpu/vector.h"
#include "statevector/plan/lower.h"

namespace ketwork::statevector::KETWORK_SIMD {
namespace {

constexpr int kRegisterQubits = registerQubitsFor(kVectorBytes);
constexpr int kRegisters = 1 << kRegisterQubits;

template <typename Real>
constexpr int kLaneQubits = std::countr_zero(kVectorBytes / sizeof(std::complex<Real>));

template <typename Real>
[[gnu::always_inline]] inline Vector<Real>& at(std::byte* base, Offset offset) {
  return *reinterpret_cast<Vector<Real>*>(base + offset);
}

/// The amplitudes of one group of a stage. Every method is unrolled, so they never leave the registers.
template <typename Real>
struct Group {
  using V = Vector<Real>;
  V values[kRegisters];

  [[gnu::always_inline]] void multiplyByNumbers(const std::byte* table) {
    const auto* parts = reinterpret_cast<const Real*>(table);
    unrolled<kRegisters>([&](auto n) __attribute__((always_inline)) {
      values[n] = multiply(values[n], broadcast(parts[2 * n]), broadcast(parts[2 * n + 1]));
    });
  }

  [[gnu::always_inline]] void multiplyByVectors(const std::byte* table) {
    const auto* entries = reinterpret_cast<const V*>(table);
    unrolled<kRegisters>([&](auto n) __attribute__((always_inline)) {
      values[n] = multiply(values[n], rearrange<~1, 0>(entries[n]), rearrange<~1, 1>(entries[n]));
    });
  }

  template <int Qubit>
  [[gnu::always_inline]] void shearRegisters(V tangent) {
    unrolled<kRegisters>([&](auto n) __attribute__((always_inline)) {
      if constexpr (!hasBit(n, Qubit)) {
        const V zero = values[n];
        V& one = values[n + (1 << Qubit)];
        values[n] = zero - tangent * one;
        one += tangent * zero;
      }
    });
  }

  template <int Qubit>
  [[gnu::always_inline]] void shearLanes(V signedTangent) {
    unrolled<kRegisters>([&](auto n) __attribute__((always_inline)) {
      values[n] += signedTangent * flipSlots<(2 << Qubit)>(values[n]);
    });
  }
};

template <typename Real>
void run(const StageCode<Real>& stage, std::byte* buffer, Mask outer) {
  struct TableView {
    const std::byte* entries;
    const Offset* groups;
    bool perLane;
  };
  thread_local std::vector<TableView> viewStorage;
  viewStorage.clear();
  for (const TableCode<Real>& table : stage.tables) {
    const auto* entries = reinterpret_cast<const std::byte*>(table.entries.data());
    viewStorage.push_back(
        {entries + extractBits(outer, table.outerQubits) * table.outerStride, table.groups.data(), table.perLane});
  }
  const std::span<const TableView> tables = viewStorage;

  Vector<Real> laneTangents[kMaxLaneQubits] = {};
  unsigned rotatedLanes = 0;
  for (int qubit = 0; qubit < kLaneQubits<Real>; ++qubit) {
    if (stage.laneTangents[qubit] == 0) continue;
    laneTangents[qubit] = -stage.laneTangents[qubit] * slotSigns<Real>(2 << qubit);
    rotatedLanes |= 1 << qubit;
  }
  const std::span<const Real> tangents = stage.registerTangents;
  const std::span<const Offset> groups = stage.groups;
  const Offset* registers = stage.registers.data();

  for (size_t index = 0; index < groups.size(); ++index) {
    std::byte* base = buffer + groups[index];
    Group<Real> group;
    unrolled<kRegisters>([&](auto n)
                             __attribute__((always_inline)) { group.values[n] = at<Real>(base, registers[n]); });
    for (const TableView& table : tables) {
      if (table.perLane) {
        group.multiplyByVectors(table.entries + table.groups[index]);
      } else {
        group.multiplyByNumbers(table.entries + table.groups[index]);
      }
    }
    unrolled<kLaneQubits<Real>>([&](auto qubit) __attribute__((always_inline)) {
      if (hasBit(rotatedLanes, qubit)) group.template shearLanes<qubit>(laneTangents[qubit]);
    });
    unrolled<kRegisterQubits>([&](auto qubit) __attribute__((always_inline)) {
      if (qubit < std::ssize(tangents)) group.template shearRegisters<qubit>(broadcast(tangents[qubit]));
    });
    unrolled<kRegisters>([&](auto n)
                             __attribute__((always_inline)) { at<Real>(base, registers[n]) = group.values[n]; });
  }
}

/// Works on `Batch` groups at once, which share each load of a coefficient and hide the latency of the sums.
template <int Batch, typename Real>
void multiplyGroups(const MatrixCode<Real>& matrix, std::byte* buffer) {
  using V = Vector<Real>;
  constexpr int kMaxSources = 2 << kMaxMixedQubits;
  V inputs[kMaxSources][Batch];
  const auto* coefficients = reinterpret_cast<const V*>(matrix.coefficients.data());
  const std::span sources = matrix.sources;
  const std::span rows = matrix.rows;
  const uint32_t* termSources = matrix.termSources.data();

  for (size_t first = 0; first < matrix.groups.size(); first += Batch) {
    std::byte* bases[Batch];
    unrolled<Batch>([&](auto n) { bases[n] = buffer + matrix.groups[first + n]; });
    for (size_t index = 0; index < sources.size(); ++index) {
      const Offset offset = sources[index].offset;
      const SlotFlip<Real> flip(sources[index].slotFlip);
      unrolled<Batch>([&](auto n) { inputs[index][n] = flip(at<Real>(bases[n], offset)); });
    }
    uint32_t term = 0;
    for (const auto row : rows) {
      V sums[Batch] = {};
      for (; term < row.termsEnd; ++term) {
        const V* input = inputs[termSources[term]];
        unrolled<Batch>([&](auto n) __attribute__((always_inline)) { sums[n] += coefficients[term] * input[n]; });
      }
      unrolled<Batch>([&](auto n) __attribute__((always_inline)) { at<Real>(bases[n], row.offset) = sums[n]; });
    }
  }
}

template <typename Real>
void run(const MatrixCode<Real>& matrix, std::byte* buffer, Mask outer) {
  constexpr int kBatch = 8;
  if (!matrix.outerControls.allow(outer)) return;
  if (matrix.groups.size() >= kBatch) {
    multiplyGroups<kBatch>(matrix, buffer);
  } else {
    multiplyGroups<1>(matrix, buffer);
  }
}

template <typename Real>
void run(const PauliCode<Real>& rotation, std::byte* buffer, Mask outer) {
  using V = Vector<Real>;
  if (!rotation.outerControls.allow(outer)) return;
  const auto* coefficients = reinterpret_cast<const V*>(rotation.coefficients.data());
  const Real outerSign = hasOddParity(outer & rotation.outerSigns) ? -1 : 1;
  const V stay = coefficients[0];
  const V firstCross = outerSign * coefficients[1];
  const V secondCross = outerSign * coefficients[2];
  const SlotFlip<Real> flip(rotation.slotFlip);
  for (const auto pair : rotation.pairs) {
    const V first = at<Real>(buffer, pair.first);
    const V second = at<Real>(buffer, pair.second);
    at<Real>(buffer, pair.first) = stay * first + pair.sign * firstCross * flip(second);
    at<Real>(buffer, pair.second) = stay * second + pair.sign * secondCross * flip(first);
  }
}

}  // namespace

size_t vectorBytes() {
  return kVectorBytes;
}

template <typename Real>
void runStep(const StepCode<Real>& step, std::byte* buffer, Mask outer) {
  std::visit([&](const auto& code) { run(code, buffer, outer); }, step);
}

template void runStep(const StepCode<float>&, std::byte*, Mask);
template void runStep(const StepCode<double>&, std::byte*, Mask);

}  // namespace ketwork::statevector::KETWORK_SIMD

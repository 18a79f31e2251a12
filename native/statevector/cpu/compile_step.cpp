#include "statevector/cpu/compile_step.h"

#include <algorithm>
#include <cmath>

namespace ketwork::statevector {
namespace {

template <typename Real>
TableCode<Real> compileTable(const PhaseTable& table, const Stage& stage, const std::vector<int>& groupQubits,
                             const TileLayout& layout) {
  TableCode<Real> code;
  code.perLane = (table.qubits & layout.lanes()) != 0;
  std::vector<int> order = positionsOf(table.qubits & layout.lanes());
  order.insert(order.end(), stage.registers.begin(), stage.registers.end());
  const auto nextStride = [&] { return static_cast<Offset>(sizeof(std::complex<Real>) << order.size()); };

  std::vector<Offset> strides;
  for (const int qubit : groupQubits) {
    strides.push_back(hasBit(table.qubits, qubit) ? nextStride() : 0);
    if (hasBit(table.qubits, qubit)) order.push_back(qubit);
  }
  code.groups = subsetSums(strides);
  code.outerQubits = table.qubits & ~layout.tile();
  code.outerStride = nextStride();
  for (const int qubit : positionsOf(code.outerQubits)) order.push_back(qubit);

  const std::vector<Complex> entries = table.tabulate(order);
  code.entries.assign(entries.begin(), entries.end());
  return code;
}

template <typename Real>
StageCode<Real> compileStage(const Stage& stage, const TileLayout& layout) {
  const std::vector<int> groupQubits = positionsOf(layout.vectorQubits() & ~maskOf(stage.registers));
  StageCode<Real> code;
  code.groups = layout.offsets(groupQubits);
  code.registers = layout.offsets(stage.registers);
  for (const PhaseTable& table : stage.tables) {
    code.tables.push_back(compileTable<Real>(table, stage, groupQubits, layout));
  }
  for (const Shear& shear : stage.registerShears) code.registerTangents.push_back(static_cast<Real>(shear.tangent));
  for (const Shear& shear : stage.laneShears) code.laneTangents[shear.qubit] = static_cast<Real>(shear.tangent);
  return code;
}

/// What multiplies the source in `slot`, when a complex `factor` acts. A crossed source has its parts exchanged.
double slotCoefficient(Complex factor, size_t slot, bool crossed) {
  if (!crossed) return factor.real();
  return slot % 2 == 0 ? -factor.imag() : factor.imag();
}

template <typename Real>
class MatrixCompiler {
 public:
  MatrixCompiler(const Gate& gate, const TileLayout& layout)
      : gate_(gate), layout_(layout), targets_(maskOf(gate.targets)), vectorTargets_(targets_ & ~layout.lanes()) {}

  MatrixCode<Real> compile() {
    const Controls vectorControls = gate_.controls.within(layout_.vectorQubits());
    const Mask groupQubits = layout_.vectorQubits() & ~targets_ & ~vectorControls.qubits;
    code_.outerControls = gate_.controls.within(~layout_.tile());
    code_.groups = layout_.offsets(positionsOf(groupQubits), vectorControls.values);
    Mask row = 0;
    do {
      if (isUnchanged(row)) continue;
      Mask flips = 0;
      do {
        addTerms(row, flips);
      } while ((flips = nextSubset(flips, targets_)) != 0);
      code_.rows.push_back({layout_.offsetOf(row), static_cast<uint32_t>(code_.termSources.size())});
    } while ((row = nextSubset(row, vectorTargets_)) != 0);
    return std::move(code_);
  }

 private:
  /// The entry that takes amplitude `index ^ flips` to amplitude `index`.
  Complex entry(Mask index, Mask flips) const {
    if (!gate_.controls.within(layout_.lanes()).allow(index)) return flips == 0 ? 1 : 0;
    return gate_
        .entries[gatherBits(index, gate_.targets) * gate_.dimension() + gatherBits(index ^ flips, gate_.targets)];
  }

  bool isUnchanged(Mask row) const {
    Mask flips = 0;
    do {
      for (Mask lane = 0; lane <= layout_.lanes(); ++lane) {
        if (entry(row | lane, flips) != (flips == 0 ? 1.0 : 0.0)) return false;
      }
    } while ((flips = nextSubset(flips, targets_)) != 0);
    return true;
  }

  void addTerms(Mask row, Mask flips) {
    Complex factors[1 << kMaxLaneQubits];
    for (Mask lane = 0; lane <= layout_.lanes(); ++lane) factors[lane] = entry(row | lane, flips);
    for (const bool crossed : {false, true}) {
      const auto contributes = [&](Complex factor) { return slotCoefficient(factor, 0, crossed) != 0; };
      if (std::none_of(factors, factors + layout_.lanes() + 1, contributes)) continue;
      for (size_t slot = 0; slot < layout_.slots(); ++slot) {
        code_.coefficients.push_back(static_cast<Real>(slotCoefficient(factors[slot / 2], slot, crossed)));
      }
      const int slotFlip = static_cast<int>(2 * (flips & layout_.lanes())) + (crossed ? 1 : 0);
      code_.termSources.push_back(sourceIndex({layout_.offsetOf((row ^ flips) & vectorTargets_), slotFlip}));
    }
  }

  uint32_t sourceIndex(typename MatrixCode<Real>::Source source) {
    const auto index = std::find(code_.sources.begin(), code_.sources.end(), source) - code_.sources.begin();
    if (index == std::ssize(code_.sources)) code_.sources.push_back(source);
    return static_cast<uint32_t>(index);
  }

  const Gate& gate_;
  const TileLayout& layout_;
  Mask targets_;
  Mask vectorTargets_;
  MatrixCode<Real> code_;
};

template <typename Real>
void addPauliCoefficients(PauliCode<Real>& code, const Gate& gate, const TileLayout& layout) {
  const PauliString& pauli = gate.pauli;
  const Controls laneControls = gate.controls.within(layout.lanes());
  const bool crossed = pauli.countY() % 2 == 0;
  code.slotFlip = static_cast<int>(2 * (pauli.flips & layout.lanes())) + (crossed ? 1 : 0);
  const double cosine = std::cos(gate.parameter);
  const Complex iSine{0, std::sin(gate.parameter)};
  for (size_t slot = 0; slot < layout.slots(); ++slot) {
    code.coefficients.push_back(static_cast<Real>(laneControls.allow(slot / 2) ? cosine : 1));
  }
  for (const Mask own : {Mask{0}, pauli.flips & ~layout.lanes()}) {
    for (size_t slot = 0; slot < layout.slots(); ++slot) {
      const Complex factor = times(iSine, pauli.factor((own | slot / 2) ^ pauli.flips));
      const double coefficient = laneControls.allow(slot / 2) ? slotCoefficient(factor, slot, crossed) : 0;
      code.coefficients.push_back(static_cast<Real>(coefficient));
    }
  }
}

template <typename Real>
PauliCode<Real> compilePauliRotation(const Gate& gate, const TileLayout& layout) {
  PauliCode<Real> code;
  code.outerControls = gate.controls.within(~layout.tile());
  code.outerSigns = gate.pauli.signs & ~layout.tile();
  addPauliCoefficients(code, gate, layout);

  // With no flip between registers, each is paired with itself.
  const Mask flips = gate.pauli.flips & layout.vectorQubits();
  const Controls controls = gate.controls.within(layout.vectorQubits());
  const Mask free = layout.vectorQubits() & ~controls.qubits & ~lowestBit(flips);
  code.pairs.reserve(size_t{1} << std::popcount(free));
  code.pairs.push_back({layout.offsetOf(controls.values), layout.offsetOf(controls.values | flips), 1});
  for (const int qubit : positionsOf(free)) {
    const Offset stride = layout.offsetOf(bitAt(qubit));
    const Real sign = hasBit(gate.pauli.signs, qubit) ? -1 : 1;
    for (size_t index = 0, count = code.pairs.size(); index < count; ++index) {
      const auto pair = code.pairs[index];
      const Offset second = hasBit(flips, qubit) ? pair.second - stride : pair.second + stride;
      code.pairs.push_back({pair.first + stride, second, sign * pair.sign});
    }
  }
  return code;
}

}  // namespace

template <typename Real>
StepCode<Real> compileStep(const Step& step, const TileLayout& layout) {
  if (const Stage* stage = std::get_if<Stage>(&step)) return compileStage<Real>(*stage, layout);
  const Gate& gate = *std::get<const Gate*>(step);
  if (gate.kind == Gate::Kind::pauliRotation) return compilePauliRotation<Real>(gate, layout);
  return MatrixCompiler<Real>(gate, layout).compile();
}

template StepCode<float> compileStep(const Step&, const TileLayout&);
template StepCode<double> compileStep(const Step&, const TileLayout&);

}  // namespace ketwork::statevector

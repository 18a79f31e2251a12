#include "stabilizer/analysis/tracker.h"

#include <string>

#include "common/error.h"

namespace ketwork::stabilizer {
namespace {

[[noreturn]] void refuseRandom(Flags flags, const std::string& cause, int line) {
  const char* subject = flags.back() < kObservable ? "Detector" : flags.front() >= kObservable ? "Observable" : "";
  std::string message = *subject == '\0' ? "Detectors and observables " : subject;
  if (*subject != '\0') message += flags.size() == 1 ? " " : "s ";
  message += nameFlags(flags) + (flags.size() == 1 ? " is" : " are") + " not deterministic: even without noise, " +
             cause + " makes the value random. Check the records that are named, and the basis of each reset.";
  throw Error("INVALID_ARGUMENT", message, line);
}

bool isShifted(const Symptom& earlier, const Symptom& later, uint64_t shift) {
  return std::equal(earlier.begin(), earlier.end(), later.begin(), later.end(),
                    [shift](Flag left, Flag right) { return (left < kObservable ? left + shift : left) == right; });
}

void shiftBack(Symptom& symptom, uint64_t shift) {
  for (Flag& flag : symptom) {
    if (flag < kObservable) flag -= shift;
  }
}

}  // namespace

Tracker::Tracker(const Program& program)
    : rows_(2 * size_t{program.numQubits()}),
      measurements_(program.totals().measurements),
      detectors_(program.totals().detectors) {}

void Tracker::undo(const Instruction& instruction, Targets targets) {
  const auto line = static_cast<int>(instruction.line);
  switch (instruction.op) {
    case Op::gate1:
      return undoGate(instruction.detail, 1, targets);
    case Op::gate2:
      return undoGate(instruction.detail, 2, targets);
    case Op::feedback:
      for (size_t at = 0; at < targets.size(); at += 2) {
        ofProduct(targets.subspan(at + 1, 1), product_);
        watch(targets.subspan(at, 1), product_);
      }
      return;
    case Op::rotate:
      return forEachProductBackward(targets, [&](Targets product) {
        ofProduct(product, product_);
        watch(product, product_);
      });
    case Op::measure:
    case Op::reset:
    case Op::measureReset:
      return forEachProductBackward(targets, [&](Targets product) {
        if (instruction.op != Op::measure) undoReset(product, line);
        if (instruction.op != Op::reset) undoMeasurement(product, line);
      });
    case Op::heralded:
      for (size_t count = 0; count < targets.size(); ++count) records_.erase(--measurements_);
      return;
    case Op::detector:
      return watchAll(targets, --detectors_);
    case Op::observable:
      return watchAll(targets, kObservable + instruction.detail);
    default:
      return;
  }
}

// An error before a gate is its image after the gate.
void Tracker::undoGate(uint32_t gate, int arity, Targets targets) {
  const int numGenerators = 2 * arity;
  const auto moves = [gate](int generator) { return imageOf(gate, generator) != PauliCode{1} << generator; };
  for (size_t end = targets.size(); end > 0; end -= arity) {
    const auto rowOf = [&](int generator) -> Symptom& {
      return rows_[targets[end - arity + generator / 2].xRow() + generator % 2];
    };
    for (int generator = 0; generator < numGenerators; ++generator) {
      if (!moves(generator)) continue;
      images_[generator].clear();
      for (int factor = 0; factor < numGenerators; ++factor) {
        if (((imageOf(gate, generator) >> factor) & 1) != 0) toggle(images_[generator], rowOf(factor), scratch_);
      }
    }
    for (int generator = 0; generator < numGenerators; ++generator) {
      if (moves(generator)) rowOf(generator).swap(images_[generator]);
    }
  }
}

void Tracker::undoMeasurement(Targets product, int line) {
  requireCommuting(product, "measurement", line);
  const auto record = records_.extract(--measurements_);
  if (record) watch(product, record.mapped());
}

void Tracker::undoReset(Targets basis, int line) {
  requireCommuting(basis, "reset", line);
  rows_[basis[0].xRow()].clear();
  rows_[basis[0].zRow()].clear();
}

void Tracker::undoStart() {
  for (size_t qubit = 0; 2 * qubit < rows_.size(); ++qubit) {
    const Symptom& flags = rows_[2 * qubit + 1];
    if (!flags.empty()) refuseRandom(flags, "the |0> that qubit " + std::to_string(qubit) + " starts in", 0);
  }
}

// The state is now an eigenstate of the product, so whatever the product would flip can have no fixed value.
void Tracker::requireCommuting(Targets product, const char* event, int line) {
  ofProduct(product, product_);
  if (product_.empty()) return;
  refuseRandom(product_, std::string("this ") + event + " of qubit " + std::to_string(product[0].index()), line);
}

void Tracker::watch(Targets product, Flags flags) {
  if (flags.empty()) return;
  for (const Target factor : product) {
    if (factor.isRecord()) {
      const auto record = records_.try_emplace(measurements_ - factor.index()).first;
      toggle(record->second, flags, scratch_);
      if (record->second.empty()) records_.erase(record);
      continue;
    }
    if (factor.hasZ()) toggle(rows_[factor.xRow()], flags, scratch_);
    if (factor.hasX()) toggle(rows_[factor.zRow()], flags, scratch_);
  }
}

void Tracker::watchAll(Targets targets, Flag flag) {
  watch(targets, {&flag, 1});
}

Flags Tracker::ofRecord(uint64_t lookback) const {
  const auto found = records_.find(measurements_ - lookback);
  return found == records_.end() ? Flags() : found->second;
}

void Tracker::ofProduct(Targets product, Symptom& symptom) {
  symptom.clear();
  for (const Target factor : product) {
    if (factor.hasX()) toggle(symptom, rows_[factor.xRow()], scratch_);
    if (factor.hasZ()) toggle(symptom, rows_[factor.zRow()], scratch_);
  }
}

bool Tracker::repeats(const Tracker& later) const {
  const uint64_t detectorShift = later.detectors_ - detectors_;
  const uint64_t recordShift = later.measurements_ - measurements_;
  const auto sameRow = [&](const Symptom& own, const Symptom& other) { return isShifted(own, other, detectorShift); };
  const auto sameRecord = [&](const auto& own, const auto& other) {
    return own.first + recordShift == other.first && sameRow(own.second, other.second);
  };
  return records_.size() == later.records_.size() &&
         std::equal(records_.begin(), records_.end(), later.records_.begin(), sameRecord) &&
         std::equal(rows_.begin(), rows_.end(), later.rows_.begin(), sameRow);
}

void Tracker::skip(const Tracker& later, uint64_t times) {
  const uint64_t detectorShift = (later.detectors_ - detectors_) * times;
  const uint64_t recordShift = (later.measurements_ - measurements_) * times;
  for (Symptom& symptom : rows_) shiftBack(symptom, detectorShift);
  std::map<uint64_t, Symptom> records;
  for (auto& [number, symptom] : records_) {
    shiftBack(symptom, detectorShift);
    records.emplace_hint(records.end(), number - recordShift, std::move(symptom));
  }
  records_ = std::move(records);
  detectors_ -= detectorShift;
  measurements_ -= recordShift;
}

}  // namespace ketwork::stabilizer

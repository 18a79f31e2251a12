#include <set>
#include <utility>

#include "common/error.h"
#include "stabilizer/analysis/model.h"

namespace ketwork::stabilizer {
namespace {

enum class Kind : uint8_t { error, detector, observable, shift, repeat, end };

class Lister {
 public:
  explicit Lister(const Program& program) : program_(program) {}

  void list(const Model& model) {
    for (auto section = model.rbegin(); section != model.rend(); ++section) {
      if (section->repeats > 0) listLoop(*section);
      for (const ErrorTable::Entry* entry : section->errors.sorted()) {
        for (const Flag flag : section->errors.flagsOf(*entry)) addFlag(flag);
        finish(Kind::error, {&entry->chance, 1}, entry->tag);
      }
      for (auto each = section->annotations.rbegin(); each != section->annotations.rend(); ++each) annotate(*each);
    }
  }

  /// Declaring them keeps the count right where no error flips one.
  void declareObservables() {
    std::set<std::pair<uint32_t, uint32_t>> observables;
    for (const Instruction& instruction : program_.instructions()) {
      if (instruction.op == Op::observable) observables.emplace(instruction.detail, instruction.tag);
    }
    for (const auto& [observable, tag] : observables) {
      addFlag(kObservable + observable);
      finish(Kind::observable, {}, tag);
    }
  }

  ModelLines takeLines() { return std::move(lines_); }

 private:
  static constexpr uint32_t kObservableBit = uint32_t{1} << 31;

  void listLoop(const Section& loop) {
    const auto repeats = static_cast<double>(loop.repeats);
    finish(Kind::repeat, {&repeats, 1}, loop.loopTag);
    const uint64_t start = offset_;
    list(loop.body);
    addDistance(start + loop.detectorsPerTurn - offset_);
    finish(Kind::shift, {}, 0);
    finish(Kind::end, {}, 0);
    offset_ = start + loop.detectorsPerTurn * loop.repeats;
  }

  void annotate(const Annotation& annotation) {
    const Instruction& instruction = *annotation.instruction;
    const bool isDetector = instruction.op == Op::detector;
    addDistance(isDetector ? annotation.detector - offset_ : 0);
    finish(isDetector ? Kind::detector : Kind::shift, program_.arguments(instruction), instruction.tag);
  }

  void addFlag(Flag flag) {
    if (flag < kObservable) return addDistance(flag - offset_);
    lines_.targets.push_back(static_cast<uint32_t>(flag) | kObservableBit);
  }

  void addDistance(uint64_t detectors) {
    if (detectors >= kObservableBit) {
      throw Error("LIMIT_EXCEEDED", "An error flips a detector that lies over 2^31 detectors on. Use fewer rounds.");
    }
    lines_.targets.push_back(static_cast<uint32_t>(detectors));
  }

  void finish(Kind kind, std::span<const double> arguments, uint32_t tag) {
    lines_.kinds.push_back(static_cast<uint8_t>(kind));
    lines_.arguments.insert(lines_.arguments.end(), arguments.begin(), arguments.end());
    lines_.argumentOffsets.push_back(static_cast<uint32_t>(lines_.arguments.size()));
    lines_.targetOffsets.push_back(static_cast<uint32_t>(lines_.targets.size()));
    lines_.tags.push_back(tag);
  }

  const Program& program_;
  ModelLines lines_;
  /// What the shifts have added up to.
  uint64_t offset_ = 0;
};

}  // namespace

ModelLines listModel(const Model& model, const Program& program) {
  Lister lister(program);
  lister.list(model);
  lister.declareObservables();
  return lister.takeLines();
}

}  // namespace ketwork::stabilizer

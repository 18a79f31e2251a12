#include "tensornet/contraction/program.h"

#include <utility>

#include "common/code_reader.h"
#include "common/error.h"

namespace ketwork::contraction {
namespace {

constexpr uint64_t kMaxSlices = uint64_t{1} << 53;
constexpr uint64_t kMaxWork = uint64_t{1} << kMaxAxes;
constexpr const char* kMalformed = "The code of a contraction is malformed.";
constexpr const char* kOutside = "A step of a contraction reaches outside its memory.";

class ProgramReader {
 public:
  ProgramReader(std::span<const double> code, uint64_t arenaSize) : code_(code, {kMalformed, kMalformed}) {
    program_.arenaSize = arenaSize;
  }

  Program read() && {
    program_.resultStart = next(0, program_.arenaSize);
    program_.resultSize = next(0, program_.arenaSize - program_.resultStart);
    for (uint64_t left = code_.count(); left > 0; --left) {
      program_.sliceExtents.push_back(next(1, kMaxSlices / program_.numSlices));
      program_.numSlices *= program_.sliceExtents.back();
    }
    for (std::vector<Instruction>& stage : program_.stages) {
      for (uint64_t left = code_.count(); left > 0; --left) stage.push_back(readInstruction());
    }
    requireArgument(code_.isAtEnd(), kMalformed);
    return std::move(program_);
  }

 private:
  uint64_t next(uint64_t lowest, uint64_t highest) {
    return code_.integer(static_cast<int64_t>(lowest), static_cast<int64_t>(highest));
  }

  uint64_t nextOffset() { return next(0, program_.arenaSize); }

  Axes readAxes() {
    Axes axes(next(0, kMaxAxes));
    uint64_t work = 1;
    for (Axis& axis : axes) {
      axis.extent = next(2, kMaxWork / work);
      work *= axis.extent;
      for (uint64_t& stride : axis.strides) stride = nextOffset();
    }
    return axes;
  }

  /// Returns the place of the last of `extent` elements, the first of which is at `place`.
  uint64_t reach(uint64_t place, uint64_t extent, uint64_t stride) const {
    requireArgument(place < program_.arenaSize, kOutside);
    requireArgument(stride == 0 || extent - 1 <= (program_.arenaSize - 1 - place) / stride, kOutside);
    return place + (extent - 1) * stride;
  }

  void readPlace(Instruction& instruction, Role role, const Axes& axes) {
    instruction.starts[role] = nextOffset();
    uint64_t last = reach(instruction.starts[role], 1, 0);
    for (const Axis& axis : axes) last = reach(last, axis.extent, axis.strides[role]);
    for (uint64_t left = next(0, program_.sliceExtents.size()); left > 0; --left) {
      const Shift shift{next(0, program_.sliceExtents.size() - 1), nextOffset()};
      last = reach(last, program_.sliceExtents[shift.digit], shift.stride);
      instruction.shifts[role].push_back(shift);
    }
  }

  Instruction readInstruction() {
    const bool isCopy = next(0, 1) == 1;
    const bool accumulates = next(0, 1) == 1;
    const Axes axes = readAxes();
    Instruction instruction{};
    for (const Role role : {kLeft, kRight, kTarget}) readPlace(instruction, role, axes);
    for (const Axis& axis : axes) requireArgument(!isCopy || axis.strides[kTarget] != 0, kMalformed);
    instruction.step = isCopy ? copyStep(axes, accumulates) : productStep(axes, accumulates);
    return instruction;
  }

  CodeReader code_;
  Program program_;
};

}  // namespace

Offsets Instruction::startsFor(std::span<const uint64_t> digits) const {
  Offsets shifted = starts;
  for (const Role role : {kLeft, kRight, kTarget}) {
    for (const Shift& shift : shifts[role]) shifted[role] += digits[shift.digit] * shift.stride;
  }
  return shifted;
}

Program readProgram(std::span<const double> code, uint64_t arenaSize) {
  return ProgramReader(code, arenaSize).read();
}

}  // namespace ketwork::contraction

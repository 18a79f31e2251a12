#include "statevector/binding/decode.h"

#include <cmath>

#include "common/code_reader.h"
#include "common/error.h"

namespace ketwork::statevector {
namespace {

enum class Opcode {
  matrix,
  pauliRotation,
  preparation,
  measurement,
  finalMeasurement,
  reset,
  jump,
  pauliChannel,
  krausChannel,
  noise,
  diagonal,
  excitation
};

constexpr int64_t kMaxBits = int64_t{1} << 30;
constexpr int kMaxChannelQubits = 4;

void requireQubit(bool holds) {
  if (!holds) throw Error("INVALID_QUBIT", "A qubit is out of range, or is used twice in one operation.");
}

void addFactor(PauliString& string, int qubit, unsigned letter) {
  if ((letter & 1) != 0) string.flips |= bitAt(qubit);
  if ((letter & 2) != 0) string.signs |= bitAt(qubit);
}

constexpr CodeReader::Refusals kRefusals{"The circuit ends in the middle of an operation.",
                                         "The circuit has an index or a count that is out of range."};

class Reader : public CodeReader {
 public:
  Reader(std::span<const double> code, int numQubits) : CodeReader(code, kRefusals), numQubits_(numQubits) {}

  Opcode opcode() {
    used_ = 0;
    return static_cast<Opcode>(integer(0, static_cast<int>(Opcode::excitation)));
  }

  /// A qubit that this instruction has not named yet.
  int qubit() {
    const double value = number();
    requireQubit(value >= 0 && value < numQubits_ && value == std::floor(value));
    const int qubit = static_cast<int>(value);
    requireQubit(!hasBit(used_, qubit));
    used_ |= bitAt(qubit);
    return qubit;
  }

  Gate gate(Opcode opcode) {
    Gate gate;
    if (opcode == Opcode::pauliRotation) {
      gate.kind = Gate::Kind::pauliRotation;
      gate.controls = controls();
      for (size_t factors = count(); factors > 0; --factors) {
        const int target = qubit();
        addFactor(gate.pauli, target, integer(0, 3));
      }
      gate.parameter = number();
    } else if (opcode == Opcode::diagonal) {
      gate.kind = Gate::Kind::diagonal;
      gate.controls = controls();
      gate.targets = targets();
      gate.entries = entries(gate.targets.size());
    } else if (opcode == Opcode::excitation) {
      gate = excitation();
    } else if (opcode == Opcode::matrix) {
      gate.controls = controls();
      gate.targets = targets();
      gate.entries = entries(2 * gate.targets.size());
    } else {
      requireArgument(opcode == Opcode::preparation, "A state can apply only gates.");
      gate.kind = Gate::Kind::preparation;
      gate.targets = targets();
      gate.entries = entries(gate.targets.size());
    }
    return gate;
  }

  Jump jump(int64_t numBits) {
    Jump jump{static_cast<size_t>(integer(0, binding::Value::kMaxSafeInteger)), {}};
    jump.condition.tokens.resize(count());
    for (int64_t& token : jump.condition.tokens) token = integer(Condition::difference, numBits - 1);
    requireArgument(jump.condition.isWellFormed(), "The circuit has a malformed condition.");
    return jump;
  }

  Measurement measurement(int64_t numBits) {
    return {qubit(), static_cast<size_t>(integer(0, numBits - 1)), {probability(), probability()}};
  }

  std::shared_ptr<const Channel> channel(Opcode opcode) {
    const int width = static_cast<int>(integer(1, kMaxChannelQubits));
    const size_t numErrors = integer(1, static_cast<int64_t>(remaining()));
    if (opcode == Opcode::krausChannel) {
      std::vector<std::vector<Complex>> operators(numErrors);
      for (std::vector<Complex>& matrix : operators) matrix = entries(2 * static_cast<size_t>(width));
      return std::make_shared<const Channel>(width, operators);
    }
    std::vector<PauliError> errors(numErrors);
    for (PauliError& error : errors) {
      error.probability = probability();
      for (int place = 0; place < width; ++place) addFactor(error.string, place, integer(0, 3));
    }
    return std::make_shared<const Channel>(width, errors);
  }

  Noise noise(std::span<const std::shared_ptr<const Channel>> channels) {
    Noise noise{channels[integer(0, std::ssize(channels) - 1)], targets()};
    requireArgument(std::ssize(noise.targets) == noise.channel->width(), "A channel has the wrong number of qubits.");
    return noise;
  }

 private:
  Gate excitation() {
    Gate gate{.kind = Gate::Kind::excitation, .controls = controls()};
    for (size_t left = count(); left > 0; --left) {
      const Mask target = bitAt(qubit());
      const int64_t letter = integer(0, 2);
      (letter == 2 ? gate.pauli.signs : gate.pauli.flips) |= target;
      if (letter == 1) gate.pattern |= target;
    }
    requireArgument(gate.pauli.flips != 0, "An excitation must move at least one qubit.");
    gate.parameter = number();
    return gate;
  }

  double probability() {
    const double value = number();
    requireArgument(value >= 0, "The circuit has a negative probability.");
    return std::min(value, 1.0);
  }

  double number() {
    const double value = next();
    requireArgument(std::isfinite(value), "The circuit has a number that is NaN or infinite.");
    return value;
  }

  Controls controls() {
    Controls controls;
    for (size_t left = count(); left > 0; --left) {
      const Mask control = bitAt(qubit());
      controls.qubits |= control;
      if (integer(0, 1) == 1) controls.values |= control;
    }
    return controls;
  }

  std::vector<int> targets() {
    std::vector<int> targets(count());
    for (int& target : targets) target = qubit();
    return targets;
  }

  std::vector<Complex> entries(size_t indexBits) {
    requireArgument(indexBits < 40 && (size_t{2} << indexBits) <= remaining(),
                    "A matrix or state has too few entries.");
    std::vector<Complex> entries(size_t{1} << indexBits);
    for (Complex& entry : entries) entry = Complex{number(), number()};
    return entries;
  }

  int numQubits_;
  Mask used_ = 0;
};

}  // namespace

std::vector<Gate> decodeGates(std::span<const double> code, int numQubits) {
  Reader reader(code, numQubits);
  std::vector<Gate> gates;
  while (!reader.isAtEnd()) gates.push_back(reader.gate(reader.opcode()));
  return gates;
}

Program decodeProgram(std::span<const double> code, int numQubits) {
  Reader reader(code, numQubits);
  const int64_t numBits = reader.integer(0, kMaxBits);
  std::vector<std::shared_ptr<const Channel>> channels;
  Program program;
  program.numBits = numBits;
  while (!reader.isAtEnd()) {
    const Opcode opcode = reader.opcode();
    if (opcode == Opcode::finalMeasurement) {
      program.finalMeasurements.push_back(reader.measurement(numBits));
    } else if (opcode == Opcode::measurement) {
      program.instructions.emplace_back(reader.measurement(numBits));
    } else if (opcode == Opcode::reset) {
      program.instructions.emplace_back(Reset{reader.qubit()});
    } else if (opcode == Opcode::jump) {
      program.instructions.emplace_back(reader.jump(numBits));
    } else if (opcode == Opcode::pauliChannel || opcode == Opcode::krausChannel) {
      channels.push_back(reader.channel(opcode));
    } else if (opcode == Opcode::noise) {
      program.instructions.emplace_back(reader.noise(channels));
    } else {
      program.instructions.emplace_back(reader.gate(opcode));
    }
  }
  return program;
}

std::vector<int> decodeQubits(const binding::Value& qubits, int numQubits) {
  std::vector<int> decoded;
  for (const binding::Value& member : qubits.members()) {
    decoded.push_back(static_cast<int>(member.integer(0, numQubits - 1)));
    requireQubit(std::popcount(maskOf(decoded)) == std::ssize(decoded));
  }
  return decoded;
}

std::vector<PauliString> decodePauliWords(const binding::Value& words) {
  const auto offsets = words.field("offsets").copy<uint32_t>();
  const auto qubits = words.field("qubits").copy<uint32_t>();
  const auto letters = words.field("letters").copy<uint8_t>();
  requireArgument(!offsets.empty() && qubits.size() == letters.size(), "The Pauli words are malformed.");
  std::vector<PauliString> strings(offsets.size() - 1);
  for (size_t word = 0; word < strings.size(); ++word) {
    requireArgument(offsets[word + 1] <= qubits.size(), "The Pauli words are malformed.");
    for (size_t factor = offsets[word]; factor < offsets[word + 1]; ++factor) {
      requireQubit(qubits[factor] < kMaxQubits);
      addFactor(strings[word], static_cast<int>(qubits[factor]), letters[factor]);
    }
  }
  return strings;
}

}  // namespace ketwork::statevector

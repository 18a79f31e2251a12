#include "statevector/binding/sliced_exports.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "statevector/binding/batch_arguments.h"
#include "statevector/binding/courier.h"
#include "statevector/binding/decode.h"
#include "statevector/binding/state_handle.h"
#include "statevector/plan/lower.h"
#include "statevector/sliced/ranges.h"
#include "statevector/sliced/rewrite.h"
#include "statevector/sliced/schedule.h"
#include "statevector/sliced/sliced_state.h"

namespace ketwork::statevector {
namespace {

using binding::Arguments;
using binding::Handle;
using binding::Value;

constexpr int kMaxRanks = 1 << 24;
constexpr int kMaxThreads = 1024;

int smallInteger(const Value& value, int lowest, int highest) {
  return static_cast<int>(value.integer(lowest, highest));
}

std::vector<int> smallIntegers(const Value& list, int highest) {
  std::vector<int> numbers;
  for (const Value& member : list.members()) numbers.push_back(smallInteger(member, 0, highest));
  return numbers;
}

Ranks decodeRanks(const Value& settings, Exchange exchange) {
  const int size = smallInteger(settings.field("size"), 1, kMaxRanks);
  requireArgument(std::has_single_bit(static_cast<unsigned>(size)), "The number of ranks must be a power of two.");
  return {smallInteger(settings.field("rank"), 0, size - 1), size, std::move(exchange)};
}

Napi::Value createCourier(const Arguments& arguments) {
  return Handle<Courier>::wrap(arguments.env(), Courier::create(arguments.env()), 0);
}

Napi::Value createSlicing(const Engine& engine, const Arguments& arguments) {
  const auto courier = Handle<Courier>::from(arguments.at(0, "courier")).share();
  const Value settings = arguments.at(1, "settings");
  const auto slicing = std::make_shared<Slicing>(
      Slicing{.engine = engine,
              .ranks = decodeRanks(settings, courier->exchangeThrough(arguments.at(2, "deliver").function())),
              .devices = smallIntegers(settings.field("devices"), INT32_MAX),
              .deviceBytes = settings.field("deviceBytes").number(),
              .hostBytes = settings.field("hostBytes").number(),
              .levels = smallIntegers(settings.field("levels"), kMaxQubits),
              .migrationLevel = smallInteger(settings.field("migrationLevel"), 0, kMaxQubits),
              .peerBits = smallInteger(settings.field("peerBits"), 0, kMaxQubits),
              .bufferBytes = bitAt(smallInteger(settings.field("bufferBits"), 5, 40)),
              .threads = smallInteger(settings.field("threads"), 0, kMaxThreads),
              .fuses = settings.field("fuses").boolean(),
              .fusion = {smallInteger(settings.field("matrixQubits"), 1, kMaxMixedQubits),
                         smallInteger(settings.field("stateQubits"), 0, INT32_MAX),
                         smallInteger(settings.field("diagonalQubits"), 0, kMaxQubits)}});
  const size_t numDevices = slicing->devices.size();
  requireArgument(std::has_single_bit(numDevices) && (numDevices == 1 || !engine.isOnHost) &&
                      std::ssize(slicing->levels) == std::countr_zero(numDevices) + slicing->ranks.bits(),
                  "The devices, the ranks and their levels do not fit together.");
  return Handle<Slicing>::wrap(arguments.env(), slicing, sizeof(Slicing));
}

template <auto kCreate>
std::unique_ptr<State> stateFor(const Arguments& arguments) {
  return kCreate(Handle<Slicing>::from(arguments.at(0, "slicing")).share(),
                 arguments.at(1, "numQubits").integer(1, INT32_MAX),
                 arguments.at(2, "isSingle").boolean() ? Precision::float32 : Precision::float64);
}

Napi::Value createState(const Arguments& arguments) {
  return wrapNewState(stateFor<createSlicedState>(arguments), arguments.at(3, "isScratch"));
}

Napi::Value createBatch(const Arguments& arguments) {
  const auto batch = std::make_shared<Batch>(stateFor<createSlicedStateTogether>(arguments));
  return BatchHandle::wrap(arguments.env(), batch, batch->bytes());
}

std::shared_ptr<State> lockMember(const Arguments& arguments) {
  const std::shared_ptr<Batch> batch = lockBatch(arguments);
  return {batch, &(*batch)[0]};
}

template <typename Real>
Napi::Value readAs(Napi::Env env, Distribution& state) {
  auto parts = binding::newTypedArray<Real>(env, 2 * sliced::rankShare(state));
  sliced::readShare(state, parts.Data());
  return parts;
}

template <typename Real>
void writeAs(const Value& amplitudes, Distribution& state) {
  const auto parts = amplitudes.view<const Real>();
  const uint64_t size = sliced::rankShare(state);
  sliced::writeShare(state, parts.data(), [&] {
    if (parts.size() != 2 * size) {
      throw Error("INVALID_ARGUMENT", "A rank's slice of this state has " + std::to_string(size) +
                                          " amplitudes, but got " + std::to_string(parts.size() / 2) + ".");
    }
    requireArgument(std::ranges::all_of(parts, [](Real part) { return std::isfinite(part); }),
                    "An amplitude is NaN or infinite, or too large for the state's precision.");
  });
}

template <auto kLock>
Napi::Value readSlice(const Arguments& arguments) {
  const std::shared_ptr<State> state = kLock(arguments);
  const auto read = state->precision() == Precision::float32 ? readAs<float> : readAs<double>;
  return read(arguments.env(), distributionOf(*state));
}

template <auto kLock>
Napi::Value writeSlice(const Arguments& arguments) {
  const std::shared_ptr<State> state = kLock(arguments);
  const auto write = state->precision() == Precision::float32 ? writeAs<float> : writeAs<double>;
  write(arguments.at(1, "amplitudes"), distributionOf(*state));
  return arguments.env().Undefined();
}

Napi::Value densityMatrix(const Arguments& arguments) {
  const auto state = lockState(arguments);
  const std::vector<int> qubits = decodeQubits(arguments.at(1, "qubits"), state->numQubits());
  requireArgument(qubits.size() <= kMaxMatrixQubits, "The density matrix has too many qubits.");
  auto parts = binding::newTypedArray<double>(arguments.env(), size_t{2} << 2 * qubits.size());
  std::memcpy(parts.Data(), state->densityMatrix(qubits).data(), parts.ByteLength());
  return parts;
}

Napi::Value innerProduct(const Arguments& arguments) {
  const auto bra = lockState(arguments);
  const Handle<State>& kets = Handle<State>::from(arguments.at(1, "ket"));
  const auto ket = kets.share() == bra ? bra : kets.lock();
  if (!distributionOf(*bra).isCutLike(distributionOf(*ket))) return arguments.env().Undefined();
  const Complex product = bra->innerProduct(*ket);
  return binding::toTypedArray(arguments.env(), std::array{product.real(), product.imag()});
}

Napi::Value planExchanges(const Arguments& arguments) {
  const int numQubits = smallInteger(arguments.at(1, "numQubits"), 1, kMaxQubits);
  const std::vector<int> levels = smallIntegers(arguments.at(2, "levels"), kMaxQubits);
  const int localBits = numQubits - static_cast<int>(levels.size());
  requireArgument(localBits >= 1, "A slice needs at least one qubit.");
  const std::vector<Gate> decoded = decodeGates(arguments.at(0, "code").view<const double>(), numQubits);
  const std::vector<Gate> gates = rewriteForSlices(listOf(decoded), numQubits, localBits, {}).gates;
  for (const Gate& gate : gates) {
    requireArgument(std::popcount(gate.mixedQubits()) <= localBits, "A matrix is wider than a slice.");
  }

  Layout layout({numQubits, localBits, 0, 0, levels});
  std::vector<double> exchanges;
  for (const Round& round : scheduleRounds(gates, layout)) {
    Mask bits = 0;
    for (const QubitSwap& swap : round.swaps) bits |= bitAt(layout.places[swap.incoming] - localBits);
    if (bits != 0) exchanges.insert(exchanges.end(), {layout.trafficOf(round.swaps), static_cast<double>(bits)});
    layout.swap(round.swaps);
    layout.touched |= round.mixed;
  }
  return binding::toTypedArray(arguments.env(), exchanges);
}

}  // namespace

void exportSliced(binding::Exports exports, Engine engine) {
  exports.function("createCourier", createCourier);
  exports.function("createSlicing", std::bind_front(createSlicing, engine));
  exports.function("disposeSlicing", binding::disposeHandle<Slicing>);
  exports.function("createState", createState);
  exports.function("createBatch", createBatch);
  exports.function("readSlice", readSlice<lockState>);
  exports.function("writeSlice", writeSlice<lockState>);
  exports.function("readBatchSlice", readSlice<lockMember>);
  exports.function("writeBatchSlice", writeSlice<lockMember>);
  exports.function("densityMatrix", densityMatrix);
  exports.function("innerProduct", innerProduct);
  exports.function("planExchanges", planExchanges);
}

}  // namespace ketwork::statevector

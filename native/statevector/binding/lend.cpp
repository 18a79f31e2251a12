#include "statevector/binding/lend.h"

#include <memory>

#include "include/ketwork_state.h"
#include "statevector/binding/batch_arguments.h"

namespace ketwork::statevector {
namespace {

Napi::Value callBorrower(const Napi::Function& borrower, const State& state, const Loan& loan) {
  const int numQubits = state.numQubits() - loan.rankQubits;
  auto described = std::make_unique<ketwork_state>(ketwork_state{
      .version = KETWORK_STATE_VERSION,
      .num_qubits = static_cast<uint32_t>(numQubits),
      .num_amplitudes = bitAt(numQubits),
      .amplitudes = loan.amplitudes,
      .precision = state.precision() == Precision::float32 ? KETWORK_PRECISION_SINGLE : KETWORK_PRECISION_DOUBLE,
      .device = loan.device,
      .stream = loan.stream});
  const auto value = Napi::External<ketwork_state>::New(
      borrower.Env(), described.get(),
      [](Napi::Env /*env*/, ketwork_state* collected) { std::default_delete<ketwork_state>()(collected); });
  // JavaScript may keep the value, so the garbage collector frees the description, and here it only lapses.
  const auto lapse = [](ketwork_state* ended) { ended->amplitudes = nullptr; };
  const std::unique_ptr<ketwork_state, decltype(lapse)> current(described.release(), lapse);
  value.TypeTag(&ketwork_state_tag);
  return borrower.Call({value});
}

}  // namespace

Napi::Value lendState(const binding::Arguments& arguments) {
  const std::shared_ptr<Batch> batch = lockBatch(arguments);
  State& state = (*batch)[0];
  const Napi::Function borrower = arguments.at(1, "borrower").function();
  Napi::Value result;
  state.lend([&](const Loan& loan) { result = callBorrower(borrower, state, loan); });
  return result;
}

}  // namespace ketwork::statevector

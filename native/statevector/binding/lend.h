#pragma once

#include "common/binding/value.h"

namespace ketwork::statevector {

/// `lend(batch, borrower)`, for the first member: Ketwork's side of include/ketwork_state.h.
Napi::Value lendState(const binding::Arguments& arguments);

}  // namespace ketwork::statevector

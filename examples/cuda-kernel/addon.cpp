// Exports markSquareRoots(loan, square, modulus).
#include <ketwork_state.h>
#include <node_api.h>

#include "oracle.h"

namespace {

napi_value callOracle(napi_env env, napi_callback_info call) {
  size_t count = 3;
  napi_value arguments[3];
  if (napi_get_cb_info(env, call, &count, arguments, nullptr, nullptr) != napi_ok) return nullptr;

  const ketwork_state* state = ketwork_state_from(env, arguments[0]);
  uint32_t square = 0;
  uint32_t modulus = 0;
  if (state == nullptr) {
    napi_throw_type_error(env, nullptr, "Call this inside state.borrow, with the loan that it gives.");
  } else if (napi_get_value_uint32(env, arguments[1], &square) != napi_ok ||
             napi_get_value_uint32(env, arguments[2], &modulus) != napi_ok || modulus == 0) {
    napi_throw_type_error(env, nullptr, "Give a square, and a modulus above 0.");
  } else if (const char* failure = markSquareRoots(*state, square, modulus)) {
    napi_throw_error(env, nullptr, failure);
  }
  return nullptr;
}

}  // namespace

NAPI_MODULE_INIT() {
  napi_value function = nullptr;
  if (napi_create_function(env, "markSquareRoots", NAPI_AUTO_LENGTH, callOracle, nullptr, &function) != napi_ok ||
      napi_set_named_property(env, exports, "markSquareRoots", function) != napi_ok) {
    return nullptr;
  }
  return exports;
}

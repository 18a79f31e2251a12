/* Lets a Node-API addon work on a Ketwork state vector in place, on the CPU or on a GPU.
 *
 * JavaScript calls `state.borrow((loan) => addon.yourFunction(loan))`, and yourFunction passes its argument to
 * ketwork_state_from. This header is all there is: nothing has to be linked. It is C99, and needs Node-API 8. */
#ifndef KETWORK_STATE_H
#define KETWORK_STATE_H

#include <node_api.h>
#include <stdbool.h>
#include <stdint.h>

/* A later version only adds fields at the end of ketwork_state, so an addon works with every later Ketwork. */
#define KETWORK_STATE_VERSION 1

/* The size of each of an amplitude's two parts. */
#define KETWORK_PRECISION_SINGLE 32
#define KETWORK_PRECISION_DOUBLE 64

#define KETWORK_DEVICE_CPU (-1)

typedef struct ketwork_state {
  uint32_t version;
  uint32_t num_qubits;
  /* 2^num_qubits. */
  uint64_t num_amplitudes;
  /* Real and imaginary parts, interleaved. Bit n of an index is qubit n, unless the state has another wireOrdering. */
  void* amplitudes;
  int32_t precision;
  /* KETWORK_DEVICE_CPU, or the CUDA device whose memory `amplitudes` is in. */
  int32_t device;
  /* On a GPU, the cudaStream_t to queue work on. Ketwork waits for it when the callback returns. */
  void* stream;
} ketwork_state;

static const napi_type_tag ketwork_state_tag = {0x6b6574776f726b00, 0x7374617465000000};

/* The state that `loan` stands for, good until the callback of `borrow` returns. It is null if the value is not a loan,
 * if the loan has ended, or if Ketwork is older than this header. */
static inline const ketwork_state* ketwork_state_from(napi_env env, napi_value loan) {
  /* NOLINTBEGIN(modernize-use-nullptr): this is C. */
  napi_valuetype type = napi_undefined;
  bool is_loan = false;
  void* data = NULL;
  if (napi_typeof(env, loan, &type) != napi_ok || type != napi_external) return NULL;
  if (napi_check_object_type_tag(env, loan, &ketwork_state_tag, &is_loan) != napi_ok || !is_loan) return NULL;
  if (napi_get_value_external(env, loan, &data) != napi_ok) return NULL;
  const ketwork_state* state = (const ketwork_state*)data;
  return state->version >= KETWORK_STATE_VERSION && state->amplitudes != NULL ? state : NULL;
  /* NOLINTEND(modernize-use-nullptr) */
}

#endif

#pragma once

#include <ketwork_state.h>

/// Negates the amplitudes whose index has the square `square` modulo `modulus`. Returns null, or what went wrong.
const char* markSquareRoots(const ketwork_state& state, uint32_t square, uint32_t modulus);

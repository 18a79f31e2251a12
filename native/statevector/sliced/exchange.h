#pragma once

#include "statevector/sliced/layout.h"
#include "statevector/sliced/slices.h"

namespace ketwork::statevector {

/// Moves the amplitudes for `swaps`, all at once, which sends less than one slice out of each slice however many
/// there are. `layout` is the one before. Every rank calls it.
void exchangeAmplitudes(const Slicing& slicing, Slices& slices, const Layout& layout, std::span<const QubitSwap> swaps);

}  // namespace ketwork::statevector

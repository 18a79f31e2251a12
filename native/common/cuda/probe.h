#pragma once

namespace ketwork::cuda {

/// Runs one small kernel, and throws unless the device can load this build's code and gets the right answer.
void probeDevice(int device);

}  // namespace ketwork::cuda

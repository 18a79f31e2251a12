#pragma once

#include "dynamics/device.h"

namespace ketwork::dynamics {

std::unique_ptr<Device> makeCudaDevice(const Layout& layout);

}  // namespace ketwork::dynamics

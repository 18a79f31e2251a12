#pragma once

#include "common/random.h"
#include "paths/network.h"

namespace ketwork::paths {

/// One tensor absorbs all the others in turn, as a front that crosses the network from its edge. On lattices and
/// shallow circuits this is near the best tree, and hard to reach from a balanced one by local moves.
Joins frontJoins(const Network& network, Random& random);

}  // namespace ketwork::paths

// The process has one thread pool, in the CPU addon. Host code that both addons share runs on its caller here.
#include "common/thread_pool.h"

namespace ketwork {

int threadCount() {
  return 1;
}

bool insideParallelFor() {
  return false;
}

void parallelFor(size_t count, const std::function<void(size_t)>& body) {
  for (size_t index = 0; index < count; ++index) body(index);
}

}  // namespace ketwork

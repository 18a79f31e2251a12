#pragma once

#include <cstddef>
#include <functional>

namespace ketwork {

/// The most threads that one `parallelFor` uses, its caller included: `KETWORK_THREADS`, or the cores that we may use.
int threadCount();
void setThreadCount(int count);

/// Whether this thread is inside the body of a `parallelFor`.
bool insideParallelFor();

/// Calls `body(index)` once for each index below `count`, on the caller and the idle threads of the one shared pool.
/// Indices start in rising order. A nested call runs on its caller alone. The first exception stops further indices
/// from starting and is rethrown here.
///
/// For results that do not depend on the number of threads, split work by its size alone, seed by index, and combine
/// partial results in order of index.
void parallelFor(size_t count, const std::function<void(size_t)>& body);

}  // namespace ketwork

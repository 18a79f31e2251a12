ketwork_add_addon(ketwork addon.cpp)
ketwork_add_cuda_sources(cuda_addon.cpp)

# Each domain adds its sources to the one CPU addon, so that all of them share a thread pool.
add_subdirectory(common)
add_subdirectory(chemistry)
add_subdirectory(comm)
add_subdirectory(dynamics)
add_subdirectory(decoders)
add_subdirectory(linalg)
add_subdirectory(mps)
add_subdirectory(paths)
add_subdirectory(realtime)
add_subdirectory(statevector)
add_subdirectory(stabilizer)
add_subdirectory(tensornet)

ketwork_link_simd_sources(ketwork)
ketwork_add_cuda_addon()

target_sources(ketwork_base PRIVATE binding/buffer_value.cpp)
target_sources(ketwork PRIVATE external_link.cpp mpi_link.cpp shared_library.cpp binding/exports.cpp)
ketwork_add_cuda_sources(cuda/buffer_exports.cpp)

target_sources(ketwork PRIVATE segment.cpp binding/segments.cpp)
ketwork_add_cuda_sources(cuda/binding.cpp cuda/packet_sum.cu)

target_sources(ketwork_base PRIVATE
  problem.cpp
  binding/shared.cpp
  bp/bp_decoder.cpp
  bp/column_order.cpp
  bp/osd.cpp
  bp/tanner_graph.cpp
)
target_sources(ketwork PRIVATE
  binding/decoders.cpp
  matching/flooder.cpp
  matching/graph.cpp
  matching/matcher.cpp
  matching/matching_decoder.cpp
)
ketwork_add_simd_sources(bp/lane_engine.cpp)
ketwork_add_cuda_sources(cuda/binding.cpp cuda/bp_engine.cu)

target_sources(ketwork PRIVATE
  annealing/anneal.cpp
  annealing/bit_tree.cpp
  annealing/slicer.cpp
  binding/exports.cpp
  finders.cpp
  network.cpp
  optimal.cpp
  population.cpp
  reconfigure.cpp
  reduction.cpp
  starts/bisection.cpp
  starts/front.cpp
  starts/greedy.cpp
  starts/partition.cpp
  tree.cpp
)
ketwork_add_simd_sources(annealing/sweep.cpp)

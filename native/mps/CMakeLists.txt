target_sources(ketwork PRIVATE
  binding/exports.cpp
  binding/readers.cpp
  chain.cpp
  chain_gates.cpp
  expectation.cpp
  gate.cpp
  readout.cpp
  sample.cpp
  schedule.cpp
  site.cpp
  split.cpp
  update.cpp
)

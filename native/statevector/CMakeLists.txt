target_sources(ketwork PRIVATE
  gate.cpp
  multinomial.cpp
  observable.cpp
  binding/decode.cpp
  binding/exports.cpp
  cpu/apply.cpp
  cpu/apply_direct.cpp
  cpu/compile_step.cpp
  cpu/cpu_state.cpp
  cpu/readout.cpp
  plan/fuse.cpp
  plan/lower.cpp
  plan/matrices.cpp
  plan/merge_pairs.cpp
  plan/pass.cpp
  plan/planner.cpp
  plan/single_qubit.cpp
  plan/stages.cpp
  plan/tile_choice.cpp
  shots/program.cpp
  shots/run_shots.cpp
  shots/tally.cpp
)
ketwork_add_simd_sources(cpu/step_kernels.cpp cpu/sum_kernels.cpp cpu/tile_kernels.cpp)

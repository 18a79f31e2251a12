# These serve every engine.
target_sources(ketwork_base PRIVATE
  gate.cpp
  multinomial.cpp
  observable.cpp
  state.cpp
  binding/decode.cpp
  binding/exports.cpp
  binding/lend.cpp
  plan/fuse.cpp
  plan/lower.cpp
  plan/matrices.cpp
  plan/merge_pairs.cpp
  plan/pass.cpp
  plan/planner.cpp
  plan/single_qubit.cpp
  plan/stages.cpp
  plan/tile_choice.cpp
  shots/channel.cpp
  shots/program.cpp
  shots/run_shots.cpp
  shots/tally.cpp
)
target_sources(ketwork PRIVATE
  cpu/apply.cpp
  cpu/apply_direct.cpp
  cpu/compile_step.cpp
  cpu/cpu_state.cpp
  cpu/products.cpp
  cpu/readout.cpp
  cpu/rearrange.cpp
)
ketwork_add_simd_sources(cpu/step_kernels.cpp cpu/sum_kernels.cpp cpu/tile_kernels.cpp)
ketwork_add_cuda_sources(
  cuda/cuda_state.cpp
  cuda/expectations.cu
  cuda/probabilities.cu
  cuda/products.cu
  cuda/sampling.cu
  cuda/tile_program.cpp
  cuda/tiles.cu
  cuda/views.cu
  cuda/wide_gates.cu
  cuda/workspace.cpp
)

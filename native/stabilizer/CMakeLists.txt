target_sources(ketwork_base PRIVATE
  circuit_sampler.cpp
  program.cpp
  reference_run.cpp
  sampler.cpp
  tableau.cpp
  binding/sampling.cpp
)
target_sources(ketwork PRIVATE
  cpu_samplers.cpp
  analysis/analyzer.cpp
  analysis/channel_cases.cpp
  analysis/decomposition.cpp
  analysis/error_table.cpp
  analysis/model_lines.cpp
  analysis/noise_collector.cpp
  analysis/tracker.cpp
  binding/stabilizer.cpp
)
ketwork_add_simd_sources(batch_errors.cpp batch_frames.cpp)
ketwork_add_cuda_sources(cuda/gpu_sampler.cu)

target_sources(ketwork PRIVATE
  decompose.cpp
  multiply.cpp
  binding/exports.cpp
  builtin/general_eigen.cpp
  builtin/hermitian_eigen.cpp
  builtin/qr.cpp
  builtin/svd.cpp
  system/lapack.cpp
  system/library.cpp
)
ketwork_add_simd_sources(builtin/band_kernels.cpp builtin/product_kernel.cpp builtin/vector_kernels.cpp)

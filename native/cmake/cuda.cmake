# The CUDA addon is outside the default build, so that its failure can never take the CPU addon with it:
# scripts/lib/cuda.js asks for it. nvcc runs as a custom command because CMake's own CUDA support needs 3.25.2 for
# C++20, and fails the whole configuration on a broken toolkit.
set(KETWORK_NVCC "" CACHE STRING "nvcc; without it there is no CUDA addon")
set(KETWORK_CUDA_ROOT "" CACHE STRING "The toolkit that nvcc belongs to")
set(KETWORK_CUDA_ARCHITECTURES "80" CACHE STRING "Such as 80,90; the first also gives the PTX")

# Adds `.cu` files, and the `.cpp` files that go with them, to the CUDA addon and to its emulated twin.
function(ketwork_add_cuda_sources)
  foreach(source IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH source)
    if(source MATCHES "\\.cu$")
      set_property(GLOBAL APPEND PROPERTY KETWORK_CUDA_KERNELS "${source}")
    else()
      set_property(GLOBAL APPEND PROPERTY KETWORK_CUDA_HOST_SOURCES "${source}")
    endif()
  endforeach()
endfunction()

# Compiles a `.cu` file into `object`, and keeps what nvcc and ptxas said in `<object>.log`. Further arguments are
# folders of headers.
function(ketwork_compile_kernel source object)
  string(REPLACE "," ";" architectures "${KETWORK_CUDA_ARCHITECTURES}")
  list(GET architectures 0 lowest)
  set(flags -gencode=arch=compute_${lowest},code=compute_${lowest})
  foreach(architecture IN LISTS architectures)
    list(APPEND flags -gencode=arch=compute_${architecture},code=sm_${architecture})
  endforeach()
  foreach(headers IN LISTS ARGN)
    list(APPEND flags "-I${headers}")
  endforeach()
  set(command "${KETWORK_NVCC}" ${flags} -std=c++20 -O3 -DNDEBUG --expt-relaxed-constexpr -Xptxas=-v
    -Xcompiler=-fPIC,-fvisibility=hidden,-Wall,-Wextra "-I${PROJECT_SOURCE_DIR}/native"
    -MD -MF "${object}.d" -c "${source}" -o "${object}")
  cmake_path(GET object PARENT_PATH folder)
  file(MAKE_DIRECTORY "${folder}")
  add_custom_command(OUTPUT "${object}" BYPRODUCTS "${object}.log"
    COMMAND "${CMAKE_COMMAND}" "-DCOMMAND=${command}" "-DLOG=${object}.log"
      -P "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/run_logged.cmake"
    DEPENDS "${source}" DEPFILE "${object}.d" COMMENT "nvcc ${source}" VERBATIM)
endfunction()

# What the CUDA addon and its emulated twin have in common. Sources that are given come first in the link.
function(ketwork_add_cuda_host target)
  get_property(sources GLOBAL PROPERTY KETWORK_CUDA_HOST_SOURCES)
  ketwork_add_addon(${target} ${ARGN} ${sources})
  set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  # A source that was left out then fails when the addon loads, and not in the middle of a job.
  target_link_options(${target} PRIVATE "LINKER:-z,now")
endfunction()

# Called once every domain has added its sources.
function(ketwork_add_cuda_addon)
  if(NOT KETWORK_NVCC)
    return()
  endif()
  ketwork_add_cuda_host(ketwork_cuda)
  get_property(kernels GLOBAL PROPERTY KETWORK_CUDA_KERNELS)
  set(logs "")
  foreach(kernel IN LISTS kernels)
    file(RELATIVE_PATH name "${PROJECT_SOURCE_DIR}" "${kernel}")
    set(object "${PROJECT_BINARY_DIR}/cuda/${name}.o")
    ketwork_compile_kernel("${kernel}" "${object}")
    target_sources(ketwork_cuda PRIVATE "${object}")
    string(APPEND logs "${object}.log\n")
  endforeach()
  file(WRITE "${PROJECT_BINARY_DIR}/cuda/logs.txt" "${logs}")

  file(GLOB platforms "${KETWORK_CUDA_ROOT}/targets/*")
  find_path(headers cuda_runtime.h HINTS "${KETWORK_CUDA_ROOT}" ${platforms} PATH_SUFFIXES include NO_CACHE)
  find_library(runtime cudart_static HINTS "${KETWORK_CUDA_ROOT}" ${platforms} PATH_SUFFIXES lib64 lib NO_CACHE)
  if(NOT headers OR NOT runtime)
    message(WARNING "The CUDA toolkit in ${KETWORK_CUDA_ROOT} lacks cuda_runtime.h or libcudart_static.a.")
    return()
  endif()
  target_include_directories(ketwork_cuda SYSTEM PRIVATE "${headers}")
  target_link_libraries(ketwork_cuda PRIVATE "${runtime}" rt)
  # Another addon may bring its own copy of the CUDA runtime.
  target_link_options(ketwork_cuda PRIVATE "LINKER:--exclude-libs,ALL")
endfunction()

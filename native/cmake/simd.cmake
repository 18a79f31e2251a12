# Hot loops are compiled once for each SIMD level, into a namespace of that name; see common/simd.h.
set(KETWORK_SIMD_LEVELS baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND KETWORK_SIMD_LEVELS avx2 avx512)
endif()
set(KETWORK_FLAGS_avx2 -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
set(KETWORK_FLAGS_avx512 ${KETWORK_FLAGS_avx2} -mavx512f -mavx512dq -mavx512bw -mavx512vl)

foreach(level IN LISTS KETWORK_SIMD_LEVELS)
  add_library(ketwork_${level} OBJECT)
  target_link_libraries(ketwork_${level} PRIVATE ketwork_settings)
  target_compile_definitions(ketwork_${level} PRIVATE KETWORK_SIMD=${level})
  target_compile_options(ketwork_${level} PRIVATE
    ${KETWORK_HOT_LOOP_OPTIMIZATION} -ffp-contract=fast -fno-strict-aliasing ${KETWORK_FLAGS_${level}})
endforeach()

function(ketwork_add_simd_sources)
  foreach(level IN LISTS KETWORK_SIMD_LEVELS)
    target_sources(ketwork_${level} PRIVATE ${ARGN})
  endforeach()
endfunction()

# The linker keeps the first copy of an inline function that it meets. Linking the plain objects first, and then the
# levels from the lowest up, means that no code ever calls a copy that was compiled for a higher level than its own.
function(ketwork_link_simd_sources target)
  foreach(level IN LISTS KETWORK_SIMD_LEVELS)
    target_link_libraries(${target} PRIVATE $<TARGET_OBJECTS:ketwork_${level}>)
    add_dependencies(${target} ketwork_${level})
  endforeach()
endfunction()

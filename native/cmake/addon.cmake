find_package(Threads REQUIRED)

# What every C++ target of ours is compiled with.
add_library(ketwork_settings INTERFACE)
target_include_directories(ketwork_settings INTERFACE "${PROJECT_SOURCE_DIR}/native")
target_compile_options(ketwork_settings INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-fno-math-errno>")
target_link_libraries(ketwork_settings INTERFACE Threads::Threads ${CMAKE_DL_LIBS})

# Sources that every addon holds, compiled once. They must not include CUDA's headers.
add_library(ketwork_base OBJECT)
target_include_directories(ketwork_base SYSTEM PUBLIC ${CMAKE_JS_INC})
# A worker that is terminated can no longer take an exception; without the last flag that would end the process.
target_compile_definitions(ketwork_base PUBLIC NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_link_libraries(ketwork_base PUBLIC ketwork_settings)

function(ketwork_add_addon name)
  add_library(${name} SHARED ${ARGN} ${CMAKE_JS_SRC} $<TARGET_OBJECTS:ketwork_base>)
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".node")
  target_link_libraries(${name} PRIVATE ketwork_base ${CMAKE_JS_LIB})
  if(NOT APPLE)
    # Node unloads an addon with the last worker that used it, while the pool's threads still run its code.
    target_link_options(${name} PRIVATE "LINKER:-z,nodelete")
  endif()
endfunction()

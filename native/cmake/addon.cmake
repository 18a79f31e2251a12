find_package(Threads REQUIRED)

# What every C++ target of ours is compiled with.
add_library(ketwork_settings INTERFACE)
target_include_directories(ketwork_settings INTERFACE "${PROJECT_SOURCE_DIR}/native")
target_compile_options(ketwork_settings INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-fno-math-errno>")
target_link_libraries(ketwork_settings INTERFACE Threads::Threads ${CMAKE_DL_LIBS})

function(ketwork_add_addon name)
  add_library(${name} SHARED ${ARGN} ${CMAKE_JS_SRC})
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".node")
  target_include_directories(${name} SYSTEM PRIVATE ${CMAKE_JS_INC})
  # A worker that is terminated can no longer take an exception; without the second flag that would end the process.
  target_compile_definitions(${name} PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
  target_link_libraries(${name} PRIVATE ketwork_settings ${CMAKE_JS_LIB})
  if(NOT APPLE)
    # Node unloads an addon with the last worker that used it, while the pool's threads still run its code.
    target_link_options(${name} PRIVATE "LINKER:-z,nodelete")
  endif()
endfunction()

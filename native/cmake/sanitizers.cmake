option(KETWORK_SANITIZE "Build for the tests, under the address and undefined-behaviour sanitizers" OFF)

if(KETWORK_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  # Instrumented code is slow to optimize. A null pointer faults without a check, and nothing here casts down.
  set(CMAKE_CXX_FLAGS_RELEASE "-Og -g1")
  set(KETWORK_HOT_LOOP_OPTIMIZATION -O1)
  target_compile_options(ketwork_settings INTERFACE ${sanitizers} -fno-sanitize=null,vptr -fno-omit-frame-pointer)
  target_link_options(ketwork_settings INTERFACE ${sanitizers})
  # An index past a vector's size or a span's end is a fault even where the memory behind it is ours.
  target_compile_definitions(ketwork_settings INTERFACE _GLIBCXX_ASSERTIONS)
else()
  set(KETWORK_HOT_LOOP_OPTIMIZATION -O3)
endif()

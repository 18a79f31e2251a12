// The example decoder's addon, compiled into the emulator's for the reason that example.cpp gives.
#include "example.h"

#undef NODE_API_MODULE
#define NODE_API_MODULE(name, initialize)
#define UNION_FIND_CUDA
#include "../../../examples/plugins/union-find/native/addon.cpp"  // NOLINT(bugprone-suspicious-include)

namespace ketwork::emulator {

Napi::Value loadUnionFind(const binding::Arguments& arguments) {
  return initializeUnionFind(arguments.env(), Napi::Object::New(arguments.env()));
}

}  // namespace ketwork::emulator

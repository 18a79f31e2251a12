#include "statevector/shots/program.h"

namespace ketwork::statevector {

bool Condition::isWellFormed() const {
  size_t depth = 0;
  for (const int64_t token : tokens) {
    const size_t operands = token >= always ? 0 : token == negation ? 1 : 2;
    if (depth < operands) return false;
    depth = depth - operands + 1;
  }
  return depth == 1;
}

bool Condition::holds(const BitRow& bits) const {
  std::vector<bool> stack;
  for (const int64_t token : tokens) {
    if (token >= always) {
      stack.push_back(token == always || readBit(bits, token));
    } else if (token == negation) {
      stack.back().flip();
    } else {
      const bool right = stack.back();
      stack.pop_back();
      const bool left = stack.back();
      stack.back() = token == conjunction ? left && right : token == disjunction ? left || right : left != right;
    }
  }
  return stack.back();
}

}  // namespace ketwork::statevector

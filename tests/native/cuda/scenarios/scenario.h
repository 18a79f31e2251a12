#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/error.h"

// Small CUDA programs, many of them broken on purpose, which the tests run by name.
namespace ketwork::emulator {

using Numbers = std::vector<double>;
using Scenario = Numbers (*)(const Numbers& input);
using Scenarios = std::map<std::string, Scenario>;

Scenarios memoryScenarios();
Scenarios threadScenarios();
Scenarios streamScenarios();
Scenarios helperScenarios();

inline Scenario findScenario(const std::string& name) {
  for (const Scenarios& group : {memoryScenarios(), threadScenarios(), streamScenarios(), helperScenarios()}) {
    if (group.contains(name)) return group.at(name);
  }
  throw Error("UNKNOWN_NAME", "There is no scenario named " + name + ".");
}

}  // namespace ketwork::emulator

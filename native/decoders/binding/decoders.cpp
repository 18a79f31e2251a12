#include "decoders/binding/decoders.h"

#include "decoders/binding/shared.h"
#include "decoders/matching/matching_decoder.h"

namespace ketwork {
namespace decoders {
namespace {

Napi::Value createMatching(const binding::Arguments& arguments) {
  Problem problem = readProblem(arguments.at(0, "problem"));
  JointErrors joint;
  if (const binding::Value given = arguments.at(1, "jointErrors"); !given.isUndefined()) {
    joint = {readMatrix(given.field("columns")), given.field("probabilities").copy<double>()};
    requireArgument(
        joint.columns.rows == problem.checks().columns() && joint.columns.columns() == joint.probabilities.size(),
        "Each joint error needs a probability, and must name columns of the problem.");
  }
  return wrapDecoder(arguments.env(), std::make_shared<MatchingDecoder>(std::move(problem), joint));
}

}  // namespace
}  // namespace decoders

void exportDecoders(binding::Exports exports) {
  exports.function("createBp", [](const binding::Arguments& arguments) {
    using namespace decoders;
    return createBp(arguments, KETWORK_PICK_SIMD(makeLaneEngine));
  });
  exports.function("createMatching", decoders::createMatching);
  decoders::exportDecoding(exports);
}

}  // namespace ketwork

#include "linalg/binding/exports.h"

#include <cstring>
#include <memory>

#include "common/memory.h"
#include "linalg/linalg.h"
#include "linalg/system/library.h"

namespace ketwork::linalg {
namespace {

using binding::Arguments;
using binding::Task;
using binding::Value;

constexpr int64_t kLongestSide = INT32_MAX;

Routines readRoutines(const Value& value) {
  const std::string name = value.string();
  if (name == "builtin") return Routines::builtin;
  if (name == "system") return Routines::system;
  if (name != "auto") value.refuse("auto, builtin or system");
  return Routines::automatic;
}

/// A copy of `{ data, rows, columns, transposed, conjugated }`, whose sizes are those of what is stored.
template <typename T>
class Operand {
 public:
  explicit Operand(const Value& value)
      : rows_(value.field("rows").integer(0, kLongestSide)),
        columns_(value.field("columns").integer(0, kLongestSide)),
        transposed_(value.field("transposed").boolean()),
        conjugated_(value.field("conjugated").boolean()),
        parts_(std::make_shared<std::vector<RealOf<T>>>(value.field("data").template copy<RealOf<T>>())) {
    requireArgument(parts_->size() == rows_ * columns_ * (kIsComplex<T> ? 2 : 1),
                    "A matrix's data has the wrong size.");
  }

  View<const T> view() const {
    const View<const T> stored{reinterpret_cast<const T*>(parts_->data()), rows_, columns_, columns_, 1, conjugated_};
    return transposed_ ? stored.transposed() : stored;
  }

 private:
  size_t rows_;
  size_t columns_;
  bool transposed_;
  bool conjugated_;
  std::shared_ptr<std::vector<RealOf<T>>> parts_;
};

template <typename T>
Napi::Value toParts(Napi::Env env, const std::vector<T>& elements) {
  auto array = binding::newTypedArray<RealOf<T>>(env, elements.size() * (kIsComplex<T> ? 2 : 1));
  if (!elements.empty()) std::memcpy(array.Data(), elements.data(), elements.size() * sizeof(T));
  return array;
}

/// Every task gives a list of typed arrays.
template <typename... Elements>
binding::Finish finishWith(std::vector<Elements>&... results) {
  return [... arrays = std::make_shared<std::vector<Elements>>(std::move(results))](Napi::Env env) {
    Napi::Array list = Napi::Array::New(env);
    (list.Set(list.Length(), toParts(env, *arrays)), ...);
    return list;
  };
}

template <typename T>
Task prepareProduct(const Arguments& arguments, Routines routines) {
  const Operand<T> a(arguments.at(3, "a"));
  const Operand<T> b(arguments.at(4, "b"));
  requireMemory(1.0 * sizeof(T) * a.view().rows * b.view().columns, "The product", "Multiply in parts.");
  return [=](Progress& progress) { return finishWith(product(a.view(), b.view(), {routines, &progress}).elements()); };
}

template <typename T>
Task prepare(const Arguments& arguments) {
  const Routines routines = readRoutines(arguments.at(0, "routines"));
  const std::string operation = arguments.at(1, "operation").string();
  if (operation == "multiply") return prepareProduct<T>(arguments, routines);
  return [=, matrix = Operand<T>(arguments.at(3, "matrix"))](Progress& progress) {
    const Settings settings{routines, &progress};
    if (operation == "qr") {
      auto [q, r] = qr(matrix.view(), settings);
      return finishWith(q.elements(), r.elements());
    }
    if (operation == "svd") {
      auto [u, values, vh] = svd(matrix.view(), settings);
      return finishWith(u.elements(), values, vh.elements());
    }
    if (operation == "hermitianEigen") {
      auto [values, vectors] = hermitianEigen(matrix.view(), settings);
      return finishWith(values, vectors.elements());
    }
    requireArgument(operation == "generalEigen", "There is no such operation on matrices.");
    auto [values, vectors] = generalEigen(matrix.view(), settings);
    return finishWith(values, vectors.elements());
  };
}

/// `compute(routines, operation, type, ...operands)`, with the type as BLAS spells it.
Task prepareAnyType(const Arguments& arguments) {
  const std::string type = arguments.at(2, "type").string();
  if (type == "s") return prepare<float>(arguments);
  if (type == "d") return prepare<double>(arguments);
  if (type == "c") return prepare<std::complex<float>>(arguments);
  requireArgument(type == "z", "`type` must be s, d, c or z.");
  return prepare<Complex>(arguments);
}

}  // namespace

void exportLinearAlgebra(binding::Exports exports) {
  exports.task("compute", prepareAnyType);
  exports.function("libraryInUse", [](const Arguments& arguments) -> Napi::Value {
    const SystemLibrary* library = libraryFor(readRoutines(arguments.at(0, "routines")), true);
    if (library == nullptr) return arguments.env().Undefined();
    return Napi::String::New(arguments.env(), library->description());
  });
}

}  // namespace ketwork::linalg

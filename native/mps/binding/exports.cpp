#include "mps/binding/exports.h"

#include "common/binding/handle.h"
#include "mps/binding/readers.h"

namespace ketwork::mps {
namespace {

using binding::Arguments;
using binding::Exports;
using binding::makeTask;
using binding::Task;
using binding::Value;
using ChainHandle = binding::Handle<Chain>;

std::shared_ptr<Chain> chainOf(const Arguments& arguments) {
  return ChainHandle::from(arguments.at(0, "state")).lock();
}

/// The second operand, which may be the first again.
std::shared_ptr<Chain> otherChain(const Arguments& arguments, const std::shared_ptr<Chain>& first) {
  const ChainHandle& handle = ChainHandle::from(arguments.at(1, "other"));
  std::shared_ptr<Chain> other = handle.share().get() == first.get() ? first : handle.lock();
  requireArgument(other->dimensions() == first->dimensions(), "The two states have different modes.");
  return other;
}

size_t readSite(const Value& value, const Chain& chain) {
  return value.integer(0, static_cast<int64_t>(chain.size()) - 1);
}

Settings watching(const Progress& progress) {
  return {.progress = &progress};
}

Napi::Value wrap(Napi::Env env, Chain chain) {
  const size_t bytes = chain.bytes();
  return ChainHandle::wrap(env, std::make_shared<Chain>(std::move(chain)), bytes);
}

Napi::Value toParts(Napi::Env env, const std::vector<Complex>& numbers) {
  return binding::toTypedArray(env, std::span(reinterpret_cast<const double*>(numbers.data()), 2 * numbers.size()));
}

Napi::Value describeSites(const Arguments& arguments) {
  const std::shared_ptr<Chain> chain = chainOf(arguments);
  requireElements(static_cast<double>(chain->bytes()) / sizeof(Complex));
  Napi::Array list = Napi::Array::New(arguments.env());
  for (Site site : chain->sites()) {
    if (list.Length() == chain->centre()) scale(site.elements, chain->factor());
    Napi::Object object = Napi::Object::New(arguments.env());
    object["left"] = site.left;
    object["levels"] = site.levels;
    object["right"] = site.right;
    object["data"] = toParts(arguments.env(), site.elements);
    list.Set(list.Length(), object);
  }
  return list;
}

void exportLifetime(Exports& exports) {
  exports.function("basisState", [](const Arguments& arguments) {
    const std::vector<size_t> dimensions = readDimensions(arguments.at(0, "dimensions"));
    return wrap(arguments.env(), Chain::basisState(dimensions, readLevels(arguments.at(1, "levels"), dimensions)));
  });
  exports.function("fromSites", [](const Arguments& arguments) {
    return wrap(arguments.env(), Chain(readSites(arguments.at(0, "sites"), kMostLevels)));
  });
  exports.function("clone", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    requireElements(static_cast<double>(chain->bytes()) / sizeof(Complex));
    return wrap(arguments.env(), *chain);
  });
  exports.function("dispose", binding::disposeHandle<Chain>);
  exports.function("measureSize", [](const Arguments& arguments) {
    const size_t bytes = chainOf(arguments)->bytes();
    ChainHandle::from(arguments.at(0, "state")).setBytes(arguments.env(), bytes);
    return Napi::Number::New(arguments.env(), static_cast<double>(bytes));
  });
  exports.function("discardedWeight", [](const Arguments& arguments) {
    return Napi::Number::New(arguments.env(), chainOf(arguments)->discarded());
  });
  exports.function("bonds", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    std::vector<uint32_t> bonds;
    for (size_t site = 1; site < chain->size(); ++site) bonds.push_back(chain->sites()[site].left);
    return binding::toTypedArray(arguments.env(), bonds);
  });
  exports.function("sites", describeSites);
}

void exportChanges(Exports& exports) {
  exports.function("addQubits", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    const int64_t count = arguments.at(1, "count").integer(0, static_cast<int64_t>(kMostSites - chain->size()));
    for (int64_t added = 0; added < count; ++added) chain->append(2, 0);
    return arguments.env().Undefined();
  });
  exports.function("multiply", [](const Arguments& arguments) {
    chainOf(arguments)->multiply(readComplex(arguments.at(1, "factor")));
    return arguments.env().Undefined();
  });
  exports.function("normalize", [](const Arguments& arguments) {
    chainOf(arguments)->normalize({});
    return arguments.env().Undefined();
  });
  exports.function("moveCentre", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    chain->moveCentre(readSite(arguments.at(1, "mode"), *chain), {});
    return arguments.env().Undefined();
  });
  exports.function("add", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    const std::shared_ptr<Chain> other = otherChain(arguments, chain);
    chain->add(*other, readComplex(arguments.at(2, "factor")));
    return arguments.env().Undefined();
  });
  exports.task("truncate", [](const Arguments& arguments) {
    return makeTask([chain = chainOf(arguments), truncation = readTruncation(arguments.at(1, "truncation"))](
                        Progress& progress) { chain->truncate(truncation, watching(progress)); });
  });
  exports.task("applyGates", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    const Truncation truncation = readTruncation(arguments.at(2, "truncation"));
    return makeTask([=, gates = readGates(arguments.at(1, "gates"), *chain)](Progress& progress) mutable {
      chain->applyGates(std::move(gates), truncation, progress);
    });
  });
  exports.task("applyMpo", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    const Truncation truncation = readTruncation(arguments.at(3, "truncation"));
    return makeTask([=, mpo = readMpo(arguments.at(1, "first"), arguments.at(2, "sites"), *chain)](Progress& progress) {
      chain->applyMpo(mpo, truncation, watching(progress));
    });
  });
}

Task prepareSample(const Arguments& arguments) {
  const std::shared_ptr<Chain> chain = chainOf(arguments);
  const SampleRequest request{
      .sites = readSiteList(arguments.at(1, "modes"), *chain),
      .digitBits = static_cast<size_t>(arguments.at(2, "digitBits").integer(1, 16)),
      .shots = static_cast<uint64_t>(arguments.at(3, "shots").integer(1, Value::kMaxSafeInteger)),
      .seed = arguments.at(4, "seed").seed(),
  };
  for (const size_t site : request.sites) {
    requireArgument(chain->dimensions()[site] <= size_t{1} << request.digitBits, "`digitBits` is too few for a mode.");
  }
  const auto convert = [](Napi::Env env, const Tally& tally) {
    Napi::Object object = Napi::Object::New(env);
    object["rows"] = binding::toTypedArray(env, tally.rows);
    object["counts"] = binding::toTypedArray(env, tally.counts);
    return object;
  };
  return makeTask([=](Progress& progress) { return sample(*chain, request, progress); }, convert);
}

void exportReadouts(Exports& exports) {
  exports.function("norm", [](const Arguments& arguments) {
    return Napi::Number::New(arguments.env(), chainOf(arguments)->norm({}));
  });
  exports.function("innerProduct", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> bra = chainOf(arguments);
    return toParts(arguments.env(), {innerProduct(*bra, *otherChain(arguments, bra), {})});
  });
  exports.function("amplitude", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    return toParts(arguments.env(), {amplitude(*chain, readLevels(arguments.at(1, "levels"), chain->dimensions()))});
  });
  exports.function("amplitudes", [](const Arguments& arguments) {
    const uint64_t start = arguments.at(1, "start").integer(0, Value::kMaxSafeInteger);
    const uint64_t count = arguments.at(2, "count").integer(1, Value::kMaxSafeInteger);
    return toParts(arguments.env(), amplitudes(*chainOf(arguments), start, count, {}));
  });
  exports.function("densityMatrix", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    return toParts(arguments.env(), densityMatrix(*chain, readSiteList(arguments.at(1, "modes"), *chain), {}));
  });
  exports.function("schmidtValues", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    return binding::toTypedArray(arguments.env(), chain->schmidtValues(readSite(arguments.at(1, "mode"), *chain), {}));
  });
  exports.task("probabilities", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    const std::vector<size_t> sites = readSiteList(arguments.at(1, "modes"), *chain);
    return makeTask([=](Progress& progress) { return probabilities(*chain, sites, watching(progress)); },
                    binding::toTypedArray<std::vector<double>>);
  });
  exports.task("expectations", [](const Arguments& arguments) {
    const std::shared_ptr<Chain> chain = chainOf(arguments);
    const auto products = std::make_shared<Products>(readProducts(arguments.at(1, "products"), *chain));
    return makeTask([=](Progress& progress) { return expectations(*chain, *products, progress); }, toParts);
  });
  exports.task("sample", prepareSample);
}

}  // namespace

void exportChains(Exports exports) {
  exportLifetime(exports);
  exportChanges(exports);
  exportReadouts(exports);
}

}  // namespace ketwork::mps

// The Node-API binding. src/addon.ts states its types.
#include <napi.h>

#include <cstring>
#include <memory>

#include "clusters.h"
#include "gpu.h"

namespace union_find {

#ifndef UNION_FIND_CUDA
std::string gpuRefusal() {
  return "the addon was built without nvcc";
}

std::vector<uint32_t> predictOnGpu(const Graph& /*graph*/, const std::vector<uint8_t>& /*shots*/, size_t /*count*/) {
  throw std::runtime_error(gpuRefusal());
}
#endif

namespace {

/// Holds no JavaScript value, so that it can run on any thread.
struct Batch {
  std::shared_ptr<const Graph> graph;
  std::vector<uint8_t> shots;
  size_t count;
  bool onGpu;

  std::vector<uint32_t> predict() const {
    if (onGpu) return predictOnGpu(*graph, shots, count);
    std::vector<uint32_t> scratch(Clusters::scratchWords(graph->view()));
    Clusters clusters(graph->view(), scratch.data());
    std::vector<uint32_t> flips(count);
    for (size_t shot = 0; shot < count; ++shot)
      flips[shot] = clusters.predict(shots.data() + shot * graph->shotBytes());
    return flips;
  }
};

Napi::Value toArray(Napi::Env env, const std::vector<uint32_t>& values) {
  auto array = Napi::Uint32Array::New(env, values.size());
  std::copy(values.begin(), values.end(), array.Data());
  return array;
}

class BatchWorker : public Napi::AsyncWorker {
 public:
  BatchWorker(Batch batch, Napi::Promise::Deferred outcome)
      : AsyncWorker(outcome.Env()), batch_(std::move(batch)), outcome_(outcome) {}

 private:
  void Execute() override { flips_ = batch_.predict(); }
  void OnOK() override { outcome_.Resolve(toArray(Env(), flips_)); }
  void OnError(const Napi::Error& error) override { outcome_.Reject(error.Value()); }

  Batch batch_;
  Napi::Promise::Deferred outcome_;
  std::vector<uint32_t> flips_;
};

template <typename Element>
Napi::TypedArrayOf<Element> arrayOf(const Napi::Value& value, napi_typedarray_type type) {
  if (value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == type) {
    return value.As<Napi::TypedArrayOf<Element>>();
  }
  throw Napi::TypeError::New(value.Env(), "An argument is not a typed array of the right kind.");
}

/// A C++ exception that reached Node would end the process.
template <typename Work>
auto guarded(Napi::Env env, Work work) {
  try {
    return work();
  } catch (const Napi::Error&) {
    throw;
  } catch (const std::exception& error) {
    throw Napi::Error::New(env, error.what());
  }
}

class GraphObject : public Napi::ObjectWrap<GraphObject> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Graph",
        {InstanceMethod<&GraphObject::decode>("decode"), InstanceMethod<&GraphObject::predict>("predict"),
         InstanceMethod<&GraphObject::predictAsync>("predictAsync"), InstanceMethod<&GraphObject::dispose>("dispose")});
  }

  explicit GraphObject(const Napi::CallbackInfo& call) : ObjectWrap(call) {
    const uint32_t numChecks = call[0].As<Napi::Number>().Uint32Value();
    const auto words = arrayOf<uint32_t>(call[1], napi_uint32_array);
    graph_ = guarded(call.Env(), [&] {
      std::vector<Edge> edges(words.ByteLength() / sizeof(Edge));
      if (!edges.empty()) std::memcpy(edges.data(), words.Data(), edges.size() * sizeof(Edge));
      return std::make_shared<const Graph>(numChecks, std::move(edges));
    });
  }

 private:
  Batch readBatch(const Napi::Value& data, size_t count, bool onGpu) const {
    const auto bytes = arrayOf<uint8_t>(data, napi_uint8_array);
    if (!graph_) throw std::invalid_argument("The graph was disposed of.");
    if (bytes.ByteLength() != count * graph_->shotBytes()) throw std::invalid_argument("The shots have a wrong size.");
    return {graph_, {bytes.Data(), bytes.Data() + bytes.ByteLength()}, count, onGpu};
  }

  Batch readBatch(const Napi::CallbackInfo& call) const {
    return readBatch(call[0], call[1].As<Napi::Number>().Uint32Value(), call[2].ToBoolean());
  }

  Napi::Value decode(const Napi::CallbackInfo& call) {
    return guarded(call.Env(), [&] {
      const Batch batch = readBatch(call[0], 1, false);
      const GraphView graph = batch.graph->view();
      std::vector<uint32_t> scratch(Clusters::scratchWords(graph));
      auto result = Napi::Uint8Array::New(call.Env(), graph.numEdges);
      const auto blame = [&](uint32_t edge) { result[edge] = 1; };
      auto answer = Napi::Object::New(call.Env());
      answer["converged"] = Clusters(graph, scratch.data()).decode(batch.shots.data(), blame);
      answer["result"] = result;
      return answer;
    });
  }

  Napi::Value predict(const Napi::CallbackInfo& call) {
    return guarded(call.Env(), [&] { return toArray(call.Env(), readBatch(call).predict()); });
  }

  Napi::Value predictAsync(const Napi::CallbackInfo& call) {
    return guarded(call.Env(), [&] {
      Batch batch = readBatch(call);
      const auto outcome = Napi::Promise::Deferred::New(call.Env());
      // A worker deletes itself when it has finished.
      (new BatchWorker(std::move(batch), outcome))->Queue();
      return outcome.Promise();
    });
  }

  /// A batch that is running keeps the graph until it ends.
  void dispose(const Napi::CallbackInfo& /*call*/) { graph_.reset(); }

  std::shared_ptr<const Graph> graph_;
};

Napi::Object initializeUnionFind(Napi::Env env, Napi::Object exports) {
  const auto refusal = [](const Napi::CallbackInfo& call) { return Napi::String::New(call.Env(), gpuRefusal()); };
  exports["Graph"] = GraphObject::define(env);
  exports["gpuRefusal"] = Napi::Function::New(env, refusal);
  return exports;
}

}  // namespace
}  // namespace union_find

using union_find::initializeUnionFind;
NODE_API_MODULE(union_find, initializeUnionFind)

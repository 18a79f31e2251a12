#include "dynamics/binding/exports.h"

#include <algorithm>

#include "comm/binding/buffer_value.h"
#include "common/binding/handle.h"
#include "common/memory.h"
#include "common/thread_pool.h"
#include "dynamics/workspace.h"

namespace ketwork::dynamics {
namespace {

using binding::Arguments;
using binding::Value;
using WorkspaceHandle = binding::Handle<Workspace>;

constexpr int64_t kMaxSide = int64_t{1} << 26;
constexpr int64_t kMaxSlots = int64_t{1} << 24;
/// Below this many reals times numbers of commands, a batch is done before another thread could start.
constexpr size_t kMinParallelWork = size_t{1} << 15;
/// A state of this many reals keeps all threads busy by itself.
constexpr size_t kLargeState = size_t{1} << 18;

WorkspaceHandle& handleOf(const Arguments& arguments) {
  return WorkspaceHandle::from(arguments.at(0, "workspace"));
}

Layout readLayout(const Value& shape) {
  const Layout layout(shape.field("rows").integer(1, kMaxSide), shape.field("columns").integer(1, kMaxSide),
                      shape.field("isHermitian").boolean(), shape.field("isSingle").boolean());
  requireArgument(!layout.isHermitian || layout.rows == layout.columns, "A Hermitian state must be square.");
  return layout;
}

uint64_t readSide(const Value& side, uint32_t size, KroneckerSum& sum) {
  if (side.isUndefined()) return kIdentity;
  const std::span<const double> numbers = side.view<const double>();
  if (numbers.size() % 4 != 0) side.refuse("four numbers for each entry");
  std::vector<Entry> entries;
  entries.reserve(numbers.size() / 4);
  for (size_t n = 0; n < numbers.size(); n += 4) {
    const double row = numbers[n];
    const double column = numbers[n + 1];
    requireArgument(row >= 0 && row < size && column >= 0 && column < size, "An entry lies outside its matrix.");
    entries.push_back({static_cast<uint32_t>(row), static_cast<uint32_t>(column), {numbers[n + 2], numbers[n + 3]}});
  }
  return sum.addSide(std::move(entries), size);
}

Napi::Value compile(const Arguments& arguments) {
  const auto workspace = handleOf(arguments).lock();
  KroneckerSum sum;
  sum.numSlots = arguments.at(2, "numSlots").integer(1, kMaxSlots);
  for (const Value& term : arguments.at(1, "terms").members()) {
    const uint64_t left = readSide(term.field("left"), workspace->layout().rows, sum);
    const uint64_t right = readSide(term.field("right"), workspace->layout().columns, sum);
    sum.terms.push_back({left, right, static_cast<uint32_t>(term.field("slot").integer(0, sum.numSlots - 1))});
  }
  return Napi::Number::New(arguments.env(), static_cast<double>(workspace->compile(std::move(sum))));
}

Napi::Value compileScheme(const Arguments& arguments) {
  const size_t scheme = handleOf(arguments).lock()->compileScheme(arguments.at(1, "scheme").view<const double>());
  return Napi::Number::New(arguments.env(), static_cast<double>(scheme));
}

/// Copies nothing and makes no JavaScript value: a step of a small system takes about a microsecond.
Napi::Value run(const Arguments& arguments) {
  const auto workspace = handleOf(arguments).lock();
  const auto commands = arguments.at(1, "commands").view<const double>();
  const auto length = arguments.at(2, "length").integer(0, static_cast<int64_t>(commands.size()));
  const auto target = arguments.at(3, "results").view<double>();
  const std::vector<double>& results = workspace->run(commands.first(length), Progress());
  requireArgument(results.size() <= target.size(), "The results do not fit.");
  std::copy(results.begin(), results.end(), target.begin());
  return arguments.env().Undefined();
}

struct Member {
  std::shared_ptr<Workspace> workspace;
  std::vector<double> commands;
};

/// Returns the results of all members, end to end.
std::vector<double> runMembers(const std::vector<Member>& members, const Progress& progress) {
  std::vector<const std::vector<double>*> parts(members.size());
  const auto runMember = [&](size_t n) { parts[n] = &members[n].workspace->run(members[n].commands, progress); };
  size_t work = 0;
  size_t largest = 0;
  for (const Member& member : members) {
    work += member.commands.size() * member.workspace->layout().size();
    largest = std::max(largest, member.workspace->layout().size());
  }
  if (work >= kMinParallelWork && largest < kLargeState) {
    parallelFor(members.size(), runMember);
  } else {
    for (size_t n = 0; n < members.size(); ++n) runMember(n);
  }
  std::vector<double> results;
  for (const std::vector<double>* part : parts) results.insert(results.end(), part->begin(), part->end());
  return results;
}

binding::Task runBatch(const Arguments& arguments) {
  const std::vector<Value> workspaces = arguments.at(0, "workspaces").members();
  const std::vector<Value> commands = arguments.at(1, "commands").members();
  requireArgument(workspaces.size() == commands.size(), "Each workspace needs one list of commands.");
  std::vector<Member> members(workspaces.size());
  for (size_t n = 0; n < members.size(); ++n) {
    members[n] = {WorkspaceHandle::from(workspaces[n]).lock(), commands[n].copy<double>()};
  }
  return binding::makeTask([members = std::move(members)](Progress& progress) { return runMembers(members, progress); },
                           binding::toTypedArray<std::vector<double>>);
}

/// Takes `(workspace, vector, plane, start, end)`, and gives those rows as a buffer that a communicator can use.
Napi::Value lendRows(const Arguments& arguments) {
  struct Loan {
    std::shared_ptr<Workspace> workspace;
    std::shared_ptr<Vector> vector;
  };
  const auto workspace = handleOf(arguments).lock();
  const Layout& layout = workspace->layout();
  const auto vector = workspace->share(arguments.at(1, "vector").number());
  const int64_t plane = arguments.at(2, "plane").integer(0, static_cast<int64_t>(layout.planes()) - 1);
  const int64_t start = arguments.at(3, "start").integer(0, layout.rows);
  const int64_t end = arguments.at(4, "end").integer(start, layout.rows);
  const size_t rowBytes = layout.pitch * layout.realBytes();
  return comm::wrapBuffer(arguments.env(),
                          {.data = static_cast<std::byte*>(vector->data) + (plane * layout.rows + start) * rowBytes,
                           .bytes = (end - start) * rowBytes,
                           .device = vector->gpu,
                           .owner = std::make_shared<Loan>(Loan{handleOf(arguments).share(), vector})});
}

void exportVectors(binding::Exports& exports) {
  exports.function("allocate", [](const Arguments& arguments) {
    const auto workspace = handleOf(arguments).lock();
    const size_t vector = workspace->allocate();
    handleOf(arguments).setBytes(arguments.env(), workspace->bytes());
    return Napi::Number::New(arguments.env(), static_cast<double>(vector));
  });
  exports.function("release", [](const Arguments& arguments) {
    const auto workspace = handleOf(arguments).lock();
    workspace->release(arguments.at(1, "vector").number());
    handleOf(arguments).setBytes(arguments.env(), workspace->bytes());
    return arguments.env().Undefined();
  });
  exports.function("write", [](const Arguments& arguments) {
    handleOf(arguments).lock()->write(arguments.at(1, "vector").number(), arguments.at(2, "data").view<const double>());
    return arguments.env().Undefined();
  });
  exports.function("read", [](const Arguments& arguments) {
    const auto workspace = handleOf(arguments).lock();
    auto data = binding::newTypedArray<double>(arguments.env(), workspace->layout().interleavedSize());
    workspace->read(arguments.at(1, "vector").number(), {data.Data(), data.ElementLength()});
    return data;
  });
}

}  // namespace

void exportEngine(binding::Exports exports, DeviceFactory makeDevice) {
  exports.function("createWorkspace", [makeDevice](const Arguments& arguments) {
    const Layout layout = readLayout(arguments.at(0, "shape"));
    return WorkspaceHandle::wrap(arguments.env(), std::make_shared<Workspace>(layout, makeDevice), 0);
  });
  exports.function("disposeWorkspace", binding::disposeHandle<Workspace>);
  exportVectors(exports);
  exports.function("lendRows", lendRows);
  exports.function("compile", compile);
  exports.function("compileScheme", compileScheme);
  exports.function("run", run);
  exports.task("runBatch", runBatch);
}

}  // namespace ketwork::dynamics

#include "observe/recorder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <string>

#include "host/scratch.hpp"

namespace gsig::observe {
namespace {

constexpr std::size_t kFramesWalked = 48;
constexpr std::size_t kFramesKept = 28;

}  // namespace

bool is_notify(guint signal_id) { return signal_id == host::kNotifyId; }

record::Ref<record::Process> announce_process(Ledger ledger, std::string_view refusal) {
  auto& process = ledger.make<record::Process>();
  process.id = getpid();
  process.program = ledger.add_text(program_invocation_short_name);
  process.refusal = ledger.add_text(refusal);
  ledger.publish(process);
  if (!refusal.empty())
    ledger.ring();
  return ledger.ref(&process);
}

Recorder::Recorder(Ledger ledger)
    : ledger_{ledger},
      settings_{ledger.header().settings},
      process_{announce_process(ledger)},
      libraries_{ledger} {
  update_libraries();
  module_ = libraries_.range_around(word(&announce_process));
  engine_ = libraries_.range_around(word(engine));
}

void Recorder::after_fork(bool in_child) {
  if (in_child)
    process_ = {};
  mutex_.unlock();
}

record::Ref<record::Process> Recorder::process() {
  if (!process_)
    process_ = announce_process(ledger_);
  return process_;
}

void Recorder::update_libraries() {
  if (libraries_.update()) {
    unwinder_.forget();
    callees_.clear();
    stacks_.clear();
  }
}

std::optional<PythonHandler> Recorder::inspect_script(const HandlerDescription& handler) {
  const Target target = Target::of(handler);
  if (!target.is_marshaller)
    return std::nullopt;
  {
    const Lock lock{*this};
    update_libraries();
    const Libraries::Library* library = libraries_.find(target.code);
    if (library == nullptr || library->name.find("/gi/_gi.cpython-") == std::string::npos)
      return std::nullopt;
  }
  const Unnoticed unnoticed;
  return inspect_python_closure(*handler.closure);
}

record::Text Recorder::text(const char* lasting) {
  if (lasting == nullptr)
    return {};
  return intern(texts_, key(lasting), [&] { return ledger_.add_text(lasting); });
}

record::Ref<record::Signal> Recorder::signal(GType type, guint signal_id, GQuark detail) {
  return intern(signals_, key(type, signal_id, detail), [&] {
    return ledger_.add(record::Signal{text(g_type_name(type)), text(g_signal_name(signal_id)),
                                      text(g_quark_to_string(detail))});
  });
}

record::Ref<record::ScriptLine> Recorder::script_line(const std::optional<SourceLine>& line) {
  if (!line)
    return {};
  return intern(script_lines_, *line, [&] {
    return ledger_.add(record::ScriptLine{ledger_.add_text(line->function),
                                          ledger_.add_text(line->file), line->line});
  });
}

record::Ref<record::Callee> Recorder::callee(Target target,
                                             const std::optional<SourceLine>& script) {
  update_libraries();
  const record::Ref<record::ScriptLine> line = script_line(script);
  return intern(callees_, key(target.code, line), [&] {
    return ledger_.add(record::Callee{libraries_.locate(target.code), target.is_marshaller, line});
  });
}

record::Ref<record::Stack> Recorder::stack(const Level* call,
                                           const std::optional<SourceLine>& script) {
  update_libraries();

  std::uintptr_t unseen_callback = call != nullptr ? call->callback : 0;
  const Libraries::Range callback_library = libraries_.range_around(unseen_callback);

  std::array<StackFrame, kFramesWalked> frames;
  std::array<std::uintptr_t, kFramesKept + 2> words;
  const record::Ref<record::ScriptLine> line = script_line(script);
  std::size_t size = 0;
  words[size++] = word(line);
  for (const StackFrame& frame : unwinder_.walk(frames)) {
    // A callback that ends in a tail call has left no frame. Its first byte stands in for one.
    if (unseen_callback != 0 && frame.stack_pointer > call->mark)
      words[size++] = std::exchange(unseen_callback, 0) + 1;
    else if (callback_library.holds(frame.return_address))
      unseen_callback = 0;
    if (!module_.holds(frame.return_address) && !engine_.holds(frame.return_address))
      words[size++] = frame.return_address;
    if (size > kFramesKept)
      break;
  }

  const std::span<const std::uintptr_t> used{words.data(), size};
  return intern(stacks_, HashWords{}(used), [&] {
    std::vector<record::Code> returns;
    for (const std::uintptr_t address : used.subspan(1)) {
      returns.push_back(libraries_.locate(address));
    }
    return ledger_.add(record::Stack{ledger_.add_list(returns), line});
  });
}

record::Code Recorder::code(std::uintptr_t address) {
  update_libraries();
  return libraries_.locate(address);
}

record::Thread Recorder::thread(pid_t id) const {
  std::array<char, 32> name{};
  const std::string path = "/proc/self/task/" + std::to_string(id) + "/comm";
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return {id, {}};
  const ssize_t size = read(descriptor, name.data(), name.size());
  close(descriptor);
  return {id, ledger_.add_text({name.data(), size > 0 ? static_cast<std::size_t>(size - 1) : 0})};
}

}  // namespace gsig::observe

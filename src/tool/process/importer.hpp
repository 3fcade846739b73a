// Copies names, stacks and facts from the shared file into a recording, each once.
//
// Invariant: a reference that leads nowhere gives an empty thing, never null.
#pragma once

#include <map>
#include <tuple>
#include <unordered_map>

#include "protocol/findings.hpp"
#include "protocol/shared_file.hpp"
#include "tool/model/recording.hpp"

namespace gsig::tool {

class Importer {
 public:
  Importer(const SharedFile& file, Recording& recording) : file_{file}, recording_{recording} {}

  [[nodiscard]] std::string text(record::Text text) const { return std::string{file_.text(text)}; }
  [[nodiscard]] Code code(record::Code code);
  [[nodiscard]] SignalName* signal(record::Ref<record::Signal> signal);
  [[nodiscard]] Callback* callback(record::Ref<record::Callee> callee);
  [[nodiscard]] Stack* stack(record::Ref<record::Stack> stack);
  [[nodiscard]] Process* process(record::Ref<record::Process> process);
  [[nodiscard]] Call call(LevelKind kind, record::Ref<record::Signal> signal,
                          record::Ref<record::Callee> callee, record::Ref<record::Stack> connected);
  [[nodiscard]] Reason reason(Miss miss, record::Ref<record::Callee> stopper,
                              record::Ref<record::Stack> cause,
                              record::Ref<record::Signal> emitted);
  [[nodiscard]] Facts facts(record::List<record::Fact> facts, int depth = 0);

 private:
  template <typename T>
  using Known = std::unordered_map<std::uint32_t, T*>;  // By offset.

  // fill(const Source&, T&) runs the first time, if the reference leads anywhere.
  template <typename Source, typename T, typename Fill>
  T* once(record::Ref<Source> source, Known<T>& known, std::deque<T>& table, Fill fill);
  [[nodiscard]] Library* library(record::Ref<record::Library> library);
  [[nodiscard]] Frame* script_frame(record::Ref<record::ScriptLine> line);
  [[nodiscard]] Facts::Value value_of(const record::Fact& fact, int depth);

  const SharedFile& file_;
  Recording& recording_;
  Known<Library> libraries_;
  // Each process records its libraries anew.
  std::map<std::tuple<std::string, std::string, std::int64_t>, Library*> distinct_libraries_;
  Known<Frame> script_frames_;
  Known<SignalName> signals_;
  Known<Callback> callbacks_;
  Known<Stack> stacks_;
  Known<Process> processes_;
};

}  // namespace gsig::tool

#include "tool/process/importer.hpp"

#include "tool/symbols/binary.hpp"

namespace gsig::tool {
namespace {

constexpr int kDeepestGroup = 4;  // Damage could make a group hold itself.

}  // namespace

template <typename Source, typename T, typename Fill>
T* Importer::once(record::Ref<Source> source, Known<T>& known, std::deque<T>& table, Fill fill) {
  T*& item = known[source.offset];
  if (item == nullptr) {
    item = &table.emplace_back();
    if (const Source* recorded = file_.at(source))
      fill(*recorded, *item);
  }
  return item;
}

Library* Importer::library(record::Ref<record::Library> library) {
  Library*& known = libraries_[library.offset];
  const record::Library* recorded = known == nullptr ? file_.at(library) : nullptr;
  if (recorded == nullptr)
    return known;
  Library found;
  found.path = text(recorded->path);
  found.build_id = build_id_text(file_.text(recorded->build_id));
  found.modified = found.build_id.empty() ? recorded->modified : 0;
  Library*& distinct = distinct_libraries_[{found.path, found.build_id, found.modified}];
  if (distinct == nullptr)
    distinct = &recording_.libraries.emplace_back(std::move(found));
  return known = distinct;
}

Code Importer::code(record::Code code) { return {library(code.library), code.offset}; }

SignalName* Importer::signal(record::Ref<record::Signal> signal) {
  return once(signal, signals_, recording_.signals, [&](const auto& from, SignalName& to) {
    to = {text(from.type), text(from.name), text(from.detail)};
  });
}

Frame* Importer::script_frame(record::Ref<record::ScriptLine> line) {
  return once(line, script_frames_, recording_.frames, [&](const auto& from, Frame& to) {
    to = {
        text(from.function), text(from.file), static_cast<int>(from.line), text(from.language), {}};
  });
}

Callback* Importer::callback(record::Ref<record::Callee> callee) {
  Callback* callback =
      once(callee, callbacks_, recording_.callbacks, [&](const auto& from, Callback& to) {
        to.code = code(from.code);
        to.behind = code(from.behind);
        to.is_marshaller = from.is_marshaller;
        to.frame = from.script ? script_frame(from.script) : nullptr;
      });
  if (callback->frame == nullptr) {
    callback->frame = &recording_.frames.emplace_back();
    callback->frame->code = callback->code;
  }
  return callback;
}

Stack* Importer::stack(record::Ref<record::Stack> stack) {
  return once(stack, stacks_, recording_.stacks, [&](const auto& from, Stack& to) {
    for (const record::StackEntry& recorded : file_.at(from.entries)) {
      StackEntry& entry = to.entries.emplace_back(StackEntry{code(recorded.code), {}});
      if (entry.code.library == nullptr)  // Without a script it is generated code, and stays bare.
        entry.frames.push_back(script_frame(recorded.script));
    }
  });
}

Process* Importer::process(record::Ref<record::Process> process) {
  return once(process, processes_, recording_.processes, [&](const auto& from, Process& to) {
    to.id = from.id;
    to.program = text(from.program);
    to.refusal = text(from.refusal);
  });
}

// A faulty program may have written any number for a choice.
Call Importer::call(LevelKind kind, record::Ref<record::Signal> signal,
                    record::Ref<record::Callee> callee, record::Ref<record::Stack> connected) {
  return {std::min(kind, LevelKind::hook), this->signal(signal), callback(callee),
          connected ? stack(connected) : nullptr};
}

Reason Importer::reason(Miss miss, record::Ref<record::Callee> stopper,
                        record::Ref<record::Stack> cause, record::Ref<record::Signal> emitted) {
  return {std::min(miss, Miss::instance_died), stopper ? callback(stopper) : nullptr,
          cause ? stack(cause) : nullptr, miss == Miss::other_detail ? signal(emitted) : nullptr};
}

Facts::Value Importer::value_of(const record::Fact& fact, int depth) {
  using Type = record::Fact::Type;
  switch (fact.type) {
    case Type::text:
      return text(fact.text);
    case Type::texts: {
      Texts texts;
      for (const record::Text& one : file_.at(fact.texts)) {
        texts.push_back(text(one));
      }
      return texts;
    }
    case Type::code:
      return code(fact.code);
    case Type::signal:
      return signal(fact.signal);
    case Type::callee:
      return callback(fact.callee);
    case Type::stack:
      return stack(fact.stack);
    case Type::groups: {
      std::vector<Facts> groups;
      for (const record::List<record::Fact>& group : file_.at(fact.groups)) {
        groups.push_back(facts(group, depth + 1));
      }
      return groups;
    }
    default:
      return fact.number;
  }
}

Facts Importer::facts(record::List<record::Fact> facts, int depth) {
  Facts imported;
  if (depth > kDeepestGroup)
    return imported;
  for (const record::Fact& fact : file_.at(facts)) {
    const bool is_absent = (fact.type == record::Fact::Type::callee && !fact.callee) ||
                           (fact.type == record::Fact::Type::stack && !fact.stack);
    if (!is_absent)
      imported.set(file_.text(fact.name), value_of(fact, depth));
  }
  return imported;
}

}  // namespace gsig::tool

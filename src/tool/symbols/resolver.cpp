#include "tool/symbols/resolver.hpp"

#include <algorithm>

#include "tool/base/progress.hpp"
#include "tool/symbols/debuginfod.hpp"
#include "tool/symbols/layout.hpp"
#include "tool/symbols/library_frames.hpp"

namespace gsig::tool {
namespace {

std::string binding_of(const std::string& library) {
  const std::string name = base_name(library);
  if (name.starts_with("_gi."))
    return "Python";
  return name.starts_with("libgjs.") || name.starts_with("libcjs.") ? "JavaScript" : name;
}

}  // namespace

struct Resolver::Opened {
  Opened(Library& library, const DebugFiles& debug_files, std::deque<Frame>& store)
      : frames{library, debug_files, store},
        is_better{frames.binary().knowledge() > library.knowledge} {
    // A recording from elsewhere names files that are not here, which is no trouble.
    if (is_better || (library.knowledge == Knowledge::nothing && library.trouble.empty()))
      library.trouble = frames.binary().trouble();
    library.knowledge = std::max(library.knowledge, frames.binary().knowledge());
  }

  LibraryFrames frames;
  bool is_better;
};

Resolver::Resolver(Recording& recording, const Texts& debug_directories)
    : recording_{recording}, debug_files_{new DebugFiles{debug_directories, {}}} {}

Resolver::~Resolver() = default;

Resolver::Opened& Resolver::open(Library& library) {
  std::unique_ptr<Opened>& known = opened_[&library];
  if (!known)
    known = std::make_unique<Opened>(library, *debug_files_, recording_.frames);
  return *known;
}

Binary* Resolver::binary(Code code) {
  return code.library != nullptr ? &open(*code.library).frames.binary() : nullptr;
}

LibraryFrames* Resolver::better_source(Library* library) {
  if (library == nullptr || (library->knowledge == Knowledge::lines && !opened_.contains(library)))
    return nullptr;
  Opened& opened = open(*library);
  return opened.is_better ? &opened.frames : nullptr;
}

std::string Resolver::symbol_of(const StackEntry& entry) {
  if (entry.code.library == nullptr)
    return {};
  LibraryFrames& source = open(*entry.code.library).frames;
  return source.binary().knowledge() != Knowledge::nothing || entry.frames.empty()
             ? source.symbol_at(entry.code.offset - 1)
             : entry.frames.back()->function;
}

void Resolver::resolve(Stack* stack) {
  if (stack == nullptr || !resolved_.insert(stack).second)
    return;
  const StackEntry* inner = nullptr;
  for (StackEntry& entry : stack->entries) {
    Library* library = entry.code.library;
    LibraryFrames* source = library != nullptr && entry.frames.empty() ? &open(*library).frames
                                                                       : better_source(library);
    if (source != nullptr)
      entry.frames =
          source->at_return(entry.code.offset, inner != nullptr ? symbol_of(*inner) : "");
    inner = &entry;
  }
}

void Resolver::resolve(Callback* callback) {
  if (callback == nullptr || !resolved_.insert(callback).second)
    return;
  Library* library = callback->code.library;
  if (!callback->frame->language.empty()) {
    callback->binding = callback->frame->language;
    return;
  }
  if (library == nullptr)
    return;
  if (callback->is_marshaller) {
    callback->binding = binding_of(library->path);
    // A language's marshaller is the same for all its handlers, so its name says nothing.
    if (callback->binding != base_name(library->path))
      return;
  }
  Frame*& outer = callback->wrapper != nullptr ? callback->wrapper : callback->frame;
  const bool is_unnamed = outer->function.empty() && outer->file.empty();
  LibraryFrames* source = is_unnamed ? &open(*library).frames : better_source(library);
  if (source != nullptr)
    outer = source->definition(callback->code.offset);
  look_behind(*callback);
}

void Resolver::look_behind(Callback& callback) {
  const bool leads_on = callback.behind.library != nullptr;
  const Code code = leads_on ? callback.behind : callback.code;
  LibraryFrames* source = leads_on && callback.wrapper == nullptr ? &open(*code.library).frames
                                                                  : better_source(code.library);
  Frame* inner = source != nullptr ? source->behind_thunk(code.offset) : nullptr;
  if (inner == nullptr && source != nullptr && leads_on)
    inner = source->definition(code.offset);
  if (inner != nullptr) {
    if (callback.wrapper == nullptr)
      callback.wrapper = callback.frame;
    callback.frame = inner;
  }
  if (callback.wrapper != nullptr)
    callback.binding.clear();
}

std::optional<record::Layout> Resolver::layout_behind(Code thunk, Code notifier) {
  Binary* file = binary(thunk);
  if (file == nullptr || file->debug_info().is_empty())
    return std::nullopt;
  const auto type = handler_type(file->debug_info(), thunk.offset, notifier.offset);
  return type ? layout_of(*type) : record::Layout{};
}

void Resolver::resolve(const Facts& facts) {
  for (const Fact& fact : facts.all) {
    if (const auto* stack = std::get_if<Stack*>(&fact.value)) {
      resolve(*stack);
    } else if (const auto* callback = std::get_if<Callback*>(&fact.value)) {
      resolve(*callback);
    } else if (const auto* groups = std::get_if<std::vector<Facts>>(&fact.value)) {
      for (const Facts& group : *groups) {
        resolve(group);
      }
    }
  }
}

void Resolver::resolve(const Observation& observation) {
  resolve(observation.callback);
  for (const Place& place : observation.places) {
    resolve(place.stack);
  }
  resolve(observation.facts);
}

void Resolver::resolve_groups(std::size_t first) {
  const auto& groups = recording_.handler_groups;
  Progress progress{"reading symbols", groups.size() - first};
  for (std::size_t index = first; index < groups.size(); ++index) {
    resolve(groups[index].callback);
    resolve(groups[index].connected);
    progress.step();
  }
}

void Resolver::resolve_all() {
  Progress progress{"reading symbols", recording_.stacks.size() + recording_.callbacks.size()};
  for (Stack& stack : recording_.stacks) {
    resolve(&stack);
    progress.step();
  }
  for (Callback& callback : recording_.callbacks) {
    resolve(&callback);
    progress.step();
  }
}

bool Resolver::fetch_debug_files(const std::string& urls) {
  if (urls.empty())
    return false;
  const std::size_t had = debug_files_->fetched.size();
  Debuginfod servers{urls};
  const auto fetch = [&](const Library& library, const std::string& build_id) {
    const std::string path = !build_id.empty() && library.knowledge != Knowledge::lines
                                 ? servers.fetch(build_id, base_name(library.path))
                                 : "";
    return !path.empty() && debug_files_->fetched.emplace(build_id, path).second;
  };
  for (const auto& [library, opened] : opened_) {
    // The file that comes may want a second, which it shares with others.
    if (fetch(*library, opened->frames.binary().wanted_file()))
      fetch(*library, Binary{*library, *debug_files_}.wanted_file());
  }
  if (debug_files_->fetched.size() == had)
    return false;
  opened_.clear();
  resolved_.clear();
  return true;
}

}  // namespace gsig::tool

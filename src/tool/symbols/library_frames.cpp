#include "tool/symbols/library_frames.hpp"

#include <algorithm>

#include "tool/symbols/demangle.hpp"
#include "tool/symbols/thunks.hpp"

namespace gsig::tool {

std::string LibraryFrames::symbol_at(std::uint64_t address) const {
  const Binary::Symbol* symbol = binary_.symbol_at(address);
  return symbol != nullptr ? stem_of(symbol->name) : "";
}

// A symbol has the full C++ name where DWARF has only its last part.
Frame* LibraryFrames::frame(const SourcePlace& place, std::uint64_t address, bool is_inlined) {
  const std::string symbol = is_inlined ? "" : symbol_at(address);
  const bool prefers_symbol = place.function.empty() || symbol.starts_with("_Z");
  const std::string& name = prefers_symbol ? symbol : place.function;
  Frame& made =
      store_.emplace_back(Frame{readable(name), place.file, place.line, {}, {&library_, address}});
  // The demangler gives up on some generic lambdas that GCC has mangled.
  if (made.function.starts_with("_Z") && !place.plain_name.empty())
    made.function = readable(std::string{place.plain_name});
  if (std::string whole = long_name(name); whole != made.function)
    made.long_name = std::move(whole);
  return &made;
}

Frame* LibraryFrames::behind_thunk(std::uint64_t entry) {
  const auto [known, is_new] = behind_thunks_.try_emplace(entry);
  if (const auto place = is_new ? callee_of_thunk(binary_.debug_info(), entry) : std::nullopt)
    known->second = &store_.emplace_back(
        Frame{place->function, place->file, place->line, {}, {&library_, entry}});
  return known->second;
}

Frame* LibraryFrames::definition(std::uint64_t entry) {
  Frame*& known = definitions_[entry];
  if (known == nullptr)
    known = frame(binary_.debug_info().definition_at(entry).value_or(SourcePlace{}), entry, false);
  return known;
}

const LibraryFrames::Call& LibraryFrames::call_at(std::uint64_t address) {
  const auto [found, is_new] = calls_.try_emplace(address);
  Call& call = found->second;
  if (!is_new)
    return call;
  for (const CallSite& site : binary_.debug_info().calls_around(address)) {
    if (site.address == address && binary_.symbol_named(site.callee) != nullptr)
      call.callee = site.callee;
  }
  std::vector<SourcePlace> places = binary_.debug_info().places_at(address);
  places.resize(std::max<std::size_t>(places.size(), 1));
  for (const SourcePlace& place : places) {
    call.frames.push_back(frame(place, address, &place != &places.back()));
  }
  return call;
}

// Adds the frames that the function at `entry` gave up by a tail call, on its way to `reached`.
void LibraryFrames::add_vanished(Frames& frames, std::uint64_t entry, const std::string& reached,
                                 int depth) {
  std::vector<CallSite> exits = binary_.debug_info().calls_around(entry);
  std::erase_if(exits, [](const CallSite& site) { return !site.is_tail_call; });
  if (exits.size() > 1)
    std::erase_if(exits, [&](const CallSite& site) {
      return site.callee != reached && !site.callee.starts_with("g_signal_") &&
             site.callee != "g_object_unref" && binary_.symbol_named(site.callee) == nullptr;
    });
  if (exits.size() != 1) {
    frames.push_back(definition(entry));
    return;
  }
  const Binary::Symbol* next = binary_.symbol_named(exits.front().callee);
  if (next != nullptr && next->size > 1 && next->name != reached && depth < 4)
    add_vanished(frames, next->start, reached, depth + 1);
  const Frames& own = call_at(exits.front().address).frames;
  frames.insert(frames.end(), own.begin(), own.end());
}

LibraryFrames::Frames LibraryFrames::at_return(std::uint64_t return_address,
                                               const std::string& inner) {
  Frames frames;
  const std::uint64_t address = return_address - 1;
  const Binary::Symbol* symbol = binary_.symbol_at(address);
  if (symbol != nullptr && symbol->start == address) {  // A callback that left no frame.
    add_vanished(frames, address, inner);
    return frames;
  }
  const Call& call = call_at(address);
  const Binary::Symbol* callee =
      call.callee.empty() || call.callee == inner ? nullptr : binary_.symbol_named(call.callee);
  if (callee != nullptr && callee->size > 1 && symbol_at(callee->start) != inner)
    add_vanished(frames, callee->start, inner);
  frames.insert(frames.end(), call.frames.begin(), call.frames.end());
  return frames;
}

}  // namespace gsig::tool

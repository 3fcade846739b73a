#include "observe/heap/links.hpp"

#include <algorithm>

namespace gsig::observe::heap {

// A compiler may copy a call, so in compiled code the callback has to tell the connects apart.
std::uintptr_t site_of(const SharedFile& file, const Connection& handler) {
  record::Ref<record::ScriptLine> line;
  if (const record::Stack* stack =
          handler.target.is_marshaller ? file.at(handler.stack) : nullptr) {
    for (const record::StackEntry& entry : file.at(stack->entries)) {
      line = line ? line : entry.script;
    }
  }
  return HashWords{}(line ? key(line, 0) : key(0, handler.callee));
}

std::vector<Link> choose_links(const Runtime& runtime) {
  struct Sortable {
    Key<4> group;
    gulong id;
    const LiveHandler* handler;
  };
  std::vector<Sortable> sorted;
  runtime.handlers.for_each([&](const LiveHandler& handler) {
    if (owns_data(handler) || has_unwatched_data(handler))
      sorted.push_back(
          {group_of({&handler, site_of(runtime.file, handler)}), handler.id, &handler});
  });
  std::sort(sorted.begin(), sorted.end(), [](const Sortable& a, const Sortable& b) {
    return std::tie(a.group, a.id) < std::tie(b.group, b.id);
  });

  std::vector<Link> links;
  for (auto first = sorted.begin(); first != sorted.end();) {
    const auto end = std::find_if(first, sorted.end(),
                                  [&](const Sortable& one) { return one.group != first->group; });
    const bool is_many = static_cast<std::size_t>(end - first) >= kSmallestPile;
    for (; first != end; ++first) {
      if (is_many || owns_data(*first->handler))
        links.push_back({first->handler, first->group.back()});
    }
  }
  return links;
}

}  // namespace gsig::observe::heap

#include "observe/heap/briefing.hpp"

#include <link.h>

#include <algorithm>
#include <span>

#include "observe/capture/types.hpp"

namespace gsig::observe::heap {
namespace briefing {
namespace {

constexpr const char* kPyGObject = "/gi/_gi.cpython-";

void add_classes(Briefing& briefing) {
  for (std::vector<GType> pending{G_TYPE_OBJECT}; !pending.empty();) {
    const GType type = pending.back();
    pending.pop_back();
    if (gpointer klass = g_type_class_peek(type)) {
      GTypeQuery query{};
      g_type_query(type, &query);
      briefing.classes[word(klass)] = query.type != 0 ? query.instance_size : 0;
      for_each_listed(g_type_children, type, [&](GType child) { pending.push_back(child); });
    }
  }
}

std::vector<Range> variables_of(const dl_phdr_info& library) {
  std::vector<Range> ranges;
  for (const auto& segment : std::span{library.dlpi_phdr, library.dlpi_phnum}) {
    Address start = 0;
    if (segment.p_type == PT_TLS)
      start = word(library.dlpi_tls_data);
    else if (segment.p_type == PT_LOAD && (segment.p_flags & PF_W) != 0)
      start = library.dlpi_addr + segment.p_vaddr;
    if (start != 0)
      ranges.push_back({start / kWord * kWord, (start + segment.p_memsz) / kWord * kWord});
  }
  return ranges;
}

int add_variables(dl_phdr_info* library, std::size_t /*size*/, void* data) {
  auto& briefing = *static_cast<Briefing*>(data);
  const std::vector<Range> ranges = variables_of(*library);
  std::vector<Range>* owner = nullptr;
  if (holds(ranges, word(engine)) || std::strstr(library->dlpi_name, kPyGObject) != nullptr)
    owner = &briefing.engine_variables;
  else if (holds(ranges, word(&engine)) || holds(ranges, word(hooks)))
    owner = &briefing.module_variables;
  if (owner != nullptr)
    owner->insert(owner->end(), ranges.begin(), ranges.end());
  return 0;
}

}  // namespace
}  // namespace briefing

Briefing::Briefing(Runtime& runtime, Address stack_pointer, Moment when)
    : moment{when}, stack_top{stack_pointer} {
  briefing::add_classes(*this);
  dl_iterate_phdr(briefing::add_variables, this);
  for (const Libraries::Library& library : runtime.recorder.libraries().all()) {
    for (const auto& [part, code] : {std::pair{"/libglibmm-", &glibmm_code},
                                     {briefing::kPyGObject, &pygobject_code},
                                     {"/libgjs.so", &gjs_code}}) {
      if (library.name.find(part) != std::string::npos)
        code->push_back({library.begin, library.end});
    }
  }
}

bool holds(const std::vector<Range>& ranges, Address address) {
  return std::any_of(ranges.begin(), ranges.end(),
                     [&](const Range& range) { return range.holds(address); });
}

}  // namespace gsig::observe::heap

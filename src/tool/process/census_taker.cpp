#include "tool/process/census_taker.hpp"

#include <algorithm>

namespace gsig::tool {
namespace {

// Tells apart instances that have the same address in two processes.
std::uint64_t instance_number(const record::HandlerBlock& block, const record::Handler& slot) {
  return slot.instance ^ std::uint64_t{block.process.offset} << 32;
}

}  // namespace

void CensusTaker::take(Snapshot snapshot, std::span<record::HandlerGroup* const> groups,
                       std::span<record::HandlerBlock* const> blocks,
                       const std::function<std::uint64_t(record::Ref<record::Process>)>& floor_of) {
  std::unordered_map<std::uint32_t, std::uint64_t> floors;
  std::unordered_map<std::uint32_t, Instances> holders;  // By group, one for each handler.
  for (const record::HandlerBlock* block : blocks) {
    const auto [floor, is_new] = floors.try_emplace(block->process.offset);
    if (is_new)
      floor->second = floor_of(block->process);
    for (const record::Handler& slot : block->slots) {
      const std::uint64_t id = slot.id;
      const std::uint32_t group = slot.group.offset;
      const std::uint64_t instance = instance_number(*block, slot);
      // The slot may have passed to another handler meanwhile.
      std::atomic_thread_fence(std::memory_order_acquire);
      if (id > floor->second && slot.id == id)
        holders[group].push_back(instance);
    }
  }

  for (const record::HandlerGroup* group : groups) {
    auto held = holders.extract(file_.ref(group).offset);
    // Most groups are empty at every census, and so stay out of the recording.
    if (held.empty() && !counted_.contains(group))
      continue;
    Instances instances = held.empty() ? Instances{} : std::move(held.mapped());
    const std::uint64_t live = instances.size();
    std::sort(instances.begin(), instances.end());
    instances.erase(std::unique(instances.begin(), instances.end()), instances.end());

    Counted& counted = counted_[group];
    if (counted.group == nullptr)
      counted.group = &recording_.handler_groups.emplace_back(
          HandlerGroup{importer_.signal(group->signal), importer_.callback(group->callee),
                       importer_.stack(group->connected)});
    counted.group->peak = group->peak;
    counted.group->data_type = importer_.text(group->data_type);
    if (live != counted.live || instances != counted.instances)
      snapshot.changed.push_back({counted.group, live, toggled(counted.instances, instances)});
    counted.live = live;
    counted.instances = std::move(instances);
  }
  recording_.snapshots.push_back(std::move(snapshot));
}

}  // namespace gsig::tool

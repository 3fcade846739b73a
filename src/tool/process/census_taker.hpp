// Adds snapshots of the live handlers to a recording, each as its difference from the one before.
#pragma once

#include <functional>
#include <span>
#include <unordered_map>

#include "protocol/handlers.hpp"
#include "tool/process/importer.hpp"

namespace gsig::tool {

class CensusTaker {
 public:
  CensusTaker(const SharedFile& file, Importer& importer, Recording& recording)
      : file_{file}, importer_{importer}, recording_{recording} {}

  static constexpr std::uint64_t kNone = UINT64_MAX;

  // Counts each process's handlers whose ids are above what `floor_of` gives for it, or kNone.
  void take(Snapshot snapshot, std::span<record::HandlerGroup* const> groups,
            std::span<record::HandlerBlock* const> blocks,
            const std::function<std::uint64_t(record::Ref<record::Process>)>& floor_of);

 private:
  using Instances = std::vector<std::uint64_t>;

  struct Counted {
    HandlerGroup* group = nullptr;
    std::uint64_t live = 0;
    Instances instances;  // In order, each once.
  };

  const SharedFile& file_;
  Importer& importer_;
  Recording& recording_;
  std::unordered_map<const record::HandlerGroup*, Counted> counted_;
};

}  // namespace gsig::tool

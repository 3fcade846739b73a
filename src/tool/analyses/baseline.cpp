#include "tool/analyses/baseline.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <numeric>
#include <utility>

namespace gsig::tool {
namespace {

// Compilers number the lambdas of a file, and a script's may be named by their line.
std::string lasting_name(const Frame* frame) {
  if (frame == nullptr)
    return {};
  std::string function = frame->function;
  if (function.find("lambda") != std::string::npos || function.find("closure") != std::string::npos)
    std::erase_if(function, [](unsigned char letter) { return std::isdigit(letter) != 0; });
  const std::string library = base_name(frame->library());
  return fmt::format(
      "{} {}", function,
      frame->file.empty() ? library.substr(0, library.find(".so")) : base_name(frame->file));
}

// The lines that cannot be told apart once their numbers have moved.
struct Peers {
  std::vector<std::size_t> lines;
  std::vector<std::int64_t> before;
};

class PeerTable {
 public:
  Peers& of(const Population& line) {
    const HandlerGroup& group = *line.example;
    std::string& site = sites_[group.connected];
    if (site.empty())
      site = lasting_name(group.connected->site());
    return peers[fmt::format("{}\n{}\n{}", group.signal->label(),
                             lasting_name(group.callback->frame), site)];
  }

  std::unordered_map<std::string, Peers> peers;

 private:
  std::unordered_map<const Stack*, std::string> sites_;
};

// A line with as many as one had before is taken to be that one. The rest share what is left.
void discount(const Peers& peers, std::vector<std::int64_t>& beyond) {
  std::map<std::int64_t, std::size_t> unmatched;
  for (const std::int64_t live : peers.before) {
    ++unmatched[live];
  }
  std::int64_t allowance =
      std::accumulate(peers.before.begin(), peers.before.end(), std::int64_t{0});
  for (const std::size_t line : peers.lines) {
    if (std::size_t& same = unmatched[beyond[line]]; same != 0) {
      --same;
      allowance -= std::exchange(beyond[line], 0);
    }
  }
  for (const std::size_t line : peers.lines) {
    const std::int64_t allowed = std::min(allowance, beyond[line]);
    beyond[line] -= allowed;
    allowance -= allowed;
  }
}

}  // namespace

std::vector<std::int64_t> beyond_baseline(std::span<const Population* const> lines,
                                          std::span<const Population* const> baseline) {
  PeerTable table;
  std::vector<std::int64_t> beyond;
  for (const Population* line : lines) {
    table.of(*line).lines.push_back(beyond.size());
    beyond.push_back(line->live);
  }
  for (const Population* line : baseline) {
    table.of(*line).before.push_back(line->live);
  }
  for (const auto& [name, peers] : table.peers) {
    discount(peers, beyond);
  }
  return beyond;
}

}  // namespace gsig::tool

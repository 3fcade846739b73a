// Connections that are blocked and ended together.
#pragma once

#include <forward_list>
#include <utility>
#include <vector>

#include <gsignal/cxx/connection.hpp>
#include <gsignal/cxx/waiting_connection.hpp>

namespace gsig::inline v1 {

// Disconnects all of its connections when it is destroyed or assigned to, and waits for those that
// wait. Like any value, one group is changed by one thread at a time.
class ConnectionGroup {
 public:
  ConnectionGroup() = default;
  ConnectionGroup(ConnectionGroup&&) noexcept = default;
  ConnectionGroup& operator=(ConnectionGroup&& other) noexcept {
    ConnectionGroup taken(std::move(other));
    members_.swap(taken.members_);
    return *this;
  }
  ~ConnectionGroup() { disconnect(); }

  ConnectionGroup& operator+=(Connection connection) {
    return *this += WaitingConnection(std::move(connection), nullptr);
  }

  ConnectionGroup& operator+=(WaitingConnection connection) {
    // Only when it is full, and then leaving room, so that adding takes constant time on average.
    if (members_.size() == members_.capacity()) {
      std::erase_if(members_, is_released);
      members_.reserve(2 * members_.size());
    }
    members_.push_back(std::move(connection));
    return *this;
  }

  // The group is then empty, and can be filled again.
  void disconnect() noexcept {
    // Taken out first, since a capture's destructor may use the group.
    std::vector<WaitingConnection> members = std::exchange(members_, {});
    // No new call may start while we wait for another member.
    for (WaitingConnection& member : members) {
      if (member.calls_)
        member.calls_->close();
      else
        member.disconnect();
    }
  }

  // Blocks the present members for as long as the result lives.
  [[nodiscard]] std::forward_list<Blocker> block() const {
    return {members_.begin(), members_.end()};
  }

 private:
  // Until a handler is released, it shares its link. After that it is not running, and never will.
  static bool is_released(const WaitingConnection& member) {
    return member.connection_.link_.use_count() <= 1;
  }

  std::vector<WaitingConnection> members_;
};

}  // namespace gsig::inline v1

// A connection whose end waits for the calls that other threads are running.
//
// The calls are counted here and not by the engine. So it can wait when the library passes through,
// and when the instance is in its last dispose and can no longer be reached.
#pragma once

#include <glib-object.h>

#include <algorithm>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include <gsignal/cxx/connection.hpp>

namespace gsig::inline v1 {
namespace internal {

// The threads that are inside one handler.
class RunningCalls {
 public:
  // False once closed.
  [[nodiscard]] bool enter() {
    const std::scoped_lock lock(mutex_);
    if (!closed_)
      threads_.push_back(std::this_thread::get_id());
    return !closed_;
  }

  void leave() {
    const std::scoped_lock lock(mutex_);
    threads_.erase(std::find(threads_.begin(), threads_.end(), std::this_thread::get_id()));
    left_.notify_all();
  }

  void close() {
    const std::scoped_lock lock(mutex_);
    closed_ = true;
  }

  void wait_for_other_threads() {
    const auto is_ours = [](std::thread::id thread) {
      return thread == std::this_thread::get_id();
    };
    std::unique_lock lock(mutex_);
    left_.wait(lock, [&] { return std::all_of(threads_.begin(), threads_.end(), is_ours); });
  }

 private:
  std::mutex mutex_;
  std::condition_variable left_;
  std::vector<std::thread::id> threads_;
  bool closed_ = false;
};

}  // namespace internal

// Like a Connection, but once it is destroyed, assigned to or disconnected, no other thread is
// inside the callable and none will enter it. Never end it while holding a lock that the callable
// takes, or on a thread that the callable waits for.
class [[nodiscard]] WaitingConnection {
 public:
  WaitingConnection() = default;
  WaitingConnection(Connection connection, std::shared_ptr<internal::RunningCalls> calls)
      : connection_(std::move(connection)), calls_(std::move(calls)) {}
  WaitingConnection(WaitingConnection&&) noexcept = default;
  WaitingConnection& operator=(WaitingConnection&& other) noexcept {
    WaitingConnection taken(std::move(other));
    std::swap(connection_, taken.connection_);
    calls_.swap(taken.calls_);
    return *this;
  }
  ~WaitingConnection() { disconnect(); }

  // It does not wait for a call on its own thread, so the callable may end its own connection.
  void disconnect() noexcept {
    // Waiting comes first, so that a disconnect never finds the callable running.
    if (calls_) {
      calls_->close();
      calls_->wait_for_other_threads();
    }
    calls_ = nullptr;
    connection_.disconnect();
  }

  [[nodiscard]] gulong id() const noexcept { return connection_.id(); }
  [[nodiscard]] bool connected() const noexcept { return connection_.connected(); }
  explicit operator bool() const noexcept { return connected(); }

  // NOLINTNEXTLINE(google-explicit-constructor): so that a Blocker takes either kind.
  operator const Connection&() const& noexcept { return connection_; }

 private:
  friend class ConnectionGroup;
  Connection connection_;
  std::shared_ptr<internal::RunningCalls> calls_;
};

}  // namespace gsig::inline v1

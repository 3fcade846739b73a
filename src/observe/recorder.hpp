// Writes the observed process's signals, callbacks and stacks into the ledger, each of them once.
//
// Invariants:
//  - There is one, and it is never destroyed.
//  - Its lock guards it and the tables of whichever observer uses it. No code of the program runs
//    under that lock, and no thread waits for the command under it.
//  - The program never sees errno change.
#pragma once

#include <glib-object.h>

#include <cerrno>
#include <map>
#include <mutex>
#include <string_view>

#include "handlers/description.hpp"
#include "observe/key.hpp"
#include "observe/ledger.hpp"
#include "observe/libraries.hpp"
#include "observe/nesting.hpp"
#include "observe/per_thread.hpp"
#include "observe/python.hpp"
#include "observe/target.hpp"
#include "observe/unwind.hpp"

namespace gsig::observe {

// Keeps errno, and keeps the thread from being cancelled at a system call of ours.
class Unnoticed {
 public:
  Unnoticed() { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state_); }
  ~Unnoticed() {
    pthread_setcancelstate(cancel_state_, nullptr);
    errno = errno_;
  }
  Unnoticed(const Unnoticed&) = delete;
  Unnoticed& operator=(const Unnoticed&) = delete;

 private:
  int errno_ = errno;
  int cancel_state_ = PTHREAD_CANCEL_ENABLE;
};

// Publishes the calling process. `refusal` says why the engine could not attach.
record::Ref<record::Process> announce_process(Ledger ledger, std::string_view refusal = {});

class Recorder {
 public:
  class Lock {
   public:
    explicit Lock(Recorder& recorder) : mutex_{recorder.mutex_} {
      is_wanted_here_ = true;
      mutex_.lock();
    }
    ~Lock() {
      mutex_.unlock();
      is_wanted_here_ = false;
    }
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;

    // True only in a POSIX signal handler that has interrupted the observer.
    [[nodiscard]] static bool would_deadlock() { return is_wanted_here_; }

   private:
    [[gnu::tls_model(
        "initial-exec")]] static inline constinit thread_local volatile bool is_wanted_here_ =
        false;

    Unnoticed unnoticed_;
    std::mutex& mutex_;
  };

  explicit Recorder(Ledger ledger);

  // These need no lock, and the last must not have it.
  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  [[nodiscard]] const record::Settings& settings() const { return settings_; }
  [[nodiscard]] std::optional<PythonHandler> inspect_script(const HandlerDescription& handler);

  void before_fork() { mutex_.lock(); }
  void after_fork(bool in_child);

  template <typename Entry, typename Fill>
  Entry& publish(Fill fill) {
    auto& entry = ledger_.make<Entry>();
    entry.tag = Entry::kOwnTag;
    entry.process = process();
    fill(entry);
    ledger_.publish(entry);
    return entry;
  }

  [[nodiscard]] record::Text text(const char* lasting);
  [[nodiscard]] record::Ref<record::Signal> signal(GType type, guint signal_id, GQuark detail);
  [[nodiscard]] record::Ref<record::Callee> callee(Target target,
                                                   const std::optional<SourceLine>& script = {});
  // The calling thread's stack, without libgsignal's frames. `call` is the innermost call that the
  // thread is inside, or null.
  [[nodiscard]] record::Ref<record::Stack> stack(const Level* call,
                                                 const std::optional<SourceLine>& script = {});
  [[nodiscard]] record::Code code(std::uintptr_t address);
  [[nodiscard]] record::Thread thread(pid_t id) const;

 private:
  [[nodiscard]] record::Ref<record::Process> process();
  [[nodiscard]] record::Ref<record::ScriptLine> script_line(const std::optional<SourceLine>& line);
  void update_libraries();

  Ledger ledger_;
  record::Settings settings_;
  std::mutex mutex_;
  record::Ref<record::Process> process_;
  Libraries libraries_;
  Libraries::Range module_;
  Libraries::Range engine_;
  Unwinder unwinder_;
  Table<1, record::Text> texts_;
  Table<3, record::Ref<record::Signal>> signals_;
  Table<2, record::Ref<record::Callee>> callees_;
  std::unordered_map<std::uint64_t, record::Ref<record::Stack>> stacks_;  // By their hash.
  std::map<SourceLine, record::Ref<record::ScriptLine>> script_lines_;
};

// GObject's own `notify`, whose details are the names of properties.
[[nodiscard]] bool is_notify(guint signal_id);

// Reports split `notify` by property. Other signals may have any number of details.
[[nodiscard]] inline GQuark reported_detail(guint signal_id, GQuark detail) {
  return detail != 0 && is_notify(signal_id) ? detail : 0;
}

}  // namespace gsig::observe

// The nearest work to some of the rows on other signal libraries, as "LIBRARY.ROW".

#include <sigc++/sigc++.h>

#include <QPauseAnimation>
#include <boost/signals2/signal.hpp>

#include "tests/bench/rows/workload.hpp"

namespace bench {
namespace {

void count_call(int weight) { calls += weight; }

// libsigc++ and Boost.Signals2 are spelled alike.
template <class Signal>
class Standalone {
 public:
  auto connect() { return signal_.connect(&count_call); }
  static void disconnect(auto connection) { connection.disconnect(); }
  void emit() { signal_(1); }

 private:
  Signal signal_;
};

// Borrows a signal of QtCore that takes one int, and that the sender inherits, to need no moc.
class QtSender {
 public:
  auto connect() {
    return QObject::connect(&sender_, &QAbstractAnimation::currentLoopChanged, &count_call);
  }
  static void disconnect(const auto& connection) { QObject::disconnect(connection); }
  void emit() { sender_.currentLoopChanged(1); }

 private:
  QPauseAnimation sender_;
};

template <class Sender>
Workload emit_to(int handlers) {
  return [=](benchmark::State& state) {
    Sender sender;
    for (int index = 0; index < handlers; ++index)
      sender.connect();
    repeat(state, handlers, [&] {
      benchmark::DoNotOptimize(sender);  // Or an inline emission to nobody leaves the loop.
      sender.emit();
    });
  };
}

template <class Sender>
void connect_and_disconnect(benchmark::State& state) {
  Sender sender;
  repeat(state, 0, [&] { Sender::disconnect(sender.connect()); });
  sender.connect();
  sender.emit();
  expect_calls(1);
}

template <class Sender>
void add_library(const std::string& library) {
  add_row(library + ".emit_unheard", emit_to<Sender>(0));
  add_row(library + ".emit_1", emit_to<Sender>(1));
  add_row(library + ".emit_10", emit_to<Sender>(10));
  add_row(library + ".connect", connect_and_disconnect<Sender>);
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  bench::add_library<bench::Standalone<sigc::signal<void(int)>>>("sigc");
  bench::add_library<bench::QtSender>("qt");
  bench::add_library<bench::Standalone<boost::signals2::signal<void(int)>>>("boost");
  return bench::run_rows(argc, argv);
}

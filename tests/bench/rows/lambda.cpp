// A lambda connected through <gsignal/gsignal.hpp>, beside a C callback that does the same with its
// data. The rows are "lambda.ROW" and "callback.ROW".

#include <gsignal/gsignal.hpp>

#include "tests/bench/rows/subject.hpp"
#include "tests/bench/rows/workload.hpp"

namespace bench {
namespace {

void add_to_total(GObject* /*object*/, int weight, std::int64_t* total) { *total += weight; }

void connect_callback(GObject* object) {
  g_signal_connect(object, "changed", G_CALLBACK(add_to_total), &calls);
}

void connect_lambda(GObject* object) {
  gsig::connect(object, "changed", [total = &calls](int weight) { *total += weight; }).release();
}

void add_kind(const std::string& kind, void (*connect_one)(GObject*)) {
  for (const int handlers : {1, 10}) {
    add_row(kind + ".emit_" + std::to_string(handlers), [=](benchmark::State& state) {
      const Object object = make_object();
      for (int index = 0; index < handlers; ++index)
        connect_one(object.get());
      repeat(state, handlers, [&] { emit_changed(object.get()); });
    });
  }
}

}  // namespace
}  // namespace bench

int main(int argc, char** argv) {
  bench::add_kind("callback", bench::connect_callback);
  bench::add_kind("lambda", bench::connect_lambda);
  return bench::run_rows(argc, argv);
}

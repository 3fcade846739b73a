// Notes the type of the data that each group of handlers has, by the first of them.

#include <unordered_set>

#include "observe/runtime/listeners.hpp"

namespace gsig::observe::collectors::census {
namespace {

class DataTypes {
 public:
  explicit DataTypes(Runtime& runtime) : runtime_{runtime} {
    runtime.events.connected.listen(this, &DataTypes::connected);
  }

 private:
  void connected(const LiveHandler& handler) {
    // A binding's closure keeps something of its own there.
    if (handler.data == nullptr || handler.target.is_marshaller ||
        !seen_.insert(handler.group).second)
      return;
    if (const GType type = runtime_.probe.type_at(word(handler.data)); type != 0)
      handler.group->data_type = runtime_.recorder.text(g_type_name(type));
  }

  Runtime& runtime_;
  std::unordered_set<const record::HandlerGroup*> seen_;
};

}  // namespace

void start(Runtime& runtime) { start_listener<DataTypes>(runtime); }

}  // namespace gsig::observe::collectors::census

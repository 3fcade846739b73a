// Tells the gdb helpers where the engine keeps things. It is the one place where they depend on a
// private name, so a renaming fails here, at compile time.
//
// The table has a section of its own, which survives `strip`, so the helpers need neither debug
// information nor an exported symbol. This file alone is compiled without access control.

#include <cstddef>

#include "abi/facade/facade.hpp"
#include "handlers/emitting_thread.hpp"
#include "handlers/record_table.hpp"
#include "registry/by_id.hpp"

namespace gsig {
namespace {

// Its value is the sum of the two, of which one is 0.
struct LayoutEntry {
  constexpr LayoutEntry(const char* key, std::size_t value) : name{key}, number{value} {}
  constexpr LayoutEntry(const char* key, const void* value) : name{key}, address{value} {}

  const char* name;
  const void* address = nullptr;
  std::size_t number = 0;
};

// The functions in which an emission begins, and then the table.
struct Layout {
  decltype(&facade::g_signal_emit) emit = facade::g_signal_emit;
  decltype(&facade::g_signal_emit_valist) emit_valist = facade::g_signal_emit_valist;
  decltype(&facade::g_signal_emit_by_name) emit_by_name = facade::g_signal_emit_by_name;
  decltype(&facade::g_signal_emitv) emitv = facade::g_signal_emitv;
  const LayoutEntry* entries = nullptr;
  std::size_t size = 0;
};

using Shard = RecordTable::Shard;
using SignalSet = decltype(signals_by_id);
using ThreadSlot = PerThread<EmittingThread>::Slot;

constexpr std::size_t number(auto value) { return static_cast<std::size_t>(value); }

// NOLINTNEXTLINE(modernize-avoid-c-arrays): its length is that of the list.
constexpr LayoutEntry kEntries[] = {
    {"signals", &signals_by_id},
    {"signals.table", offsetof(SignalSet, table_)},
    {"signals.hash_bits", number(SignalSet::kHashBits)},
    {"signals.spare_slots", SignalSet::kSpareSlots},
    {"signal_table.shift", offsetof(SignalSet::Table, shift)},
    {"signal_table.slots", offsetof(SignalSet::Table, slots)},
    {"signal_slot.signal", offsetof(SignalById, signal)},
    {"signal.id", offsetof(Signal, id)},
    {"signal.name", offsetof(Signal, name)},
    {"signal.name_quark", offsetof(Signal, name_quark)},

    {"shards", &records.shards_},
    {"shards.count", records.shards_.size()},
    {"shard.size", sizeof(Shard)},
    {"shard.slots", offsetof(Shard, slots.slots_)},  // A span: an address, and then a length.
    {"slot.tag_bits", RecordSlots::kTagBits},
    {"record.instance", offsetof(Record, instance_)},
    {"record.only_handler", offsetof(Record, handlers.only_)},
    {"record.handlers", offsetof(Record, handlers.array_.items)},
    {"record.handler_count", offsetof(Record, handlers.array_.size)},

    {"handler.size", sizeof(Handler)},
    {"handler.traits", offsetof(Handler, traits)},
    {"handler.blocks_and_id", offsetof(Handler, traits) + sizeof(Traits)},
    {"handler.id_bits", number(Handler::kIdBits)},
    {"handler.callback", offsetof(Handler, callback)},
    {"handler.data", offsetof(Handler, data)},
    // The lowest bit of each field, in rising order.
    {"traits.swapped", number(Traits::kSwapped)},
    {"traits.form", number(Traits::kForm)},
    {"traits.after", number(Traits::kAfter)},
    {"traits.signal", number(Traits::kSignal)},
    {"traits.state", number(Traits::kState)},
    {"traits.detail", number(Traits::kDetail)},
    {"state.active", number(Traits::State::active)},
    {"state.blocked", number(Traits::State::blocked)},
    {"form.closure", number(Traits::Form::closure)},
    {"form.object", number(Traits::Form::object)},
    {"closure.marshal", offsetof(GClosure, marshal)},
    {"closure.data", offsetof(GClosure, data)},
    {"closure.callback", offsetof(GCClosure, callback)},

    {"threads", &PerThread<EmittingThread>::slots_},
    {"thread.next", offsetof(ThreadSlot, next)},
    {"thread.newest_emission", offsetof(ThreadSlot, value.made_)},
    {"emission.size", sizeof(Emission)},
    {"emission.older", offsetof(Emission, made_before)},
    {"emission.record", offsetof(Emission, record)},
    {"emission.instance", offsetof(Emission, instance)},
    {"emission.signal", offsetof(Emission, hint.signal_id)},
    {"emission.detail", offsetof(Emission, hint.detail)},
    {"emission.stack_position", offsetof(Emission, stack_position)},
};

[[gnu::used, gnu::retain, gnu::section("gsignal_layout")]] constinit const Layout kLayout{
    .entries = kEntries, .size = std::size(kEntries)};

}  // namespace
}  // namespace gsig

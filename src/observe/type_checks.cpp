#include "observe/type_checks.hpp"

#include <cstring>
#include <functional>
#include <memory>
#include <string>

namespace gsig::observe {
namespace {

using record::Cause;
using record::Finding;
using record::Passing;
using Names = std::vector<record::Text>;

// Calls GLib for an array and its length, and `visit` for each item.
template <typename Item, typename Owner, typename Visit>
void for_each(Item* (*list)(Owner, guint*), std::type_identity_t<Owner> owner, Visit visit) {
  guint size = 0;
  const std::unique_ptr<Item, decltype(&g_free)> items{list(owner, &size), g_free};
  for (const Item& item : std::span{items.get(), size}) {
    visit(item);
  }
}

record::List<record::Text> signal_names(Recorder& recorder, GType type) {
  Names names;
  const auto add_signals_of = [&](GType owner) {
    for_each(g_signal_list_ids, owner,
             [&](guint id) { names.push_back(recorder.text(g_signal_name(id))); });
  };
  for (GType owner = type; G_TYPE_IS_INSTANTIATABLE(owner); owner = g_type_parent(owner)) {
    add_signals_of(owner);
  }
  if (G_TYPE_IS_INTERFACE(type) && type != G_TYPE_INTERFACE)
    add_signals_of(type);
  for_each(g_type_interfaces, type, add_signals_of);
  return recorder.ledger().add_list(names);
}

GObjectClass* object_class(GType type) {
  return G_TYPE_IS_OBJECT(type) ? static_cast<GObjectClass*>(g_type_class_peek(type)) : nullptr;
}

record::List<record::Text> property_names(Recorder& recorder, GType type) {
  Names names;
  if (GObjectClass* owner = object_class(type))
    for_each(g_object_class_list_properties, owner,
             [&](const GParamSpec* property) { names.push_back(recorder.text(property->name)); });
  return recorder.ledger().add_list(names);
}

bool has_property(GType type, GQuark detail) {
  const char* name = g_quark_to_string(detail);
  GObjectClass* owner = object_class(type);
  if (name == nullptr || owner == nullptr)
    return false;
  // The lookup forgives `_` for `-`. The emission does not.
  const GParamSpec* property = g_object_class_find_property(owner, name);
  return property != nullptr && std::strcmp(property->name, name) == 0;
}

bool descendant_has_property(GType type, GQuark detail) {
  bool is_found = false;
  for_each(g_type_children, type, [&](GType child) {
    is_found = is_found || has_property(child, detail) || descendant_has_property(child, detail);
  });
  return is_found;
}

void raise_dead_detail(Inquiry& inquiry, LiveHandler& handler) {
  const Key<3> identity = key(handler.stack, handler.type, handler.detail);
  handler.dead_detail = &inquiry.raise(Cause::dead_detail, identity, [&](Finding& finding) {
    handler.describe(inquiry.recorder(), finding);
    finding.property_names = property_names(inquiry.recorder(), handler.type);
    finding.events = inquiry.events({handler.event()});
  });
}

record::Parameter parameter_of(Recorder& recorder, GType marked_type) {
  const GType type = marked_type & ~G_SIGNAL_TYPE_STATIC_SCOPE;
  const auto named = [&](Passing passing, std::uint8_t size) {
    return record::Parameter{recorder.text(g_type_name(type)), passing, size};
  };
  const auto pointer = [&](Passing passing) {
    return record::Parameter{recorder.ledger().add_text(std::string{g_type_name(type)} + " *"),
                             passing, sizeof(gpointer)};
  };
  switch (G_TYPE_FUNDAMENTAL(type)) {
    case G_TYPE_NONE:
      return named(Passing::nothing, 0);
    case G_TYPE_CHAR:
    case G_TYPE_UCHAR:
      return named(Passing::integer, sizeof(gchar));
    case G_TYPE_BOOLEAN:
    case G_TYPE_INT:
    case G_TYPE_UINT:
    case G_TYPE_ENUM:
    case G_TYPE_FLAGS:
      return named(Passing::integer, sizeof(gint));
    case G_TYPE_LONG:
    case G_TYPE_ULONG:
      return named(Passing::integer, sizeof(glong));
    case G_TYPE_INT64:
    case G_TYPE_UINT64:
      return named(Passing::integer, sizeof(gint64));
    case G_TYPE_FLOAT:
      return named(Passing::real, sizeof(gfloat));
    case G_TYPE_DOUBLE:
      return named(Passing::real, sizeof(gdouble));
    case G_TYPE_STRING:
      return {recorder.text("gchar *"), Passing::pointer, sizeof(gpointer)};
    case G_TYPE_POINTER:
      return named(Passing::pointer, sizeof(gpointer));
    case G_TYPE_BOXED:
    case G_TYPE_VARIANT:
      return pointer(Passing::pointer);
    case G_TYPE_PARAM:
      return {recorder.text("GParamSpec *"), Passing::typed_instance, sizeof(gpointer)};
    case G_TYPE_OBJECT:
    case G_TYPE_INTERFACE:
      return pointer(Passing::typed_instance);
    default:
      return G_TYPE_IS_INSTANTIATABLE(type) ? pointer(Passing::typed_instance)
                                            : named(Passing::unknown, 0);
  }
}

record::Signature signature_of(Recorder& recorder, const HandlerDescription& handler) {
  GSignalQuery signal;
  g_signal_query(handler.signal_id, &signal);
  std::vector<record::Parameter> parameters{parameter_of(recorder, signal.itype)};
  for (const GType type : std::span{signal.param_types, signal.n_params}) {
    parameters.push_back(parameter_of(recorder, type));
  }
  parameters.push_back({recorder.text("gpointer user_data"), Passing::pointer, sizeof(gpointer)});
  if (handler.swapped)
    std::swap(parameters.front(), parameters.back());
  return {parameter_of(recorder, signal.return_type), recorder.ledger().add_list(parameters),
          !handler.swapped && handler.data != nullptr,
          recorder.code(word(engine->signal_marshaller(handler.signal_id)))};
}

}  // namespace

void report_unknown_signal(Inquiry& inquiry, GType type, const char* detailed_name) {
  Recorder& recorder = inquiry.recorder();
  const auto here = inquiry.here();
  const Key<3> identity = key(here, type, std::hash<std::string_view>{}(detailed_name));
  inquiry.raise(Cause::unknown_signal, identity, [&](Finding& finding) {
    finding.signal = inquiry.ledger().add(record::Signal{
        recorder.text(g_type_name(type)), inquiry.ledger().add_text(detailed_name), {}});
    finding.signal_names = signal_names(recorder, type);
    finding.property_names = property_names(recorder, type);
    finding.events = inquiry.events({{record::Role::called, here, {}}});
  });
}

void check_detail(Inquiry& inquiry, LiveHandler& handler) {
  if (handler.detail == 0 || !is_notify(handler.signal_id) ||
      has_property(handler.type, handler.detail))
    return;
  if (descendant_has_property(handler.type, handler.detail))
    handler.is_detail_in_doubt = true;
  else
    raise_dead_detail(inquiry, handler);
}

void settle_detail(Inquiry& inquiry, LiveHandler& handler) {
  if (handler.dead_detail == nullptr && !handler.is_detail_in_doubt)
    return;
  if (has_property(G_TYPE_FROM_INSTANCE(handler.instance), handler.detail))
    handler.acquit_detail();
  else if (std::exchange(handler.is_detail_in_doubt, false))
    raise_dead_detail(inquiry, handler);
}

void ask_about_signature(Inquiry& inquiry, const HandlerDescription& handler,
                         const Connection& connection) {
  if (Target::of(handler).is_marshaller)
    return;
  const int form = handler.swapped ? 2 : handler.data != nullptr ? 1 : 0;
  const Key<3> identity = key(connection.callee, handler.signal_id, form);
  inquiry.raise(Cause::signature, identity, [&](Finding& finding) {
    connection.describe(inquiry.recorder(), finding);
    finding.signature = signature_of(inquiry.recorder(), handler);
    finding.events = inquiry.events({connection.event()});
  });
}

}  // namespace gsig::observe

#include "marshal/call_plan.hpp"

#include <algorithm>

#include "base/memory.hpp"

namespace gsig {
namespace {

struct Marshallers {
  GClosureMarshal by_values;
  GVaClosureMarshal by_va;
};

// The pair that GLib gives to a signal registered without a marshaller.
Marshallers default_marshallers(GType return_type, std::span<const Parameter> parameters) {
  struct Row {
    GType type;
    Marshallers marshallers;
  };
#define GSIGNAL_ROW(T) \
  Row { G_TYPE_##T, {g_cclosure_marshal_VOID__##T, g_cclosure_marshal_VOID__##T##v}, }
  static constexpr Row kOneParameter[] = {
      GSIGNAL_ROW(BOOLEAN), GSIGNAL_ROW(CHAR),  GSIGNAL_ROW(UCHAR),   GSIGNAL_ROW(INT),
      GSIGNAL_ROW(UINT),    GSIGNAL_ROW(LONG),  GSIGNAL_ROW(ULONG),   GSIGNAL_ROW(ENUM),
      GSIGNAL_ROW(FLAGS),   GSIGNAL_ROW(FLOAT), GSIGNAL_ROW(DOUBLE),  GSIGNAL_ROW(STRING),
      GSIGNAL_ROW(PARAM),   GSIGNAL_ROW(BOXED), GSIGNAL_ROW(POINTER), GSIGNAL_ROW(OBJECT),
      GSIGNAL_ROW(VARIANT),
  };
#undef GSIGNAL_ROW
  if (return_type == G_TYPE_NONE && parameters.empty())
    return {g_cclosure_marshal_VOID__VOID, g_cclosure_marshal_VOID__VOIDv};
  if (return_type == G_TYPE_NONE && parameters.size() == 1)
    for (const Row& row : kOneParameter)
      if (g_type_is_a(parameters[0].type, row.type))
        return row.marshallers;
  return {g_cclosure_marshal_generic, g_cclosure_marshal_generic_va};
}

// A direct call has to copy or reference just what the marshaller that it replaces would, since a
// handler can see the pointer and the reference count.
bool held_by(GVaClosureMarshal va, const ValueType& parameter) {
  if (parameter.kind == Kind::object)
    return va != g_cclosure_marshal_generic_va || !G_TYPE_IS_INTERFACE(parameter.type);
  return needs_release(parameter.kind) && !parameter.static_scope;
}

// These two narrow their argument, which a direct call does not.
bool narrows(GClosureMarshal marshaller) {
  return marshaller == g_cclosure_marshal_VOID__CHAR ||
         marshaller == g_cclosure_marshal_VOID__UCHAR;
}

ffi_type* ffi_type_of(Kind kind) {
  if (kind == Kind::none)
    return &ffi_type_void;
  if (is_floating(kind))
    return kind == Kind::single_float ? &ffi_type_float : &ffi_type_double;
  return kind < Kind::word ? &ffi_type_sint32 : &ffi_type_uint64;
}

// Null if libffi cannot describe the call.
ffi_cif* prepare_cif(Kind result, std::span<const Parameter> parameters) {
  const std::size_t count = parameters.size() + 2;
  auto** types = allocate<ffi_type*>(count);
  types[0] = types[count - 1] = &ffi_type_pointer;
  std::transform(parameters.begin(), parameters.end(), types + 1,
                 [](const Parameter& parameter) { return ffi_type_of(parameter.kind); });
  auto* cif = create<ffi_cif>();
  if (ffi_prep_cif(cif, FFI_DEFAULT_ABI, count, ffi_type_of(result), types) == FFI_OK)
    return cif;  // NOLINT(clang-analyzer-unix.Malloc): it keeps `types`.
  destroy(cif);
  deallocate(types);
  return nullptr;
}

// Gives each parameter its register if all of them, the instance and the user data fit.
void choose_convention(CallPlan& plan, std::span<const Parameter> parameters) {
  const std::size_t floats =
      std::count_if(parameters.begin(), parameters.end(),
                    [](const Parameter& parameter) { return is_floating(parameter.kind); });
  if (floats > kFloatRegisters || parameters.size() - floats + 2 > kWordRegisters) {
    plan.convention = Convention::ffi;
    plan.cif = prepare_cif(plan.result.kind, parameters);
    return;
  }
  if (floats > 0 || is_floating(plan.result.kind))
    plan.convention = Convention::words_and_floats;
  std::uint8_t float_count = 0;
  std::uint8_t value = 0;
  for (const Parameter& parameter : parameters) {
    if (is_floating(parameter.kind))
      plan.float_sources[float_count++] = ++value;
    else
      plan.word_sources[plan.word_count++] = ++value;
  }
}

}  // namespace

CallPlan::CallPlan(GType return_type, std::span<const GType> parameter_types,
                   GClosureMarshal marshaller)
    : result(ValueType::of(return_type)), marshaller(marshaller) {
  const std::size_t count = parameter_types.size();
  declared_types = allocate<GType>(count);
  std::copy(parameter_types.begin(), parameter_types.end(), declared_types);

  const std::span<Parameter> all(create_array<Parameter>(count), count);
  std::transform(parameter_types.begin(), parameter_types.end(), all.begin(),
                 [](GType type) { return Parameter{ValueType::of(type)}; });
  parameters = all;
  choose_convention(*this, all);

  const Marshallers defaults = default_marshallers(return_type, all);
  if (marshaller == nullptr) {
    this->marshaller = defaults.by_values;
    initial_va_marshaller = defaults.by_va;
  }

  bool callable = result.kind != Kind::other && !narrows(defaults.by_values) &&
                  (convention != Convention::ffi || cif != nullptr);
  for (Parameter& parameter : all) {
    // Static scope spares only strings and boxed values their copy.
    parameter.held_by_value_table = parameter.kind >= Kind::object || !parameter.static_scope;
    parameter.held_by_va_marshaller = held_by(defaults.by_va, parameter);
    holds_arguments |= needs_release(parameter.kind);
    callable &= parameter.kind != Kind::other;
  }
  if (callable) {
    direct =
        this->marshaller == defaults.by_values || this->marshaller == g_cclosure_marshal_generic;
    replaceable_va_marshaller = defaults.by_va;
  }
  if (direct && !returns_value() && convention == Convention::words && count < kAnyArity)
    arity = count;
}

}  // namespace gsig

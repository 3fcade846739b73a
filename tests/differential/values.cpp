#include "values.hpp"

#include <gobject/gvaluecollector.h>

#include <algorithm>
#include <cstring>

#include "world.hpp"

namespace differential {
namespace {

constexpr char kLentStrings[][8] = {"apple", "", "pear"};

bool is_lent(gconstpointer text) {
  return std::any_of(std::begin(kLentStrings), std::end(kLentStrings),
                     [&](const char* lent) { return lent == text; });
}

struct Box {
  unsigned number;
  unsigned marks;
};

gpointer copy_box(gpointer original) {
  const Box& box = *static_cast<Box*>(original);
  say("box", box.number, " is copied to box", world->next_value);
  return new Box{world->next_value++, box.marks};
}

void free_box(gpointer box) {
  say("box", static_cast<Box*>(box)->number, " is freed");
  delete static_cast<Box*>(box);
}

GType box_type() {
  static const GType type = g_boxed_type_register_static("Box", copy_box, free_box);
  return type;
}

// A fundamental type that takes two places in an argument list, as GStreamer's fractions do.
GType pair_type() {
  static const GType type = [] {
    static GTypeValueTable table{};
    table.value_init = [](GValue*) {};
    table.value_copy = [](const GValue* from, GValue* to) { to->data[0] = from->data[0]; };
    table.collect_format = "ii";
    table.collect_value = [](GValue* value, guint, GTypeCValue* parts, guint) -> gchar* {
      value->data[0].v_int64 = Raw{.pair = {parts[0].v_int, parts[1].v_int}}.wide;
      return nullptr;
    };
    table.lcopy_format = "p";
    table.lcopy_value = [](const GValue*, guint, GTypeCValue*, guint) {
      return g_strdup("a pair is never a result");
    };
    GTypeInfo info{};
    info.value_table = &table;
    const GTypeFundamentalInfo fundamental{};
    return g_type_register_fundamental(g_type_fundamental_next(), "Pair", &info, &fundamental, {});
  }();
  return type;
}

GType enum_type() {
  static const GEnumValue values[] = {{-1, "LESS", "less"}, {1, "MORE", "more"}, {}};
  static const GType type = g_enum_register_static("Order", values);
  return type;
}

GType flags_type() {
  static const GFlagsValue values[] = {{1, "LOW", "low"}, {1U << 31, "HIGH", "high"}, {}};
  static const GType type = g_flags_register_static("Bits", values);
  return type;
}

// A variant's reference count is private, but its death can be seen.
GVariant* make_floating_variant() {
  auto* number = new guint32(world->next_value++);
  world->live_variants.push_back(*number);
  return g_variant_new_from_data(
      G_VARIANT_TYPE_UINT32, number, sizeof *number, TRUE,
      [](gpointer data) {
        const auto* number = static_cast<guint32*>(data);
        say("variant", *number, " is freed");
        std::erase(world->live_variants, *number);
        delete number;
      },
      number);
}

bool is_wide(GType type) {
  return type == G_TYPE_INT64 || type == G_TYPE_UINT64 ||
         ((type == G_TYPE_LONG || type == G_TYPE_ULONG) && sizeof(long) == sizeof(gint64));
}

bool is_instance(GType type) {
  return G_TYPE_IS_OBJECT(type) || G_TYPE_IS_INTERFACE(type) || g_type_is_a(type, node_type());
}

bool is_pointer(GType type) { return ffi_type_of(type) == &ffi_type_pointer; }

gint64 make_bits(unsigned seed) {
  constexpr gint64 kEdges[] = {0, 1, -1, G_MININT32, G_MAXUINT32, G_MININT64, 128, 256};
  return seed < 64 ? kEdges[seed % 8] : static_cast<gint64>(seed * 0x9e3779b97f4a7c15);
}

gpointer make_pointer(GType type, unsigned seed) {
  if (type == G_TYPE_GTYPE) {
    return GSIZE_TO_POINTER(G_TYPE_MAKE_FUNDAMENTAL(seed % 20));
  }
  if (seed % 8 == 0) {
    return nullptr;
  }
  if (is_instance(type)) {
    // Now and then it is not of the right type.
    Instance* instance = find_instance(seed % 16 == 1 ? G_TYPE_FUNDAMENTAL(type) : type, seed / 8);
    return instance != nullptr ? reference(instance->pointer) : nullptr;
  }
  switch (G_TYPE_FUNDAMENTAL(type)) {
    case G_TYPE_STRING:
      return g_strdup(kLentStrings[seed % std::size(kLentStrings)]);
    case G_TYPE_BOXED:
      return new Box{world->next_value++, 0};
    case G_TYPE_PARAM:
      return g_param_spec_ref(world->param_spec);
    case G_TYPE_VARIANT:
      return g_variant_ref_sink(make_floating_variant());
    default:
      return GSIZE_TO_POINTER(make_bits(seed));
  }
}

void release(Value value) {
  GValue holder = G_VALUE_INIT;
  move_into(g_value_init(&holder, value.type), value);
  g_value_unset(&holder);
}

void put_pointer(GType type, gpointer pointer) {
  if (pointer == nullptr) {
    put("NULL");
  } else if (is_instance(type)) {
    put(Address{pointer});
  } else if (type == G_TYPE_STRING) {
    put_all(If{is_lent(pointer), "lent "}, "\"", static_cast<const char*>(pointer), "\"");
  } else if (G_TYPE_IS_BOXED(type)) {
    const Box& box = *static_cast<Box*>(pointer);
    put_all("box", box.number, "[marks ", box.marks, "]");
  } else if (G_TYPE_IS_PARAM(type)) {
    const auto* spec = static_cast<GParamSpec*>(pointer);
    put_all("pspec ", spec->name, "[refs ", spec->ref_count, "]");
  } else if (type == G_TYPE_VARIANT) {
    auto* variant = static_cast<GVariant*>(pointer);
    put_all("variant", g_variant_get_uint32(variant),
            If{g_variant_is_floating(variant) != FALSE, "[floating]"});
  } else {
    put(GPOINTER_TO_SIZE(pointer));
  }
}

// An argument that stays the caller's, and of which the caller keeps as little hold as it may.
class Loan {
 public:
  Loan(GType type, unsigned seed) : value_(make_value(type, seed)) {
    gpointer& pointer = value_.raw.pointer;
    if (!is_pointer(type) || pointer == nullptr) {
      return;
    }
    if (type == G_TYPE_STRING) {
      g_free(pointer);
      pointer = const_cast<char*>(kLentStrings[seed % std::size(kLentStrings)]);
    } else if (is_instance(type)) {
      unreference(pointer);
    } else if (type == G_TYPE_VARIANT && seed % 2 == 0) {
      release(value_);
      floating_variant_ = world->next_value;
      pointer = make_floating_variant();
    } else {
      owned_ = true;
    }
  }

  [[nodiscard]] Value value() const { return value_; }

  void end() const {
    const std::vector<unsigned>& live = world->live_variants;
    if (owned_ || std::find(live.begin(), live.end(), floating_variant_) != live.end()) {
      say("the caller is left with ", value_);
      release(value_);
    }
  }

 private:
  Value value_;
  bool owned_ = false;
  unsigned floating_variant_ = 0;
};

// Applies C's promotions for the arguments that match an ellipsis.
void append_promoted(std::vector<Value>& list, Value value) {
  if (value.type == G_TYPE_FLOAT) {
    list.push_back({G_TYPE_DOUBLE, {.real = value.raw.single}});
  } else if (value.type == pair_type()) {
    list.push_back({G_TYPE_INT, {.narrow = value.raw.pair[0]}});
    list.push_back({G_TYPE_INT, {.narrow = value.raw.pair[1]}});
  } else {
    list.push_back(value);
  }
}

void call_with(GCallback function, std::size_t fixed_count, std::vector<Value>& arguments) {
  std::vector<ffi_type*> types;
  std::vector<void*> addresses;
  types.reserve(arguments.size());
  addresses.reserve(arguments.size());
  for (Value& argument : arguments) {
    types.push_back(ffi_type_of(argument.type));
    addresses.push_back(&argument.raw);
  }
  ffi_cif cif;
  ffi_prep_cif_var(&cif, FFI_DEFAULT_ABI, fixed_count, types.size(), &ffi_type_void, types.data());
  ffi_call(&cif, function, nullptr, addresses.data());
}

}  // namespace

bool is_narrow(GType type) {
  const GType fundamental = G_TYPE_FUNDAMENTAL(type);
  return fundamental >= G_TYPE_CHAR && fundamental <= G_TYPE_FLAGS && !is_wide(type);
}

// A char is read as an int, because code from clang relies on its caller to have extended it.
ffi_type* ffi_type_of(GType type) {
  if (is_narrow(type)) {
    return &ffi_type_sint;
  }
  if (is_wide(type) || type == pair_type()) {
    return &ffi_type_sint64;
  }
  if (type == G_TYPE_FLOAT || type == G_TYPE_DOUBLE) {
    return type == G_TYPE_FLOAT ? &ffi_type_float : &ffi_type_double;
  }
  return type == G_TYPE_NONE ? &ffi_type_void : &ffi_type_pointer;
}

GType example_of(GType fundamental) {
  switch (fundamental) {
    case G_TYPE_ENUM:
      return enum_type();
    case G_TYPE_FLAGS:
      return flags_type();
    case G_TYPE_BOXED:
      return box_type();
    case G_TYPE_INTERFACE:
      return shared_interface_type();
    default:
      return fundamental;
  }
}

GType pick_result_type(Dice& dice) {
  static const GType types[] = {G_TYPE_INT,    G_TYPE_BOOLEAN,   G_TYPE_CHAR,    G_TYPE_UCHAR,
                                G_TYPE_UINT,   G_TYPE_LONG,      G_TYPE_ULONG,   G_TYPE_INT64,
                                G_TYPE_UINT64, G_TYPE_ENUM,      G_TYPE_FLAGS,   G_TYPE_FLOAT,
                                G_TYPE_DOUBLE, G_TYPE_STRING,    G_TYPE_POINTER, G_TYPE_BOXED,
                                G_TYPE_PARAM,  G_TYPE_OBJECT,    G_TYPE_GTYPE,   G_TYPE_VARIANT,
                                G_TYPE_BOXED,  G_TYPE_INTERFACE, G_TYPE_OBJECT,  G_TYPE_STRING};
  const GType type = example_of(dice.among(types));
  return dice.chance(1) ? node_type() : type;
}

GType pick_parameter_type(Dice& dice) {
  GType type = pick_result_type(dice);
  const unsigned variation = dice.roll();
  if (variation >= 254) {
    type = pair_type();
  } else if (variation >= 244) {
    type = world->classes.empty() ? type : world->classes[variation % world->classes.size()];
  }
  return variation % 4 == 1 ? type | G_SIGNAL_TYPE_STATIC_SCOPE : type;
}

bool Signature::has_custom_types() const {
  const auto is_custom = [](GType type) {
    return G_TYPE_FUNDAMENTAL(without_scope(type)) > G_TYPE_VARIANT;
  };
  return is_custom(result) || std::any_of(parameters.begin(), parameters.end(), is_custom);
}

Value make_value(GType type, unsigned seed) {
  const gint64 bits = make_bits(seed);
  Raw raw{.wide = 0};
  if (type == G_TYPE_BOOLEAN) {
    raw.narrow = std::array{0, 1, 0, 0, 1, 0, 256}[seed % 7];
  } else if (type == G_TYPE_CHAR || type == G_TYPE_UCHAR) {
    raw.narrow = static_cast<guint8>(bits) - (type == G_TYPE_CHAR ? 128 : 0);
  } else if (is_narrow(type)) {
    raw.narrow = static_cast<gint>(bits);
  } else if (type == G_TYPE_FLOAT) {
    raw.single = static_cast<gfloat>(bits % 1000) / 3;
  } else if (type == G_TYPE_DOUBLE) {
    raw.real = static_cast<gdouble>(bits % 1000) / 3;
  } else if (is_pointer(type)) {
    raw.pointer = make_pointer(type, seed);
  } else {
    raw.wide = bits;
  }
  return {type, raw};
}

void move_into(GValue* destination, Value value) {
  g_value_reset(destination);
  if (G_TYPE_IS_ENUM(value.type)) {
    g_value_set_enum(destination, value.raw.narrow);
  } else if (G_TYPE_IS_FLAGS(value.type)) {
    g_value_set_flags(destination, value.raw.narrow);
  } else {
    std::memcpy(&destination->data[0], &value.raw, sizeof value.raw);
  }
}

Value peek(const GValue* value) {
  Value seen{G_VALUE_TYPE(value), {}};
  if (G_VALUE_HOLDS_ENUM(value)) {
    seen.raw.narrow = g_value_get_enum(value);
  } else if (G_VALUE_HOLDS_FLAGS(value)) {
    seen.raw.narrow = static_cast<gint>(g_value_get_flags(value));
  } else {
    std::memcpy(&seen.raw, &value->data[0], sizeof seen.raw);
  }
  return seen;
}

Value read_argument(GType type, va_list* arguments) {
  Raw raw{};
  if (type == pair_type()) {
    raw = {.pair = {va_arg(*arguments, gint), va_arg(*arguments, gint)}};
  } else if (is_narrow(type)) {
    raw.narrow = va_arg(*arguments, gint);
  } else if (is_wide(type)) {
    raw.wide = va_arg(*arguments, gint64);
  } else if (type == G_TYPE_FLOAT) {
    raw.single = static_cast<gfloat>(va_arg(*arguments, gdouble));
  } else if (type == G_TYPE_DOUBLE) {
    raw.real = va_arg(*arguments, gdouble);
  } else {
    raw.pointer = va_arg(*arguments, gpointer);
  }
  return {type, raw};
}

void leave_mark(Value value) {
  if (G_TYPE_IS_BOXED(value.type) && value.raw.pointer != nullptr) {
    ++static_cast<Box*>(value.raw.pointer)->marks;
  } else if (value.type == G_TYPE_STRING && value.raw.pointer != nullptr &&
             !is_lent(value.raw.pointer)) {
    g_strreverse(static_cast<char*>(value.raw.pointer));
  }
}

void put(const Value& value) {
  if (is_narrow(value.type)) {
    put(value.raw.narrow);
  } else if (value.type == G_TYPE_FLOAT || value.type == G_TYPE_DOUBLE) {
    put(value.type == G_TYPE_FLOAT ? value.raw.single : value.raw.real);
  } else if (is_pointer(value.type)) {
    put_pointer(value.type, value.raw.pointer);
  } else {
    put(value.raw.wide);
  }
}

void put(const GValue* value) {
  if (value == nullptr || G_VALUE_TYPE(value) == G_TYPE_INVALID) {
    put(value == nullptr ? "NULL" : "unset");
  } else {
    put_all("(", TypeName{G_VALUE_TYPE(value)}, ") ", peek(value));
  }
}

void put(const Signature& signature) {
  put_all(TypeName{signature.result}, " (");
  const char* separator = "";
  for (const GType type : signature.parameters) {
    put_all(separator, TypeName{type});
    separator = ", ";
  }
  put(")");
}

ValueArray::ValueArray(gpointer instance, const Signature& signature, Dice& dice)
    : instance_(reference(instance)), values_(1 + signature.parameters.size()) {
  if (dice.chance(15)) {
    g_value_set_pointer(g_value_init(values_.data(), G_TYPE_POINTER), instance);
  } else {
    g_value_init_from_instance(values_.data(), instance);
  }
  const bool confuses_integers = dice.chance(5);
  for (std::size_t i = 1; i < values_.size(); ++i) {
    const GType declared = without_scope(signature.parameters[i - 1]);
    const GType type = confuses_integers && is_narrow(declared) ? G_TYPE_UINT : declared;
    move_into(g_value_init(&values_[i], type), make_value(type, dice.roll()));
    say("argument ", &values_[i]);
  }
}

ValueArray::~ValueArray() {
  for (GValue& value : values_) {
    g_value_unset(&value);
  }
  unreference(instance_);
}

void call_variadic(GCallback function, std::vector<Value> leading, const Signature& signature,
                   Dice& dice) {
  constexpr gint64 kUntouched = 0x5555555555555555;
  Value result{signature.result, {.wide = kUntouched}};
  const bool has_location = !dice.chance(3);

  const std::size_t fixed_count = leading.size();
  std::vector<Value> arguments = std::move(leading);
  std::vector<Loan> loans;
  arguments.reserve(fixed_count + signature.parameters.size() + 1);
  loans.reserve(signature.parameters.size());
  for (const GType type : signature.parameters) {
    const Value value = loans.emplace_back(without_scope(type), dice.roll()).value();
    say("argument ", value);
    append_promoted(arguments, value);
  }
  arguments.push_back({G_TYPE_POINTER, {.pointer = has_location ? &result.raw : nullptr}});
  call_with(function, fixed_count, arguments);

  if (result.raw.wide == kUntouched) {
    say("no result is stored", If{!has_location, " at NULL"});
  } else if (is_pointer(result.type)) {
    say("result ", result);
    release(result);
  } else {
    say("result ", result, " in the bytes ", result.raw.wide);
  }
  for (const Loan& loan : loans) {
    loan.end();
  }
}

}  // namespace differential

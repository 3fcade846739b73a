#include "tool/signature.hpp"

#include "tool/binary.hpp"
#include "tool/prototype.hpp"
#include "tool/text.hpp"

namespace gsig::tool {
namespace {

using record::Passing;

constexpr int kLargestResultInRegisters = 16;

bool is_pointer(const Value& value) {
  return value.passing == Passing::pointer || value.passing == Passing::typed_instance;
}

bool is_unknown(const Value& wanted, const Value& actual) {
  return wanted.passing == Passing::unknown || actual.passing == Passing::unknown;
}

// A pointer may be taken as an integer as wide, as GType is. A char is passed as an int.
bool receives(const Value& actual, const Value& wanted) {
  if (is_pointer(wanted))
    return actual.passing != Passing::real && actual.size == wanted.size;
  const bool is_promoted = wanted.size == 1 && actual.size <= static_cast<int>(sizeof(int));
  return actual.passing == wanted.passing && (actual.size == wanted.size || is_promoted);
}

bool gives(const Value& actual, const Value& wanted) {
  if (wanted.passing == Passing::nothing)
    return actual.size <= kLargestResultInRegisters;
  if (actual.passing == Passing::nothing || is_unknown(wanted, actual))
    return actual.passing != Passing::nothing;
  if (wanted.passing == Passing::integer && actual.passing == Passing::integer)
    return actual.size >= wanted.size;
  return receives(actual, wanted);
}

// The callback was given data, and stops short at a parameter that can only be meant for it.
bool mistakes_argument_for_data(const Value& actual, const Value& wanted) {
  if (wanted.passing != Passing::typed_instance)
    return actual.name == "user_data";
  return actual.points_to_plain_data || actual.name == "user_data" ||
         (actual.name == "data" && actual.type == "gpointer");
}

// Empty if there is nothing wrong.
std::string find_fault(const Prototype& actual, const Prototype& wanted, bool passes_data_last) {
  const std::size_t count = actual.parameters.size();
  for (std::size_t index = 0; index < std::min(count, wanted.parameters.size()); ++index) {
    const Value& taken = actual.parameters[index];
    const Value& passed = wanted.parameters[index];
    if (is_unknown(passed, taken))
      break;  // Nor is it known where the rest travel.
    // Data is often a number, from GINT_TO_POINTER(). Swapped, it comes first.
    const bool is_last = index + 1 == wanted.parameters.size();
    if ((is_last || index == 0) && taken.passing == Passing::integer &&
        passed.passing == Passing::pointer)
      continue;
    const bool is_short = passes_data_last && index > 0 && index + 1 == count && !is_last;
    if (!receives(taken, passed) || (is_short && mistakes_argument_for_data(taken, passed)))
      return "its parameter " + std::to_string(index + 1) + " is " + taken.declaration() +
             ", where the signal passes " + passed.type;
  }
  if (count > wanted.parameters.size())
    return "it takes " + count_of(count, "parameter") + ", and the signal passes " +
           std::to_string(wanted.parameters.size());
  if (!gives(actual.result, wanted.result))
    return "it returns " + actual.result.type + ", where the signal wants " + wanted.result.type;
  return {};
}

std::string spell(const Prototype& prototype) {
  std::vector<std::string> parameters;
  parameters.reserve(prototype.parameters.size());
  for (const Value& parameter : prototype.parameters) {
    parameters.push_back(parameter.declaration());
  }
  return prototype.result.type + " (" + (parameters.empty() ? "void" : join(parameters, ", ")) +
         ")";
}

// Any but a generated marshaller may pass other arguments than the signal declares. Generated ones
// are named as glib-genmarshal names them, such as marshal_VOID__INT.
bool is_written_by_hand(Resolver& resolver, record::Code marshaller) {
  const Binary::Symbol* symbol = resolver.binary(marshaller).symbol_at(marshaller.offset);
  const std::string_view name = symbol != nullptr ? symbol->name : "";
  return !name.empty() && !name.starts_with("g_cclosure_marshal_") &&
         name.find("__") == std::string_view::npos;
}

Prototype wanted_by(const Resolver& resolver, const record::Signature& signature) {
  const auto value = [&](const record::Parameter& parameter) {
    return Value{resolver.text(parameter.spelling), {}, parameter.passing, parameter.size};
  };
  Prototype wanted{value(signature.result), {}};
  for (const record::Parameter& parameter : resolver.ledger().at(signature.parameters)) {
    wanted.parameters.push_back(value(parameter));
  }
  return wanted;
}

}  // namespace

std::optional<Mismatch> compare_signature(Resolver& resolver, const record::Finding& question) {
  const record::Callee* callee = resolver.ledger().at(question.callee);
  if (callee == nullptr)
    return std::nullopt;
  const Prototype wanted = wanted_by(resolver, question.signature);
  std::optional<Mismatch> mismatch;
  DebugInfo& debug_info = resolver.binary(callee->code).debug_info();
  for (Dwarf_Die function : debug_info.functions_at(callee->code.offset)) {
    std::optional<Prototype> actual = read_prototype(function);
    if (!actual)
      return std::nullopt;
    if (actual->never_returns)
      actual->result.passing = Passing::unknown;
    const std::string fault = find_fault(*actual, wanted, question.signature.passes_data_last);
    if (fault.empty() || is_written_by_hand(resolver, question.signature.marshaller))
      return std::nullopt;
    mismatch = {spell(wanted), spell(*actual), fault};
  }
  return mismatch;
}

}  // namespace gsig::tool

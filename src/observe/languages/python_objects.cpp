#include "observe/languages/python_objects.hpp"

#include <glib.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "observe/capture/peek.hpp"
#include "observe/runtime/key.hpp"

namespace gsig::observe::python {
namespace {

// Extension modules are compiled against these, so they have not moved since Python 3.0.
enum class TypeWord { name = 3, basic_size = 4, members = 30, dictionary = 33, ancestors = 43 };

struct MemberDef {
  const char* name;
  int type;
  ssize_t offset;
  int flags;
  const char* doc;
};

template <typename T>
T field(const Object* object, std::size_t offset) {
  return *reinterpret_cast<const T*>(word(object) + offset);
}

template <typename T = const Object*, typename Index>
T word_at(const Object* object, Index index) {
  return field<T>(object, word(index) * sizeof(std::uintptr_t));
}

// 0 if the type has no such member.
ssize_t member_offset(const Object* type, std::string_view name) {
  const auto* member = word_at<const MemberDef*>(type, TypeWord::members);
  for (; member != nullptr && member->name != nullptr; ++member) {
    if (member->name == name)
      return member->offset;
  }
  return 0;
}

}  // namespace

Interpreter::Interpreter() : Symbols{RTLD_DEFAULT} {
  const auto* metatype = required<Object>("PyType_Type");
  if (!is_complete() || type_of(metatype) != metatype ||
      peek<std::array<char, 5>>(word_at<std::uintptr_t>(code_type, TypeWord::name)) !=
          std::to_array("code"))
    return;
  is_understood_ = true;
  const auto offset = [&](const char* name) {
    const ssize_t found = member_offset(code_type, name);
    is_understood_ = is_understood_ && found != 0;
    return found;
  };
  code_layout_ = {offset("co_filename"),
                  offset("co_name"),
                  offset("co_firstlineno"),
                  offset("co_argcount"),
                  offset("co_posonlyargcount"),
                  offset("co_kwonlyargcount"),
                  offset("co_flags")};
}

bool Interpreter::holds_gil() const {
  const ThreadState* own = own_thread();
  return own != nullptr && own == running_thread_();
}

bool Interpreter::is_alone() const {
  if (holds_gil())
    return true;
  ThreadState* own = own_thread();
  return own != nullptr && is_finalizing() == 0 && first_thread_(main_interpreter_()) == own &&
         next_thread_(own) == nullptr;
}

const Object* Interpreter::type_of(const Object* object) { return word_at(object, 1); }

std::string_view Interpreter::type_name(const Object* object) {
  return word_at<const char*>(type_of(object), TypeWord::name);
}

const Object* Interpreter::member(const Object* object, std::string_view name) {
  const ssize_t offset = member_offset(type_of(object), name);
  return offset != 0 ? field<const Object*>(object, offset) : nullptr;
}

const Object* Interpreter::cell_content(const Object* cell) { return word_at(cell, 2); }

const Object* Interpreter::class_attribute(const Object* type, std::string_view name) const {
  const Object* found = nullptr;
  for_each(word_at(type, TypeWord::ancestors), [&](const Object* ancestor) {
    const Object* dictionary = word_at(ancestor, TypeWord::dictionary);
    const Object* key = nullptr;
    const Object* value = nullptr;
    for (ssize_t at = 0; found == nullptr && dictionary != nullptr &&
                         dict_next(dictionary, &at, &key, &value) != 0;) {
      if (ascii(key) == name || (ascii(key).empty() && text(key) == name))
        found = value;
    }
  });
  return found;
}

std::string_view Interpreter::ascii(const Object* string) const {
  constexpr unsigned kCompactAscii = 0x60;
  if (!is(string, string_type) || G_BYTE_ORDER != G_LITTLE_ENDIAN ||
      (word_at<unsigned>(string, 4) & kCompactAscii) != kCompactAscii)
    return {};
  // For any other string this would allocate.
  ssize_t length = 0;
  const char* bytes = string_bytes_(string, &length);
  return {bytes, static_cast<std::size_t>(length)};
}

std::string Interpreter::text(const Object* string) const {
  std::string bytes{ascii(string)};
  if (!bytes.empty() || !is(string, string_type))
    return bytes;
  for (ssize_t index = 0; index < string_length_(string); ++index) {
    const gunichar letter = string_char_(string, index);
    std::array<char, 6> encoded{};
    // These stand for the bytes of a file's name that are not UTF-8.
    if (letter >= 0xdc80 && letter <= 0xdcff)
      bytes += static_cast<char>(letter);
    else
      bytes.append(encoded.data(), g_unichar_to_utf8(letter, encoded.data()));
  }
  return bytes;
}

std::uintptr_t Interpreter::text_hash(const Object* string) const {
  const std::string_view bytes = ascii(string);
  const std::hash<std::string_view> hash;
  return bytes.empty() ? hash(text(string)) : hash(bytes);
}

std::size_t Interpreter::size(const Object* tuple) const {
  return is(tuple, tuple_type) ? tuple_size_(tuple) : 0;
}

std::vector<std::string> Interpreter::keys(const Object* dictionary) const {
  std::vector<std::string> all;
  const Object* key = nullptr;
  for (ssize_t at = 0;
       is(dictionary, dict_type) && dict_next(dictionary, &at, &key, nullptr) != 0;) {
    all.push_back(text(key));
  }
  return all;
}

Code Interpreter::code(const Object* code) const {
  constexpr unsigned kVarArgs = 4;
  constexpr unsigned kVarKeywords = 8;
  const auto flags = field<unsigned>(code, code_layout_.flags);
  return {code,
          field<const Object*>(code, code_layout_.file),
          field<const Object*>(code, code_layout_.name),
          field<int>(code, code_layout_.first_line),
          field<unsigned>(code, code_layout_.positional),
          field<unsigned>(code, code_layout_.only_positional),
          field<unsigned>(code, code_layout_.only_keyword),
          (flags & kVarArgs) != 0,
          (flags & kVarKeywords) != 0};
}

std::uintptr_t Interpreter::instructions(const Object* code) const {
  return word(code) + word_at<std::uintptr_t>(code_type, TypeWord::basic_size);
}

std::vector<std::string> Interpreter::parameter_names(const Code& code) const {
  const Object* locals = member(code.object, "co_varnames");
  // From 3.11 that is computed, from co_localsplusnames, which no table lists.
  if (locals == nullptr)
    locals = field<const Object*>(code.object, code_layout_.file - 2 * sizeof(std::uintptr_t));
  const std::size_t count =
      code.positional + code.only_keyword + word(code.has_args) + word(code.has_kwargs);
  std::vector<std::string> names;
  if (peek<std::uintptr_t>(word(locals) + sizeof(std::uintptr_t)) == word(tuple_type) &&
      size(locals) >= count) {
    for_each(locals, [&](const Object* name) { names.push_back(text(name)); });
    names.resize(count);
  }
  return names;
}

const Object* Interpreter::qualified_name(const Object* function) const {
  // No table lists it either. It comes just before the code, if that is where it is expected.
  const Object* own_code = function_code(function);
  return word_at(function, 6) == own_code ? word_at(function, 5) : code(own_code).name;
}

}  // namespace gsig::observe::python

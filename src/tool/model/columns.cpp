#include "tool/model/columns.hpp"

#include <glib.h>

#include <array>
#include <memory>

#include "tool/base/error.hpp"

namespace gsig::tool {
namespace {

constexpr std::string_view kMagic = "gsignal recording\n";
constexpr std::size_t kVersionSize = 4;
constexpr std::size_t kLengthSize = 8;
constexpr std::size_t kDigestSize = 32;
constexpr const char* kTextColumn = "texts";
constexpr std::size_t kMostColumns = 4096;

using Variant = std::unique_ptr<GVariant, decltype(&g_variant_unref)>;

std::string little_endian(std::uint64_t value, std::size_t size) {
  std::string bytes;
  for (; bytes.size() < size; value >>= 8) {
    bytes += static_cast<char>(value & 0xff);
  }
  return bytes;
}

std::string_view take_header_field(std::string_view& file, std::size_t size) {
  if (file.size() < size)
    fail("it is truncated, in its header");
  const std::string_view field = file.substr(0, size);
  file.remove_prefix(size);
  return field;
}

std::uint64_t from_little_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte) {
    value = value << 8 | static_cast<std::uint8_t>(*byte);
  }
  return value;
}

std::string digest_of(std::string_view payload) {
  const std::unique_ptr<GChecksum, decltype(&g_checksum_free)> checksum{
      g_checksum_new(G_CHECKSUM_SHA256), g_checksum_free};
  g_checksum_update(checksum.get(), reinterpret_cast<const guchar*>(payload.data()),
                    static_cast<gssize>(payload.size()));
  std::array<guint8, kDigestSize> digest{};
  gsize size = digest.size();
  g_checksum_get_digest(checksum.get(), digest.data(), &size);
  return {digest.begin(), digest.end()};
}

// As unsigned LEB128.
void append_number(std::string& column, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) {
    column += static_cast<char>(value | 0x80);
  }
  column += static_cast<char>(value);
}

std::uint64_t take_number(std::string_view& column, const char* name) {
  std::uint64_t value = 0;
  for (unsigned shift = 0; shift < 64 && !column.empty(); shift += 7) {
    const auto byte = static_cast<std::uint8_t>(column.front());
    column.remove_prefix(1);
    value |= std::uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80)
      return value;
  }
  fail_as_damaged(name);
}

}  // namespace

void fail_as_damaged(std::string_view what) { fail("it is damaged, at {}", what); }

std::string seal(std::string_view payload) {
  return fmt::format("{}{}{}{}{}", kMagic, little_endian(kRecordingVersion, kVersionSize),
                     little_endian(payload.size(), kLengthSize), digest_of(payload), payload);
}

std::string_view unseal(std::string_view file) {
  if (file.empty())
    fail("it is empty");
  if (!file.starts_with(kMagic.substr(0, file.size())))
    fail("it is not a recording. Make one with --save");
  take_header_field(file, kMagic.size());
  const std::uint64_t version = from_little_endian(take_header_field(file, kVersionSize));
  if (version > kRecordingVersion)
    fail("it has format version {}, and this gsignal reads up to {}. Use a newer one", version,
         kRecordingVersion);
  const std::uint64_t length = from_little_endian(take_header_field(file, kLengthSize));
  const std::string_view digest = take_header_field(file, kDigestSize);
  if (file.size() < length)
    fail("it is truncated: {} of its {} bytes of data are there", file.size(), length);
  if (version == 0 || file.size() != length || digest != digest_of(file))
    fail("it is damaged: its checksum is wrong");
  return file;
}

void ColumnWriter::number(const char* column, std::uint64_t value) {
  std::string*& bytes = by_address_[column];
  if (bytes == nullptr)
    bytes = &columns_[column];
  append_number(*bytes, value);
}

void ColumnWriter::text(const char* column, const std::string& value) {
  const auto [known, is_new] = text_indexes_.try_emplace(value, text_indexes_.size());
  if (is_new) {
    number(kTextColumn, value.size());
    *by_address_[kTextColumn] += value;
  }
  number(column, known->second);
}

std::string ColumnWriter::payload() const {
  GVariantBuilder builder;
  g_variant_builder_init(&builder, G_VARIANT_TYPE("a{say}"));
  for (const auto& [name, bytes] : columns_) {
    g_variant_builder_add(
        &builder, "{s@ay}", name.c_str(),
        g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, bytes.data(), bytes.size(), 1));
  }
  const Variant all{g_variant_ref_sink(g_variant_builder_end(&builder)), g_variant_unref};
  std::string bytes(g_variant_get_size(all.get()), '\0');
  g_variant_store(all.get(), bytes.data());
  return bytes;
}

// The type needs no alignment, so GLib leaves the bytes where they are.
ColumnReader::ColumnReader(std::string_view payload) {
  const Variant all{
      g_variant_ref_sink(g_variant_new_from_data(G_VARIANT_TYPE("a{say}"), payload.data(),
                                                 payload.size(), FALSE, nullptr, nullptr)),
      g_variant_unref};
  const std::size_t count = g_variant_n_children(all.get());
  if (count == 0 || count > kMostColumns)
    fail_as_damaged("its list of columns");
  for (std::size_t index = 0; index < count; ++index) {
    g_autofree char* name = nullptr;
    g_autoptr(GVariant) bytes = nullptr;
    g_variant_get_child(all.get(), index, "{s@ay}", &name, &bytes);
    gsize size = 0;
    const auto* data = static_cast<const char*>(g_variant_get_fixed_array(bytes, &size, 1));
    columns_[name] = {data, size};
  }
  for (std::string_view rest = columns_[kTextColumn]; !rest.empty();) {
    // The empty text is not listed, which also keeps this table within 8 times the file.
    const std::uint64_t size = take_number(rest, kTextColumn);
    if (size == 0 || size > rest.size())
      fail_as_damaged(kTextColumn);
    texts_.push_back(rest.substr(0, size));
    rest.remove_prefix(size);
  }
}

std::uint64_t ColumnReader::number(const char* column) {
  const auto [known, is_new] = by_address_.try_emplace(column, nullptr);
  if (is_new) {
    if (const auto found = columns_.find(column); found != columns_.end())
      known->second = &found->second;
  }
  return known->second != nullptr ? take_number(*known->second, column) : 0;
}

std::string_view ColumnReader::text(const char* column) {
  const std::uint64_t index = number(column);
  if (index >= texts_.size())
    fail_as_damaged(column);
  return texts_[index];
}

}  // namespace gsig::tool

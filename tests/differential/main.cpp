// Runs random signal programs on stock GLib and on libgsignal, and compares their traces.

#include <glib.h>

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <stdexcept>

#include "shrink.hpp"
#include "worker.hpp"

namespace differential {
namespace {

constexpr int kExitDiffers = 1;
constexpr int kExitTrouble = 2;

void print_lines(const char* margin, std::string_view text, std::size_t limit) {
  for (; !text.empty() && limit > 0; --limit) {
    const std::string line(text.substr(0, text.find('\n')));
    std::printf("%s%s\n", margin, line.c_str());
    text.remove_prefix(std::min(text.size(), line.size() + 1));
  }
}

class Comparison {
 public:
  explicit Comparison(const char* library) : ours_(library) {}

  // Returns how many programs agreed before the batch ended or one differed.
  std::size_t run(std::span<const Program> programs) {
    stock_.start(programs);
    ours_.start(programs);
    stock_.wait();
    ours_.wait();
    const std::size_t both_ran = std::min(stock_.programs_run(), ours_.programs_run());
    for (current_ = 0; current_ < both_ran; ++current_) {
      differs_ =
          stock_.trace_of(current_) != ours_.trace_of(current_) || died(stock_) || died(ours_);
      if (differs_) {
        break;
      }
    }
    return current_;
  }

  [[nodiscard]] bool differs() const { return differs_; }
  [[nodiscard]] bool stock_died() const { return died(stock_); }

  // The common part of the traces is the program as it ran, call by call.
  void print_difference() const {
    const std::string_view stock = stock_.trace_of(current_);
    const std::string_view ours = ours_.trace_of(current_);
    const auto parting = std::mismatch(stock.begin(), stock.end(), ours.begin(), ours.end());
    const std::size_t common = std::string_view(stock.begin(), parting.first).rfind('\n') + 1;
    print_lines("         ", stock.substr(0, common), SIZE_MAX);
    print_rest("  stock: ", stock_, common);
    print_rest("  ours:  ", ours_, common);
  }

 private:
  [[nodiscard]] bool died(const Worker& worker) const {
    return !worker.death().empty() && current_ + 1 == worker.programs_run();
  }

  void print_rest(const char* margin, const Worker& worker, std::size_t common) const {
    print_lines(margin, worker.trace_of(current_).substr(common), 6);
    if (died(worker)) {
      std::printf("%s... %s\n", margin, worker.death().c_str());
    }
  }

  Worker stock_{""};
  Worker ours_;
  std::size_t current_ = 0;
  bool differs_ = false;
};

// `batch` ends with the program that differed.
void explain(Comparison& comparison, std::span<const Program> batch) {
  const bool stock_died = comparison.stock_died();
  const auto fails = [&](const Program& program) {
    comparison.run({&program, 1});
    return comparison.differs() && comparison.stock_died() == stock_died;
  };
  if (!fails(batch.back())) {
    std::printf("It does so only after the %zu programs before it:\n", batch.size() - 1);
    comparison.run(batch);
    if (comparison.differs()) {
      comparison.print_difference();
    }
    return;
  }
  const Program smallest = shrink(batch.back(), fails);
  std::printf("Shrunk from %zu steps to %zu:\n", batch.back().size(), smallest.size());
  if (fails(smallest)) {
    comparison.print_difference();
  }
  std::printf("To run it in one process: --replay %s\n", encode(smallest).c_str());
}

int compare(const char* library, std::uint64_t first, std::uint64_t count, bool shrinks) {
  Comparison comparison(library);
  std::vector<Program> batch;
  for (std::uint64_t done = 0; done < count;) {
    while (batch.size() < std::min<std::uint64_t>(kMaxBatch, count - done)) {
      batch.push_back(generate(first + done + batch.size()));
    }
    const std::size_t agreed = comparison.run(batch);
    done += agreed;
    if (comparison.differs()) {
      std::printf("On GLib %u.%u, the program of seed %" PRIu64 " %s.\n", glib_major_version,
                  glib_minor_version, first + done,
                  comparison.stock_died() ? "kills stock, which no program should" : "differs");
      std::fflush(stdout);
      if (shrinks) {
        explain(comparison, std::span(batch).first(agreed + 1));
      } else {
        comparison.print_difference();
      }
      return kExitDiffers;
    }
    batch.erase(batch.begin(), batch.begin() + static_cast<std::ptrdiff_t>(agreed));
  }
  std::printf("On GLib %u.%u, %" PRIu64 " programs from seed %" PRIu64 " agree.\n",
              glib_major_version, glib_minor_version, count, first);
  return 0;
}

int run(int argc, char** argv) {
  gint64 seed = 1;
  gint64 count = 3000;
  gint64 long_count = 0;
  gboolean shrinks = TRUE;
  gboolean serves = FALSE;
  g_autofree char* word = nullptr;
  const GOptionEntry options[] = {
      {"seed", 0, 0, G_OPTION_ARG_INT64, &seed, "The first program's seed", "N"},
      {"count", 0, 0, G_OPTION_ARG_INT64, &count, "How many programs to run", "N"},
      {"long-count", 0, 0, G_OPTION_ARG_INT64, &long_count, "The same if GSIGNAL_TEST_LONG=1", "N"},
      {"no-shrink", 0, G_OPTION_FLAG_REVERSE, G_OPTION_ARG_NONE, &shrinks,
       "Print a failing program as it is", nullptr},
      {"replay", 0, 0, G_OPTION_ARG_STRING, &word, "Run a shrunk program here and print its trace",
       "WORD"},
      {"serve", 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_NONE, &serves, nullptr, nullptr},
      {}};
  g_autoptr(GOptionContext) context = g_option_context_new("PATH/libgsignal.so");
  g_option_context_add_main_entries(context, options, nullptr);
  g_autoptr(GError) error = nullptr;
  if (!g_option_context_parse(context, &argc, &argv, &error)) {
    throw std::runtime_error(error->message);
  }
  if (serves) {
    return serve();
  }
  if (word != nullptr) {
    const std::optional<Program> program = decode(word);
    return program ? replay(*program) : throw std::runtime_error("that word is not a program");
  }
  if (long_count > 0 && g_strcmp0(g_getenv("GSIGNAL_TEST_LONG"), "1") == 0) {
    count = long_count;
  }
  if (argc != 2 || *argv[1] == '\0' || count <= 0) {
    throw std::runtime_error("name one library, and at least one program (see --help)");
  }
  return compare(argv[1], seed, count, shrinks);
}

}  // namespace
}  // namespace differential

int main(int argc, char** argv) {
  try {
    return differential::run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "differential: %s\n", error.what());
    return differential::kExitTrouble;
  }
}

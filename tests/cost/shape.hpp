// The numbers and kinds of handlers, signals, details and objects that a cost is measured on.
#pragma once

#include <random>
#include <string>

namespace cost {

// std::mt19937 gives the same numbers everywhere, which the standard's distributions do not.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  int below(int limit) { return static_cast<int>(engine_() % limit); }
  int one_of(std::initializer_list<int> choices) {
    return choices.begin()[below(static_cast<int>(choices.size()))];
  }

 private:
  std::mt19937 engine_;
};

// How an object's handlers share signals, details, data and so on.
enum class Spread { one, three, halves, all_but_last, each };
// Which of the values the handler has, from 0.
int value_of(Spread spread, int handler, int handlers);

enum class Form { function, notified, object, closure, mixed };
enum class Dimension { handlers, objects, signals, overrides, hooks };

struct Shape {
  explicit Shape(unsigned seed);
  [[nodiscard]] Shape grown_to(int size) const;
  [[nodiscard]] std::string describe() const;

  unsigned seed;
  Dimension growing;

  int handlers;  // On each object.
  int objects;
  int signals = 1;  // At least. There are as many as the handlers need.
  int overrides;    // Subtypes that override the first signal and chain up.
  int hooks;        // On the first signal.
  int depth;        // Of the emissions inside which everything happens.

  Form form;
  Spread signal, detail, data, function;
  Spread after, blocked;  // Those with the value 0 are, or with `inverted` the others.
  bool inverted;
  bool has_class_closure;
  bool may_recurse;
};

}  // namespace cost

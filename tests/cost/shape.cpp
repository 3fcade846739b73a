#include "shape.hpp"

#include <array>
#include <sstream>

namespace cost {

int value_of(Spread spread, int handler, int handlers) {
  const std::array values{0, handler % 3, 2 * handler / handlers, (handler + 1) / handlers,
                          handler};
  return values.at(static_cast<int>(spread));
}

Shape::Shape(unsigned seed) : seed(seed) {
  Random random(seed);
  const auto any_spread = [&] { return static_cast<Spread>(random.below(5)); };
  // Consecutive seeds take the dimensions and forms in turn, so that a few cover them all.
  constexpr std::array kTurns{Dimension::handlers,  Dimension::handlers, Dimension::objects,
                              Dimension::handlers,  Dimension::signals,  Dimension::handlers,
                              Dimension::overrides, Dimension::handlers, Dimension::hooks};
  growing = kTurns.at(seed % kTurns.size());
  form = static_cast<Form>(seed % 5);
  handlers = random.one_of({1, 2, 5, 12, 13, 20});
  objects = growing == Dimension::handlers ? 1 : random.one_of({1, 3});
  overrides = random.one_of({0, 0, 0, 2});
  hooks = random.one_of({0, 0, 0, 2});
  depth = random.one_of({0, 0, 1, 3});
  for (Spread* spread : {&signal, &detail, &data, &function, &after, &blocked})
    *spread = any_spread();
  inverted = random.below(2) == 0;
  has_class_closure = random.below(2) == 0;
  may_recurse = random.below(4) != 0;
}

Shape Shape::grown_to(int size) const {
  Shape grown = *this;
  const std::array sizes{&grown.handlers, &grown.objects, &grown.signals, &grown.overrides,
                         &grown.hooks};
  *sizes.at(static_cast<int>(growing)) = size;
  return grown;
}

std::string Shape::describe() const {
  constexpr std::array kSpreads{"one", "three", "halves", "all-but-last", "each"};
  constexpr std::array kForms{"function", "notified", "object", "closure", "mixed"};
  std::ostringstream text;
  text << "handlers=" << handlers << " objects=" << objects << " signals=" << signals
       << " overrides=" << overrides << " hooks=" << hooks << " depth=" << depth
       << " form=" << kForms.at(static_cast<int>(form));
  for (const auto& [name, spread] : {std::pair{"signal", signal},
                                     {"detail", detail},
                                     {"data", data},
                                     {"function", function},
                                     {"after", after},
                                     {"blocked", blocked}})
    text << ' ' << name << '=' << kSpreads.at(static_cast<int>(spread));
  text << (inverted ? " inverted" : "") << (has_class_closure ? " class-closure" : "")
       << (may_recurse ? "" : " no-recurse");
  return text.str();
}

}  // namespace cost

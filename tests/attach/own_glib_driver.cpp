// Prints what the command would find out about a program: what to preload, then the explanation.
//
// usage: own-glib-driver PROGRAM LIBRARY
#include <cstdio>

#include "tool/process/own_glib.hpp"

int main(int argc, char** argv) {
  if (argc != 3)
    return 2;
  if (const auto own = gsig::tool::find_own_glib(argv[1], argv[2]))
    std::printf("%s\n%s\n", own->preload.c_str(), own->explanation.c_str());
  return 0;
}

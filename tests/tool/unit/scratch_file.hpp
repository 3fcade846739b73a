// A shared file for one test.
#pragma once

#include <glib.h>
#include <unistd.h>

#include <string>

#include "protocol/shared_file.hpp"

// Only its descriptor leads to it.
inline std::unique_ptr<gsig::SharedFile> scratch_file(std::size_t capacity) {
  g_autofree char* directory = g_dir_make_tmp(nullptr, nullptr);
  const std::string path = std::string{directory} + "/shared";
  std::unique_ptr<gsig::SharedFile> file = gsig::SharedFile::create(path, capacity);
  unlink(path.c_str());
  rmdir(directory);
  return file;
}

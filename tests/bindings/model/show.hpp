// How the C++ programs print what test_languages.py compares.
#pragma once

#include <amplux.hpp>
#include <cstdio>
#include <string>
#include <vector>

inline void show(const std::string& name, const std::vector<double>& values) {
  std::printf("%s", name.c_str());
  for (const double value : values) std::printf(" %.17g", value);
  std::printf("\n");
}

/// Runs a program that ends in a refusal, and returns its exit status.
inline int report_errors(void (*program)()) {
  try {
    program();
  } catch (const amplux::InvalidInputError& error) {
    std::printf("refused %s\n", error.what());
    return 0;
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
  }
  return 1;
}

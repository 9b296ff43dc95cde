#ifndef isoquad_examples_program_h
#define isoquad_examples_program_h

#include <isoquad/write_file.h>

#include <deal.II/base/exceptions.h>

#include <cmath>
#include <cstdio>
#include <fstream>
#include <functional>
#include <iostream>
#include <sstream>

namespace examples
{
  using isoquad::write_file;

  /** Prints errors on meshes whose cells halve from row to row, with their rate of convergence. */
  class RateTable
  {
  public:
    explicit RateTable(const std::string &title)
    {
      std::printf("\n%s\n%12s %10s %12s %6s\n", title.c_str(), "cells a side", "unknowns",
                  "L2 error", "rate");
    }

    void
    add(const unsigned int cells, const std::size_t unknowns, const double error)
    {
      std::printf("%12u %10zu %12.5e", cells, unknowns, error);
      if (previous > 0)
        std::printf(" %6.2f", std::log2(previous / error));
      std::printf("\n");
      std::fflush(stdout);
      previous = error;
    }

  private:
    double previous = 0;
  };

  /** From an argument of the program. */
  inline unsigned int
  read_count(const std::string &name, const std::string &text)
  {
    if (text.empty() || text.size() > 3 ||
        text.find_first_not_of("0123456789") != std::string::npos || std::stoi(text) == 0)
      throw std::runtime_error(name + " is '" + text + "'; it must be from 1 to 999.");
    return std::stoi(text);
  }

  /** What an exception says, without deal.II's stack trace. */
  inline std::string
  message_of(const std::exception &error)
  {
    const auto *const own = dynamic_cast<const dealii::ExceptionBase *>(&error);
    if (own == nullptr)
      return error.what();
    std::ostringstream text;
    own->print_info(text);
    return text.str();
  }

  /** Runs the body of main(), and turns an exception into a message and the exit status 1. */
  inline int
  run(const std::function<void()> &body)
  {
    try
      {
        body();
        return 0;
      }
    catch (const std::exception &error)
      {
        std::cerr << "Error: " << message_of(error) << std::endl;
        return 1;
      }
  }
} // namespace examples

#endif

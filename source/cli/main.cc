#include "cli/command.h"

#include <iostream>

int main(int argc, char **argv) { return isoquad::internal::run_command(argc, argv, std::cout, std::cerr); }

// Feeds the files on the command line to a fuzz target.
#include "exercise.h"

#include <fstream>
#include <iostream>

int
main(int argc, char **argv)
{
  for (int i = 1; i < argc; ++i)
    {
      std::ifstream file(argv[i], std::ios::binary);
      const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
      std::cout << argv[i] << std::endl;
      LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
    }
  return argc > 1 ? 0 : 1;
}

#ifndef isoquad_tests_support_scratch_h
#define isoquad_tests_support_scratch_h

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace tests
{
  /** An empty directory that goes with this object. */
  class Scratch
  {
  public:
    Scratch()
      : path((std::filesystem::temp_directory_path() / "isoquad-XXXXXX").string())
    {
      if (mkdtemp(path.data()) == nullptr)
        throw std::runtime_error("Cannot make " + path);
    }

    Scratch(const Scratch &) = delete;
    Scratch &
    operator=(const Scratch &) = delete;

    ~Scratch()
    {
      std::error_code ignored;
      std::filesystem::remove_all(path, ignored);
    }

    std::string path;
  };

  inline std::string
  contents_of(const std::string &path)
  {
    std::ostringstream text;
    text << std::ifstream(path, std::ios::binary).rdbuf();
    return text.str();
  }
} // namespace tests

#endif

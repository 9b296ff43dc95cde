#include "output/file.h"

#include <isoquad/exceptions.h>

#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <fstream>

namespace isoquad::internal
{
  namespace
  {
    namespace fs = std::filesystem;

    [[noreturn]] void
    throw_errno()
    {
      throw std::system_error(errno != 0 ? errno : EIO, std::generic_category());
    }

    void
    fill(const fs::path &path, const std::function<void(std::ostream &)> &write)
    {
      errno = 0;
      std::ofstream file(path, std::ios::binary);
      if (file)
        write(file);
      if (file)
        file.close();
      if (!file)
        throw_errno();
    }

    void
    replace(const fs::path &target, const std::function<void(std::ostream &)> &write)
    {
      const fs::path draft =
        target.parent_path() / (".isoquad-" + std::to_string(getpid()) + ".part");
      try
        {
          const bool exists = fs::exists(target);
          if (exists && access(target.c_str(), W_OK) != 0)
            throw_errno();
          fill(draft, write);
          if (exists)
            fs::permissions(draft, fs::status(target).permissions());
          fs::rename(draft, target);
        }
      catch (...)
        {
          std::error_code ignored;
          fs::remove(draft, ignored);
          throw;
        }
    }
  } // namespace

  void
  write_file(const std::string &path, const std::function<void(std::ostream &)> &write)
  {
    try
      {
        if (fs::exists(path) && !fs::is_regular_file(path))
          fill(path, write);
        else
          replace(fs::weakly_canonical(path), write);
      }
    catch (const std::system_error &error)
      {
        throw InputError("Cannot write '" + path + "': " + error.code().message() + ".");
      }
  }
} // namespace isoquad::internal

#include <isoquad/exceptions.h>
#include <isoquad/write_file.h>

#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>

namespace isoquad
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

    /** While it lives, a signal that ends the process first removes a file. */
    class RemovalOnSignal
    {
    public:
      explicit RemovalOnSignal(const fs::path &path)
      {
        doomed = path.c_str();
        struct sigaction action = {};
        action.sa_handler = remove_and_end;
        for (std::size_t i = 0; i < signals.size(); ++i)
          // A signal that the caller ignores or handles stays so.
          if (sigaction(signals[i], nullptr, &before[i]) == 0 && before[i].sa_handler == SIG_DFL)
            sigaction(signals[i], &action, nullptr);
      }

      RemovalOnSignal(const RemovalOnSignal &) = delete;
      RemovalOnSignal &
      operator=(const RemovalOnSignal &) = delete;

      ~RemovalOnSignal()
      {
        for (std::size_t i = 0; i < signals.size(); ++i)
          sigaction(signals[i], &before[i], nullptr);
      }

    private:
      static void
      remove_and_end(const int number)
      {
        unlink(doomed);
        std::signal(number, SIG_DFL);
        std::raise(number);
      }

      static constexpr std::array<int, 7> signals = {SIGINT,  SIGTERM, SIGHUP, SIGQUIT,
                                                     SIGPIPE, SIGXCPU, SIGXFSZ};
      static inline std::atomic<const char *> doomed = nullptr;
      std::array<struct sigaction, signals.size()> before{};
    };

    void
    replace(const fs::path &target, const std::function<void(std::ostream &)> &write)
    {
      const fs::path draft =
        target.parent_path() / (".isoquad-" + std::to_string(getpid()) + ".part");
      const RemovalOnSignal removal(draft);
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
} // namespace isoquad

#include "solve/console.h"

#include <algorithm>
#include <ostream>
#include <utility>

namespace isoquad::solve
{
  Console::Console(std::ostream &out, std::ostream &errors, const bool is_terminal)
    : out(out)
    , errors(errors)
    , is_first(is_first_rank())
    , is_terminal(is_terminal)
  {
  }

  Console::~Console()
  {
    wipe();
  }

  void
  Console::wipe()
  {
    if (std::exchange(is_shown, false))
      errors << "\r\033[K" << std::flush;
  }

  void
  Console::line(const std::string &text)
  {
    wipe();
    if (is_first)
      out << text << std::endl;
  }

  void
  Console::note(const std::string &text)
  {
    if (text.empty() || std::find(notes.begin(), notes.end(), text) != notes.end())
      return;
    notes.push_back(text);
    wipe();
    if (is_first)
      errors << "Note: " << text << std::endl;
  }

  void
  Console::progress(const std::string &text)
  {
    is_shown = is_first && is_terminal;
    if (is_shown)
      errors << '\r' << static_cast<int>(seconds()) << " s: " << text << "\033[K" << std::flush;
  }

  double
  Console::seconds() const
  {
    return std::chrono::duration<double>(Clock::now() - start).count();
  }
} // namespace isoquad::solve

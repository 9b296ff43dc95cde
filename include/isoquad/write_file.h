#ifndef isoquad_write_file_h
#define isoquad_write_file_h

#include <functional>
#include <iosfwd>
#include <string>

namespace isoquad
{
  /**
   * Lets `write` fill a new file beside `path`, which takes its place once complete, so a failure
   * spoils nothing. Devices and pipes are written directly. Throws an InputError with the cause.
   */
  void
  write_file(const std::string &path, const std::function<void(std::ostream &)> &write);
} // namespace isoquad

#endif

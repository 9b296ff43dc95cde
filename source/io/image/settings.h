#ifndef isoquad_io_image_settings_h
#define isoquad_io_image_settings_h

#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace isoquad::internal
{
  /** Lines of the form "name = value". Names may have any letter case. Errors are InputErrors. */
  class Settings
  {
  public:
    /** The spellings of one setting. */
    using Names = std::initializer_list<const char *>;

    explicit Settings(const std::string &lines);

    std::string
    text(Names names, const std::string &otherwise = "") const;

    /** The numbers of a setting. There are as many as in `otherwise`, which stands in if it is
     * missing. */
    std::vector<double>
    numbers(Names names, const std::vector<double> &otherwise) const;

    double
    number(const Names names, const double otherwise) const
    {
      return numbers(names, {otherwise})[0];
    }

    bool
    is_set(Names names, bool otherwise) const;

  private:
    /** The settings, by their names in lower case. */
    std::map<std::string, std::string> values;
  };
} // namespace isoquad::internal

#endif

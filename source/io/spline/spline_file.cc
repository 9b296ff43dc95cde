// The JSON form of a spline.
#include <isoquad/exceptions.h>

#include "io/spline/spline_file.h"
#include "io/text/byte_stream.h"

#include <nlohmann/json.hpp>

#include <set>

namespace isoquad::internal
{
  namespace
  {
    using Json = nlohmann::json;

    constexpr std::uintmax_t largest_file = std::uintmax_t{1} << 30U;

    std::string
    entry_name(const std::string &list, const std::size_t index)
    {
      return list + "[" + std::to_string(index) + "]";
    }

    /** Parses the text, and words a syntax error with the field in which it stands. */
    Json
    parse_json(const std::string &text)
    {
      if (text.find_first_not_of(" \t\r\n") == std::string::npos)
        throw InputError(
          "The text is empty; it must be a JSON object with degree, knots and coefficients.");
      if (text.find('\0') != std::string::npos)
        throw InputError(
          "The text holds zero bytes, as UTF-16 and binary files do. Save it as JSON in UTF-8.");
      std::string place;
      std::set<std::string> keys;
      const auto watch = [&](const int depth, const Json::parse_event_t event, const Json &parsed) {
        if (depth > 32)
          throw InputError("The JSON is nested too deeply" + place + ".");
        if (depth == 1 && event == Json::parse_event_t::key)
          {
            const std::string key = parsed.get<std::string>().substr(0, 40);
            place = " in " + key;
            if (!keys.insert(parsed.get<std::string>()).second)
              throw InputError("The field " + key + " is given twice.");
          }
        if (depth == 0 && event == Json::parse_event_t::object_end)
          place = " after its end";
        return true;
      };
      try
        {
          return Json::parse(text, watch);
        }
      catch (const Json::exception &error)
        {
          const std::string cause = error.what();
          throw InputError(
            "The JSON is not valid" + place +
            " (numbers must be finite, without NaN): " + cause.substr(cause.find(' ') + 1, 300));
        }
    }

    const Json &
    field(const Json &root, const std::string &name)
    {
      if (!root.contains(name))
        throw InputError(
          "The field " + name +
          " is missing; a spline is a JSON object with degree, knots and coefficients.");
      return root[name];
    }

    const Json &
    as_list(const Json &value, const std::string &name)
    {
      if (!value.is_array())
        throw InputError(name + " must be a list, but is of type " + value.type_name() + ".");
      return value;
    }

    void
    append_numbers(const Json &list, const std::string &name, std::vector<double> &numbers)
    {
      for (std::size_t i = 0; i < as_list(list, name).size(); ++i)
        {
          if (!list[i].is_number())
            throw InputError(entry_name(name, i) + " must be a finite number, but is of type " +
                             list[i].type_name() + ".");
          numbers.push_back(list[i].get<double>());
        }
    }

    void
    append_coefficients(const Json &list,
                        const std::string &name,
                        const unsigned int axis,
                        TensorSpline &spline)
    {
      if (const Knots &knots = spline.axes[axis]; as_list(list, name).size() != knots.size())
        throw InputError(name + " has " + std::to_string(list.size()) + " entries, but " +
                         entry_name("knots", axis) + " with its " +
                         std::to_string(knots.values.size()) + " entries and degree " +
                         std::to_string(knots.degree) + " needs " + std::to_string(knots.size()) +
                         ".");
      if (axis + 1 == spline.dim)
        return append_numbers(list, name, spline.coefficients);
      for (std::size_t i = 0; i < list.size(); ++i)
        append_coefficients(list[i], entry_name(name, i), axis + 1, spline);
    }
  } // namespace

  TensorSpline
  parse_spline(const std::string &text)
  {
    const Json root = parse_json(text);
    std::vector<double> degrees;
    append_numbers(field(root, "degree"), "degree", degrees);
    const Json knots = as_list(field(root, "knots"), "knots");
    if (degrees.empty() || degrees.size() > n_axes)
      throw InputError("degree has " + std::to_string(degrees.size()) +
                       " entries; it needs one for each of 1, 2 or 3 axes.");
    if (knots.size() != degrees.size())
      throw InputError("knots has " + std::to_string(knots.size()) + " entries, but degree has " +
                       std::to_string(degrees.size()) + "; each needs one for each axis.");

    TensorSpline spline;
    spline.dim = static_cast<unsigned int>(degrees.size());
    for (unsigned int axis = 0; axis < spline.dim; ++axis)
      {
        const double degree = degrees[axis];
        if (degree < 0 || degree > max_degree || degree != std::floor(degree))
          throw InputError(entry_name("degree", axis) + " is " + to_text(degree) +
                           "; it must be a whole number from 0 to " + std::to_string(max_degree) +
                           ".");
        spline.axes[axis] = {static_cast<unsigned int>(degree), {}};
        append_numbers(knots[axis], entry_name("knots", axis), spline.axes[axis].values);
      }
    spline.check_knots();
    append_coefficients(field(root, "coefficients"), "coefficients", 0, spline);
    spline.check();
    return spline;
  }

  TensorSpline
  read_spline(const std::string &path)
  {
    try
      {
        return parse_spline(read_whole_file(
          path, largest_file,
          "It is larger than the limit of 1 GiB. Pass such a grid to the library in memory."));
      }
    catch (const InputError &error)
      {
        throw InputError("Cannot use the spline file '" + path + "': " + error.what());
      }
  }
} // namespace isoquad::internal

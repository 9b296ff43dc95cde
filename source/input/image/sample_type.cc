#include "input/image/sample_type.h"

#include <isoquad/exceptions.h>

#include "input/scanner.h"

#include <boost/algorithm/string.hpp>

#include <map>

namespace isoquad::internal
{
  namespace
  {
    template <std::size_t index = 0>
    Samples::Numbers
    list_of(const SampleType type)
    {
      if constexpr (index == std::variant_size_v<Samples::Numbers>)
        throw InputError("Its samples have " + std::to_string(8 * type.bytes) +
                         " bits; integers may have 8, 16, 32 or 64, and other numbers 32 or 64.");
      else
        {
          using Number = typename std::variant_alternative_t<index, Samples::Numbers>::value_type;
          constexpr SampleType::Kind kind =
            std::is_floating_point_v<Number>
              ? SampleType::floating_point
              : (std::is_signed_v<Number> ? SampleType::signed_integer
                                          : SampleType::unsigned_integer);
          return type.kind == kind && type.bytes == sizeof(Number)
                   ? Samples::Numbers(std::in_place_index<index>)
                   : list_of<index + 1>(type);
        }
    }
  } // namespace

  SampleType
  SampleType::named(const std::string &name)
  {
    std::string word = boost::to_lower_copy(name);
    for (const auto &[from, to] : {std::pair("met_", ""),
                                   {"_t", ""},
                                   {"unsigned", "u"},
                                   {"signed", ""},
                                   {"_", ""},
                                   {" ", ""},
                                   {"shortint", "short"},
                                   {"longint", "long"}})
      boost::replace_all(word, from, to);
    if (word == "float" || word == "float32" || word == "double" || word == "float64")
      return {floating_point, word == "float" || word == "float32" ? 4U : 8U};
    // MetaImage's long has 32 bits on every machine.
    static const std::map<std::string, std::size_t> sizes = {
      {"char", 1}, {"int8", 1},  {"short", 2},    {"int16", 2}, {"int", 4},
      {"long", 4}, {"int32", 4}, {"longlong", 8}, {"int64", 8}};
    const bool is_unsigned = boost::starts_with(word, "u");
    const auto size = sizes.find(word.substr(is_unsigned ? 1 : 0));
    if (size == sizes.end())
      throw InputError("The type " + quoted_word(name) +
                       " of its samples is none of uint8, int8, uint16, int16, uint32, int32, "
                       "uint64, int64, float32 and float64.");
    return {is_unsigned ? unsigned_integer : signed_integer, size->second};
  }

  Samples::Numbers
  SampleType::make_list() const
  {
    return list_of(*this);
  }
} // namespace isoquad::internal

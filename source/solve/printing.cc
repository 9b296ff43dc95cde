#include "solve/printing.h"

#include "solve/values.h"

#include <nlohmann/json.hpp>

#include <iomanip>

namespace isoquad::solve
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    std::size_t
    row_length(const Figure &figure)
    {
      return figure.rank == 2 ? std::lround(std::sqrt(figure.values.size())) : figure.values.size();
    }

    Json
    value_of(const Figure &figure)
    {
      if (figure.rank < 2)
        return figure.rank == 0 ? Json(figure.values[0]) : Json(figure.values);
      Json rows;
      for (auto row = figure.values.begin(); row != figure.values.end(); row += row_length(figure))
        rows.push_back(std::vector(row, row + row_length(figure)));
      return rows;
    }

    /** The probes are a list, and all else has names. */
    Json &
    place_of(const Figure &figure, Json &root)
    {
      Json *place = &root;
      for (std::size_t i = 0; i < figure.path.size(); ++i)
        place = i == 1 && figure.path[0] == "probes" ? &(*place)[std::stoul(figure.path[i])]
                                                     : &(*place)[figure.path[i]];
      return *place;
    }
  } // namespace

  std::string
  table_head(const Results &first)
  {
    std::ostringstream line;
    line << "\nDegree " << first.degree << "\ncells a side   unknowns " << std::setw(12)
         << (first.l2_error ? "L2 error" : first.figures[0].path[0]) << "  steps  seconds  estimate"
         << (first.l2_error ? "  rate" : "");
    return line.str();
  }

  std::string
  table_row(const Results &results, const Results *const before, const double seconds)
  {
    const std::vector<double> &main = results.figures[0].values;
    const double largest =
      *std::max_element(main.begin(), main.end(),
                        [](const double a, const double b) { return std::abs(a) < std::abs(b); });
    const std::optional<double> estimate = results.error_estimate();
    std::ostringstream line;
    line << std::setw(12) << results.most_cells() << std::setw(11) << results.unknowns
         << std::scientific << std::setprecision(5) << std::setw(13)
         << results.l2_error.value_or(largest) << std::setw(7) << results.iterations << std::fixed
         << std::setprecision(1) << std::setw(9) << seconds << std::setw(10)
         << (estimate ? to_text(*estimate, 2) : "-");
    if (before != nullptr && results.l2_error > 0 && results.most_cells() > before->most_cells())
      line << std::setprecision(2) << std::setw(6)
           << std::log(*before->l2_error / *results.l2_error) /
                std::log(1. * results.most_cells() / before->most_cells());
    return line.str();
  }

  std::string
  summary_of(const Results &results)
  {
    std::size_t width = 0;
    for (const Figure &figure : results.figures)
      width = std::max(width, figure.label.size());
    std::ostringstream text;
    for (const Figure &figure : results.figures)
      for (std::size_t first = 0; first < figure.values.size(); first += row_length(figure))
        {
          text << '\n'
               << std::left << std::setw(width) << (first == 0 ? figure.label : "") << std::right;
          for (std::size_t i = first; i < first + row_length(figure); ++i)
            text << std::setw(14) << to_text(figure.values[i]);
          if (first == 0 && figure.error)
            text << "   +- " << to_text(*figure.error, 2);
        }
    return text.str();
  }

  std::string
  json_of(const Results &results, const Console &console)
  {
    Json all = {{"degree", results.degree},
                {"cells", results.cells},
                {"unknowns", results.unknowns},
                {"iterations", results.iterations}},
         errors;
    for (const Figure &figure : results.figures)
      {
        place_of(figure, all) = value_of(figure);
        place_of(figure, errors) = figure.error ? Json(*figure.error) : Json();
      }
    if (results.l2_error)
      all["l2_error"] = *results.l2_error;
    const std::optional<double> estimate = results.error_estimate();
    all["error_estimate"] = estimate ? Json(*estimate) : Json();
    all["errors"] = errors;
    all["certified"] = results.certified;
    all["notes"] = console.notes;
    all["seconds"] = console.seconds();
    return all.dump(2, ' ', false, Json::error_handler_t::replace);
  }
} // namespace isoquad::solve

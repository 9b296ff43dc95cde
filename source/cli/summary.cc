#include "cli/summary.h"

#include "rules/totals.h"

#include <nlohmann/json.hpp>

#include <iomanip>

namespace isoquad::internal
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    std::string readable(const std::string &key, const Json &value)
    {
      if (value.is_boolean())
        return value.get<bool>() ? "yes" : "no";
      if (!value.is_number_float())
        return value.dump();
      const bool is_rough = key.find("estimate") != std::string::npos || key == "seconds" || key == "unresolved volume" || key == "acceptance ratio";
      return is_rough ? to_rough_text(value.get<double>()) : to_text(value.get<double>());
    }

    void print(std::ostream &out, Json fields, const Report &report, const bool json)
    {
      if (json)
        {
          fields["message"] = report.message;
          out << fields.dump(2) << '\n';
          return;
        }
      for (const auto &field : fields.items())
        {
          std::string key = field.key();
          std::replace(key.begin(), key.end(), '_', ' ');
          out << std::left << std::setw(24) << key << readable(key, field.value()) << '\n';
        }
    }
  } // namespace

  void print_integrals(std::ostream &out, Generator &generator, const bool json, const std::function<double()> &seconds)
  {
    const Totals totals = add_up(generator);
    const Report &report = generator.last_report();
    Json fields = {{"volume", totals.volume}, {"surface", totals.surface}, {"integral", totals.integral},
                   {"error_estimate", report.error_estimate}, {"surface_error_estimate", report.surface_error_estimate}};
    if (generator.layout.job.has_tolerance())
      fields["tolerance_met"] = report.tolerance_met;
    fields.update({{"certified", report.certified}, {"unresolved_volume", report.unresolved_volume}, {"points", totals.points},
                   {"surface_points", totals.surface_points}, {"interior_cells", report.interior_cells}, {"boundary_cells", report.boundary_cells}});
    if (report.acceptance_ratio)
      fields["acceptance_ratio"] = *report.acceptance_ratio;
    fields["seconds"] = seconds();
    print(out, fields, report, json);
  }
} // namespace isoquad::internal

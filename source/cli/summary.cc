#include "cli/summary.h"

#include <isoquad/exceptions.h>

#include "bounds/integral.h"
#include "driver/totals.h"
#include "topology/topology.h"

#include <boost/algorithm/string/join.hpp>
#include <nlohmann/json.hpp>

#include <iomanip>

namespace isoquad::internal
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    /** A table shows this many entries of a list. */
    constexpr std::size_t most_rows = 20;

    std::string
    readable(const std::string &key, const Json &value)
    {
      if (value.is_boolean())
        return value.get<bool>() ? "yes" : "no";
      if (!value.is_number_float())
        return value.dump();
      const bool is_rough = key.find("estimate") != std::string::npos || key == "seconds" ||
                            key == "unresolved volume" || key == "acceptance ratio";
      return is_rough ? to_rough_text(value.get<double>()) : to_text(value.get<double>());
    }

    void
    print_list(std::ostream &out, const std::string &key, const Json &list)
    {
      out << key << (list.empty() ? ": none\n" : ":\n");
      for (std::size_t i = 0; i < std::min(list.size(), most_rows); ++i)
        {
          out << "  " << i << ':';
          for (const auto &field : list[i].items())
            out << "  " << field.key() << ' ' << readable(field.key(), field.value());
          out << '\n';
        }
      if (list.size() > most_rows)
        out << "  and " << list.size() - most_rows << " more; --json lists all\n";
    }

    void
    print_derivatives(std::ostream &out, const Json &derivatives)
    {
      for (const auto &by : derivatives.items())
        for (const auto &of : by.value().items())
          out << std::left << std::setw(23) << "d " + of.key() + " / d " + by.key() << ' '
              << readable("", of.value()) << '\n';
    }

    void
    print_table(std::ostream &out, const Json &fields)
    {
      for (const auto &field : fields.items())
        {
          std::string key = field.key();
          std::replace(key.begin(), key.end(), '_', ' ');
          if (field.value().is_array())
            print_list(out, key, field.value());
          else if (key == "tags")
            for (const auto &tag : field.value().items())
              out << std::left << std::setw(23) << "surface of tag " + tag.key() << ' '
                  << readable("", tag.value()["surface"]) << '\n';
          else if (field.value().is_object())
            print_derivatives(out, field.value());
          else
            out << std::left << std::setw(23) << key << ' ' << readable(key, field.value()) << '\n';
        }
    }

    Json
    integrals_of(const Outcome &outcome)
    {
      const Totals &totals = outcome.totals;
      const Report &report = outcome.findings.report;
      Json fields = {{"volume", totals.volume},
                     {"surface", totals.surface},
                     {"integral", totals.integral},
                     {"error_estimate", report.error_estimate},
                     {"surface_error_estimate", report.surface_error_estimate}};
      if (const std::optional<BoundaryIntegrals> &found = outcome.surface_integral)
        fields.update({{"surface_integral", found->values[0]},
                       {"surface_integral_error_estimate", found->error_estimate}});
      fields["tags"] = Json::object();
      for (const auto &[tag, surface] : totals.tagged_surfaces)
        fields["tags"][std::to_string(tag)]["surface"] = surface;
      if (outcome.wanted.has_tolerance())
        fields["tolerance_met"] = report.tolerance_met;
      fields.update({{"certified", report.certified},
                     {"unresolved_volume", report.unresolved_volume},
                     {"points", totals.points},
                     {"surface_points", totals.surface_points},
                     {"interior_cells", report.interior_cells},
                     {"boundary_cells", report.boundary_cells}});
      if (report.acceptance_ratio)
        fields["acceptance_ratio"] = *report.acceptance_ratio;
      return fields;
    }

    /** An end without a bound is null. Appends to the message what there is to say. */
    Json
    bounds_of(const RuleRequest &wanted, const Request &request, std::string &message)
    {
      ShapeInCell whole;
      whole.shape = wanted.shape;
      whole.dim = request.dim;
      whole.box = request.box;
      const AdditionalQGeneratorData &options = request.options;
      Json fields;
      IntegralEnclosure found{};
      bool is_proved = true;
      for (const std::string name : {"volume", "integral", "surface"})
        {
          const bool on_surface = name == "surface";
          const double tolerance =
            (on_surface && options.surface_tolerance ? options.surface_tolerance
                                                     : options.tolerance)
              .value_or(0);
          if (name != "integral" || wanted.integrand != nullptr)
            found = enclose_integral(
              {whole, nullptr, name == "integral" ? wanted.integrand : nullptr, true, on_surface},
              tolerance, options.max_boxes);
          fields[name + "_lower_bound"] = found.value.lo;
          fields[name + "_upper_bound"] = found.value.hi;
          is_proved = is_proved && found.is_proved;
          if (const std::string own = found.message_for(tolerance);
              message.find(own) == std::string::npos)
            message.append(message.empty() ? "" : " ").append(own);
        }
      fields["bounds_certified"] = is_proved;
      return fields;
    }

    /** Appends to the message what there is to say. */
    Json
    derivatives_of(const GridDerivatives &found, const Request &request, std::string &message)
    {
      Json fields;
      for (std::size_t i = 0; i < found.values.size(); ++i)
        fields["derivatives"][request.derivatives[i]] = {{"volume", found.values[i].volume},
                                                         {"surface", found.values[i].surface},
                                                         {"integral", found.values[i].integral}};
      fields.update({{"derivatives_error_estimate", found.error_estimate},
                     {"derivatives_certified", found.certified},
                     {"derivatives_one_sided", found.is_one_sided}});
      for (const std::string &own :
           {found.message,
            std::string(found.is_one_sided
                          ? "A derivative is one-sided: a moving face lies in another or in a face "
                            "of the box, or a constant is at a kink of the formula."
                          : "")})
        if (message.find(own) == std::string::npos)
          message.append(message.empty() ? "" : " ").append(own);
      return fields;
    }

    Json
    corners_of(const Box &box, const unsigned int dim)
    {
      const Vector lower = corner(box, 0), upper = corner(box, 7);
      return {{"lower", std::vector(lower.begin(), lower.begin() + dim)},
              {"upper", std::vector(upper.begin(), upper.begin() + dim)}};
    }

    Json
    counts_of(const TopologyData &topology, const unsigned int dim, const std::string &prefix)
    {
      Json fields = {{prefix + "components", topology.components.size()},
                     {prefix + "holes", topology.holes}};
      if (dim == 3)
        fields[prefix + "handles"] = topology.handles;
      fields[prefix + "certified"] = topology.certified;
      return fields;
    }

    Json
    fields_of(const TopologyData &topology, const Outcome &outcome)
    {
      const RuleRequest &wanted = outcome.wanted;
      const unsigned int dim = wanted.dim;
      Json fields = counts_of(topology, dim, "");
      if (outcome.unsmoothed)
        fields.update(counts_of(*outcome.unsmoothed, dim, "unsmoothed_"));
      fields.update({{"component_list", Json::array()}, {"unresolved_boxes", Json::array()}});
      for (const ComponentData &component : topology.components)
        {
          Json entry = {{"volume", component.volume}};
          entry.update(corners_of(wanted.shown_box(component.box), dim));
          entry["tags"] = component.tags;
          std::string spans;
          for (unsigned int i = 0; i < dim; ++i)
            spans.append(has(component.spans, i) ? 1 : 0, "xyz"[i]);
          entry["spans"] = spans;
          fields["component_list"].push_back(entry);
        }
      for (const Box &box : topology.unresolved)
        fields["unresolved_boxes"].push_back(corners_of(wanted.shown_box(box), dim));
      return fields;
    }
  } // namespace

  std::string
  print_summary(std::ostream &out,
                const Outcome &outcome,
                const Request &request,
                const std::function<double()> &seconds)
  {
    std::string message = outcome.findings.report.message;
    Json fields;
    if (outcome.topology)
      {
        const TopologyData &topology = *outcome.topology;
        fields = fields_of(topology, outcome);
        message = topology.message +
                  (outcome.findings.fell_short() ? (topology.certified ? "" : " ") + message : "");
      }
    else
      fields = integrals_of(outcome);
    if (!request.derivatives.empty())
      fields.update(derivatives_of(outcome.derivatives, request, message));
    if (request.bounds)
      fields.update(bounds_of(outcome.wanted, request, message));
    fields["seconds"] = seconds();
    if (request.json)
      {
        fields["message"] = message;
        if (request.solid)
          fields["repairs"] = outcome.repairs;
        if (!outcome.description.empty())
          fields["input"] = outcome.description;
        out << fields.dump(2) << '\n';
      }
    else
      {
        // A lone tag 0 tells nothing.
        if (const std::map<Tag, double> &tags = outcome.totals.tagged_surfaces;
            tags.size() == tags.count(0))
          fields.erase("tags");
        print_table(out, fields);
      }
    return message;
  }

  void
  print_faces(std::ostream &out, const std::vector<ListedFace> &faces, const bool as_json)
  {
    if (faces.empty())
      throw InputError("Only a STEP file has faces to list.");
    Json list;
    if (!as_json)
      out << " face  kind              area  center                           names\n";
    for (const auto &[kind, area, center, names] : faces)
      {
        list.push_back({{"number", list.size() + 1},
                        {"kind", kind},
                        {"area", area},
                        {"center", center},
                        {"names", names}});
        if (as_json)
          continue;
        std::ostringstream place;
        for (const double x : center)
          place << std::setw(10) << std::left
                << to_rough_text(std::abs(x) < 1e-9 * std::sqrt(area) ? 0 : x, 5) << ' ';
        out << std::right << std::setw(5) << list.size() << "  " << std::left << std::setw(10)
            << kind << std::right << std::setw(12) << to_rough_text(area, 6) << "  " << place.str()
            << boost::join(names, ", ") << '\n';
      }
    if (as_json)
      out << Json{{"faces", list}}.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
  }
} // namespace isoquad::internal

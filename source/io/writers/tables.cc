// Rules as CSV and JSON.
#include "io/writers/writers.h"

#include <ostream>
#include <utility>

namespace isoquad::internal
{
  namespace
  {
    constexpr std::array<const char *, 3> region_names = {"inside", "outside", "surface"};
    constexpr unsigned int surface = 2;

    /** Calls `visit` with each point of one region. */
    void
    for_each_point(GridQuadrature &generator,
                   const unsigned int region,
                   const std::function<void(const SurfacePoint &)> &visit)
    {
      const RuleRequest &wanted = generator.rules.wanted;
      generator.for_each_rule(
        {region == 0, region == 1, region == surface}, [&](const Rule &rule, const Box &) {
          if (region == surface)
            for (const SurfacePoint &point : rule.surface)
              visit({wanted.shown_point(point.x), point.weight, wanted.shown_normal(point.normal),
                     point.piece, point.tag});
          else
            (region == 0 ? rule.inside : rule.outside)
              .for_each_point([&](const Vector &x, const double weight) {
                visit({wanted.shown_point(x), weight, {}, 0, 0});
              });
        });
    }

    std::string
    joined(const Vector &x, const unsigned int dim)
    {
      std::string text = to_text(x[0]);
      for (unsigned int i = 1; i < dim; ++i)
        text += "," + to_text(x[i]);
      return text;
    }
  } // namespace

  void
  write_csv(std::ostream &out, GridQuadrature &generator)
  {
    const std::size_t dim = generator.rules.wanted.dim;
    out << "region" << std::string(",x,y,z", 2 * dim) << ",weight"
        << std::string(",nx,ny,nz", 3 * dim) << ",tag\n";
    for (unsigned int region = 0; region < region_names.size(); ++region)
      for_each_point(generator, region, [&](const SurfacePoint &point) {
        out << region_names[region] << ',' << joined(point.x, dim) << ',' << to_text(point.weight)
            << ','
            << (region == surface ? joined(point.normal, dim) + "," + std::to_string(point.tag)
                                  : std::string(dim, ','))
            << '\n';
      });
  }

  void
  write_json(std::ostream &out, GridQuadrature &generator)
  {
    const unsigned int dim = generator.rules.wanted.dim;
    const auto write_list = [&](const unsigned int region, const char *const name,
                                const std::function<std::string(const SurfacePoint &)> &text) {
      out << "\n    \"" << name << "\": [";
      const char *separator = "";
      for_each_point(generator, region, [&](const SurfacePoint &point) {
        out << std::exchange(separator, ",") << text(point);
      });
      out << ']';
    };
    const Report &report = generator.last_report();
    out << "{\n  \"dimension\": " << std::to_string(dim)
        << ",\n  \"certified\": " << (report.certified ? "true" : "false")
        << ",\n  \"unresolved_volume\": " << to_text(report.unresolved_volume);
    for (unsigned int region = 0; region < region_names.size(); ++region)
      {
        out << ",\n  \"" << region_names[region] << "\": {";
        write_list(region, "points",
                   [&](const SurfacePoint &point) { return "[" + joined(point.x, dim) + "]"; });
        out << ',';
        write_list(region, "weights",
                   [](const SurfacePoint &point) { return to_text(point.weight); });
        if (region == surface)
          {
            out << ',';
            write_list(region, "normals", [&](const SurfacePoint &point) {
              return "[" + joined(point.normal, dim) + "]";
            });
            out << ',';
            write_list(region, "tags",
                       [](const SurfacePoint &point) { return std::to_string(point.tag); });
          }
        out << "\n  }";
      }
    out << "\n}\n";
  }
} // namespace isoquad::internal

#ifndef isoquad_cli_summary_h
#define isoquad_cli_summary_h

#include "cli/request.h"
#include "driver/grid_quadrature.h"
#include "driver/totals.h"
#include "sources/solid/surface_mesh.h"
#include "topology/topology.h"
#include "totals/boundary_integrals.h"
#include "totals/grid_derivatives.h"

#include <iosfwd>

namespace isoquad::internal
{
  /** What a summary tells of. It has a topology or else totals. */
  struct Outcome
  {
    const RuleRequest &wanted;
    Findings findings;
    Totals totals{};
    std::optional<TopologyData> topology = std::nullopt;

    /** What was mended in a solid. */
    std::string repairs{};
    /** The counts of a smoothed scan before the smoothing. */
    std::optional<TopologyData> unsmoothed = std::nullopt;
    GridDerivatives derivatives{};
    std::optional<BoundaryIntegrals> surface_integral = std::nullopt;
    /** How a scan or a table was understood. */
    std::string description{};
  };

  /** Prints it as a table or as JSON. Returns what the user should be told besides, which may be
   * nothing. */
  std::string
  print_summary(std::ostream &out,
                const Outcome &outcome,
                const Request &request,
                const std::function<double()> &seconds);

  /** Prints the faces of a CAD part. Throws an InputError if there are none. */
  void
  print_faces(std::ostream &out, const std::vector<ListedFace> &faces, bool as_json);
} // namespace isoquad::internal

#endif

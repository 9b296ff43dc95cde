#include "cli/command.h"

#include <isoquad/exceptions.h>

#include "cli/progress.h"
#include "cli/request.h"
#include "cli/summary.h"
#include "totals/grid_stream.h"

#include "cli/shape_input.h"
#include "io/writers/writers.h"
#include "sources/formula/formula_surface.h"
#include <isoquad/write_file.h>

#include <boost/algorithm/string/predicate.hpp>

#include <sstream>

namespace isoquad::internal
{
  namespace
  {
    enum ExitStatus
    {
      done = 0,
      failure = 1,
      bad_input = 2,
      fell_short = 3
    };

    bool
    output_ends_with(const Request &request, const char *const extension)
    {
      return request.output && boost::iends_with(*request.output, extension);
    }

    bool
    plots_svg(const Request &request)
    {
      const bool svg = output_ends_with(request, ".svg"), stl = output_ends_with(request, ".stl");
      if (stl && request.dim != 3)
        throw InputError("--output: STL holds surfaces in 3D only. End the name in .vtu.");
      if (request.output && !svg && !stl && !output_ends_with(request, ".vtu") &&
          !boost::starts_with(*request.output, "/dev/"))
        throw InputError("--output: the name of a plot must end in .svg, .vtu or .stl.");
      if (svg && request.dim != 2)
        throw InputError("--output: SVG shows 2D boxes only. End the name in .vtu.");
      if (request.json && !request.output)
        throw InputError("--json prints a summary beside a plot, so the plot needs --output.");
      return request.dim == 2 && !output_ends_with(request, ".vtu");
    }

    std::size_t
    order_for(const Request &request)
    {
      // Where features are many, the volumes of components need no more points than integrals.
      const bool wants_digits = request.verb == "topology" && !request.image && !request.balls;
      const std::size_t order = request.order.value_or(
        request.options.method != Method::high_order ? 2 : (wants_digits ? 8 : 4));
      check_order(order);
      return order;
    }

    Grid
    grid_of(const Request &request, const std::size_t most_cells = max_streamed_cells)
    {
      return {request.box, request.dim, request.cells.value_or(GridIndex{1, 1, 1}), most_cells};
    }

    /** Checks the estimate of a result that is found after the totals against its tolerance. */
    void
    check_estimate(const std::string &name,
                   const double estimate,
                   const double tolerance,
                   Report &report)
    {
      if (estimate <= tolerance)
        return;
      report.tolerance_met = false;
      report.message += (report.message.empty() ? "The " : " The ") + name + " error estimate " +
                        to_rough_text(estimate) + " exceeds its tolerance " +
                        to_rough_text(tolerance) +
                        ". Raise the budget (--max-boxes), or ask for less.";
    }

    /** The size of a formula in the box, by a few samples. */
    double
    size_of(const Formula &formula, const Request &request)
    {
      double size = 0;
      for (unsigned int i = 0; i < 64; ++i)
        size = std::fmax(
          size, std::abs(evaluate(
                  formula, i < 8 ? corner(request.box, i) : sample_point(request.box, i), 0)));
      return size;
    }

    /** Adds what the facets of a CAD part leave open to the estimates. */
    void
    count_facets(const Faceting &faceting,
                 const Formula *const integrand,
                 const Request &request,
                 Outcome &outcome)
    {
      Report &report = outcome.findings.report;
      report.error_estimate +=
        faceting.volume_error * (integrand != nullptr ? size_of(*integrand, request) : 1);
      report.surface_error_estimate += faceting.area_error;
      if (report.tolerance_met &&
          (report.error_estimate > outcome.wanted.tolerance ||
           report.surface_error_estimate > outcome.wanted.surface_tolerance))
        {
          report.tolerance_met = false;
          report.message += " They keep the tolerance from being met.";
        }
    }

    /** Leaves the partition in `generator`, unless only integrals are needed. */
    Outcome
    compute(const Request &request,
            const RuleRequest &wanted,
            GridQuadrature &generator,
            Progress &progress)
    {
      // The other methods share the tolerance out among all cells at once, and so does a depth its
      // budget.
      if (request.verb == "integrate" && request.options.method == Method::high_order &&
          !request.options.depth)
        {
          const GridIntegrals found =
            integrate_grid(wanted, grid_of(request),
                           request.threads.value_or(std::thread::hardware_concurrency()));
          return {wanted, found.findings, found.totals};
        }
      generator.start(wanted);
      generator.add_grid(grid_of(request, GridQuadrature::max_cells));
      progress.begin(wanted.has_tolerance() ? "refining to the tolerance"
                                            : "resolving and estimating");
      generator.finish();
      Outcome outcome = {wanted, generator.findings};
      progress.begin(request.verb == "topology"
                       ? "proving the topology"
                       : "adding up " + std::to_string(generator.leaves().size()) + " boxes");
      if (request.verb == "topology")
        outcome.topology = box_topology(generator);
      else if (request.verb == "integrate" || request.output)
        outcome.totals = add_up(generator);
      outcome.findings = generator.findings;
      return outcome;
    }

    int
    run(Request request,
        std::ostream &out,
        std::ostream &err,
        const std::optional<std::chrono::milliseconds> progress_delay)
    {
      const auto start = std::chrono::steady_clock::now();
      const auto seconds = [start] {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
      };
      Progress progress(err, progress_delay);
      const AdditionalQGeneratorData &options = request.options;
      protect_inputs(request);
      progress.begin("reading");
      const ShapeInput input = read_shape(request);
      if (request.verb == "faces")
        {
          progress.stop();
          print_faces(out, input.listed_faces, request.json);
          return done;
        }
      const std::string &repairs = input.repairs;
      const Formula on_surface =
        request.surface_integrand ? read_surface_integrand(request) : Formula();
      if (progress_delay)
        request.options.progress = [&progress](const char *const phase, const double share) {
          progress.begin(
            share > 0 ? phase + (", " + std::to_string(std::lround(100 * share))) + " %" : phase);
        };
      progress.begin("subdividing");
      check_options(options, request.dim);
      const bool svg = request.verb == "plot" && plots_svg(request);
      const std::shared_ptr<const Formula> formula = read_integrand(request, input);
      const std::unique_ptr<const Integrand> integrand =
        formula ? make_function(*formula) : nullptr;

      const RuleRequest wanted = {&options,
                                  input.tree->shape().get(),
                                  &gauss_rule(order_for(request)),
                                  integrand.get(),
                                  request.dim,
                                  options.tolerance.value_or(infinity),
                                  options.surface_tolerance.value_or(infinity),
                                  request.verb != "topology",
                                  input.frame ? &*input.frame : nullptr};
      GridQuadrature generator;
      Outcome outcome = compute(request, wanted, generator, progress);
      outcome.repairs = repairs;
      outcome.description = input.description;
      if (input.faceting.distance > 0 && !outcome.topology)
        count_facets(input.faceting, formula.get(), request, outcome);
      if (request.surface_integrand)
        {
          progress.begin("integrating over the surface");
          outcome.surface_integral = integrate_on_surface(wanted, grid_of(request), on_surface);
          check_estimate("surface integral's", outcome.surface_integral->error_estimate,
                         wanted.surface_tolerance, outcome.findings.report);
        }
      if (!request.derivatives.empty())
        {
          progress.begin("differentiating");
          outcome.derivatives = differentiate_grid(
            wanted, grid_of(request), input.tree, input.formula.get(), formula.get(),
            request.derivatives, request.threads.value_or(std::thread::hardware_concurrency()));
          check_estimate("derivatives'", outcome.derivatives.error_estimate,
                         std::min(wanted.tolerance, wanted.surface_tolerance),
                         outcome.findings.report);
        }
      if (input.unsmoothed)
        {
          RuleRequest plain = wanted;
          plain.shape = input.unsmoothed.get();
          plain.line = &gauss_rule(1);
          GridQuadrature other;
          outcome.unsmoothed = compute(request, plain, other, progress).topology;
        }
      const bool is_summary = request.verb == "integrate" || request.verb == "topology";
      std::ostringstream summary;
      const std::string message = is_summary || request.output
                                    ? print_summary(summary, outcome, request, seconds)
                                    : outcome.findings.report.message;

      const auto write = [&](std::ostream &stream) {
        if (is_summary)
          stream << summary.str();
        else if (request.verb == "rule")
          (request.json || output_ends_with(request, ".json") ? write_json : write_csv)(stream,
                                                                                        generator);
        else if (svg)
          write_svg(
            stream, generator,
            request.level_set.value_or(request.level_set_file.value_or(request.spline.value_or(
              request.solid.value_or(request.image.value_or(request.balls.value_or("")))))));
        else
          (output_ends_with(request, ".stl") ? write_stl : write_vtu)(stream, generator);
      };
      progress.begin("writing");
      if (request.output)
        write_file(*request.output, write);
      progress.stop();
      if (!request.output)
        write(out);
      else if (!is_summary)
        out << summary.str();
      if (!out.flush())
        throw InputError("Cannot write to standard output.");
      if (!input.description.empty())
        err << "isoquad: " << input.description << '\n';
      if (!repairs.empty())
        err << "isoquad: The solid was mended. " << repairs << '\n';
      if (!message.empty())
        err << "isoquad: " << message << '\n';
      return outcome.findings.fell_short() ? fell_short : done;
    }
  } // namespace

  int
  run_command(const int argc,
              const char *const *const argv,
              std::ostream &out,
              std::ostream &err,
              const std::optional<std::chrono::milliseconds> progress_delay)
  {
    try
      {
        const std::optional<Request> request = parse_flags(argc, argv, out);
        return request ? run(*request, out, err, progress_delay) : done;
      }
    catch (const std::exception &error)
      {
        err << "isoquad: " << error.what() << '\n';
        return dynamic_cast<const InputError *>(&error) != nullptr ? bad_input : failure;
      }
  }
} // namespace isoquad::internal

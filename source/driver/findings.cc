#include "driver/findings.h"

namespace isoquad::internal
{
  namespace
  {
    std::string
    describe(const Limit limit, const std::size_t max_boxes)
    {
      const std::string budget = std::to_string(max_boxes) + " boxes";
      const std::string remedy =
        " Raise the budget (max_boxes, --max-boxes), use smaller cells, or smooth the level set.";
      if (limit == Limit::boxes)
        return "The limit of " + budget + " was met." + remedy;
      if (limit == Limit::work)
        return "The limit on work that comes with a budget of " + budget + " was met." + remedy;
      return "The limit of rounding was met.";
    }
  } // namespace

  void
  Findings::merge(const Findings &other)
  {
    report.merge(other.report);
    unresolved_share += other.unresolved_share;
    depth_is_reached = depth_is_reached && other.depth_is_reached;
    has_guessed = has_guessed || other.has_guessed;
    limit = std::max(limit, other.limit);
    unresolved = other.worst_share > worst_share ? other.unresolved : unresolved;
    worst_share = std::max(worst_share, other.worst_share);
    for (const auto place :
         {&Findings::contact, &Findings::cancellation, &Findings::maybe_undefined, &Findings::pole})
      this->*place = this->*place ? this->*place : other.*place;
  }

  void
  Findings::conclude(const RuleRequest &wanted)
  {
    report.tolerance_met = report.error_estimate <= wanted.tolerance &&
                           report.surface_error_estimate <= wanted.surface_tolerance;
    report.certified = report.certified && !contact && !cancellation && !maybe_undefined &&
                       wanted.shape->caveat.empty() && !has_guessed &&
                       wanted.options->classification == Classification::interval;
    too_much_unresolved = unresolved_share > wanted.options->max_unresolved_share;
    report.message.clear();
    if (!report.certified || fell_short())
      explain(wanted);
  }

  void
  Findings::explain(const RuleRequest &wanted)
  {
    const auto say = [this](const std::string &sentence) {
      report.message += (report.message.empty() ? "" : " ") + sentence;
    };
    for (const auto &[name, error, tolerance] :
         {std::tuple("The error estimate ", report.error_estimate, wanted.tolerance),
          {"The surface's error estimate ", report.surface_error_estimate,
           wanted.surface_tolerance}})
      if (error > tolerance)
        say(name + to_rough_text(error) + " exceeds its tolerance " + to_rough_text(tolerance) +
            "; ask for no less than the estimate, or see what follows.");
    if (pole)
      say("The integrand has no bound near " + to_text(*pole, wanted.dim) +
          ". Keep the domain clear of its poles, or leave the tolerance out.");
    if (!depth_is_reached)
      say("The depth that was asked for was not reached; lower it.");

    if (unresolved)
      say("A volume of " + to_rough_text(report.unresolved_volume) +
          " is unresolved, for instance near " + to_text(*unresolved, wanted.dim) +
          ": the level set is singular, jumps or varies too fast there.");
    else if (report.unresolved_volume > 0)
      say("Nothing is proved in a volume of " + to_rough_text(report.unresolved_volume) +
          " at the named singular points.");
    if (too_much_unresolved)
      say("That is " + to_rough_text(unresolved_share) + " of a cell, and at most " +
          to_rough_text(wanted.options->max_unresolved_share) +
          " is allowed (max_unresolved_share, --max-unresolved-share).");
    if (fell_short() && !pole)
      say(describe(limit, wanted.options->max_boxes));
    else if (unresolved)
      say("Splitting met the limit of rounding, or that on what is worth following. Write a jump "
          "with 'if' and a crossing as a product to have them proved.");

    for (const auto &[place, sentence] :
         {std::pair(
            contact,
            " the boundary touches a face or itself along a curve or a patch. The rules follow it "
            "on every line, but a feature between the lines is not ruled out. Move the mesh or a "
            "part slightly, or write parts that are flush in the same way."),
          {cancellation,
           " cancellation in the level set leaves the place of the boundary open. Write it without "
           "differences of large terms, for instance about a point nearby."}})
      if (place)
        say("Near " + to_text(*place, wanted.dim) + sentence);
    if (maybe_undefined)
      say("The level set could not be proved to be defined near " +
          to_text(*maybe_undefined, wanted.dim) + ".");
    if (!wanted.shape->caveat.empty())
      say(wanted.shape->caveat);
    if (has_guessed)
      say(sampled_message);
    if (wanted.options->classification == Classification::corners)
      say("Signs at corners prove nothing: a feature may be missing.");
  }
} // namespace isoquad::internal

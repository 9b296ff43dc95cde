#include "driver/findings.h"

namespace isoquad::internal
{
  namespace
  {
    /** The unresolved share of the domain's volume may be this many times that of a cell. */
    constexpr double result_over_cell_share = 1000;

    std::string
    describe(const Limit limit, const std::size_t max_boxes)
    {
      const std::string budget = std::to_string(max_boxes) + " boxes";
      const std::string remedy = " Raise the budget (max_boxes, --max-boxes), or ask for less.";
      if (limit == Limit::boxes)
        return "The limit of " + budget + " was met." + remedy;
      if (limit == Limit::work)
        return "The limit on work that comes with a budget of " + budget + " was met." + remedy;
      return "The limit of rounding was met: double precision allows no more. Raise the tolerance.";
    }

    /** The cause, and what helps. */
    std::string
    describe(const Obstacle obstacle)
    {
      switch (obstacle)
        {
          case Obstacle::turning:
            return "no direction was found in which the level set only rises or falls, as at a "
                   "cusp, a tip, a crossing, a pole or a very small feature. A crossing is proved "
                   "if it is written as a product.";
          case Obstacle::infinite_slope:
            return "the gradient of the level set has no bound there, as that of a root has where "
                   "its argument vanishes. Remove the root and keep the sign, as in y*abs(y) - x "
                   "for y - sqrt(x).";
          case Obstacle::switching:
            return "the level set jumps, has a pole or no value there, or switches too often. "
                   "Multiply it "
                   "by its divisors, and write a jump with 'if'.";
          case Obstacle::crowding:
            return "more than " + std::to_string(max_members) +
                   " surfaces meet there, or several meet at very different angles. Cutting off "
                   "the tip where they meet helps.";
          default:
            return "cancellation in the level set hides its sign there. Write it as a product, or "
                   "about a point nearby.";
        }
    }
  } // namespace

  void
  Findings::merge(const Findings &other)
  {
    report.merge(other.report);
    unresolved_share += other.unresolved_share;
    inside_volume += other.inside_volume;
    depth_is_reached = depth_is_reached && other.depth_is_reached;
    has_guessed = has_guessed || other.has_guessed;
    limit = std::max(limit, other.limit);
    obstacle = other.worst_share > worst_share ? other.obstacle : obstacle;
    unresolved_surface += other.unresolved_surface;
    unresolved = other.worst_share > worst_share ? other.unresolved : unresolved;
    worst_share = std::max(worst_share, other.worst_share);
    for (const auto place :
         {&Findings::contact, &Findings::cancellation, &Findings::maybe_undefined, &Findings::pole})
      this->*place = this->*place ? this->*place : other.*place;
  }

  bool
  Findings::outweighs_result(const RuleRequest &wanted) const
  {
    const double allowed = result_over_cell_share * wanted.options->max_unresolved_share;
    return !wanted.shape->is_noisy && !has_guessed && wanted.options->singular_points.empty() &&
           !wanted.has_tolerance() && allowed < 1 && unresolved_share > speck_share &&
           report.unresolved_volume > allowed * inside_volume;
  }

  void
  Findings::conclude(const RuleRequest &wanted)
  {
    report.tolerance_met = report.error_estimate <= wanted.tolerance &&
                           report.surface_error_estimate <= wanted.surface_tolerance;
    report.certified = report.certified && !contact && !cancellation && !maybe_undefined &&
                       wanted.shape->caveat.empty() && !has_guessed &&
                       wanted.options->classification == Classification::interval;
    too_much_unresolved =
      (!wanted.forgives_noise() && unresolved_share > wanted.options->max_unresolved_share) ||
      outweighs_result(wanted);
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
            ".");
    if (pole)
      say("The integrand has no bound near " + to_text(wanted.shown_point(*pole), wanted.dim) +
          ". Keep the domain clear of its poles, or leave the tolerance out.");
    if (!depth_is_reached)
      say("The depth that was asked for was not reached; lower it.");

    const std::string amount = "A volume of " + to_rough_text(report.unresolved_volume) +
                               " and a surface of up to about " + to_rough_text(unresolved_surface);
    if (unresolved)
      say(amount + " are unresolved, so their rules rest on samples. The largest part is near " +
          to_text(wanted.shown_point(*unresolved), wanted.dim) + ": " + describe(obstacle));
    else if (report.unresolved_volume > 0)
      say(amount + " at the named singular points are not proved.");
    if (too_much_unresolved && unresolved_share <= wanted.options->max_unresolved_share)
      say("That is " + to_rough_text(report.unresolved_volume / inside_volume) +
          " times the volume of the domain there, and at most " +
          to_rough_text(result_over_cell_share * wanted.options->max_unresolved_share) +
          " is allowed (1000 times max_unresolved_share, --max-unresolved-share).");
    else if (too_much_unresolved)
      say("That is " + to_rough_text(unresolved_share) +
          " times the volume of a cell, and at most " +
          to_rough_text(wanted.options->max_unresolved_share) +
          " is allowed (max_unresolved_share, --max-unresolved-share).");
    if ((fell_short() || (unresolved && limit > Limit::rounding)) && !pole)
      say(describe(limit, wanted.options->max_boxes));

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
        say("Near " + to_text(wanted.shown_point(*place), wanted.dim) + sentence);
    if (maybe_undefined)
      say("The level set may have no value near " +
          to_text(wanted.shown_point(*maybe_undefined), wanted.dim) +
          ", as a quotient 0/0 has none. A proof needs a formula without that.");
    if (!wanted.shape->caveat.empty())
      say(wanted.shape->caveat);
    if (has_guessed)
      say(sampled_message);
    if (wanted.options->classification == Classification::corners)
      say("Signs at corners prove nothing: a feature may be missing.");
  }
} // namespace isoquad::internal

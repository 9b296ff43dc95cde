#include "sources/balls/ball_pieces.h"

#include "arithmetic/disjoint_sets.h"

namespace isoquad::internal
{
  namespace
  {
    /** 1 for a union of members, -1 for the complement of one, and otherwise 0. */
    int
    sign_as_union(const Term &term)
    {
      int sign = term.kind == Term::Kind::member ? 1 : 0;
      for (const Term *child = term.first_child(); child != term.end(); child = child->end())
        {
          sign = sign_as_union(*child);
          if (term.size != 1 + child->size &&
              sign != (term.kind == Term::Kind::any ? 1 : (term.kind == Term::Kind::all ? -1 : 2)))
            return 0;
        }
      return term.negated ? -sign : sign;
    }

    /** `shift` is that of the surface's level. */
    Power
    power_of(const Ball &ball, const Interval shift, const Box &box, const Vector &margin)
    {
      const Vector offset = difference(ball.center, center(box));
      Power power = {{}, ball.radius * ball.radius + 2 * shift.center(), free_axes(box), 0, 0};
      power.center = power.seen(offset);
      const Vector across = difference(offset, power.center);
      power.square -= dot(across, across);
      const double reach = norm(offset) + 2 * longest_side(box);
      power.steepest = 2 * reach;
      power.noise = 32 * epsilon * (reach * reach + ball.radius * ball.radius + shift.magnitude()) +
                    2 * shift.width() +
                    power.steepest * (norm(margin) + 4 * epsilon * magnitude(box));
      return power;
    }
  } // namespace

  class BallPieces::Builder
  {
  public:
    Builder(BallPieces &pieces, const Box &box)
      : pieces(pieces)
      , powers(pieces.powers)
      , box(box)
      , is_met(powers.size())
    {
      for (unsigned int i = 0; i < n_axes; ++i)
        half[i] = 0.5 * (box[i].width() > 0 ? box[i].width() : longest_side(box));
    }

    bool
    run()
    {
      for (own = 0; own < powers.size() && is_sure; ++own)
        {
          is_sure = cell.build(powers, own, half);
          if (is_sure && !cell.vertices.empty())
            survey_cell();
        }
      if (!is_sure)
        return false;
      add_ball_patches();
      add_gap_patches();
      pieces.euler_characteristic = pieces.balls_are_inside ? euler_of_balls : euler_of_gaps;
      return true;
    }

  private:
    using Planes = PowerCell::Planes;
    using Vertex = PowerCell::Vertex;

    bool
    is_in_ball(const Vector &y, const double error)
    {
      const double power = powers[own].at(y);
      is_sure = is_sure && std::abs(power) > 4 * (powers[own].noise + powers[own].steepest * error);
      return power < 0;
    }

    /** Counts the face of the cell in which these planes meet, unless another cell has done so. */
    void
    count_face(const Planes planes, const bool is_in_union)
    {
      const Planes balls = planes >> PowerCell::n_faces;
      if ((balls & ((1U << own) - 1)) != 0)
        return;
      const int sign = __builtin_parity(planes) != 0 ? -1 : 1;
      // The cells that meet in it are a simplex of the nerve. Faces of the box add none.
      euler_of_balls += is_in_union && balls << PowerCell::n_faces == planes ? sign : 0;
      euler_of_gaps -= is_in_union ? 0 : sign;
    }

    /** Whether the ball meets the edge. Notes where that leaves the ball toward a corner. */
    bool
    meets_edge(const std::size_t first, const std::size_t second)
    {
      const Vertex &a = cell.vertices[first], &b = cell.vertices[second];
      const Power &power = powers[own];
      const Vector edge = difference(b.y, a.y), along = power.seen(edge);
      const double length = dot(along, along),
                   nearest = length > 0 ? dot(difference(power.center, a.y), along) / length : 0;
      const bool is_met_here =
        !numbers[first] || !numbers[second] ||
        is_in_ball(moved(a.y, std::clamp(nearest, 0., 1.), edge), std::max(a.error, b.error));
      for (const auto &[number, sense] : {std::pair(numbers[first], -1), {numbers[second], 1}})
        if (number && is_met_here && length > 0)
          {
            const double chord =
              std::sqrt(std::max(0., -power.at(moved(a.y, nearest, edge))) / length);
            reaches[*number] =
              hull(reaches[*number],
                   box_at(moved(a.y, std::clamp(nearest + sense * chord, 0., 1.), edge)));
          }
      return is_met_here;
    }

    /** Whether the point of least power lies on a facet, or in the cell, whose rim the ball misses.
     */
    bool
    meets_within(const Vector &y, const double error, const Planes on)
    {
      if (powers[own].at(y) > 4 * (powers[own].noise + (powers[own].steepest + error) * error))
        return false;
      bool is_near_rim = false;
      for (unsigned int label = 0; label < cell.planes.size(); ++label)
        if (const PowerCell::Plane &plane = cell.planes[label]; !has(on, label))
          {
            const double height = plane.at(y),
                         uncertainty = 4 * (plane.noise + plane.slope * error);
            if (height > uncertainty)
              return false;
            is_near_rim = is_near_rim || !(height < -uncertainty);
          }
      is_sure = is_sure && !is_near_rim;
      return is_in_ball(y, error);
    }

    void
    survey_cell()
    {
      Planes facets = 0, met = 0;
      numbers.clear();
      for (const Vertex &vertex : cell.vertices)
        {
          const bool is_covered = is_in_ball(vertex.y, vertex.error);
          facets |= vertex.planes;
          count_face(vertex.planes, is_covered);
          numbers.push_back(is_covered ? std::nullopt : std::optional(pieces.corners.size()));
          if (is_covered)
            continue;
          names.emplace_back(vertex.planes | Planes{1} << (PowerCell::n_faces + own),
                             pieces.corners.size());
          pieces.corners.push_back({vertex.y, own, 0});
          reaches.push_back(box_at(vertex.y));
        }
      for (std::size_t j = 1; j < numbers.size(); ++j)
        for (std::size_t i = 0; i < j; ++i)
          if (PowerCell::share_edge(cell.vertices[i], cell.vertices[j]))
            {
              const Planes planes = cell.vertices[i].planes & cell.vertices[j].planes;
              const bool is_met_here = meets_edge(i, j);
              count_face(planes, is_met_here);
              met |= is_met_here ? planes : 0;
              if (!is_met_here)
                gap_links.emplace_back(numbers[i].value_or(0), numbers[j].value_or(0));
            }
      const Vector &center = powers[own].center;
      for (unsigned int label = 0; label < cell.planes.size(); ++label)
        if (const PowerCell::Plane &plane = cell.planes[label]; has(facets, label))
          {
            if (!has(met, label) &&
                meets_within(
                  moved(center, -plane.at(center) / (plane.slope * plane.slope), plane.normal),
                  4 * plane.noise / plane.slope, Planes{1} << label))
              met |= Planes{1} << label;
            count_face(Planes{1} << label, has(met, label));
            if (has(met, label) && label >= PowerCell::n_faces)
              ball_links.emplace_back(own, label - PowerCell::n_faces);
          }
      is_met[own] = met != 0 || meets_within(center, 0, 0);
      count_face(0, is_met[own]);
    }

    /** Adds the patch, or widens it. Of the witnesses it keeps the one that is clearest of the
     * spheres. */
    void
    include(const std::size_t index,
            const Box &reach,
            const Vector &y,
            const double clearance,
            const bool is_inside)
    {
      if (index == pieces.patches.size())
        {
          pieces.patches.push_back({empty_box, {}, {}, is_inside});
          clearances.push_back(-infinity);
        }
      Box own_box;
      for (unsigned int i = 0; i < n_axes; ++i)
        own_box[i] = {std::clamp(pieces.middle[i] + reach[i].lo, box[i].lo, box[i].hi),
                      std::clamp(pieces.middle[i] + reach[i].hi, box[i].lo, box[i].hi)};
      Patch &patch = pieces.patches[index];
      patch.box = hull(patch.box, own_box);
      if (clearance <= clearances[index])
        return;
      clearances[index] = clearance;
      // A step toward the middle takes it off the faces of the box.
      const Vector seen = powers[0].seen(y);
      patch.witness = moved(
        pieces.middle, std::max(0.5, 1 - 0.5 * clearance / std::max(norm(seen), smallest)), seen);
    }

    void
    add_ball_patches()
    {
      const std::vector<std::size_t> classes = number_classes(powers.size(), ball_links);
      std::vector<std::size_t> patch_of_class(powers.size(), powers.size());
      pieces.patch_of_ball.resize(powers.size());
      for (std::size_t ball = 0; ball < powers.size(); ++ball)
        if (const Power &power = powers[ball]; is_met[ball])
          {
            Vector nearest{};
            for (unsigned int i = 0; i < n_axes; ++i)
              nearest[i] = std::clamp(power.center[i], -half[i], half[i]);
            const Vector away = difference(nearest, power.center);
            Box reach{};
            for (unsigned int i = 0; i < n_axes; ++i)
              reach[i] =
                exactly(power.center[i]) +
                Interval{-1, 1} * std::sqrt(power.square - dot(away, away) + away[i] * away[i]);
            std::size_t &patch = patch_of_class[classes[ball]];
            patch = std::min(patch, pieces.patches.size());
            pieces.patch_of_ball[ball] = patch;
            include(patch, reach, nearest, std::sqrt(power.square) - norm(away),
                    pieces.balls_are_inside);
          }
    }

    void
    add_gap_patches()
    {
      std::sort(names.begin(), names.end());
      for (std::size_t i = 1; i < names.size(); ++i)
        if (names[i - 1].first == names[i].first)
          gap_links.emplace_back(names[i - 1].second, names[i].second);
      const std::vector<std::size_t> classes = number_classes(names.size(), gap_links);
      for (std::size_t i = 0, first = pieces.patches.size(); i < classes.size(); ++i)
        {
          Corner &corner = pieces.corners[i];
          double clearance = infinity;
          for (const Power &power : powers)
            clearance = std::min(clearance, norm(difference(power.seen(corner.y), power.center)) -
                                              std::sqrt(std::max(0., power.square)));
          corner.patch = first + classes[i];
          include(corner.patch, reaches[i], corner.y, clearance, !pieces.balls_are_inside);
        }
    }

    BallPieces &pieces;
    const std::vector<Power> &powers;
    Box box;
    /** A flat box is given a thickness, along which nothing varies. */
    Vector half{};
    bool is_sure = true;
    int euler_of_balls = 0, euler_of_gaps = 0;
    std::vector<Link> ball_links, gap_links;
    std::vector<bool> is_met;
    /** For each corner: the balls and faces that meet in it with its number, and how far its gap
     * reaches along its edges. */
    std::vector<std::pair<Planes, std::size_t>> names;
    std::vector<Box> reaches;
    /** The clearance of each patch. */
    std::vector<double> clearances;

    /** The ball in hand, its cell, and for each vertex of that its number as a corner. */
    unsigned int own = 0;
    PowerCell cell;
    std::vector<std::optional<std::size_t>> numbers;
  };

  std::shared_ptr<const BallPieces>
  BallPieces::prove(const Term &region, const Box &box, const ShiftedRegion &shifted)
  {
    std::vector<Power> powers;
    for (const Term *term = &region; term != region.end(); ++term)
      if (term->kind == Term::Kind::member)
        {
          const auto *const surface = dynamic_cast<const BallSurface *>(term->surface);
          if (surface == nullptr || powers.size() == PowerCell::most_balls)
            return nullptr;
          powers.push_back(
            power_of(surface->ball, shifted.shifts->of(*surface), box, shifted.margin));
        }
    const int sign = sign_as_union(region);
    if (sign == 0 || free_axes(box) == 0)
      return nullptr;
    const auto pieces = std::make_shared<BallPieces>();
    pieces->middle = center(box);
    pieces->powers = std::move(powers);
    pieces->balls_are_inside = sign > 0;
    return Builder(*pieces, box).run() ? pieces : nullptr;
  }

  std::size_t
  BallPieces::patch_at(const Vector &x, const bool inside) const
  {
    const Vector y = difference(x, middle);
    std::size_t best = 0;
    if (inside == balls_are_inside)
      {
        double least = infinity;
        for (std::size_t ball = 0; ball < powers.size(); ++ball)
          if (const std::optional<std::size_t> patch = patch_of_ball[ball];
              patch && powers[ball].at(y) < least)
            std::tie(best, least) = std::pair(*patch, powers[ball].at(y));
        return best;
      }
    // In the point's own cell, the corner that lies farthest out in its direction can be reached on
    // a straight line.
    std::pair<double, double> least = {infinity, infinity};
    for (const Corner &corner : corners)
      {
        const Power &power = powers[corner.ball];
        if (const std::pair rank(power.at(y),
                                 dot(corner.y, difference(power.center, power.seen(y))));
            rank < least)
          std::tie(best, least) = std::pair(corner.patch, rank);
      }
    return best;
  }
} // namespace isoquad::internal

#include "topology/periodic.h"

#include <algorithm>
#include <set>

namespace isoquad::internal
{
  namespace
  {
    /** Halves a face until, in each part, all pieces of one side that lie on the two faces are
     * known to meet. */
    class FaceJoiner
    {
    public:
      FaceJoiner(const TreeFace &first,
                 const TreeFace &second,
                 const std::function<Vector(const Vector &)> &across)
        : first(first)
        , second(second)
        , across(across)
      {
      }

      /** Without `splits`, it only returns whether no pair is left in doubt. */
      bool
      join(const bool inside, const bool splits)
      {
        // Faces whose pieces are still not told apart on so small a part touch there.
        constexpr double least_share = 0x1p-16;
        BoxSearch search(first.box, {splits ? first.tree.max_boxes / 8 + 2 : 0});
        search.least_share = least_share;
        const std::optional<Box> failure =
          search.find_failure([&](const Box &part) { return settles(part, inside); });
        if (failure && splits)
          first.tree.unresolved.push_back(*failure);
        return !failure;
      }

      std::set<Link> links;

    private:
      Box
      image_of(const Box &part) const
      {
        // The way from one face to the other may be off by this share, as on a curved cell.
        constexpr double shift_rounding = 0x1p-30;
        Box image = empty_box;
        for (unsigned int index = 0; index < 8; ++index)
          image = hull(image, box_at(across(corner(part, index))));
        for (unsigned int i = 0; i < n_axes; ++i)
          {
            const Interval side = second.box[i];
            const double room = shift_rounding * side.width();
            image[i] = {std::clamp(image[i].lo - room, side.lo, side.hi),
                        std::clamp(image[i].hi + room, side.lo, side.hi)};
          }
        return image;
      }

      /** The pieces of one side that a part of a face meets, and a point of each of their parts
       * there. */
      static std::set<std::size_t>
      pieces_on(PieceTree &tree, const Box &part, const bool inside, std::vector<Vector> &points)
      {
        std::set<std::size_t> pieces;
        for (const auto &[x, is_inside] : tree.survey_end(part).witnesses)
          if (is_inside == inside)
            {
              pieces.insert(tree.piece_at(x, inside));
              points.push_back(x);
            }
        pieces.erase(PieceTree::no_piece);
        return pieces;
      }

      bool
      settles(const Box &part, const bool inside)
      {
        std::vector<Vector> points, unused;
        const std::set<std::size_t> here = pieces_on(first.tree, part, inside, points);
        const std::set<std::size_t> there =
          here.empty() ? here : pieces_on(second.tree, image_of(part), inside, unused);
        const auto are_all_linked = [&] {
          return std::all_of(here.begin(), here.end(), [&](const std::size_t a) {
            return std::all_of(there.begin(), there.end(), [&](const std::size_t b) {
              return links.count({a, b}) > 0;
            });
          });
        };
        for (unsigned int index = 0; index < 4; ++index)
          points.push_back(sample_point(part, index));
        for (auto x = points.begin(); x != points.end() && !are_all_linked(); ++x)
          if (first.tree.holds_at_end(*x, first.box, inside))
            if (const Vector y = across(*x); second.tree.holds_at_end(y, second.box, inside))
              links.emplace(first.tree.piece_at(*x, inside), second.tree.piece_at(y, inside));
        return are_all_linked();
      }

      const TreeFace &first, &second;
      const std::function<Vector(const Vector &)> &across;
    };
  } // namespace

  std::vector<Link>
  join_faces(const TreeFace &first,
             const TreeFace &second,
             const std::function<Vector(const Vector &)> &across,
             Shifts &shifts)
  {
    FaceJoiner joiner(first, second, across);
    joiner.join(true, true);
    if (!joiner.join(false, false))
      {
        // The shifts shrink the outside, so its pieces must stay apart for all smaller ones too.
        const Interval share = shifts.share;
        shifts.share = hull(share, exactly(0));
        joiner.join(false, true);
        shifts.share = share;
      }
    std::vector<Link> links;
    std::copy_if(
      joiner.links.begin(), joiner.links.end(), std::back_inserter(links),
      [](const Link &link) { return std::max(link.first, link.second) != PieceTree::no_piece; });
    return links;
  }
} // namespace isoquad::internal

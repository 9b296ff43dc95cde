#include "topology/topology.h"

#include "driver/progress_meter.h"
#include "topology/mesh_classes.h"
#include "topology/periodic.h"
#include "topology/piece_tree.h"
#include "topology/sampled_counts.h"
#include "topology/shift_proof.h"

namespace isoquad::internal
{
  namespace
  {
    Box
    face_of(Box box, const unsigned int face)
    {
      box[face / 2] = exactly(end_of(box[face / 2], face % 2));
      return box;
    }

    /** For each piece, the faces that it reaches as bits. */
    std::vector<unsigned int>
    reached_faces(PieceTree &tree, const ShapeInCell &problem)
    {
      std::vector<unsigned int> faces(tree.n_pieces(true) + tree.n_pieces(false));
      for (unsigned int face = 0; face < 2 * problem.dim; ++face)
        for (const auto &[x, inside] : tree.survey_end(face_of(problem.box, face)).witnesses)
          if (const std::size_t piece = tree.piece_at(x, inside); piece != PieceTree::no_piece)
            faces[piece] |= 1U << face;
      return faces;
    }

    /** The number of pieces of the outside that reach no face. */
    std::size_t
    count_holes(const PieceTree &tree, const std::vector<unsigned int> &faces)
    {
      return std::count(faces.begin() + static_cast<std::ptrdiff_t>(tree.n_pieces(true)),
                        faces.end(), 0U);
    }

    std::vector<PeriodicLink>
    link_faces(PieceTree &tree, const Box &box, const Axes periodic, Shifts &shifts)
    {
      std::vector<PeriodicLink> links;
      for (unsigned int axis = 0; axis < n_axes; ++axis)
        {
          const auto across = [&](Vector x) {
            x[axis] = box[axis].lo;
            return x;
          };
          if (has(periodic, axis))
            for (const auto &[upper, lower] :
                 join_faces({tree, face_of(box, 2 * axis + 1)}, {tree, face_of(box, 2 * axis)},
                            across, shifts))
              links.push_back({upper, lower, axis});
        }
      return links;
    }

    /** A class for each piece. Those of the inside are the components. */
    std::vector<NodeClass>
    classes_of(const std::vector<ComponentData> &components,
               const std::vector<unsigned int> &faces,
               const Axes periodic)
    {
      std::vector<NodeClass> classes(faces.size());
      for (std::size_t i = 0; i < faces.size(); ++i)
        {
          if (i < components.size())
            classes[i] = {NodeClass::inside, {static_cast<unsigned int>(i)}, components[i]};
          else
            classes[i].kinds = NodeClass::outside;
          classes[i].data.faces = faces[i];
          for (unsigned int face = 0; face < 2 * n_axes && i >= components.size(); ++face)
            classes[i].kinds |=
              has(faces[i], face) && !has(periodic, face / 2) ? NodeClass::exterior : 0U;
        }
      return classes;
    }

    /** Whether the shifts, from none up to their share, change nothing in these boxes. */
    bool
    are_harmless(const std::vector<Box> &boxes,
                 const ShapeInCell &problem,
                 const Shifts &shifts,
                 const std::size_t most_parts)
    {
      ShiftProof proof(shifts);
      std::size_t n_parts = 0;
      const PlacedCell cell = {problem, nullptr, (1U << (2 * problem.dim)) - 1};
      const auto add = [&](const Box &part) {
        ++n_parts;
        proof.add(cell, part);
      };
      return std::all_of(boxes.begin(), boxes.end(), [&](const Box &box) {
        return n_parts < most_parts && proof.is_harmless(widened_in_cell(box, problem.box), add);
      });
    }

    /** Unresolved boxes cut slivers off a thin wedge. One that is next to them, and no larger than
     * a few of them, is no component. */
    void
    drop_fragments(TopologyData &result)
    {
      // A component above this share of the largest is never dropped.
      constexpr double most_share = 0x1p-6;
      std::vector<ComponentData> &components = result.components;
      double largest_volume = 0;
      for (const ComponentData &component : components)
        largest_volume = std::max(largest_volume, component.volume);
      const auto is_fragment = [&](const ComponentData &component) {
        return component.volume < most_share * largest_volume &&
               std::any_of(result.unresolved.begin(), result.unresolved.end(), [&](const Box &box) {
                 return overlap(box, component.box) &&
                        component.volume < 8 * measure(box, free_axes(box)) &&
                        free_axes(box) == free_axes(component.box);
               });
      };
      components.erase(std::remove_if(components.begin(), components.end(), is_fragment),
                       components.end());
    }

    std::size_t
    guess_handles(PieceTree &tree,
                  const ShapeInCell &problem,
                  Shifts &shifts,
                  const std::vector<ComponentData> &components)
    {
      for (std::size_t i = tree.ran_out ? 1 : 0; i < Shifts::shrinking_shares.size(); ++i)
        {
          shifts.share = exactly(Shifts::shrinking_shares[i]);
          tree.build(problem, shifts);
          if (const std::size_t holes = count_holes(tree, reached_faces(tree, problem));
              tree.unresolved.empty())
            return count_handles(tree.n_pieces(true), holes, tree.euler_characteristic);
        }
      Box all = empty_box;
      for (const ComponentData &component : components)
        all = hull(all, component.box);
      return components.empty() ? 0 : sampled_handles(problem.shape->region[0], all);
    }

    void
    add_rules(GridQuadrature &generator, PieceTree &tree, std::vector<ComponentData> &components)
    {
      std::vector<CompensatedSum> volumes(components.size());
      ProgressMeter meter(generator.rules.wanted.options->progress, "measuring components",
                          generator.leaves().size());
      Rule rule;
      for (std::size_t leaf = 0; leaf < generator.leaves().size() && !components.empty();
           ++leaf, meter.advance())
        {
          rule.clear();
          if (generator.leaves()[leaf].verdict.kind != BoxKind::outside)
            generator.append_rule(leaf, rule);
          rule.inside.for_each_middle([&](const Vector &x, const double weight) {
            volumes[tree.piece_at(x, true)] += weight;
          });
          for (const SurfacePoint &point : rule.surface)
            components[tree.piece_at(point.x, true)].tags.insert(point.tag);
        }
      for (std::size_t i = 0; i < components.size(); ++i)
        components[i].volume = volumes[i].value();
    }
  } // namespace

  Box
  widened_in_cell(Box box, const Box &cell)
  {
    // It is far above rounding, and far below the boxes that a proof affords.
    constexpr double room = 0x1p-32;
    for (unsigned int i = 0; i < n_axes; ++i)
      box[i] = box[i] + Interval{-1, 1} * (room * cell[i].width());
    return box;
  }

  void
  TopologyData::conclude(const unsigned int dim,
                         const long euler_characteristic,
                         const std::size_t cavities,
                         const bool may_pinch,
                         const std::string &caveat)
  {
    const auto n_components = static_cast<long>(components.size()),
               n_cavities = static_cast<long>(cavities);
    handles = dim == 3 ? count_handles(components.size(), cavities, euler_characteristic) : 0;
    message = caveat;
    if (message.empty() && !unresolved.empty())
      message = "The counts could change in boxes where nothing is proved, for instance near " +
                to_text(center(unresolved[0]), dim) +
                ": the boundary is singular there, or touches itself or the end of the box, or "
                "needs more boxes (max_boxes, --max-boxes). They are the most plausible ones: tiny "
                "boxes count as points of contact, and the rest is sampled.";
    if (message.empty() && may_pinch &&
        (dim == 3 || n_components - n_cavities != euler_characteristic))
      message = "The domain touches itself at a point or along an edge, so its holes depend on "
                "whether that contact closes them.";
    certified = message.empty();
  }

  TopologyData
  box_topology(GridQuadrature &generator)
  {
    const RuleRequest &wanted = generator.rules.wanted;
    const ShapeInCell problem = generator.whole_problem();
    PieceTree tree(std::max<std::size_t>(wanted.options->max_boxes / 5, 1));
    Shifts shifts(*wanted.shape, problem.box);
    ProgressMeter meter(wanted.options->progress, "proving the topology", 1);
    const auto attempt = [&](const Interval share) {
      shifts.share = share;
      tree.build(problem, shifts);
      return reached_faces(tree, problem);
    };
    std::vector<unsigned int> faces = attempt({0, 0});
    const std::vector<Box> suspects = tree.unresolved;

    for (std::size_t i = 0; i < Shifts::shares.size() && !tree.unresolved.empty(); ++i)
      {
        shifts.share = {0, Shifts::shares[i]};
        if (!are_harmless(suspects, problem, shifts, tree.max_boxes))
          continue;
        const Interval range = shifts.share;
        attempt(exactly(range.hi));
        // A smaller shift would need more boxes still.
        const bool is_last = tree.ran_out;
        bool is_harmless = tree.unresolved.empty();
        if (is_harmless)
          {
            attempt(range);
            tree.survey_rim();
            is_harmless = are_harmless(tree.unresolved, problem, shifts, tree.max_boxes);
          }
        faces = attempt(exactly(is_harmless ? range.hi : 0));
        if (is_last)
          break;
      }

    meter.advance();

    TopologyData result;
    for (const Box &box : tree.bounding_boxes(true))
      result.components.push_back({0, box, {}, {}});
    add_rules(generator, tree, result.components);
    const Axes periodic = periodic_axes(*wanted.options, wanted.dim);
    const std::vector<NodeClass> classes = classes_of(result.components, faces, periodic);
    const bool is_cut_box_resolved = tree.unresolved.empty();
    const std::vector<PeriodicLink> links = link_faces(tree, problem.box, periodic, shifts);

    // The handles are those of the box with its periodic faces cut open.
    result.unresolved = tree.unresolved;
    drop_fragments(result);
    result.conclude(wanted.dim, tree.euler_characteristic, count_holes(tree, faces), tree.may_pinch,
                    periodic != 0 && tree.shifts_rigid_part() ? flush_rigid_caveat : tree.caveat());
    list_components(classes, links, periodic, result);
    drop_fragments(result);
    if (wanted.dim == 3 && !is_cut_box_resolved)
      result.handles = guess_handles(tree, problem, shifts, result.components);
    return result;
  }
} // namespace isoquad::internal

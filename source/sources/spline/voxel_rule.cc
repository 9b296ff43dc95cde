#include "sources/spline/voxel_rule.h"

namespace isoquad::internal
{
  namespace
  {
    /** A stretch that is a smaller share of a voxel is rounding. */
    constexpr double shortest_share = 4 * epsilon;

    /** Places between 0 and 1 in order, with those two. */
    class Cuts
    {
    public:
      void
      add(const double x)
      {
        if (!(x > 0 && x < 1))
          return;
        unsigned int i = size++;
        for (; places[i - 1] > x; --i)
          places[i] = places[i - 1];
        places[i] = x;
      }

      void
      add_crossing(const double a, const double b)
      {
        if (differ_in_sign(a, b))
          add(crossing_share(a, b));
      }

      std::array<double, 8> places = {0, 1};
      unsigned int size = 2;
    };

    double
    mixed(const double a, const double b, const double share)
    {
      return (1 - share) * a + share * b;
    }

    /** Adds the places where the zeros on the bottom and on the top of a slice pass each other.
     * True if they do within the voxel. */
    bool
    add_overtakings(const std::array<double, 4> &start,
                    const std::array<double, 4> &end,
                    Cuts &cuts)
    {
      // The determinant of the slice, in Bernstein form.
      const double a = start[0] * start[3] - start[1] * start[2],
                   c = end[0] * end[3] - end[1] * end[2],
                   b = 0.5 * (start[0] * end[3] + end[0] * start[3] - start[1] * end[2] -
                              end[1] * start[2]);
      if ((a > 0 && b > 0 && c > 0) || (a < 0 && b < 0 && c < 0) || b * b < a * c)
        return false;
      const unsigned int before = cuts.size;
      const double q = -(b + std::copysign(std::sqrt(b * b - a * c), b));
      for (const double x : {q / (q + c), a / (a + q)})
        if (differ_in_sign(mixed(start[0], end[0], x), mixed(start[1], end[1], x)))
          cuts.add(x);
      return cuts.size > before;
    }

    /** The values at the corners of a slice across `outer`. */
    std::array<double, 4>
    slice_of(const Voxel &voxel, const std::array<unsigned int, 3> &axes, const unsigned int side)
    {
      const unsigned int up = 1U << axes[0], along = (1U << axes[1]) & voxel.axes,
                         first = (side << axes[2]) & voxel.axes;
      return {voxel.values[first], voxel.values[first | along], voxel.values[first | up],
              voxel.values[first | up | along]};
    }
  } // namespace

  void
  VoxelRule::sweep_slice(const Voxel &voxel,
                         const Task &task,
                         const double outer,
                         const std::array<double, 4> &ends,
                         const double weight)
  {
    Cuts cuts;
    cuts.add_crossing(ends[0], ends[1]);
    cuts.add_crossing(ends[2], ends[3]);
    const LineRule &line = has(voxel.axes, task.middle) ? *across : point_rule();
    Strip strip = {voxel.origin, {}, {}, upward, 0};
    strip.origin[task.outer] += outer * voxel.widths[task.outer];
    strip.sideways[task.middle] = voxel.widths[task.middle];
    strip.up[task.height] = voxel.widths[task.height];
    std::array<double, 2 * max_order> roots;
    for (unsigned int part = 0; part + 1 < cuts.size; ++part)
      {
        const double start = cuts.places[part], length = cuts.places[part + 1] - start,
                     area = weight * length;
        if (length <= shortest_share)
          continue;
        const bool is_bottom_inside = mixed(ends[0], ends[1], start + 0.5 * length) < 0,
                   is_crossed =
                     is_bottom_inside != (mixed(ends[2], ends[3], start + 0.5 * length) < 0);
        for (unsigned int q = 0; q < line.size(); ++q)
          {
            const double m = start + length * line.nodes[q],
                         bottom = std::abs(mixed(ends[0], ends[1], m)),
                         top = std::abs(mixed(ends[2], ends[3], m));
            roots[q] = is_crossed && bottom + top > 0 ? bottom / (bottom + top) : 1;
          }
        for (unsigned int above = 0; above < (is_crossed ? 2U : 1U) && task.has_volume; ++above)
          if (VolumePoints *const side = rule->side(is_bottom_inside == (above == 0)))
            {
              strip.piece = 8 * piece + 2 * PieceId{part} + above;
              side->add(strip, line.size(), shortest_share, [&](const unsigned int q) {
                const double own = above == 0 ? roots[q] : 1 - roots[q];
                return Strip::Line{start + length * line.nodes[q], above == 0 ? 0 : roots[q], own,
                                   area * line.weights[q] * own};
              });
            }
        for (unsigned int q = 0; q < line.size() && is_crossed && rule->wanted.surface; ++q)
          {
            Vector t;
            t[task.outer] = outer;
            t[task.middle] = start + length * line.nodes[q];
            t[task.height] = roots[q];
            const Vector gradient = voxel.gradient(t),
                         normal = moved({}, 1 / std::sqrt(dot(gradient, gradient)), gradient);
            const Vector squares = {has(voxel.axes, 0) ? normal[0] * normal[0] : 0,
                                    has(voxel.axes, 1) ? normal[1] * normal[1] : 0,
                                    has(voxel.axes, 2) ? normal[2] * normal[2] : 0};
            // A sweep's share falls to zero where the surface turns parallel to its lines.
            const double steepness = std::abs(normal[task.height]),
                         stretch =
                           (task.is_shared
                              ? steepness * squares[task.height] / dot(squares, squares)
                              : 1 / steepness) *
                           (cut->cell->is_face() ? std::sqrt(squares[0] + squares[1] + squares[2])
                                                 : 1);
            if (stretch > 0 && stretch < largest)
              rule->surface.emplace_back(
                moved(moved(strip.origin, t[task.middle], strip.sideways), roots[q], strip.up),
                area * line.weights[q] * stretch * voxel.scales[task.height], normal,
                8 * piece + part, voxels->tag);
          }
      }
  }

  void
  VoxelRule::sweep(const Voxel &voxel, const Task &task)
  {
    const std::array<double, 4> start = slice_of(voxel, {task.height, task.middle, task.outer}, 0),
                                end = slice_of(voxel, {task.height, task.middle, task.outer}, 1);
    Cuts cuts;
    for (unsigned int edge = 0; edge < 4; ++edge)
      cuts.add_crossing(start[edge], end[edge]);
    add_overtakings(start, end, cuts);
    double volume = stride;
    for (unsigned int i = 0; i < n_axes; ++i)
      volume *= has(voxel.axes, i) ? voxel.widths[i] : 1;
    const LineRule &line = has(voxel.axes, task.outer) ? *across : point_rule();
    for (unsigned int part = 0; part + 1 < cuts.size; ++part, ++piece)
      for (unsigned int q = 0;
           q < line.size() && cuts.places[part + 1] - cuts.places[part] > shortest_share; ++q)
        {
          const double length = cuts.places[part + 1] - cuts.places[part],
                       x = cuts.places[part] + length * line.nodes[q];
          sweep_slice(voxel, task, x,
                      {mixed(start[0], end[0], x), mixed(start[1], end[1], x),
                       mixed(start[2], end[2], x), mixed(start[3], end[3], x)},
                      volume * length * line.weights[q]);
        }
  }

  void
  VoxelRule::add_cut(const Voxel &voxel)
  {
    const auto [axes, turns_little] = voxel.slant();
    Cuts ignored;
    // A picture shows each part of the surface once.
    const bool is_shared = !rule->has_tensor_pieces &&
                           (!turns_little || (count(voxel.axes) == 3 &&
                                              add_overtakings(slice_of(voxel, axes, 0),
                                                              slice_of(voxel, axes, 1), ignored)));
    sweep(voxel, {axes[0], axes[1], axes[2], true, is_shared});
    for (unsigned int i = 1; i < count(voxel.axes) && is_shared && rule->wanted.surface; ++i)
      sweep(voxel, {axes[i], axes[0], axes[3 - i], false, true});
  }

  /** Grows a box of voxels on one side from the first, along one axis after another. */
  void
  VoxelRule::add_full(const GridIndex &first)
  {
    const VoxelBlock &block = *voxels;
    const std::uint8_t side = sides[block.index_of(first)];
    GridIndex last = first;
    const auto all_of_layer = [&](GridIndex from, GridIndex to, const auto &holds) {
      for (std::size_t k = from[2]; k <= to[2]; ++k)
        for (std::size_t j = from[1]; j <= to[1]; ++j)
          for (std::size_t i = from[0]; i <= to[0]; ++i)
            if (!holds(sides[block.index_of({i, j, k})]))
              return false;
      return true;
    };
    Box box = cut->box;
    for (unsigned int axis = 0; axis < n_axes; ++axis)
      {
        for (GridIndex from = first, to = last;
             (from[axis] = ++to[axis]) < block.counts[axis] &&
             all_of_layer(from, to, [side](const std::uint8_t own) { return own == side; });)
          last = to;
        box[axis] = has(block.axes, axis)
                      ? Interval{block.lines[axis][first[axis]], block.lines[axis][last[axis] + 1]}
                      : box[axis];
      }
    all_of_layer(first, last, [](std::uint8_t &own) {
      own = 0;
      return true;
    });
    if (VolumePoints *const points = rule->side(side == 2))
      points->add(box, rule->coarsened(*given, cut->cell->share_of_width(box), false), 8 * piece++);
  }

  void
  VoxelRule::append(const Place &place,
                    const VoxelBlock &filled,
                    const LineRule &line,
                    Rule &new_rule)
  {
    cut = &place;
    voxels = &filled;
    rule = &new_rule;
    given = &line;
    piece = 1;
    const VoxelBlock &block = *voxels;
    double share = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      share = std::max(share, has(block.axes, i) ? cut->cell->relative_width(cut->box, i) /
                                                     static_cast<double>(block.counts[i])
                                                 : 0);
    upward = &rule->coarsened(line, share, false);
    across = &rule->coarsened(line, share, true);
    sides.assign(block.values.size(), 0);
    cut_voxels.clear();
    block.for_each_voxel([&](const GridIndex &first, const std::size_t index) {
      if (const unsigned int signs = block.signs_at(index); signs % 255 != 0)
        cut_voxels.push_back(first);
      else
        sides[index] = signs == 0 ? 1 : 2;
    });
    stride = rule->may_sample_pieces && cut_voxels.size() >= 48 ? 7 : 1;
    for (std::size_t i = stride / 2; i < cut_voxels.size(); i += stride)
      add_cut(block.voxel(cut_voxels[i]));
    block.for_each_voxel([&](const GridIndex &first, const std::size_t index) {
      if (sides[index] != 0 && rule->side(sides[index] == 2) != nullptr)
        add_full(first);
    });
  }
} // namespace isoquad::internal

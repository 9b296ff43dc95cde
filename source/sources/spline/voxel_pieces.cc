#include "sources/spline/voxel_pieces.h"

#include "arithmetic/disjoint_sets.h"

namespace isoquad::internal
{
  namespace
  {
    /** The corners of one voxel that are known to be connected. */
    class CornerClasses
    {
    public:
      void
      join(const unsigned int a, const unsigned int b)
      {
        const unsigned int both = classes[a] | classes[b];
        for (unsigned int c = 0; c < 8; ++c)
          classes[c] = has(both, c) ? both : classes[c];
      }

      unsigned int
      first_of(const unsigned int c) const
      {
        return __builtin_ctz(classes[c]);
      }

      /** The number of classes among some corners. */
      int
      count_in(const unsigned int corners) const
      {
        int n = 0;
        for (unsigned int c = 0; c < 8; ++c)
          n += has(corners, c) && first_of(c) == c ? 1 : 0;
        return n;
      }

    private:
      std::array<unsigned int, 8> classes = {1, 2, 4, 8, 16, 32, 64, 128};
    };

    /** For the values at the corners of a square: 1 if only the first diagonal is joined, 2 if only
     * the second, and 0 unless the signs alternate. */
    unsigned int
    joined_diagonal(const double a, const double b, const double c, const double d)
    {
      return !differ_in_sign(a, b) || !differ_in_sign(a, c) || differ_in_sign(a, d)
               ? 0
               : (a * d > b * c ? 1 : 2);
    }

    /** Joins the corners that the edges and the faces connect. */
    void
    join_on_faces(const Voxel &voxel, CornerClasses &classes)
    {
      const std::array<double, 8> &f = voxel.values;
      for (unsigned int c = 0; c < 8; ++c)
        for (unsigned int u = 1; u < 8 && (c & ~voxel.axes) == 0; u *= 2)
          {
            if ((u & voxel.axes & ~c) == 0)
              continue;
            if (!differ_in_sign(f[c], f[c | u]))
              classes.join(c, c | u);
            for (unsigned int v = 2 * u; v < 8; v *= 2)
              if (const unsigned int diagonal =
                    (v & voxel.axes & ~c) != 0
                      ? joined_diagonal(f[c], f[c | u], f[c | v], f[c | u | v])
                      : 0;
                  diagonal != 0)
                diagonal == 1 ? classes.join(c, c | u | v) : classes.join(c | u, c | v);
          }
    }

    /** A tunnel shows in the slice across z whose determinant is extreme, as E. V. Chernyaev found
     * (CERN CN/95-17). */
    void
    join_through_tunnel(const Voxel &voxel, CornerClasses &classes)
    {
      const std::array<double, 8> &f = voxel.values;
      const double bend = (f[4] - f[0]) * (f[7] - f[3]) - (f[5] - f[1]) * (f[6] - f[2]),
                   t = -(f[0] * (f[7] - f[3]) + f[3] * (f[4] - f[0]) - f[1] * (f[6] - f[2]) -
                         f[2] * (f[5] - f[1])) /
                       (2 * bend);
      if (!(t > 0 && t < 1))
        return;
      std::array<double, 4> slice{};
      for (unsigned int c = 0; c < 4; ++c)
        slice[c] = (1 - t) * f[c] + t * f[c + 4];
      const auto end_like = [&](const unsigned int c) {
        return differ_in_sign(slice[c], f[c]) ? c + 4 : c;
      };
      if (const unsigned int diagonal = joined_diagonal(slice[0], slice[1], slice[2], slice[3]);
          diagonal != 0)
        classes.join(end_like(diagonal - 1), end_like(4 - diagonal));
    }

    /** What the lower faces, edges and corner of a voxel add to the Euler characteristic. Only
     * those across `inner` count. */
    int
    euler_of_lower_parts(const Voxel &voxel, const unsigned int signs, const Axes inner)
    {
      int sum = 0;
      for (Axes pinned = inner; pinned != 0; pinned = (pinned - 1) & inner)
        {
          const Axes free = voxel.axes & ~pinned;
          const unsigned int u = free & (~free + 1), v = free & ~u;
          int n = has(signs, 0) || has(signs, u) || has(signs, v) || has(signs, free) ? 1 : 0;
          const std::array<double, 8> &f = voxel.values;
          n +=
            v != 0 && joined_diagonal(f[0], f[u], f[v], f[free]) == (has(signs, 0) ? 2 : 1) ? 1 : 0;
          sum += count(pinned) % 2 == 1 ? -n : n;
        }
      return sum;
    }
  } // namespace

  VoxelPieces::VoxelPieces(const VoxelBlock &filled)
  {
    boost::disjoint_sets_with_storage<> sets(filled.values.size());
    unsigned int corners = 0;
    for (unsigned int c = 0; c < 8; ++c)
      corners |= (c & ~filled.axes) == 0 ? 1U << c : 0;
    filled.for_each_voxel([&](const GridIndex &first, const std::size_t index) {
      const unsigned int signs = filled.signs_at(index);
      const Axes inner =
        (first[0] > 0 ? 1U : 0U) | (first[1] > 0 ? 2U : 0U) | (first[2] > 0 ? 4U : 0U);
      if (signs % 255 == 0)
        {
          // The voxels before it have joined the corners of its inner faces.
          for (unsigned int c = 1; c < 8; ++c)
            if (has(corners, c) && (c & inner) == inner)
              sets.union_set(index, index + filled.offsets[c]);
          euler_characteristic += signs != 0 && inner == 0 ? 1 : 0;
          return;
        }
      const Voxel voxel = filled.voxel(first);
      CornerClasses classes;
      join_on_faces(voxel, classes);
      // By Alexander's duality, the inside has a loop for each tunnel of the outside.
      const int n_outside = classes.count_in(corners & ~signs);
      if (count(filled.axes) == 3)
        join_through_tunnel(voxel, classes);
      euler_characteristic += classes.count_in(corners & signs) -
                              (n_outside - classes.count_in(corners & ~signs)) +
                              euler_of_lower_parts(voxel, signs, inner);
      for (unsigned int c = 1; c < 8; ++c)
        if (classes.first_of(c) != c)
          sets.union_set(index + filled.offsets[classes.first_of(c)], index + filled.offsets[c]);
    });
    std::vector<std::size_t> classes(filled.values.size());
    for (std::size_t i = 0; i < classes.size(); ++i)
      classes[i] = sets.find_set(i);
    make_patches(filled, classes);
    if (patches.size() <= 2)
      {
        labels = {};
        return;
      }
    block = filled;
    block.forget_values();
  }

  void
  VoxelPieces::make_patches(const VoxelBlock &filled, const std::vector<std::size_t> &classes)
  {
    constexpr std::uint16_t none = 0xFFFF;
    labels.assign(classes.size(), none);
    std::vector<double> depths;
    GridIndex last{};
    for (unsigned int i = 0; i < n_axes; ++i)
      last[i] = has(filled.axes, i) ? filled.counts[i] : 0;
    for (GridIndex v{}; v[2] <= last[2]; ++v[2])
      for (v[1] = 0; v[1] <= last[1]; ++v[1])
        for (v[0] = 0; v[0] <= last[0]; ++v[0])
          {
            const std::size_t index = filled.index_of(v);
            const double value = filled.values[index];
            const Vector x = {filled.lines[0][v[0]], filled.lines[1][v[1]], filled.lines[2][v[2]]};
            if (labels[classes[index]] == none)
              {
                labels[classes[index]] = static_cast<std::uint16_t>(patches.size());
                patches.push_back({box_at(x), {}, x, value < 0});
                depths.push_back(0);
              }
            const std::size_t number = labels[index] = labels[classes[index]];
            Patch &patch = patches[number];
            if (std::abs(value) > depths[number])
              std::tie(depths[number], patch.witness) = std::pair(std::abs(value), x);
            // A piece reaches farthest on the edges of voxels.
            for (unsigned int i = 0; i < n_axes; ++i)
              for (const std::size_t next :
                   {v[i] - (v[i] > 0 ? 1 : 0), std::min(v[i] + 1, last[i])})
                {
                  const double beyond =
                    filled.values[index + next * filled.strides[i] - v[i] * filled.strides[i]];
                  patch.box[i] =
                    hull(patch.box[i], exactly(x[i] + (differ_in_sign(value, beyond)
                                                         ? crossing_share(value, beyond) *
                                                             (filled.lines[i][next] - x[i])
                                                         : 0)));
                }
          }
  }

  std::size_t
  VoxelPieces::patch_at(const Vector &x, const bool inside) const
  {
    const auto any = [&]() -> std::size_t {
      return std::find_if(patches.begin(), patches.end(),
                          [inside](const Patch &patch) { return patch.is_inside == inside; }) -
             patches.begin();
    };
    if (labels.empty())
      return any();
    GridIndex first{};
    for (unsigned int i = 0; i < n_axes; ++i)
      if (const std::vector<double> &lines = block.lines[i]; has(block.axes, i))
        first[i] = std::upper_bound(lines.begin() + 1, lines.end() - 1, x[i]) - lines.begin() - 1;
    const auto label_at = [&](const unsigned int c) {
      return labels[block.index_of(first) + block.offsets[c & block.axes]];
    };
    std::optional<std::size_t> found;
    bool are_several = false;
    for (unsigned int c = 0; c < 8; ++c)
      if (patches[label_at(c)].is_inside == inside)
        {
          are_several = are_several || (found && *found != label_at(c));
          found = label_at(c);
        }
    if (!are_several)
      return found ? *found : any();

    // The function falls, or rises, along each axis in turn up to a corner. The steepest goes
    // first: along a level one, a point of the surface could slide past a saddle.
    const Voxel voxel = block.read_voxel(first, lift);
    Vector t{};
    unsigned int reached = 0;
    for (unsigned int i = 0; i < n_axes; ++i)
      t[i] = std::clamp((x[i] - voxel.origin[i]) * voxel.scales[i], 0., 1.);
    for (unsigned int left = block.axes; left != 0;)
      {
        const Vector slopes = voxel.gradient(t);
        unsigned int axis = lowest(left);
        for (unsigned int i = 0; i < n_axes; ++i)
          axis = has(left, i) && std::abs(slopes[i]) > std::abs(slopes[axis]) ? i : axis;
        t[axis] = (slopes[axis] < 0) == inside ? 1 : 0;
        reached |= t[axis] > 0 ? 1U << axis : 0;
        left &= ~(1U << axis);
      }
    return patches[label_at(reached)].is_inside == inside ? label_at(reached) : found.value_or(0);
  }
} // namespace isoquad::internal

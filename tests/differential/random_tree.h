#ifndef isoquad_tests_differential_random_tree_h
#define isoquad_tests_differential_random_tree_h

// Random Booleans of shapes from every source, whose volume and surface are known exactly. All
// their faces lie in the planes of one uneven lattice, or on two spheres in one of its cells. So
// parts are often flush, and some are thin.
#include "arithmetic/disjoint_sets.h"
#include "io/solid/solid_file.h"
#include "sources/balls/balls.h"
#include "sources/formula/formula_primitive.h"
#include "sources/image/scan.h"
#include "sources/solid/solid_primitive.h"
#include "sources/spline/spline_primitive.h"
#include "support/core.h"
#include "support/polyhedra.h"
#include "tree/shape_tree.h"

#include <sstream>

namespace tests
{
  /** The sets that no surface of a tree divides: the cells of the lattice, with a layer round it,
   * and then a shell and its core. */
  struct Lattice
  {
    static constexpr unsigned int n_lines = 5;

    Lattice(Random &random, const unsigned int dim)
      : dim(dim)
    {
      for (unsigned int i = 0; i < dim; ++i)
        {
          const bool is_even = random.below(2) == 0;
          for (unsigned int k = 0; k < n_lines; ++k)
            lines[i][k] = 0.25 * k - 0.5 +
                          (is_even || k == 0 || k + 1 == n_lines ? 0 : random.between(-0.05, 0.05));
          if (random.below(3) == 0)
            lines[i][3] = lines[i][2] + random.scale(1e-6, 1e-2);
          center[i] = 0.5 * (lines[i][0] + lines[i][1]);
        }
      radii = {0.08, random.below(3) == 0 ? 0.08 - random.scale(1e-4, 1e-2) : 0.04};
    }

    unsigned int
    n_cells() const
    {
      return (n_lines + 1) * (n_lines + 1) * (dim == 3 ? n_lines + 1 : 1);
    }

    /** The number of the line below the cell, plus one. */
    static unsigned int
    index_of(const unsigned int cell, const unsigned int axis)
    {
      return cell / stride(axis) % (n_lines + 1);
    }

    static unsigned int
    stride(const unsigned int axis)
    {
      return axis == 0 ? 1 : (n_lines + 1) * stride(axis - 1);
    }

    /** The cell that holds the spheres. */
    unsigned int
    host() const
    {
      return 1 + stride(1) + (dim == 3 ? stride(2) : 0);
    }

    /** Of a cell along some axes. It is 0 in the outer layer. */
    double
    measure_of(const unsigned int cell, const Axes axes) const
    {
      double product = 1;
      for (unsigned int i = 0; i < dim; ++i)
        if (const unsigned int k = index_of(cell, i); has(axes, i))
          product *= k > 0 && k < n_lines ? lines[i][k] - lines[i][k - 1] : 0;
      return product;
    }

    unsigned int dim;
    std::array<std::array<double, n_lines>, n_axes> lines{};
    Vector center{};
    std::array<double, 2> radii{};
  };

  struct Tree
  {
    /** Whether a tagged leaf bounds the tree between two sets of the lattice. */
    bool
    is_tagged_between(const unsigned int a, const unsigned int b) const
    {
      return holds[a] != holds[b] &&
             (is_tagged || std::any_of(children.begin(), children.end(), [&](const Tree &child) {
                return child.is_tagged_between(a, b);
              }));
    }

    TreePointer model;
    std::string name;
    /** For each set of the lattice. */
    std::vector<bool> holds;
    std::vector<Tree> children{};
    bool is_tagged = false;
  };

  /** The exact values of a bounded tree, in the lattice's own coordinates. */
  struct Truth
  {
    Truth(const Lattice &lattice, const Tree &tree)
    {
      const unsigned int dim = lattice.dim, n = lattice.n_cells();
      std::vector<Link> links;
      const auto add_face = [&](const unsigned int a, const unsigned int b, const double area) {
        surface += tree.holds[a] != tree.holds[b] ? area : 0;
        tagged_surface += tree.is_tagged_between(a, b) ? area : 0;
        if (tree.holds[a] && tree.holds[b])
          links.emplace_back(a, b);
      };
      for (unsigned int cell = 0; cell < n; ++cell)
        {
          volume += tree.holds[cell] ? lattice.measure_of(cell, first_axes(dim)) : 0;
          for (unsigned int i = 0; i < dim; ++i)
            if (Lattice::index_of(cell, i) > 0)
              add_face(cell, cell - Lattice::stride(i),
                       lattice.measure_of(cell, without(first_axes(dim), i)));
        }
      for (unsigned int k = 0; k < 2; ++k)
        {
          const unsigned int outer = k == 0 ? lattice.host() : n;
          const double area = (dim == 3 ? 4 * lattice.radii[k] : 2) * pi * lattice.radii[k];
          volume += ((tree.holds[n + k] ? 1 : 0) - (tree.holds[outer] ? 1 : 0)) * area *
                    lattice.radii[k] / dim;
          add_face(outer, n + k, area);
        }
      const std::vector<std::size_t> classes = number_classes(n + 2, links);
      for (unsigned int set = 0; set < n + 2; ++set)
        if (tree.holds[set])
          components.insert(classes[set]);
    }

    double volume = 0, surface = 0, tagged_surface = 0;
    std::set<std::size_t> components;
  };

  class RandomTree
  {
  public:
    RandomTree(Random &random, const unsigned int dim)
      : lattice(random, dim)
      , random(random)
      , dim(dim)
    {
      const unsigned int kind = random.below(4);
      for (unsigned int turn = 0; turn < (dim == 3 ? 2 : 1) && kind > 0; ++turn)
        {
          const double angle = kind == 1 ? 0.5 * pi * random.below(4) : random.between(0, 2 * pi);
          const Vector u = motion.rotation[turn], v = motion.rotation[turn + 1];
          motion.rotation[turn] = moved(moved({}, std::cos(angle), u), -std::sin(angle), v);
          motion.rotation[turn + 1] = moved(moved({}, std::sin(angle), u), std::cos(angle), v);
        }
      motion.straighten();
      motion.rotation[0] = moved({}, random.below(4) == 0 ? -1 : 1, motion.rotation[0]);
      motion.growth = random.below(2) == 0 ? 1 : random.scale(1e-4, 1e4);
      const double distance = random.below(2) == 0 ? 0 : random.scale(0.1, 300);
      for (unsigned int i = 0; i < dim; ++i)
        {
          motion.factors[i] = motion.growth;
          motion.to[i] = motion.growth * distance * random.between(-1, 1);
        }
      digits = distance < 2 && random.below(5) == 0 ? 7 : 17;
    }

    /** It lies within the lattice, after the motion. */
    Tree
    draw()
    {
      Tree all = brick_of({0, 0, 0}, {4, 4, 4});
      return joined(Term::Kind::all, {draw(2), all});
    }

    Lattice lattice;
    Motion motion;
    bool has_spheres = false, has_rounded_solid = false;

  private:
    Tree
    draw(const unsigned int depth)
    {
      const unsigned int choice = random.below(depth == 0 ? 1 : (depth == 1 ? 4 : 12));
      Tree tree = choice == 0 ? leaf()
                              : joined(choice % 2 == 0 ? Term::Kind::all : Term::Kind::any,
                                       {draw(depth - 1), draw(depth - 1)});
      if (choice == 0 && random.below(4) == 0)
        tree = {tagged_tree(tree.model, 1), "tag(" + tree.name + ")", tree.holds, {}, true};
      if (random.below(3) == 0)
        {
          tree = {negated_tree(tree.model), "-" + tree.name, tree.holds, {tree}};
          tree.holds.flip();
        }
      return tree;
    }

    static Tree
    joined(const Term::Kind kind, const std::vector<Tree> &two)
    {
      Tree tree = {join_trees(kind, {two[0].model, two[1].model}),
                   "(" + two[0].name + (kind == Term::Kind::all ? " & " : " | ") + two[1].name +
                     ")",
                   two[0].holds, two};
      for (std::size_t set = 0; set < tree.holds.size(); ++set)
        tree.holds[set] = kind == Term::Kind::all ? two[0].holds[set] && two[1].holds[set]
                                                  : two[0].holds[set] || two[1].holds[set];
      return tree;
    }

    template <typename Holds>
    Tree
    tree_of(const TreePointer &placed, const std::string &name, const Holds &holds_cell) const
    {
      Tree tree = {placed, name, {}};
      for (unsigned int set = 0; set < lattice.n_cells() + 2; ++set)
        tree.holds.push_back(holds_cell(set < lattice.n_cells() ? set : lattice.host()));
      return tree;
    }

    TreePointer
    formula(const std::string &text) const
    {
      return moved_tree(formula_tree(std::make_shared<const Formula>(parse_formula(text, dim))),
                        motion);
    }

    Tree
    leaf()
    {
      const unsigned int choice = random.below(8);
      if (choice < 2)
        return choice == 0 ? ball() : half_space();
      GridIndex lower{}, upper{};
      for (unsigned int i = 0; i < dim; ++i)
        {
          lower[i] = random.below(4);
          upper[i] = lower[i] + 1 + random.below(4 - lower[i]);
        }
      return choice == 2 ? half_space() : brick_of(lower, upper);
    }

    Tree
    brick_of(const GridIndex &lower, const GridIndex &upper)
    {
      Vector a{}, b{};
      std::string sides, name = "[";
      for (unsigned int i = 0; i < dim; ++i)
        {
          std::tie(a[i], b[i]) = std::pair(lattice.lines[i][lower[i]], lattice.lines[i][upper[i]]);
          sides += (i > 0 ? ", " : "") + text(a[i]) + " - " + "xyz"[i] + ", " + "xyz"[i] + " - " +
                   text(b[i]);
          name += std::to_string(lower[i]) + std::to_string(upper[i]) + (i + 1 < dim ? "," : "]");
        }
      const auto holds = [&](const unsigned int cell) {
        bool is_in = true;
        for (unsigned int i = 0; i < dim; ++i)
          is_in = is_in && Lattice::index_of(cell, i) > lower[i] &&
                  Lattice::index_of(cell, i) <= upper[i];
        return is_in;
      };
      const unsigned int source = random.below(3);
      if (source == 0)
        return tree_of(formula("max(" + sides + ")"), "formula" + name, holds);
      // A solid is moved after it is read, or before it is written. Rounding would close a thin
      // one.
      const bool is_moved_first =
        source == 2 &&
        (digits == 17 || std::min({b[0] - a[0], b[1] - a[1], dim == 3 ? b[2] - a[2] : 1}) > 1e-3);
      has_rounded_solid = has_rounded_solid || (is_moved_first && digits < 17);
      const Polyhedron shape = brick(a, b, dim);
      std::ostringstream file;
      file.precision(is_moved_first ? digits : 17);
      file << (dim == 2 ? "MULTILINESTRING (" : "");
      for (const Polyhedron::Numbers &facet : shape.facets)
        {
          for (unsigned int c = 0; c < dim; ++c)
            if (const Vector x = is_moved_first ? motion.image(shape.vertices[facet[c]])
                                                : shape.vertices[facet[c]];
                dim == 3)
              file << "v " << x[0] << ' ' << x[1] << ' ' << x[2] << '\n';
            else
              file << (c == 0 ? "(" : ", ") << x[0] << ' ' << x[1];
          file << (dim == 3 ? "f -3 -2 -1\n" : (&facet == &shape.facets.back() ? "))" : "), "));
        }
      const TreePointer solid = solid_tree(build_solid(parse_surface(file.str(), ""), {}).solid);
      return tree_of(is_moved_first ? solid : moved_tree(solid, motion),
                     (is_moved_first ? "file" : "solid") + name, holds);
    }

    /** A scan whose level is a plane of the lattice: as a ramp, or as a mask with that plane
     * between two samples. */
    Tree
    half_space()
    {
      const unsigned int axis = random.below(dim), line = random.below(Lattice::n_lines),
                         source = random.below(4);
      const double position = lattice.lines[axis][line];
      const auto holds = [&](const unsigned int cell) {
        return Lattice::index_of(cell, axis) <= line;
      };
      const std::string name = std::string("[") + "xyz"[axis] + "<" + std::to_string(line) + "]";
      if (source == 0)
        return tree_of(formula(std::string(1, "xyz"[axis]) + " - " + text(position)),
                       "plane" + name, holds);
      constexpr std::size_t n = 10;
      ScanGrid grid;
      grid.dim = dim;
      for (unsigned int i = 0; i < dim; ++i)
        {
          grid.sizes[i] = n;
          grid.steps[i][i] = 0.75;
          grid.origin[i] =
            (i == axis && source == 1 ? position : 0.25 * random.below(2)) - 4.5 * 0.75;
        }
      grid.settle();
      std::vector<double> values(n * n * grid.sizes[2]);
      for (std::size_t index = 0; index < values.size(); ++index)
        {
          const double x = grid.position(
            axis, static_cast<double>(index / (axis == 0 ? 1 : (axis == 1 ? n : n * n)) % n));
          values[index] = source == 1 ? (x < position ? 1 : 0) : position - x;
        }
      const Scan scan =
        make_scan(grid, {source == 1 ? 1. : 0., source == 1, source == 3 ? 2U : 1U, false, {}},
                  [&](const GridBlock &) {
                    return Samples{grid.sizes, values};
                  });
      return tree_of(moved_tree(scan.model(), motion),
                     std::array{"", "mask", "scan", "spline"}[source] + name, holds);
    }

    Tree
    ball()
    {
      has_spheres = true;
      const unsigned int which = random.below(2);
      std::string squares;
      for (unsigned int i = 0; i < dim; ++i)
        squares +=
          std::string(i > 0 ? " + (" : "(") + "xyz"[i] + " - " + text(lattice.center[i]) + ")^2";
      const bool is_pack = random.below(2) == 0;
      Tree tree = tree_of(
        is_pack ? moved_tree(balls_tree({{lattice.center, lattice.radii[which], 0}}, dim), motion)
                : formula("sqrt(" + squares + ") - " + text(lattice.radii[which])),
        (is_pack ? "pack" : "ball") + std::to_string(which), [](unsigned int) { return false; });
      tree.holds[lattice.n_cells()] = which == 0;
      tree.holds[lattice.n_cells() + 1] = true;
      return tree;
    }

    Random &random;
    unsigned int dim;
    int digits = 17;
  };
} // namespace tests

#endif

#ifndef isoquad_rules_cell_generator_h
#define isoquad_rules_cell_generator_h

#include "level_set/polynomial_branch.h"
#include "rules/generator.h"

namespace isoquad::internal
{
  /** One side of a box. */
  struct Face
  {
    unsigned int axis;
    unsigned int side;
  };

  /** One cell of a mesh, or one of its faces, with the shape that cuts it. */
  struct Problem
  {
    /** The box, pinned to the face if there is one. */
    Box part() const;

    const Shape *shape = nullptr;
    /** Set if the shape is this polynomial alone, on the unit box. */
    const Bernstein *polynomial = nullptr;
    /** Null for 1. */
    const Branch *integrand = nullptr;
    unsigned int dim = 0;
    Box box{};
    std::optional<Face> face;
    /** Whether the cell is the unit simplex in the unit box. Its face must lie on that box's. */
    bool is_simplex = false;
    /** For each axis, how near to a face a boundary lies on it. By default, the rounding error of the box. */
    std::optional<Vector> reach;
  };

  enum class Location : std::uint8_t { inside, outside, cut };

  /** The rules of one cell at a time, in the coordinates of its box. */
  class CellGenerator
  {
  public:
    /** The options must be checked. Their tolerances are shares of the cell. */
    CellGenerator(const AdditionalQGeneratorData &options, unsigned int dim);

    /** Fills `rule` and `report`. Throws an InputError if the rule would be too large to hold. */
    void generate(const Problem &problem, const LineRule &line);

    /** Where the cell lies, as its rules would show. Fills `report`. */
    Location locate(const Problem &problem);

    /** Subdivides and refines without building rules. */
    Generator &partition(const Problem &problem, const LineRule &line);

    /** Appends the rules of a leaf of that partition. On a simplex, only the inside and the surface. */
    void append_leaf(std::size_t leaf, Rule &target);

    /** Whether the last report is one that callers must not overlook. */
    bool too_much_unresolved() const { return is_unresolved; }

    /** Singular points may change from cell to cell. */
    AdditionalQGeneratorData options;
    Rule rule;
    Report report;

  private:
    Cell make_cell(const Problem &problem, const Term &region) const;
    void run(const Problem &problem, const LineRule &line, bool complement, bool with_tolerance);
    void collect(Rule &target, bool all_leaves);
    std::optional<Location> locate_quickly(const Problem &problem);

    Generator generator;
    AdditionalQGeneratorData face_options;
    /** The slanted side of the unit simplex, and the part of a shape within it. */
    PolynomialBranch slanted_side;
    Region clipped;
    Rule other_side;
    bool is_clipped = false;
    bool is_unresolved = false;
  };
} // namespace isoquad::internal

#endif

#ifndef isoquad_shape_formula_formula_branch_h
#define isoquad_shape_formula_formula_branch_h

#include "shape/branch.h"

namespace isoquad::internal
{
  /** A tape's value less a constant. */
  class FormulaBranch : public Branch
  {
  public:
    FormulaBranch(std::shared_ptr<const Tape> tape, double level, bool smooth);

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;
    Interval
    range(const Box &box, Workspace &workspace) const override;
    void
    evaluate(Batch &batch, Workspace &workspace) const override;
    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override;
    double
    precise_value(const Vector &x, Workspace &workspace) const override;
    Doubt
    doubt(const Box &box, Workspace &workspace) const override;
    const Term *
    unfold(const Box &box, Workspace &workspace) const override;

  private:
    Interval
    less_level(Interval value) const;

    std::shared_ptr<const Tape> tape;
    double level;
    /** For unfolding; empty if the branch is smooth. */
    Formula steps;
    std::uint64_t identity;
  };

  /** The shape of a formula at a given time. */
  std::shared_ptr<const Shape>
  make_shape(const Formula &formula, double time = 0);

  /** A formula at a given time as one function, such as an integrand. */
  std::unique_ptr<const Branch>
  make_function(const Formula &formula, double time = 0);
} // namespace isoquad::internal

#endif

#ifndef isoquad_shape_sampled_sampled_branch_h
#define isoquad_shape_sampled_sampled_branch_h

#include "shape/branch.h"

namespace isoquad::internal
{
  /**
   * A function that offers only point values. Its enclosures are the hull of samples on a grid plus
   * a margin: from the user's bounds, or else guessed from second differences. Gradients are
   * differences of fourth order. It is evaluated only within `cell`.
   */
  class SampledBranch : public Branch
  {
  public:
    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;
    void
    evaluate(Batch &batch, Workspace &workspace) const override;
    double
    precise_value(const Vector &x, Workspace &workspace) const override;
    bool
    stays_clear(const Box &box, const Box &reach, Workspace &workspace) const override;

    std::function<double(const Vector &)> function;
    /** What messages call it. */
    const char *name = "level set";
    Box cell{};
    /** The length in its coordinates of a unit in those of the partition. */
    double unit = 1;
    std::optional<double> lipschitz_bound;
    std::optional<double> hessian_bound;

  private:
    struct Survey;

    Survey
    survey(const Box &box, Workspace &workspace) const;
    void
    check_bounds(const Survey &found, const Box &box) const;
    double
    slope(const Vector &x, double value, unsigned int axis, Workspace &workspace) const;
  };
} // namespace isoquad::internal

#endif

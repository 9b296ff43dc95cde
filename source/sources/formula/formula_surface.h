#ifndef isoquad_sources_formula_formula_surface_h
#define isoquad_sources_formula_formula_surface_h

#include "formula/specialize.h"
#include "region/surface.h"
#include "sources/formula/level.h"

namespace isoquad::internal
{
  /** A tape's value less a constant. */
  class FormulaBranch : public Branch
  {
  public:
    FormulaBranch(std::shared_ptr<const Tape> tape, Level level, bool smooth);

    /** Makes the enclosures hold for every level within this distance too. */
    void
    allow_for(double distance);

    /** Lowers the function by far less than rounding, so that it is negative where the tape equals
     * the level. */
    void
    make_zero_negative();

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;
    Interval
    range(const Box &box, Workspace &workspace) const override;
    void
    evaluate(Batch &batch, Workspace &workspace) const override;
    void
    evaluate_values(Batch &batch, Workspace &workspace) const override;

    TaylorModel
    model(const ModelPoint &x) const override;

    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override;
    double
    degree() const override;

    double
    precise_value(const Vector &x, Workspace &workspace) const override;
    Doubt
    doubt(const Box &box, bool is_divided, Workspace &workspace) const override;

    double
    tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const override;
    const Term *
    unfold(const Box &box, Workspace &workspace) const override;

    const Term *
    unfold_kinks(const Box &box, Workspace &workspace) const override;

    const Term *
    dividers(const Box &box, Workspace &workspace) const override;

    const Term *
    recentred(const Box &box, Workspace &workspace) const override;

    bool
    agrees_on(const Branch &other, const Box &box) const override;

  private:
    Interval
    less_level(Interval value) const;

    /** What `make` builds from the formula that the box leaves of this one. It is remembered under
     * the name of the task. */
    const Term *
    derived(char task,
            const Decisions &decisions,
            Workspace &workspace,
            const std::function<std::shared_ptr<const Shape>(const Formula &)> &make) const;

    std::shared_ptr<const Tape> tape;
    Level level; /** The level as a double, and how far the true one may be from that. */
    double rounded_level, uncertainty; /** What make_zero_negative() takes off. */
    double lowering = 0;
    /** For unfolding; empty if the branch is smooth. */
    Formula steps;
    std::uint64_t identity;
    bool is_recentred = false;
  };

  /** The shape of a formula at a given time. */
  std::shared_ptr<const Shape>
  make_shape(const Formula &formula, double time = 0);

  /** A formula at a given time as one function, such as an integrand. */
  std::unique_ptr<const Branch>
  make_function(const Formula &formula, double time = 0);
} // namespace isoquad::internal

#endif

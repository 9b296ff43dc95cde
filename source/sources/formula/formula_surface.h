#ifndef isoquad_sources_formula_formula_surface_h
#define isoquad_sources_formula_formula_surface_h

#include "formula/specialize.h"
#include "region/workspace.h"
#include "sources/formula/level.h"

namespace isoquad::internal
{
  /** A tape's value less a constant. */
  class FormulaSurface : public Surface, private Source
  {
  public:
    FormulaSurface(std::shared_ptr<const Tape> tape, Level level, bool smooth);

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

    Sample
    sample(const Vector &x, Workspace &workspace) const override;

    TaylorModel
    model(const ModelPoint &x) const override;

    SmallModel
    small_model(const SmallPoint &x) const override;

    bool
    find_roots(const RootSearch &search, Workspace &workspace) const override;

    double
    precise_value(const Vector &x, Workspace &workspace) const override;
    HiddenVariation
    hidden_variation(const Box &box, bool is_divided, Workspace &workspace) const override;

    double
    tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const override;

    Enclosure
    enclose_on_face(const Box &box, unsigned int normal, Workspace &workspace) const override;

    Enclosure
    enclose_on_simplex(const Simplex &simplex,
                       double &noise,
                       double &at_centroid,
                       Workspace &workspace) const override;

    LocalPolynomial
    polynomial_on(const Box &box, Workspace &workspace) const override;

    bool
    agrees_on(const Surface &other, const Box &box) const override;

  private:
    void
    find_quadric();

    /** The range of the quadric, if that is preferred and will do. */
    std::optional<Interval>
    quick_range(const Box &box) const;

    Interval
    less_level(Interval value) const;

    Answer
    in_box(const Question &question, Workspace &workspace) const override;

    /** The negative set, by the polynomial written about a point near the box. Null if the formula
     * is no polynomial. */
    const Term *
    recentred(const Box &box, Workspace &workspace) const;

    std::shared_ptr<const Tape> tape;
    Level level;
    /** The level as a double, and how far the true one may be from that. */
    double rounded_level, uncertainty;
    /** What make_zero_negative() takes off. */
    double lowering = 0;
    /** The formula, kept for finding its pieces; empty if the surface is smooth. */
    Formula steps;
    std::uint64_t identity;
    bool is_recentred = false;
    std::optional<Quadric> quadric;
    /** Set if that is as tight as the tape on every box, and faster. */
    bool prefers_quadric = false;
  };

  /** The shape of a formula at a given time. */
  std::shared_ptr<const Shape>
  make_shape(const Formula &formula, double time = 0);

  /** A formula at a given time as one function, such as an integrand. */
  std::unique_ptr<const Surface>
  make_function(const Formula &formula, double time = 0);
} // namespace isoquad::internal

#endif

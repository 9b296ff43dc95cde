#ifndef isoquad_formula_tape_h
#define isoquad_formula_tape_h

#include "arithmetic/double_double.h"
#include "arithmetic/enclosure.h"
#include "arithmetic/line_batch.h"
#include "formula/graph.h"
#include "polynomial/small_model.h"
#include <mutex>

namespace isoquad::internal
{
  /** How well samples on a box can follow one step of a tape. */
  struct StepVariation
  {
    /** Bounds what they may not show. */
    double hidden = 0;
    /** About the longest way that the value goes up and down along a line through the box. */
    double travel = 0;
    /** The degree of the step as a polynomial in the coordinates. */
    double degree = 0;
  };

  /** Room for the intermediate results of any tape. One thread uses it at a time. */
  struct TapeMemory
  {
    std::vector<Interval> ranges;
    std::vector<Defects> defects;
    std::vector<Lanes> lanes;
    std::vector<DoubleDouble> precise;
    std::vector<StepVariation> variations;
    /** Set by an enclosure on a box where Tape::hidden_variation() may not be zero. It is far
     * cheaper than that. */
    bool may_hide = false;
  };

  /** The range of one step, from the ranges of the steps before it. */
  Interval
  enclose_step(const Node &node, const Interval *ranges, const Box &box, Defects &defects);

  /** Leaves the ranges of the first `n` steps in `memory`, each with its own defects. Returns all
   * of those. */
  Defects
  enclose_steps(const Node *steps, std::size_t n, const Box &box, TapeMemory &memory);

  /** The value of a formula at one point. */
  double
  evaluate(const Formula &formula, const double *coordinates, double time);

  inline double
  evaluate(const Formula &formula, const Vector &x, const double time)
  {
    return evaluate(formula, x.data(), time);
  }

  /** The steps of a tape, by number, in the order in which lines along one axis need them. */
  struct Schedule
  {
    /** First those that are constant along a line, then those of the value and the slope, then the
     * rest. */
    std::vector<NodeId> order;
    std::size_t n_constant = 0;
    std::size_t n_for_roots = 0;
    /** The second derivative along the axis, if that is a constant, as for planes and quadrics. */
    std::optional<double> curvature = std::nullopt;
  };

  /** A formula and its gradient as one list of steps, ready for each kind of arithmetic. */
  class Tape
  {
  public:
    /** The formula must not depend on time. */
    explicit Tape(const Formula &formula);

    /** The steps of the value, which come first. */
    Formula
    value_steps() const
    {
      return {steps.begin(), steps.begin() + n_value_steps};
    }

    unsigned int
    size() const
    {
      return static_cast<unsigned int>(steps.size());
    }

    /** The time that one pass takes, in units of a simple step. */
    std::uint64_t
    cost() const
    {
      return total_cost;
    }

    /** The total degree of a polynomial, and otherwise infinite. */
    double
    degree() const;

    /** The coordinates that occur in it. */
    Axes
    axes() const;

    /** Leaves the range of each step of the value in `memory`. */
    Interval
    range(const Box &box, Defects &defects, TapeMemory &memory) const;

    Enclosure
    enclose(const Box &box, TapeMemory &memory) const;

    /** Encloses the formula by its value and gradient at the center, and the range of its second
     * derivatives. The formula must be smooth on the box. Nothing for a very long one. */
    std::optional<Enclosure>
    enclose_to_second_order(const Box &box, TapeMemory &memory) const;

    /** Fills in the values and the gradients of the formula less `level`. */
    void
    evaluate(Batch &batch, double level, TapeMemory &memory) const;

    /** Fills in the values of the formula less `level`, without the gradient. */
    void
    evaluate_values(Batch &batch, double level, TapeMemory &memory) const;

    /** For a TaylorModel or a SmallModel. */
    template <typename Model>
    Model
    model(const std::array<Model, n_axes> &x) const;

    /** Where the formula equals `level`. False if a line did not converge. */
    bool
    find_roots(const RootSearch &search, double level, TapeMemory &memory) const;

    DoubleDouble
    precise_value(const Vector &x, TapeMemory &memory) const;

    /**
     * A feature much narrower than the box needs a step whose argument sweeps far more than that
     * step's own scale, such as exp over [-1000, 0]. This bounds what such steps add to the result.
     * Unless `is_divided`, a switch is one of them.
     */
    HiddenVariation
    hidden_variation(const Box &box, bool is_divided, TapeMemory &memory) const;

    /** Set if the second derivatives are constant. */
    std::optional<std::array<Vector, n_axes>> hessian;
    /** Then: how far rounding may have moved them. */
    std::array<Vector, n_axes> hessian_errors{};

  private:
    void
    enclose_steps(unsigned int n, const Box &box, TapeMemory &memory) const;

    /** Lists `scaled_arguments`. */
    void
    find_scales();

    /** The argument of a step that is no polynomial of low degree. Such a step has no narrow
     * feature while the width of the argument is below `unit` plus `share` of its least size. */
    struct ScaledArgument
    {
      NodeId id;
      double unit, share;
    };

    std::vector<ScaledArgument> scaled_arguments;

    std::vector<Node> steps;
    unsigned int n_value_steps = 0;
    std::uint64_t total_cost = 0;
    NodeId result = 0;
    std::array<NodeId, n_axes> partials{};
    /** The order of the steps for lines along each axis, and then for the value alone. */
    std::array<Schedule, n_axes + 1> schedules;
    /** The steps of the second derivatives, and the nine that are those. They are built on first
     * use. */
    mutable std::once_flag has_second_steps;
    mutable Formula second_steps;
    mutable std::vector<NodeId> second_partials;
  };
} // namespace isoquad::internal

#endif

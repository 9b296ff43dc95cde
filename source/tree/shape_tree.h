#ifndef isoquad_tree_shape_tree_h
#define isoquad_tree_shape_tree_h

#include "region/surface.h"
#include "tree/varying_motion.h"

#include <mutex>

namespace isoquad::internal
{

  class Model;
  using ModelPointer = std::shared_ptr<const Model>;

  /** What a model has that can vary. */
  struct Contents
  {
    ParameterList parameters;
    std::set<const TensorSpline *> splines;
    /** The identities of the solids as they were built, before any motion. */
    std::set<std::uint64_t> solids;
  };

  /** The variables by which a boundary's speed is wanted. */
  struct Variables : FormulaVariables
  {
    /** Each coefficient is one. */
    const TensorSpline *spline = nullptr;
    /** The identity of a solid. Each coordinate of its vertices is one. */
    std::optional<std::uint64_t> solid = std::nullopt;
    /** The user's number for each of those vertices. */
    std::vector<std::uint32_t> vertex_numbers{};
  };

  /** A tiny step through a boundary. */
  struct Crossing
  {
    Vector
    middle() const
    {
      return moved(ends[0], 0.5, difference(ends[1], ends[0]));
    }

    std::array<Vector, 2> ends;
    const Variables &variables;
    Workspace &workspace;
  };

  /**
   * A level set from any source, at one time: a node in the tree that Booleans, motions and tags
   * build. It never changes, and what is derived from it is built on first use, by whichever thread
   * comes first.
   */
  class Model : public std::enable_shared_from_this<Model>
  {
  public:
    virtual ~Model() = default;

    /** Derivatives beyond `order` may be left out. */
    virtual Jet
    at(const Vector &x, unsigned int order) const = 0;

    virtual ModelPointer
    moved_by(const Motion &motion) const = 0;

    /** The same for a motion that varies, at the given time. */
    virtual ModelPointer
    driven_by(const Drive &drive, double time) const;

    /** For a step over which the sign changes. False if no smooth surface is found there. */
    virtual bool
    cross(const Crossing &crossing, Sensitivity &result) const = 0;

    virtual void
    list(Contents &) const
    {
    }

    /** The model itself if these values change nothing in it. */
    virtual ModelPointer
    with_values(const ParameterValues &) const
    {
      return shared_from_this();
    }

    /** The negative of a model that holds a scan, so that values at its level stay outside. Null
     * for others, whose region can be negated instead. */
    virtual ModelPointer
    negated_scan() const
    {
      return nullptr;
    }

    /** The same function as a single formula, or null if it has other sources. */
    virtual ModelPointer
    as_one_formula() const
    {
      return nullptr;
    }

    virtual bool
    depends_on_time() const
    {
      return false;
    }

    /** The same at another time, with a clock that runs ahead of that by `lead`. */
    virtual ModelPointer
    retimed(double /*time*/, double /*lead*/) const
    {
      return shared_from_this();
    }

    /** It has the sign of the value, and exists just beyond the model's domain too. */
    double
    signed_value(const Vector &x, Workspace &workspace) const
    {
      return shape()->whole->precise_value(x, workspace);
    }

    const std::shared_ptr<const Shape> &
    shape() const
    {
      std::call_once(has_shape, [this] { built = build_shape(); });
      return built;
    }

  private:
    virtual std::shared_ptr<const Shape>
    build_shape() const = 0;

    mutable std::once_flag has_shape;
    mutable std::shared_ptr<const Shape> built;
  };
} // namespace isoquad::internal

#endif

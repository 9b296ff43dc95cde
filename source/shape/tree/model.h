#ifndef isoquad_shape_tree_model_h
#define isoquad_shape_tree_model_h

#include "shape/branch.h"
#include "shape/motion.h"

#include <mutex>

namespace isoquad::internal
{

  class Model;
  using ModelPointer = std::shared_ptr<const Model>;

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

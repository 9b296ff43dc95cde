#ifndef isoquad_region_surface_h
#define isoquad_region_surface_h

#include "arithmetic/line_batch.h"
#include "arithmetic/simplex.h"
#include "polynomial/quadric.h"
#include "polynomial/small_model.h"
#include "polynomial/small_polynomial.h"
#include "region/motion.h"
#include "region/source.h"

#include <bitset>
#include <memory>

namespace isoquad::internal
{
  class OwnCut;
  class Surface;

  enum class Smoothness : std::uint8_t
  {
    smooth,
    /** The enclosure of its gradient holds across its kinks, so where it is continuous it needs no
       pieces. */
    may_kink,
    /** Only the pieces that its source gives can be used in a proof. */
    in_pieces,
    /** It comes in pieces too, but those join without a kink. */
    in_smoothly_joined_pieces
  };

  enum class Role : std::uint8_t
  {
    boundary,
    /** The region is the same on both sides of its zero set, which only parts two pieces of a
       description. */
    crease,
    /** A crease at which rules must break. */
    divider
  };

  /** How a proof of topology may move a surface off a coincidence. */
  enum class Shifting : std::uint8_t
  {
    /** It is shifted by a change of its level. */
    by_level,
    /** One change of level serves all its pieces, which must be smooth and the same in every box.
     */
    by_common_level,
    /** It has no level, and is translated as a whole. */
    rigidly
  };

  /** The whole translation of a rigid part, as a share of its size. Proofs take tiny shares of
   * that. */
  constexpr double rigid_shift_share = 0x1p-6;

  /** What is known of a surface everywhere. The defaults claim nothing but smoothness. */
  struct SurfaceTraits
  {
    bool
    is_smooth() const
    {
      return smoothness == Smoothness::smooth;
    }

    bool
    spans_kinks() const
    {
      return smoothness == Smoothness::may_kink;
    }

    bool
    is_plane() const
    {
      return hessian != nullptr && *hessian == Matrix{};
    }

    /** Whether the two differ by a plane, as two balls do. */
    bool
    shares_hessian(const SurfaceTraits &other) const
    {
      return hessian != nullptr && other.hessian != nullptr &&
             (hessian == other.hessian ||
              (has_exact_hessian && other.has_exact_hessian && *hessian == *other.hessian));
    }

    /** Whether it changes on a box only as the enclosure of its gradient allows. */
    bool
    follows_gradient(const Enclosure &enclosure) const
    {
      return is_smooth() ? enclosure.defects == 0 : spans_kinks() && enclosure.is_continuous();
    }

    /** Whether it stays in one piece while its source may have a box to itself. */
    bool
    has_own_cut() const
    {
      return make_cut != nullptr && !is_smooth();
    }

    /** The axes along which it may vary. */
    Axes depends_on = first_axes(n_axes);
    Smoothness smoothness = Smoothness::smooth;
    Role role = Role::boundary;
    Shifting shifting = Shifting::by_level;

    /** The total degree, if the surface is a polynomial. */
    double degree = infinity;
    /** Set if the second derivatives are constant, as those of planes and quadrics are. */
    const Matrix *hessian = nullptr;
    /** Set if no rounding went into those. */
    bool has_exact_hessian = false;

    /** For a plane of a rigid shape: how far the whole translation moves it outward. */
    double shift_rate = 0;
    /** For a plane through rounded points: how far it may be off, and by what angle. */
    double position_error = 0, angle_error = 0;

    /** Set if its source has ways of its own for a box that nothing else cuts. */
    std::unique_ptr<OwnCut> (*make_cut)() = nullptr;
  };

  /** How a surface shows another one in new coordinates. All null for one that does not. */
  struct View
  {
    const Surface *inner = nullptr;
    /** The map from a cell's coordinates to real space. It is always the outermost change. */
    const PolynomialMap *map = nullptr;
    /** The last motion that the surface has made in real space. */
    const Motion *motion = nullptr;
  };

  /** A surface on a box as a polynomial of low degree. At most one is set. */
  struct LocalPolynomial
  {
    /** Bounds the error of its values. That can be far more than the surface's own, since a quadric
     * is multiplied out, so whoever takes its roots must check it. */
    double
    noise_on(const Box &box) const
    {
      return tensor != nullptr ? tensor->noise
                               : (quadric != nullptr ? 2 * quadric->rounding_on(box) : infinity);
    }

    const SmallPolynomial *tensor = nullptr;
    const Quadric *quadric = nullptr;
  };

  /**
   * A function whose zero set may bound a region. It does not change while in use, so threads can
   * share it.
   *
   * Three functions must be given. Three more let the core prove more, and all the rest are
   * faster or tighter ways to what those three give.
   */
  class Surface : public SurfaceTraits
  {
  public:
    Surface() = default;
    Surface(const Surface &) = default;
    Surface &
    operator=(const Surface &) = default;
    virtual ~Surface() = default;

    /** Holds the value and the gradient wherever in the box the function is defined, rounding
     * included. It must shrink with the box, since what is left at a point is taken for rounding.
     */
    virtual Enclosure
    enclose(const Box &box, Workspace &workspace) const = 0;

    /** Fills in the values and the gradients at the points of a batch. */
    virtual void
    evaluate(Batch &batch, Workspace &workspace) const = 0;

    /** The value, with as little rounding noise as this kind of function can give. */
    virtual double
    precise_value(const Vector &x, Workspace &workspace) const = 0;

    /** The function on a patch of space. Without it, flush surfaces are not proved to be so, and
     * bounds are of first order. */
    virtual TaylorModel
    model(const ModelPoint &) const
    {
      return TaylorModel(whole_line);
    }

    /** How much the function may vary between the points of a rule unseen, for estimates of errors.
     * The flag says that the rule breaks at the kinks, so that those hide nothing. */
    virtual HiddenVariation
    hidden_variation(const Box &, bool /*breaks_at_kinks*/, Workspace &) const
    {
      return {};
    }

    /** True only if the two are the same function on the box. A cache then keeps its rules there.
     */
    virtual bool
    agrees_on(const Surface &other, const Box &) const
    {
      return &other == this;
    }

    /** Holds the value on the box. */
    virtual Interval
    range(const Box &box, Workspace &workspace) const
    {
      return enclose(box, workspace).value;
    }

    /** Cuts an enclosure on the box down by the mean-value form. Returns the rounding error of a
     * value. */
    virtual double
    tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const;

    /** A tight enclosure on a box that is flat across `normal`. It may leave out the derivative
     * along that. */
    virtual Enclosure
    enclose_on_face(const Box &box, unsigned int normal, Workspace &workspace) const;

    /** A tight enclosure on a simplex of any dimension. It sets the rounding error of a value, and
     * the value at the centroid, unless the sign is plain. */
    virtual Enclosure
    enclose_on_simplex(const Simplex &simplex,
                       double &noise,
                       double &at_centroid,
                       Workspace &workspace) const;

    /** The value and the gradient at a single point. */
    virtual Sample
    sample(const Vector &x, Workspace &workspace) const;

    /** For a function of one sign on `box`: whether it has no boundary within `reach` either. */
    virtual bool
    stays_clear(const Box &box, const Box &reach, Workspace &workspace) const;

    /** Fills in the values of a batch, and may leave out the gradients. */
    virtual void
    evaluate_values(Batch &batch, Workspace &workspace) const
    {
      evaluate(batch, workspace);
    }

    /** The values at the corners of a box, in the order of corner(). */
    virtual void
    corner_values(const Box &box, Lanes &values, Workspace &workspace) const;

    /** Moves the points of some lines to the roots on them. False if a line did not converge. */
    virtual bool
    find_roots(const RootSearch &search, Workspace &workspace) const;

    /** The function as a polynomial, if it is one in this box. Kernels of fixed degree then do the
     * work. The result may lie in the workspace, until the next call. */
    virtual LocalPolynomial
    polynomial_on(const Box &, Workspace &) const
    {
      return {};
    }

    /** A cheap model(), for a function that is no quadric. Without it, enclosures through a curved
     * map are loose. */
    virtual SmallModel
    small_model(const SmallPoint &) const
    {
      return SmallModel(whole_line);
    }

    /** Encloses the value at a single point, and the gradient only if asked. */
    Enclosure
    at_point(const Vector &x, const bool with_gradient, Workspace &workspace) const
    {
      return with_gradient ? enclose(box_at(x), workspace)
                           : Enclosure{range(box_at(x), workspace), {}, 0};
    }

    /** Asks its source, if it has one. */
    Answer
    ask(const Question &question, Workspace &workspace) const
    {
      return source != nullptr ? source->in_box(question, workspace) : Answer{};
    }

    /** The surface that this one shows through the map of a cell, or else itself. */
    const Surface &
    in_real_space() const
    {
      return view.map != nullptr ? *view.inner : *this;
    }

    /** A point in the user's coordinates, for messages. */
    Vector
    real_point(const Vector &x) const
    {
      return view.map != nullptr ? view.map->at(x).first : x;
    }

    /** False if the two are known to differ by a constant, so that they make no edge with each
     * other. */
    bool
    may_cross(const Surface &other) const
    {
      return family != other.family || view.motion != other.view.motion;
    }

    /** True if the two are one function, but for the sign that they give to zero. */
    bool
    shares_zero_set(const Surface &other) const
    {
      return original == other.original && view.motion == other.view.motion;
    }

    /** Knows simpler surfaces for a box. Nothing is proved of a surface in pieces without it. */
    const Source *source = nullptr;
    View view;
    /** The first of some surfaces that differ by a constant. A moved copy keeps it, so ask
     * may_cross(). */
    const Surface *family = this;
    /** The first of some surfaces with one zero set. A moved copy keeps it, so ask
     * shares_zero_set(). */
    const Surface *original = this;
  };

  /** An integrand is enclosed and evaluated as a surface is. Its zero set means nothing. */
  using Integrand = Surface;

  /** Whether a point is in a region, by the signs of the surfaces there and without a proof. */
  bool
  is_inside_at(const Term &region, const Vector &x, Workspace &workspace);

  /** The points of a batch that are in a region, by plain values. */
  std::bitset<n_lanes>
  inside_at(const Term &region, Batch &batch, Workspace &workspace);

  /** Throws the InputError for a function, called `what`, that has no value at `x`. */
  [[noreturn]] void
  throw_undefined(const std::string &what, const Vector &x, unsigned int dim);
} // namespace isoquad::internal

#endif

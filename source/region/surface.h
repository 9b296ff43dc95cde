#ifndef isoquad_region_surface_h
#define isoquad_region_surface_h

#include "arithmetic/simplex.h"
#include "formula/tape.h"
#include "polynomial/polynomial_map.h"
#include "region/motion.h"
#include "region/region.h"

#include <memory>
#include <string>

namespace isoquad::internal
{
  class Workspace;
  struct Solid;
  struct TensorSpline;

  /** A plane across one axis. */
  struct Seam
  {
    unsigned int axis;
    double position;
  };

  /**
   * One function whose sign takes part in a region: all that the partition asks of a level set.
   * It does not change while in use, so threads can share it.
   */
  class Branch
  {
  public:
    Branch() = default;
    Branch(const Branch &) = default;
    Branch &
    operator=(const Branch &) = default;
    virtual ~Branch() = default;

    /** Holds the value and the gradient wherever in the box the function is defined. */
    virtual Enclosure
    enclose(const Box &box, Workspace &workspace) const = 0;

    /** The same for the value alone. */
    virtual Interval
    range(const Box &box, Workspace &workspace) const
    {
      return enclose(box, workspace).value;
    }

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

    /** The function on a patch of space. */
    virtual TaylorModel
    model(const ModelPoint &) const
    {
      return TaylorModel(whole_line);
    }

    /** Its total degree, if it is known to be a polynomial. Otherwise infinite. */
    virtual double
    degree() const
    {
      return hessian != nullptr ? 2 : infinity;
    }

    bool
    is_plane() const
    {
      return hessian != nullptr && *hessian == Matrix{};
    }

    virtual void
    evaluate(Batch &batch, Workspace &workspace) const = 0;

    /** The same without the gradients. */
    virtual void
    evaluate_values(Batch &batch, Workspace &workspace) const
    {
      evaluate(batch, workspace);
    }

    /** In the order of corner(). */
    virtual void
    corner_values(const Box &box, Lanes &values, Workspace &workspace) const;

    /** False if a line did not converge. */
    virtual bool
    find_roots(const RootSearch &search, Workspace &workspace) const;

    /** The value, with as little rounding noise as this kind of function can give. */
    virtual double
    precise_value(const Vector &x, Workspace &workspace) const = 0;

    /** For a function of one sign on `box`: whether it has no boundary within `reach` either. */
    virtual bool
    stays_clear(const Box &box, const Box &reach, Workspace &workspace) const;

    /** The flag says that the rule breaks at the dividers, so that those hide nothing. */
    virtual Doubt
    doubt(const Box &, bool, Workspace &) const
    {
      return {};
    }

    /**
     * For a function that is not smooth: its negative set on the box, in terms of simpler ones.
     * Null if the box is too large for that, or if only kinks are left.
     */
    virtual const Term *
    unfold(const Box &, Workspace &) const
    {
      return nullptr;
    }

    /** The same for a caller that cannot split at seams. Those in the box become planes of the
     * result. */
    virtual const Term *
    unfold_across_seams(const Box &box, Workspace &workspace) const
    {
      return unfold(box, workspace);
    }

    /** The same where a kink is an edge of the boundary, or spoils the enclosure of the gradient.
     */
    virtual const Term *
    unfold_kinks(const Box &, Workspace &) const
    {
      return nullptr;
    }

    /**
     * The surfaces in the box across which the function is not smooth. The result is true
     * everywhere: it asks of each that it be negative or not. Null if there are too many.
     */
    virtual const Term *
    dividers(const Box &, Workspace &) const
    {
      return nullptr;
    }

    /** For a smooth function that cancels on a small box: its negative set there, by one that does
     * not. Null if there is none. */
    virtual const Term *
    recentred(const Box &, Workspace &) const
    {
      return nullptr;
    }

    /** Where to split a box that cannot be unfolded, if the function has a preference. */
    virtual std::optional<Seam>
    seam(const Box &) const
    {
      return {};
    }

    /** True only if the two are known to be the same function on the box. */
    virtual bool
    agrees_on(const Branch &other, const Box &) const
    {
      return &other == this;
    }

    /** The branch in real space that this one stands for. */
    virtual const Branch &
    unmapped() const
    {
      return *this;
    }

    /** The map to that space, if there is one. */
    virtual const PolynomialMap *
    map() const
    {
      return nullptr;
    }

    /** The point in the user's coordinates, for messages. */
    virtual Vector
    where(const Vector &x) const
    {
      return x;
    }

    /** The value and the gradient at a single point. */
    Sample
    sample(const Vector &x, Workspace &workspace) const;

    /** The plain enclosure cut down by the mean-value form. Returns the rounding error of a value.
     */
    virtual double
    tighten(Enclosure &enclosure, const Box &box, Workspace &workspace) const;

    /** Whether the function changes on the box only as the enclosure of its gradient allows. */
    bool
    is_tame(const Enclosure &enclosure) const
    {
      return is_smooth ? enclosure.defects == 0 : spans_kinks && enclosure.is_continuous();
    }

    /** Whether it has rules and proofs of its own for a box that nothing else cuts. */
    bool
    serves_whole() const
    {
      return solid != nullptr || voxels != nullptr;
    }

    /** The axes along which it may vary. */
    Axes depends_on = first_axes(n_axes);
    bool is_smooth = true;
    /** Set for a rough branch that can stand for itself where it is continuous, since the enclosure
     * of its gradient holds across kinks. */
    bool spans_kinks = false;
    /** Set for a rough branch whose pieces join without a kink. */
    bool has_continuous_gradient = false;
    /** Set for the branches that dividers() gives. They bound nothing, but a rule must break there.
     */
    bool is_divider = false;

    /** For the plane of a facet: the angle by which rounding in its corners can have turned it. */
    double tilt = 0;
    /** Set if the region is the same on both sides of its zero set, which therefore is no surface.
     */
    bool is_crease = false;
    /** Set for a rough branch whose pieces are smooth and the same in every box, so that their
     * levels can be shifted together. */
    bool shifts_as_one = false;
    /** Set if the second derivatives are constant, as those of planes and quadrics are. */
    const Matrix *hessian = nullptr;
    /** Set if its negative set in real space is a solid, whose facets serve better than enclosures.
     */
    const Solid *solid = nullptr;
    /** Set if it is this multilinear spline in real space, after `motion` if that is set. */
    const TensorSpline *voxels = nullptr;
    const Motion *motion = nullptr;
    /** For the plane of a facet: how far drift_of() its solid moves it outward, and how far
     * rounding may have. */
    double drift = 0, blur = 0;
    /** Branches of one family differ by a constant, so their zero sets never cross. */
    const void *family = this;
    /** Branches with the same value here are one function, but for the sign that they give to zero.
     */
    const void *zero_set = this;
  };

  /** Where a level set is defined: a box, which may have been moved. */
  struct Domain
  {
    Box box;

    /** The last comes first. */
    std::vector<Motion> motions;
  };

  /** A level set, as a region with the branches that it refers to. */
  struct Shape
  {
    /** Keeps another shape alive, so that its branches can be used, and takes on its limits. */
    void
    include(const std::shared_ptr<const Shape> &part);

    Region region;
    std::vector<std::unique_ptr<const Branch>> branches;
    std::vector<std::shared_ptr<const Shape>> parts;
    /** The level set as one function. The pieces that unfolding gives have none. */
    const Branch *whole = nullptr;
    /** Whether `whole` needs a search for points where it is undefined. */
    bool may_be_undefined = false;
    /** Whether its enclosures rest on point values. */
    bool is_sampled = false;
    /** Whether it comes from measured values. Its singular places are then not followed far, and
     * stop no run. */
    bool is_noisy = false;
    /** Whether each of its pieces between seams may need many boxes. */
    bool has_many_features = false;
    bool has_solid = false;
    /** Whether one of its solids meets itself at a point or along an edge. */
    bool touches_itself = false;
    /** For a region of materials: how many there are, with the rest of space. Otherwise 0. */
    unsigned int n_labels = 0;
    /** Cells must lie in all of them, up to rounding. */
    std::vector<Domain> domains;
    /** If not empty: why no result on this shape is certified. */
    std::string caveat;
  };

  /** A shape of one new branch, which the caller may go on changing. */
  template <typename Kind>
  std::pair<std::shared_ptr<Shape>, Kind *>
  make_single_shape()
  {
    auto shape = std::make_shared<Shape>();
    auto owner = std::make_unique<Kind>();
    Kind *const branch = owner.get();
    shape->whole = shape->branches.emplace_back(std::move(owner)).get();
    shape->region = {member_term(*branch)};
    return {std::move(shape), branch};
  }

  /** The scratch memory that branches use on behalf of one generator. */
  class Workspace
  {
  public:
    /** Starts a new task. Terms that unfolded() returned before may be gone afterwards. */
    void
    restart();

    /**
     * The region that `make` builds, or null where it builds none, remembered under `key`. The
     * first use in each task is charged as work, so that results do not depend on earlier tasks.
     */
    const Term *
    unfolded(const std::string &key,
             std::uint64_t cost,
             const std::function<std::shared_ptr<const Shape>()> &make);

    /** A number that no other object has or had, to begin such keys with. */
    static std::uint64_t
    new_identity();

    TapeMemory tape;
    Batch batch;
    std::vector<double> numbers;
    std::string key;
    /** The longest side of the box in hand, which scales the steps of finite differences. */
    double box_size = 1;
    /** The points a side of the rule in hand, which tell how precise those differences must be. */
    unsigned int order = 0;
    /** The share of their drift by which solids may have been moved. */
    double drift = 0;
    /** How far the levels of the parts of a pack may have been shifted. */
    double shift = 0;
    /** Whether a spline is unfolded across its seams into one function with kinks, in place of
     * planes and polynomials. */
    bool joins_pieces = false;
    /** Set by a branch whose enclosure rested on samples alone, and so proved nothing. */
    bool has_guessed = false;
    /** Set where a branch with kinks only touches a face or another branch. Unlike a smooth one, it
     * may then lie in that on a whole patch. */
    bool kinked_contact = false;
    /** Elementary steps spent on this task. */
    std::uint64_t work = 0;

  private:
    struct Entry
    {
      std::shared_ptr<const Shape> shape;
      std::uint64_t last_task = 0;
    };

    std::unordered_map<std::string, Entry> cache;
    std::uint64_t task = 1;
  };

  template <typename Value>
  void
  append_bytes(std::string &key, const Value &value)
  {
    key.append(reinterpret_cast<const char *>(&value), sizeof(value));
  }

  /** By the signs of the branches at the point, without a proof. */
  bool
  is_inside_at(const Term &region, const Vector &x, Workspace &workspace);

  /** The same for each point of a batch, from plain values. */
  std::bitset<n_lanes>
  inside_at(const Term &region, Batch &batch, Workspace &workspace);

  /** True only if the two regions are known to be the same on the box, with the same tags. */
  bool
  regions_agree(const Term &first, const Term &second, const Box &box, Workspace &workspace);

  /** Up to rounding. */
  bool
  is_in_domain(const Shape &shape, const Box &box, unsigned int dim);

  /** Throws an InputError unless that holds. */
  void
  check_domain(const Shape &shape, const Box &box, unsigned int dim);

  /** Throws the InputError for a function, called `what`, that has no value at `x`. */
  [[noreturn]] void
  throw_undefined(const std::string &what, const Vector &x, unsigned int dim);
} // namespace isoquad::internal

#endif

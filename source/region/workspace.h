#ifndef isoquad_region_workspace_h
#define isoquad_region_workspace_h

#include "formula/tape.h"
#include "region/shape.h"

#include <functional>
#include <string>
#include <unordered_map>

namespace isoquad::internal
{
  /** A number that no other object has or had. */
  std::uint64_t
  new_identity();

  /** The scratch memory that surfaces and sources use on behalf of one thread. */
  class Workspace
  {
  public:
    /** Starts a new task. Regions that remember() returned before may be gone afterwards. */
    void
    restart();

    /** Begins a key for remember(), with the new_identity() of its owner. */
    void
    start_key(const std::uint64_t identity)
    {
      key.clear();
      add_to_key(identity);
    }

    template <typename Value>
    void
    add_to_key(const Value &value)
    {
      key.append(reinterpret_cast<const char *>(&value), sizeof(value));
    }

    /**
     * The region that `make` builds, or null where it builds none, remembered under the key. The
     * first use in each task costs work, so that results do not depend on earlier tasks.
     */
    const Term *
    remember(std::uint64_t cost, const std::function<std::shared_ptr<const Shape>()> &make);

    TapeMemory tape;
    Batch batch;
    std::vector<double> numbers;
    /** Room for the result of Surface::polynomial_on(), whose coefficients go into `numbers`. */
    SmallPolynomial tensor;
    Quadric quadric;

    /** The longest side of the box in hand, which scales the steps of finite differences. */
    double box_size = 1;
    /** The points a side of the rule in hand, which tell how precise those differences must be. */
    unsigned int order = 0;

    /** How far a proof of topology may have shifted the surfaces: as a share of their whole
     * translation, and in their common level. */
    double rigid_shift = 0, level_shift = 0;

    /** Set by a surface whose enclosure rested on samples alone, and so proved nothing. */
    bool has_guessed = false;
    /** Set where a surface with kinks only touches a face or another surface. Unlike a smooth one,
     * it may then lie in that on a whole patch. */
    bool kinked_contact = false;
    /** Elementary steps spent on this task. */
    std::uint64_t work = 0;

  private:
    struct Entry
    {
      std::shared_ptr<const Shape> shape;
      std::uint64_t last_task = 0;
    };

    std::string key;
    std::unordered_map<std::string, Entry> cache;
    std::uint64_t task = 1;
  };
} // namespace isoquad::internal

#endif

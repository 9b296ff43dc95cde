#ifndef isoquad_region_pack_h
#define isoquad_region_pack_h

#include "region/workspace.h"

#include <boost/container/small_vector.hpp>

namespace isoquad::internal
{
  /**
   * The union of many parts, of which a box sees only those near it. As a function it has the right
   * sign, and no other meaning.
   */
  class PackSource : public Surface, private Source
  {
  public:
    PackSource();

    Enclosure
    enclose(const Box &box, Workspace &workspace) const override;

    void
    evaluate(Batch &batch, Workspace &workspace) const override;

    double
    precise_value(const Vector &x, Workspace &workspace) const override;

  protected:
    using Parts = boost::container::small_vector<std::uint32_t, 16>;

    /** The parts that may meet a box. */
    struct Near
    {
      /** The parts that are near, in order. The list may be cut short if one of the flags is set.
       */
      Parts parts;
      /** Set if the last of them holds all of the box. */
      bool is_covered = false;
      /** Set if they are many, and splitting the box would thin them out. */
      bool is_crowded = false;
    };

    /** A box that sees no more parts than this is never crowded. */
    static constexpr std::size_t most_near = 24;

    virtual Near
    gather(const Box &box, Workspace &workspace) const = 0;

    virtual void
    append_part(std::uint32_t part, Region &region) const = 0;

    /** A function that is negative in a part. */
    virtual Literal
    function_of(std::uint32_t part) const = 0;

  private:
    Answer
    in_box(const Question &question, Workspace &workspace) const override;
    /** The function of the part that a point is deepest in, or of any if none is near. */
    Literal
    deepest_at(const Vector &x, Workspace &workspace) const;

    std::uint64_t identity = new_identity();
  };
} // namespace isoquad::internal

#endif

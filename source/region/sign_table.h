#ifndef isoquad_region_sign_table_h
#define isoquad_region_sign_table_h

#include "region/region.h"

#include <boost/container/static_vector.hpp>

namespace isoquad::internal
{
  /** The most surfaces that may be undecided in an accepted box. Where three knot planes meet, a
   * spline has 11. */
  constexpr unsigned int max_members = 12;

  /** A set of members, as bits. As the signs at a point, it holds the members that are negative
   * there. */
  using Signs = unsigned int;

  /** Calls `visit(i)` for each member of a set. */
  template <typename Visit>
  void
  for_each_member(Signs set, const Visit &visit)
  {
    for (; set != 0; set &= set - 1)
      visit(static_cast<unsigned int>(__builtin_ctz(set)));
  }

  /** For each of six members, the patterns of signs in which it is negative, as the bits of a word.
   */
  constexpr std::array<std::uint64_t, 6> negative_patterns = {
    0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
    0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};

  /** A region as a function of the signs of its few surfaces, which are its members. */
  class SignTable
  {
  public:
    struct Entry
    {
      const Surface *surface;
      /** Itself, or an earlier member with the same zero set, whose sign then stands for both. */
      unsigned int twin;
      bool opposes_twin;
    };

    /** Lists the members in the order of the region. False if there are more than `most`. */
    bool
    collect(const Term &region, const unsigned int most = max_members)
    {
      members.clear();
      for (const Term *term = &region; term != region.end(); ++term)
        if (term->kind == Term::Kind::member && index_of(*term->surface) == size())
          {
            if (size() == most)
              return false;
            members.push_back({term->surface, size(), false});
          }
      return true;
    }

    /** Works out `values`, after collect() and after each change of the twins. */
    void
    fill(const Term &region);

    unsigned int
    size() const
    {
      return static_cast<unsigned int>(members.size());
    }

    Signs
    n_patterns() const
    {
      return 1U << size();
    }

    /** size() for a surface that is no member. */
    unsigned int
    index_of(const Surface &surface) const
    {
      unsigned int i = 0;
      while (i < size() && members[i].surface != &surface)
        ++i;
      return i;
    }

    Label
    operator[](const Signs signs) const
    {
      return values[signs];
    }

    /** Whether the value depends on the member `own` for some sign of the member `other`. Both are
     * single bits, which `signs` lacks. */
    bool
    depends_on(const Signs signs, const Signs own, const Signs other) const
    {
      return values[signs] != values[signs | own] ||
             values[signs | other] != values[signs | own | other];
    }

    /** The tag of the part of the region that ends between two patterns. */
    Tag
    tag_between(const Term &region, Signs first, Signs second) const;

    boost::container::static_vector<Entry, max_members> members;
    /** For each pattern of signs: 1 inside and 0 outside, or the label in a region of materials. */
    std::vector<Label> values;
  };
} // namespace isoquad::internal

#endif

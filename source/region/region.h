#ifndef isoquad_region_region_h
#define isoquad_region_region_h

#include "arithmetic/interval.h"
#include "rule/tags.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace isoquad::internal
{
  class Surface;

  /** A node of a Boolean expression in the signs of surfaces. Its children follow it in memory. */
  struct Term
  {
    enum class Kind : std::uint8_t
    {
      member,  ///< true where `surface` is negative
      all,     ///< true without children
      any,     ///< false without children
      parity,  ///< true where an odd number of children are
      tagged,  ///< its one child, whose boundary carries `tag`
      first,   ///< a root whose children are materials: the first that is true owns a point
      labelled ///< its one child, as the material whose label is `tag`
    };

    Kind kind = Kind::any;
    bool negated = false;
    /** The number of terms in this subtree, itself included. */
    std::uint32_t size = 1;
    Tag tag = 0;
    const Surface *surface = nullptr;

    /** Compares this node alone, without its children. */
    bool
    operator==(const Term &other) const
    {
      return kind == other.kind && negated == other.negated && size == other.size &&
             tag == other.tag && surface == other.surface;
    }

    const Term *
    first_child() const
    {
      return this + 1;
    }

    /** The next sibling, which is the end of this term's children. */
    const Term *
    end() const
    {
      return this + size;
    }
  };

  /** The open set where a surface is negative, or positive if `negated`. */
  struct Literal
  {
    const Surface *surface;
    bool negated;
  };

  /** A set, as a tree of terms in prefix order. */
  using Region = std::vector<Term>;

  inline Term
  member_term(const Surface &surface, const bool negated = false)
  {
    return {Term::Kind::member, negated, 1, 0, &surface};
  }

  inline Term
  constant_term(const bool value)
  {
    return {Term::Kind::any, value};
  }

  /** A region that is everything or nothing, and lives as long as the program. */
  inline const Term *
  constant_region(const bool value)
  {
    static const std::array<Term, 2> constants = {constant_term(false), constant_term(true)};
    return &constants[value ? 1 : 0];
  }

  inline std::optional<bool>
  constant_value(const Term &term)
  {
    return term.kind == Term::Kind::any && term.size == 1 ? std::optional(term.negated)
                                                          : std::nullopt;
  }

  /** The surface of all members, if they have the same. */
  inline const Surface *
  sole_surface(const Term &region)
  {
    const Surface *found = nullptr;
    for (const Term *term = &region; term != region.end(); ++term)
      if (term->kind == Term::Kind::member)
        {
          if (found != nullptr && found != term->surface)
            return nullptr;
          found = term->surface;
        }
    return found;
  }

  /** For a region with one surface: whether it holds where that is negative (bit 0), and positive
   * (bit 1). */
  std::bitset<2>
  sides_held(const Term &region);

  /** Appends a term and then its children to a region, leaving out what constants decide. */
  class TermBuilder
  {
  public:
    TermBuilder(Region &region, const Term &head);

    /** Call after appending each child. False once the result is known, whatever else follows. */
    bool
    child_done();

    void
    finish();

  private:
    Region &region;
    std::size_t head;
    std::size_t next_child;
    unsigned int n_children = 0;
    bool decided = false;
  };

  /** Appends a copy of `term` in which `replace(surface)` appends what stands for each member. */
  template <typename Replace>
  void
  rewrite(const Term &term, Region &out, const Replace &replace)
  {
    if (term.kind == Term::Kind::member)
      {
        const std::size_t first = out.size();
        replace(*term.surface);
        out[first].negated = out[first].negated != term.negated;
        return;
      }
    TermBuilder builder(out, term);
    for (const Term *child = term.first_child(); child != term.end(); child = child->end())
      {
        rewrite(*child, out, replace);
        if (!builder.child_done())
          break;
      }
    builder.finish();
  }

  /** Appends a copy of `term` without the members whose sign `range_of(surface)` decides. */
  template <typename RangeOf>
  void
  drop_decided(const Term &term, Region &out, const RangeOf &range_of)
  {
    rewrite(term, out, [&](const Surface &surface) {
      const Interval value = range_of(surface);
      out.push_back(value.excludes_zero() ? constant_term(value.hi < 0) : member_term(surface));
    });
  }

  /** The value of a term in a Boolean algebra `Truth`, such as a truth table, whose zero is false.
   */
  template <typename Truth, typename IsNegative>
  Truth
  truth_of(const Term &term, const IsNegative &is_negative)
  {
    Truth result = term.kind == Term::Kind::all ? ~Truth() : Truth();
    if (term.kind == Term::Kind::member)
      result = is_negative(*term.surface);
    for (const Term *child = term.first_child(); child != term.end(); child = child->end())
      {
        const auto value = truth_of<Truth>(*child, is_negative);
        result = term.kind == Term::Kind::all
                   ? result & value
                   : (term.kind == Term::Kind::parity ? result ^ value : result | value);
      }
    return term.negated ? ~result : result;
  }

  /** For a region of materials, and a set of points that `Truth` has a bit for: calls `visit(label,
   * points)` with the points that each owns. */
  template <typename Truth, typename IsNegative, typename Visit>
  void
  for_each_material(const Term &region, const IsNegative &is_negative, const Visit &visit)
  {
    Truth rest = ~Truth();
    for (const Term *child = region.first_child(); child != region.end(); child = child->end())
      {
        const Truth own = rest & truth_of<Truth>(*child, is_negative);
        visit(static_cast<Label>(child->tag), own);
        rest &= ~own;
      }
    visit(Label{0}, rest);
  }

  /** Whether a region with this many distinct surfaces has tags, and one surface in several places.
   * Another can then decide the tag of that one. */
  inline bool
  may_share_tags(const Term &region, const std::size_t n_surfaces)
  {
    const auto count_of = [&](const Term::Kind kind) {
      return static_cast<std::size_t>(
        std::count_if(&region, region.end(), [&](const Term &term) { return term.kind == kind; }));
    };
    return count_of(Term::Kind::tagged) > 0 && count_of(Term::Kind::member) > n_surfaces;
  }

  /** Nothing if no part that ends between the points has a tag. */
  template <typename IsNegative>
  std::optional<Tag>
  find_tag(const Term &term, const IsNegative &is_negative)
  {
    std::optional<Tag> inner;
    bool has_changed = false;
    for (const Term *child = term.first_child(); child != term.end() && !inner;
         child = child->end())
      if ((child->end() == term.end() && !has_changed) ||
          truth_of<std::bitset<2>>(*child, is_negative).count() == 1)
        {
          has_changed = true;
          inner = find_tag(*child, is_negative);
        }
    return inner || term.kind != Term::Kind::tagged ? inner : term.tag;
  }

  /** The innermost tag of the part of a region that ends between two points. Where several parts
   * end, as flush ones do, the first with a tag counts. Bit i of `is_negative(surface)` is for
   * point i. */
  template <typename IsNegative>
  Tag
  tag_between(const Term &region, const IsNegative &is_negative)
  {
    return find_tag(region, is_negative).value_or(0);
  }
} // namespace isoquad::internal

#endif

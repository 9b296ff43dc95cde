#ifndef isoquad_solve_conditions_h
#define isoquad_solve_conditions_h

#include <isoquad/equation.h>

#include "solve/values.h"

namespace isoquad::solve
{
  /** The tag of the interface between two materials, and of the box where nothing picks it. Nothing
   * acts there. */
  constexpr Tag idle_tag = std::numeric_limits<Tag>::max();

  /** What holds and what loads the boundary with one tag. */
  template <int dim>
  struct Condition
  {
    /** A formula for each component, or none if it is left out. */
    using Data = std::vector<BoundaryExpression<dim>>;

    enum class Hold
    {
      nothing,
      all,
      some,
      normal
    };

    Hold hold = Hold::nothing;
    /** For Hold::some. */
    dealii::ComponentMask mask;
    Data given, flux, derivative, pressure, ambient;
    std::optional<LevelSet<dim>> transfer;
    /** The entries that name its tag. */
    std::vector<std::string> entries;
  };

  /** The tags of the boundary, and the condition on each. */
  template <int dim>
  class Conditions
  {
  public:
    /** With `is_filled`, the rest of the box is a second material. */
    Conditions(const Entries &entries, bool is_filled);

    const Condition<dim> &
    of(Tag tag) const;

    /** They refer to this object. */
    BoundaryTags<dim>
    make_taggers() const;

    /** Puts those on some tags into an equation. */
    void
    add_to(Equation<dim> &equation, const std::map<Tag, double> &areas) const;

    /** Throws an InputError if an entry names a tag that the boundary lacks. */
    void
    check_tags(const std::map<Tag, double> &areas) const;

    /** In a few words. */
    std::string
    describe(Tag tag) const;

  private:
    using Data = typename Condition<dim>::Data;
    using Hold = typename Condition<dim>::Hold;

    Data
    data_of(const std::string &text, unsigned int n) const;

    /** Notes that an entry names a tag. */
    Condition<dim> &
    name(Tag tag, const std::string &entry);

    void
    read_by_tag(const std::string &entry, Data Condition<dim>::*member, unsigned int n);

    /** Takes a list by tag, or one formula for the tags that the other entry names. */
    void
    read_for(const std::string &entry, Data Condition<dim>::*member, const std::string &other);

    void
    read_dirichlet_data();

    void
    check_pairs() const;

    Tag
    pick(const BoundaryPoint<dim> &point, Tag otherwise) const;

    const Entries &entries;
    const unsigned int n_components;
    const bool is_filled;
    std::vector<std::pair<Tag, BoundaryExpression<dim>>> pickers;
    std::map<Tag, Condition<dim>> named;
    Condition<dim> rest, idle;
  };
} // namespace isoquad::solve

#endif

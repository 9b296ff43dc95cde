#include "solve/conditions.h"

#include <boost/algorithm/string/join.hpp>

namespace isoquad::solve
{
  template <int dim>
  Conditions<dim>::Conditions(const Entries &entries, const bool is_filled)
    : entries(entries)
    , n_components(entries.physics == Physics::heat ? 1 : dim)
    , is_filled(is_filled)
  {
    in_entry("Tags", [&] {
      for (const auto &[tag, text] : by_tag(entries.text("Tags")))
        pickers.emplace_back(tag, data_of(text, 1)[0]);
    });
    for (const auto &[entry, hold] : {std::pair("Neumann tags", Hold::nothing),
                                      {"Clamped tags", Hold::all},
                                      {"Sliding tags", Hold::normal}})
      for (const Tag tag : entries.get<std::set<Tag>>(entry))
        name(tag, entry).hold = hold;
    read_by_tag("Heat flux", &Condition<dim>::flux, 1);
    read_by_tag("Traction", &Condition<dim>::flux, dim);
    read_by_tag("Pressure", &Condition<dim>::pressure, 1);
    in_entry("Robin coefficient", [&] {
      for (const auto &[tag, text] : by_tag(entries.text("Robin coefficient")))
        name(tag, "Robin coefficient").transfer = formula_of<dim>(entries, text);
    });
    read_for("Neumann data", &Condition<dim>::derivative, "Neumann tags");
    read_for("Robin data", &Condition<dim>::ambient, "Robin coefficient");
    in_entry("Dirichlet data", [&] { read_dirichlet_data(); });
    check_pairs();
  }

  template <int dim>
  auto
  Conditions<dim>::data_of(const std::string &text, const unsigned int n) const -> Data
  {
    Data data;
    for (const std::string &formula : components_of(text, n))
      data.emplace_back(formula, entries.constants);
    return data;
  }

  template <int dim>
  Condition<dim> &
  Conditions<dim>::name(const Tag tag, const std::string &entry)
  {
    std::vector<std::string> &names = named[tag].entries;
    if (std::find(names.begin(), names.end(), entry) != names.end())
      throw InputError("The tag " + std::to_string(tag) + " stands twice.");
    names.push_back(entry);
    return named[tag];
  }

  template <int dim>
  void
  Conditions<dim>::read_by_tag(const std::string &entry,
                               Data Condition<dim>::*const member,
                               const unsigned int n)
  {
    in_entry(entry, [&] {
      for (const auto &[tag, text] : by_tag(entries.text(entry)))
        name(tag, entry).*member = data_of(text, n);
    });
  }

  template <int dim>
  void
  Conditions<dim>::read_for(const std::string &entry,
                            Data Condition<dim>::*const member,
                            const std::string &other)
  {
    if (!entries.has(entry) || is_by_tag(entries.text(entry)))
      return read_by_tag(entry, member, 1);
    const Data data = in_entry(entry, [&] { return data_of(entries.text(entry), 1); });
    for (auto &[tag, own] : named)
      if (std::count(own.entries.begin(), own.entries.end(), other) > 0)
        own.*member = data;
  }

  template <int dim>
  void
  Conditions<dim>::read_dirichlet_data()
  {
    const auto give = [&](Condition<dim> &condition, const std::string &text) {
      std::vector<std::string> formulas = components_of(text, n_components);
      condition.hold = Hold::all;
      condition.mask = dealii::ComponentMask(n_components, true);
      for (unsigned int c = 0; c < n_components; ++c)
        if (formulas[c] == "free" && entries.physics == Physics::elasticity)
          {
            condition.hold = Hold::some;
            condition.mask.set(c, false);
            formulas[c] = "0";
          }
      condition.given = data_of(boost::join(formulas, ","), n_components);
    };
    const std::string text = entries.text("Dirichlet data");
    if (is_by_tag(text))
      for (const auto &[tag, own] : by_tag(text))
        give(name(tag, "Dirichlet data"), own);
    else if (!text.empty())
      return give(rest, text);

    // A file that gives heat or supports by tag means to list them all.
    const bool has_exact = entries.has("Exact solution"),
               is_listed = std::any_of(named.begin(), named.end(), [](const auto &entry) {
                 return entry.second.hold != Hold::nothing;
               });
    const bool holds_rest =
      entries.physics == Physics::stokes ||
      (has_exact ? !is_listed
                 : entries.physics == Physics::heat && !entries.homogenize && !is_listed &&
                     !entries.has("Heat flux") && !entries.has("Robin coefficient"));
    rest.hold = holds_rest ? Hold::all : Hold::nothing;
  }

  template <int dim>
  void
  Conditions<dim>::check_pairs() const
  {
    for (const auto &[tag, own] : named)
      {
        const auto n_holds =
          std::count_if(own.entries.begin(), own.entries.end(), [](const auto &entry) {
            return entry == "Dirichlet data" || entry == "Clamped tags" ||
                   entry == "Sliding tags" || entry == "Neumann tags";
          });
        if (n_holds > 1 || (own.hold == Hold::all && own.entries.size() > 1))
          throw InputError("The tag " + std::to_string(tag) + " stands in '" +
                           boost::join(own.entries, "' and in '") + "', which exclude each other.");
        if (!own.ambient.empty() && !own.transfer)
          throw InputError("The tag " + std::to_string(tag) +
                           " has 'Robin data', but no 'Robin coefficient'.");
      }
  }

  template <int dim>
  const Condition<dim> &
  Conditions<dim>::of(const Tag tag) const
  {
    const auto found = named.find(tag);
    return found != named.end() ? found->second : (tag == idle_tag ? idle : rest);
  }

  template <int dim>
  Tag
  Conditions<dim>::pick(const BoundaryPoint<dim> &point, const Tag otherwise) const
  {
    for (auto picker = pickers.rbegin(); picker != pickers.rend(); ++picker)
      if (const double value = picker->second.value(point.x, point.normal); value == 1)
        return picker->first;
      else if (value != 0)
        throw InputError("'Tags': the condition for " + std::to_string(picker->first) + " is " +
                         to_text(value) + " at " + to_text(point.x) +
                         ", and neither true nor false. Write a comparison, such as z < 1e-6.");
    return otherwise;
  }

  template <int dim>
  BoundaryTags<dim>
  Conditions<dim>::make_taggers() const
  {
    BoundaryTags<dim> taggers;
    if (is_filled)
      taggers.on_surface = [](const BoundaryPoint<dim> &) { return idle_tag; };
    else if (!pickers.empty())
      taggers.on_surface = [this](const BoundaryPoint<dim> &point) {
        return pick(point, point.tag);
      };
    const bool box_is_surface =
      !entries.homogenize && (is_filled || entries.physics == Physics::stokes);
    if (!entries.homogenize)
      taggers.on_ends = [this, box_is_surface](const BoundaryPoint<dim> &point) {
        return pick(point, box_is_surface ? 0 : idle_tag);
      };
    return taggers;
  }

  template <int dim>
  void
  Conditions<dim>::add_to(Equation<dim> &equation, const std::map<Tag, double> &areas) const
  {
    for (const auto &[tag, area] : areas)
      if (const Condition<dim> &own = of(tag); own.hold == Hold::all)
        equation.dirichlet_tags.insert(tag);
      else if (own.hold == Hold::normal)
        equation.sliding_tags.insert(tag);
      else if (own.hold == Hold::some)
        equation.partial_tags.emplace(tag, own.mask);
      else if (own.transfer)
        equation.robin.emplace(tag, *own.transfer);
  }

  template <int dim>
  void
  Conditions<dim>::check_tags(const std::map<Tag, double> &areas) const
  {
    std::vector<std::string> present;
    for (const auto &entry : areas)
      if (entry.first != idle_tag && present.size() < 20)
        present.push_back(std::to_string(entry.first));
    const auto check = [&](const Tag tag, const std::string &entry) {
      if (areas.count(tag) == 0)
        throw InputError(
          "The tag " + std::to_string(tag) + " of '" + entry + "' picks nothing. " +
          (present.empty() ? "The domain has no surface in the box."
                           : "The boundary has only " + boost::join(present, ", ") + ".") +
          (entry == "Tags" ? " A later condition overrules an earlier one, and a patch that is "
                             "much smaller than a cell needs more cells."
                           : ""));
    };
    for (const auto &picker : pickers)
      check(picker.first, "Tags");
    // 0 stands for all the rest, of which there may be none.
    for (const auto &[tag, own] : named)
      if (tag != 0 || own.entries != std::vector<std::string>{"Neumann tags"})
        check(tag, own.entries[0]);
  }

  template <int dim>
  std::string
  Conditions<dim>::describe(const Tag tag) const
  {
    const Condition<dim> &own = of(tag);
    if (!own.entries.empty())
      return boost::join(own.entries, ", ");
    if (own.hold == Hold::nothing)
      return entries.has("Exact solution")
               ? "the exact flux"
               : (entries.physics == Physics::heat ? "insulated" : "free");
    if (!own.given.empty() || entries.has("Exact solution"))
      return own.given.empty() ? "the exact values" : "Dirichlet data";
    return entries.physics == Physics::stokes ? "wall" : "held at 0";
  }

  template class Conditions<2>;
  template class Conditions<3>;
} // namespace isoquad::solve

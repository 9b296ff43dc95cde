#ifndef isoquad_dealii_solver_constraint_line_h
#define isoquad_dealii_solver_constraint_line_h

#include <isoquad/exceptions.h>

#include <deal.II/lac/affine_constraints.h>

#include "dealii/space/space_data.h"

namespace isoquad::internal
{
  inline bool
  is_constrained(const dealii::AffineConstraints<double> &constraints, const DofIndex dof)
  {
    return constraints.can_store_line(dof) && constraints.is_constrained(dof);
  }

  /** A sum of free unknowns with weights, and a constant. */
  struct ConstraintLine
  {
    ConstraintLine() = default;

    explicit ConstraintLine(MessageReader &reader)
      : entries(reader.word())
      , constant(reader.number())
    {
      for (auto &[dof, weight] : entries)
        {
          dof = reader.word();
          weight = reader.number();
        }
    }

    void
    write(Message &message) const
    {
      message.push_back(entries.size());
      put_number(message, constant);
      for (const auto &[dof, weight] : entries)
        {
          message.push_back(dof);
          put_number(message, weight);
        }
    }

    /** Adds an unknown, or what it is constrained to. The constraints need not be closed. */
    void
    add(const dealii::AffineConstraints<double> &constraints,
        const DofIndex dof,
        const double weight = 1,
        const unsigned int depth = 0)
    {
      if (!is_constrained(constraints, dof))
        {
          entries.emplace_back(dof, weight);
          return;
        }
      if (depth > 100)
        throw InputError("The constraint of unknown " + std::to_string(dof) +
                         " leads back to itself.");
      constant += weight * constraints.get_inhomogeneity(dof);
      for (const auto &[other, factor] : *constraints.get_constraint_entries(dof))
        add(constraints, other, weight * factor, depth + 1);
    }

    void
    add(const ConstraintLine &other, const double weight)
    {
      constant += weight * other.constant;
      for (const auto &[dof, factor] : other.entries)
        entries.emplace_back(dof, weight * factor);
    }

    /** Gives each unknown one entry, and drops weights that are rounding. */
    void
    merge_entries()
    {
      // A weight below this share of the largest is what rounding left of a zero.
      constexpr double rounding_share = 1e-13;
      std::sort(entries.begin(), entries.end());
      std::size_t n = 0;
      double most = 0;
      for (const auto &entry : entries)
        {
          most = std::max(most, std::abs(entry.second));
          if (n > 0 && entries[n - 1].first == entry.first)
            entries[n - 1].second += entry.second;
          else
            entries[n++] = entry;
        }
      entries.resize(n);
      entries.erase(std::remove_if(entries.begin(), entries.end(),
                                   [most](const auto &entry) {
                                     return std::abs(entry.second) <= rounding_share * most;
                                   }),
                    entries.end());
    }

    std::vector<std::pair<DofIndex, double>> entries;
    double constant = 0;
  };
} // namespace isoquad::internal

#endif

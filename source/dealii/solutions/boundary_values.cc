#include <isoquad/space_tools.h>

#include <deal.II/numerics/vector_tools_boundary.h>

#include "dealii/space/space_data.h"

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      /** Collective. Adds the values that any rank has found for a locally relevant unknown. */
      template <int dim>
      void
      share_values(const SpaceData<dim> &space, std::map<DofIndex, double> &values)
      {
        Ranks::Messages questions, answers;
        for (const DofIndex dof : space.relevant)
          if (!space.owned.is_element(dof))
            {
              const auto found = values.find(dof);
              Message &message = questions[space.owner_of(dof)];
              message.insert(message.end(), {dof, found != values.end() ? 1U : 0U});
              put_number(message, found != values.end() ? found->second : 0);
            }
        std::vector<std::pair<unsigned int, DofIndex>> asked;
        for (const auto &[rank, message] : space.ranks.exchange(questions))
          for (MessageReader reader(message); !reader.is_done();)
            {
              const DofIndex dof = asked.emplace_back(rank, reader.word()).second;
              const bool is_found = reader.word() != 0;
              if (const double value = reader.number(); is_found)
                values.try_emplace(dof, value);
            }
        for (const auto &[rank, dof] : asked)
          if (const auto found = values.find(dof); found != values.end())
            {
              answers[rank].push_back(dof);
              put_number(answers[rank], found->second);
            }
        for (const auto &[rank, message] : space.ranks.exchange(answers))
          for (MessageReader reader(message); !reader.is_done();)
            {
              const auto dof = static_cast<DofIndex>(reader.word());
              values[dof] = reader.number();
            }
      }
    } // namespace
  }   // namespace internal

  template <int dim>
  void
  interpolate_boundary_values(const Space<dim> &space,
                              const dealii::types::boundary_id id,
                              const dealii::Function<dim> &function,
                              dealii::AffineConstraints<double> &constraints,
                              const dealii::ComponentMask &mask)
  {
    using internal::DofIndex;
    const internal::SpaceData<dim> &data = internal::Access::data(space);
    data.check_current();
    data.check_components(function.n_components, mask);
    std::map<DofIndex, double> of_originals, values;
    dealii::VectorTools::interpolate_boundary_values(data.mapping(), data.base(), id, function,
                                                     of_originals, mask);
    const auto hold = [&](const DofIndex dof, const DofIndex original) {
      if (const auto found = of_originals.find(original); found != of_originals.end())
        values[dof] = found->second;
    };
    std::vector<DofIndex> originals(data.element->n_dofs_per_cell());
    for (const auto &[index, face] : data.ends)
      if (const SpacePiece<dim> &piece = data.pieces[index];
          piece.cell->face(face)->boundary_id() == id)
        {
          data.in_base(piece.cell)->get_dof_indices(originals);
          for (unsigned int i = 0; i < originals.size(); ++i)
            if (data.element->has_support_on_face(i, face))
              {
                hold(piece.dof_indices[i], originals[i]);
                if (const auto line = data.lines.find(piece.dof_indices[i]);
                    line != data.lines.end())
                  for (const auto &entry : line->second)
                    hold(entry.first, data.originals.at(entry.first));
              }
        }
    internal::share_values(data, values);
    for (const auto &[dof, value] : values)
      if (constraints.can_store_line(dof) && !constraints.is_constrained(dof) &&
          data.lines.count(dof) == 0)
        {
          constraints.add_line(dof);
          constraints.set_inhomogeneity(dof, value);
        }
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template void interpolate_boundary_values(                                                       \
    const Space<dim> &, dealii::types::boundary_id, const dealii::Function<dim> &,                 \
    dealii::AffineConstraints<double> &, const dealii::ComponentMask &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad

#include <isoquad/aggregation.h>

#include <deal.II/base/logstream.h>

#include "dealii/solver/aggregates.h"
#include "dealii/space/periodic_constraints.h"

#include <unordered_map>

namespace isoquad
{
  namespace internal
  {
    namespace
    {
      /** What a part asks for one of its unknowns. The first of these prevails. */
      enum class Demand : std::uint8_t
      {
        free,
        extended,
        /** A cell wants it extended, though it is an unknown of another cell that a hanging node
           depends on. */
        extended_afar,
        stranded,
        zero,
        nothing
      };

      /** The best demand on an unknown. */
      struct Claim
      {
        bool
        operator<(const Claim &other) const
        {
          return std::tie(demand, path, distance, root_id) <
                 std::tie(other.demand, other.path, other.distance, other.root_id);
        }

        bool
        is_extended() const
        {
          return demand == Demand::extended || demand == Demand::extended_afar;
        }

        void
        write(Message &message) const
        {
          message.push_back(static_cast<std::size_t>(demand));
          if (!is_extended())
            return;
          message.push_back(path);
          put_number(message, distance);
          put_cell(message, root_id.first);
          message.push_back(root_id.second);
          line.write(message);
        }

        static Claim
        read(MessageReader &reader)
        {
          Claim claim = {static_cast<Demand>(reader.word())};
          if (claim.is_extended())
            claim = {claim.demand, static_cast<unsigned int>(reader.word()), reader.number(),
                     RootId{reader.cell(), reader.word()}, ConstraintLine(reader)};
          return claim;
        }

        Demand demand;
        unsigned int path = 0;
        double distance = 0;
        RootId root_id = {dealii::CellId(0, std::vector<std::uint8_t>()), 0};
        ConstraintLine line = {};
      };

      /** Decides what becomes of each locally relevant unknown. */
      template <int dim>
      class Claims
      {
      public:
        using Cell = typename CutSpace<dim>::Cell;
        using Part = typename CutSpace<dim>::Part;

        Claims(CutSpace<dim> &space,
               const Aggregates<dim> &aggregates,
               const dealii::AffineConstraints<double> &constraints)
          : relevant(space.relevant_dofs())
          , space(space)
          , aggregates(aggregates)
          , constraints(constraints)
          , demands(relevant.n_elements(), Demand::nothing)
        {
          for (Part part = 0; part < space.n_parts(); ++part)
            if (space.cell_of(part)->is_locally_owned())
              add_demands(part);
          find_own_lines();
          find_lines_afar();
          // An unknown that no cell nearby has, as one across a periodic face, cannot be extended
          // to.
          for (const auto &asked : askers)
            if (Demand &demand = demand_on(asked.first); demand != Demand::free)
              demand = Demand::stranded;
          if (space.ranks.communicator)
            agree();
        }

        void
        add_to(dealii::AffineConstraints<double> &added, std::vector<DofIndex> &masters) const
        {
          const std::map<DofIndex, DofIndex> partners = periodic_partners();
          for (const DofIndex dof : relevant)
            if (Claim claim = claim_on(dof);
                (claim.is_extended() || claim.demand == Demand::zero) && added.can_store_line(dof))
              {
                if (const auto partner = partners.find(dof); partner != partners.end())
                  claim.line.entries = {{partner->second, 1}};
                added.add_line(dof);
                added.add_entries(dof, claim.line.entries);
                added.set_inhomogeneity(dof, claim.line.constant);
                for (const auto &entry : claim.line.entries)
                  masters.push_back(entry.first);
              }
        }

        const dealii::IndexSet relevant;

      private:
        /** An unknown outside the domain takes the value of one across periodic faces that is not
         * outside. As zero, it would make that one zero when the user ties the two later. */
        std::map<DofIndex, DofIndex>
        periodic_partners() const
        {
          if (space.pieces != nullptr)
            return {};
          dealii::AffineConstraints<double> ties;
          reinit_like(constraints, ties);
          add_periodic_constraints(*space.dof_handler, ties);
          ties.close();
          std::map<DofIndex, std::set<DofIndex>> classes;
          for (const auto &line : ties.get_lines())
            if (line.entries.size() == 1 && line.entries[0].second == 1 &&
                relevant.is_element(line.index) && relevant.is_element(line.entries[0].first))
              classes[line.entries[0].first].insert({line.index, line.entries[0].first});
          std::map<DofIndex, DofIndex> partners;
          for (const auto &entry : classes)
            {
              const auto is_outside = [this](const DofIndex dof) {
                return claim_on(dof).demand == Demand::zero;
              };
              const auto partner =
                std::find_if(entry.second.begin(), entry.second.end(), [&](const DofIndex dof) {
                  return claim_on(dof).demand < Demand::zero && !is_constrained(constraints, dof);
                });
              for (const DofIndex dof : entry.second)
                if (partner != entry.second.end() && is_outside(dof))
                  partners[dof] = *partner;
            }
          return partners;
        }

        Demand &
        demand_on(const DofIndex dof)
        {
          return demands[relevant.index_within_set(dof)];
        }

        Claim
        claim_on(const DofIndex dof) const
        {
          const Claim plain = {demands[relevant.index_within_set(dof)]};
          return plain.is_extended() ? extended.at(dof) : plain;
        }

        void
        set_claim(const DofIndex dof, const Claim &claim)
        {
          demand_on(dof) = claim.demand;
          if (claim.is_extended())
            extended.insert_or_assign(dof, claim);
        }

        void
        add_demand(const DofIndex dof, const Demand demand, const Part part)
        {
          if (!relevant.is_element(dof))
            return;
          Demand &best = demand_on(dof);
          if ((demand == Demand::extended || demand == Demand::extended_afar) &&
              (demand < best || (demand == best && aggregates[part] < aggregates[askers.at(dof)])))
            askers.insert_or_assign(dof, part);
          best = std::min(best, demand);
        }

        void
        add_demands(const Part part)
        {
          const unsigned int path = aggregates[part].path;
          const Demand demand =
            !space.is_active(part)
              ? Demand::zero
              : (path == 0 ? Demand::free
                           : (path == no_index ? Demand::stranded : Demand::extended));
          space.get_dof_indices(part, indices);
          for (const std::vector<unsigned int> &shapes : space.shapes_of(space.cell_of(part)))
            for (const unsigned int i : shapes)
              if (!is_constrained(constraints, indices[i]))
                add_demand(indices[i], demand, part);
              else
                {
                  add_demand(indices[i], Demand::free, part);
                  ConstraintLine line;
                  if (demand != Demand::zero)
                    line.add(constraints, indices[i]);
                  for (const auto &entry : line.entries)
                    add_demand(entry.first,
                               demand == Demand::extended ? Demand::extended_afar : demand, part);
                }
        }

        /** Whether each shape function is 1 at its support point, and the others of its component
         * 0. */
        bool
        is_nodal(const dealii::FiniteElement<dim> &element)
        {
          // Shape functions of high degree are evaluated to about this.
          constexpr double value_rounding = 1e-10;
          const auto [entry, is_new] =
            nodal.try_emplace(&element, element.has_support_points() && element.is_primitive());
          for (unsigned int i = 0; i < element.n_dofs_per_cell() && is_new; ++i)
            for (unsigned int j = 0; j < element.n_dofs_per_cell() && entry->second; ++j)
              entry->second =
                std::abs(element.shape_value_component(j, element.unit_support_point(i),
                                                       element.system_to_component_index(i).first) -
                         (i == j ? 1 : 0)) < value_rounding;
          return entry->second;
        }

        /** The weight of shape function `i` in the projection of the root's polynomial onto the
         * cell's space. */
        ConstraintLine
        projected(const Cell &cell, const unsigned int i, const Root<dim> &root)
        {
          const dealii::FEValues<dim> &values = space.sample(cell, 0);
          const unsigned int n_points = values.n_quadrature_points;
          std::vector<std::size_t> components;
          std::set<unsigned int> coupled;
          for (std::size_t c = 0; c < space.components.size(); ++c)
            if (const std::vector<unsigned int> &own = space.shapes_of(cell)[c];
                std::binary_search(own.begin(), own.end(), i))
              {
                components.push_back(c);
                coupled.insert(own.begin(), own.end());
              }
          const std::vector<unsigned int> shapes(coupled.begin(), coupled.end());
          if (std::pair(cell, shapes) != last_projected)
            {
              dealii::FullMatrix<double> basis(components.size() * n_points, shapes.size());
              std::vector<double> weights;
              for (const std::size_t c : components)
                {
                  basis.fill(table_of(values, space.components[c], shapes), weights.size());
                  weights.insert(weights.end(), values.get_JxW_values().begin(),
                                 values.get_JxW_values().end());
                }
              projection = least_squares(basis, weights, dealii::IdentityMatrix(basis.m()));
              last_projected = {cell, shapes};
            }
          ConstraintLine line;
          const std::size_t row = std::distance(coupled.begin(), coupled.find(i));
          std::size_t column = 0;
          for (const std::size_t c : components)
            for (const ConstraintLine &at_point : root.at(c, values.get_quadrature_points()))
              line.add(at_point, projection(row, column++));
          return line;
        }

        /** Gives an unknown the value that its asker's root has for shape function `i` of a cell,
         * which has the chosen component `c`. */
        void
        extend(const DofIndex dof, const Cell &cell, const std::size_t c, const unsigned int i)
        {
          const typename Aggregates<dim>::Member &member = aggregates[askers.at(dof)];
          askers.erase(dof);
          Claim claim = {demand_on(dof), member.path, member.distance, member.root->id};
          if (!claim.is_extended())
            return;
          claim.line =
            is_nodal(space.element_of(cell))
              ? member.root->at(c, {space.mapping_of(cell).transform_unit_to_real_cell(
                                     cell, space.element_of(cell).unit_support_point(i))})[0]
              : projected(cell, i, *member.root);
          claim.line.merge_entries();
          set_claim(dof, claim);
        }

        /** Finds the constraints of the unknowns that their askers have. */
        void
        find_own_lines()
        {
          for (Part part = 0; part < space.n_parts() && !askers.empty(); ++part)
            if (const Cell cell = space.cell_of(part);
                cell->is_locally_owned() && aggregates[part].path != 0)
              {
                space.get_dof_indices(part, indices);
                for (std::size_t c = 0; c < space.components.size(); ++c)
                  for (const unsigned int i : space.shapes_of(cell)[c])
                    if (const auto found = askers.find(indices[i]);
                        found != askers.end() && found->second == part)
                      extend(indices[i], cell, c, i);
              }
        }

        /** Finds those of the rest, whose shape functions belong to a cell nearby. */
        void
        find_lines_afar()
        {
          if (space.pieces != nullptr)
            space.pieces->base();
          std::multimap<DofIndex, DofIndex> by_original;
          for (const auto &asked : askers)
            if (const std::optional<DofIndex> original = space.original_of(asked.first))
              by_original.emplace(*original, asked.first);
          for (const Cell &cell : space.stored.mesh().active_cell_iterators())
            if (!cell->is_artificial() && !askers.empty())
              {
                space.get_originals(cell, indices);
                const auto is_near = [&](const Cell &asker) {
                  return asker->center().distance(cell->center()) <=
                         asker->diameter() + cell->diameter();
                };
                for (std::size_t c = 0; c < space.components.size(); ++c)
                  for (const unsigned int i : space.shapes_of(cell)[c])
                    for (auto [entry, end] = by_original.equal_range(indices[i]); entry != end;
                         ++entry)
                      if (const auto found = askers.find(entry->second);
                          found != askers.end() && is_near(space.cell_of(found->second)))
                        extend(entry->second, cell, c, i);
              }
        }

        /** The owner of each unknown hears all claims on it, and tells the best. */
        void
        agree()
        {
          dealii::IndexSet foreign = relevant;
          foreign.subtract_set(space.owned_dofs());
          Ranks::Messages questions, answers;
          for (const auto &[dof, owner] :
               space.ranks.owners_of({foreign.begin(), foreign.end()}, space.owned_dofs()))
            {
              questions[owner].push_back(dof);
              claim_on(dof).write(questions[owner]);
            }
          std::vector<std::pair<unsigned int, DofIndex>> asked;
          for (const auto &[rank, message] : space.ranks.exchange(questions))
            for (MessageReader reader(message); !reader.is_done();)
              {
                const DofIndex dof = asked.emplace_back(rank, reader.word()).second;
                if (const Claim claim = Claim::read(reader); claim < claim_on(dof))
                  set_claim(dof, claim);
              }
          for (const auto &[rank, dof] : asked)
            {
              answers[rank].push_back(dof);
              claim_on(dof).write(answers[rank]);
            }
          for (const auto &[rank, message] : space.ranks.exchange(answers))
            for (MessageReader reader(message); !reader.is_done();)
              {
                const DofIndex dof = reader.word();
                set_claim(dof, Claim::read(reader));
              }
        }

        CutSpace<dim> &space;
        const Aggregates<dim> &aggregates;
        const dealii::AffineConstraints<double> &constraints;
        /** The best demand on each relevant unknown. */
        std::vector<Demand> demands;
        /** The best part that wants an unknown extended, until its line is found. */
        std::unordered_map<DofIndex, Part> askers;
        std::unordered_map<DofIndex, Claim> extended;
        std::vector<DofIndex> indices;
        std::map<const dealii::FiniteElement<dim> *, bool> nodal;
        std::pair<Cell, std::vector<unsigned int>> last_projected;
        dealii::FullMatrix<double> projection;
      };

      template <int dim>
      Aggregation<dim>
      aggregate(CutSpace<dim> &&space,
                dealii::AffineConstraints<double> &constraints,
                const double least_share)
      {
        if (!(least_share >= 0 && least_share <= 1))
          throw InputError("The least share of a well-posed cell is " + to_text(least_share) +
                           "; it must be from 0 to 1.");
        if (least_share > 0 && !space.stored.engine.setup.options.regions.inside)
          throw InputError("Aggregation needs the inside rules, which this RuleCache leaves out.");
        constexpr auto old_lines_stay = dealii::AffineConstraints<double>::left_object_wins;
        dealii::AffineConstraints<double> all, added;
        reinit_like(constraints, added);
        space.add_own_constraints(added);
        all.copy_from(constraints);
        all.merge(added, old_lines_stay);

        const Aggregates<dim> aggregates(space, all, least_share);
        const Claims<dim> claims(space, aggregates, all);
        std::vector<DofIndex> masters;
        reinit_like(constraints, added);
        claims.add_to(added, masters);
        all.merge(added, old_lines_stay);
        constraints.copy_from(all);

        Aggregation<dim> result = {aggregates.n_aggregated,
                                   aggregates.longest_path,
                                   space.ranks.sum(aggregates.stranded.size()),
                                   {},
                                   "",
                                   claims.relevant};
        for (const auto part : aggregates.stranded)
          result.stranded_cells.emplace_back(space.cell_of(part));
        std::sort(masters.begin(), masters.end());
        result.relevant_dofs.add_indices(masters.begin(),
                                         std::unique(masters.begin(), masters.end()));
        result.relevant_dofs.compress();
        if (result.n_stranded_cells > 0)
          {
            result.message =
              std::to_string(result.n_stranded_cells) +
              " cells lie in components of the domain that have no well-posed cell" +
              (result.stranded_cells.empty()
                 ? ""
                 : ", as the one near " +
                     to_text(to_vector(result.stranded_cells[0]->center()), dim) + " does") +
              ". Their unknowns stay free. Refine the mesh there, lower the share, or drop those "
              "components.";
            dealii::deallog << "isoquad: " << result.message << std::endl;
          }
        return result;
      }

    } // namespace
  }   // namespace internal

  template <int dim>
  Aggregation<dim>
  make_aggregation_constraints(const Space<dim> &space,
                               dealii::AffineConstraints<double> &constraints,
                               const double least_share,
                               const dealii::ComponentMask &mask)
  {
    return internal::aggregate<dim>({space, mask}, constraints, least_share);
  }

  template <int dim>
  Aggregation<dim>
  make_aggregation_constraints(const dealii::DoFHandler<dim> &dof_handler,
                               const RuleCache<dim> &cache,
                               dealii::AffineConstraints<double> &constraints,
                               const double least_share,
                               const dealii::ComponentMask &mask)
  {
    return internal::aggregate<dim>({dof_handler, cache, mask}, constraints, least_share);
  }

#define ISOQUAD_INSTANTIATE(dim)                                                                   \
  template Aggregation<dim> make_aggregation_constraints(const Space<dim> &,                       \
                                                         dealii::AffineConstraints<double> &,      \
                                                         double, const dealii::ComponentMask &);   \
  template Aggregation<dim> make_aggregation_constraints(                                          \
    const dealii::DoFHandler<dim> &, const RuleCache<dim> &, dealii::AffineConstraints<double> &,  \
    double, const dealii::ComponentMask &);
  ISOQUAD_INSTANTIATE(1)
  ISOQUAD_INSTANTIATE(2)
  ISOQUAD_INSTANTIATE(3)
#undef ISOQUAD_INSTANTIATE
} // namespace isoquad

// The unknowns of a space. An *original* is an unknown of the usual space. A *slot* is a piece with
// an original that it uses: one of its cell's, or one that those are constrained to. The slots of
// one original are joined wherever their pieces meet, and each class of them is an unknown if
// it is one of a cell's. A hanging node that lacks a master for that reason meets no coarser piece,
// and is free.
#include "arithmetic/disjoint_sets.h"
#include "dealii/space/periodic_constraints.h"
#include "dealii/space/space_data.h"

#include <numeric>

namespace isoquad::internal
{
  namespace
  {
    template <int dim>
    class Numbering
    {
    public:
      explicit Numbering(SpaceData<dim> &space)
        : space(space)
        , n_per_cell(space.element->n_dofs_per_cell())
      {
        const dealii::IndexSet &owned = space.base().locally_owned_dofs();
        seen = space.ranks.communicator
                 ? dealii::DoFTools::extract_locally_relevant_dofs(space.base())
                 : owned;
        reinit_constraints(ties, owned, seen);
        if (space.mesh.n_global_levels() > 1)
          dealii::DoFTools::make_hanging_node_constraints(space.base(), ties);
        add_periodic_constraints(space.base(), ties);

        if (space.ranks.sum(space.mesh.get_periodic_face_map().size()) > 0)
          find_twins();
        list_slots();
        join_slots();
        const std::vector<DofIndex> unknowns = agree_on_unknowns();
        for (PieceIndex piece = 0; piece < space.n_owned; ++piece)
          fill(piece, unknowns);
        share_with_ghosts();
      }

    private:
      /** A class of slots on one rank. */
      struct Class
      {
        DofIndex original;
        /** It is `no_index` unless the original is one of a slot's cell. */
        unsigned int component;
      };

      /** What a class has in common with one on another rank, if they are one unknown: their
       * original, and the ids of two pieces that meet. */
      using Bridge = std::array<std::size_t, 3>;

      const std::vector<std::pair<DofIndex, double>> *
      masters_of(const DofIndex original) const
      {
        return ties.n_constraints() > 0 ? ties.get_constraint_entries(original) : nullptr;
      }

      std::size_t
      slot_of(const PieceIndex piece, const DofIndex original) const
      {
        return std::find(originals.data() + starts[piece], originals.data() + starts[piece + 1],
                         original) -
               originals.data();
      }

      /** Originals that periodic faces make equal count as one. Which of them deal.II constrains
       * depends on the number of ranks. */
      void
      find_twins()
      {
        const dealii::IndexSet &owned = space.base().locally_owned_dofs();
        std::vector<DofIndex> foreign;
        for (const auto &line : ties.get_lines())
          {
            if (line.entries.size() == 1 && line.entries[0].second == 1)
              space.twins[line.index] = line.entries[0].first;
            for (const auto &entry : line.entries)
              if (!owned.is_element(entry.first))
                foreign.push_back(entry.first);
          }
        // The twin of a ghost's original may lie in a cell that this rank does not see.
        Ranks::Messages questions, answers;
        for (const auto &[original, owner] : space.ranks.owners_of(foreign, owned))
          questions[owner].push_back(original);
        for (const auto &[rank, message] : space.ranks.exchange(questions))
          for (const std::size_t original : message)
            answers[rank].push_back(space.twin_of(original));
        for (const auto &[rank, message] : space.ranks.exchange(answers))
          for (std::size_t i = 0; i < message.size(); ++i)
            if (const DofIndex asked = questions.at(rank)[i]; message[i] != asked)
              space.twins.try_emplace(asked, message[i]);
      }

      void
      list_slots()
      {
        std::vector<DofIndex> own(n_per_cell), further, beyond;
        originals.reserve(std::size_t{space.n_owned} * n_per_cell);
        starts.assign(1, 0);
        for (PieceIndex piece = 0; piece < space.n_owned; ++piece)
          {
            space.get_originals(space.pieces[piece].cell, own);
            further.clear();
            for (const DofIndex original : own)
              if (const auto *const masters = masters_of(original))
                for (const auto &entry : *masters)
                  if (const DofIndex master = space.twin_of(entry.first);
                      std::find(own.begin(), own.end(), master) == own.end())
                    further.push_back(master);
            std::sort(further.begin(), further.end());
            further.erase(std::unique(further.begin(), further.end()), further.end());
            originals.insert(originals.end(), own.begin(), own.end());
            originals.insert(originals.end(), further.begin(), further.end());
            starts.push_back(originals.size());
          }
        if (space.ranks.communicator)
          std::copy_if(originals.begin(), originals.end(), std::back_inserter(beyond),
                       [this](const DofIndex original) { return !seen.is_element(original); });
        std::sort(beyond.begin(), beyond.end());
        seen.add_indices(beyond.begin(), std::unique(beyond.begin(), beyond.end()));
        seen.compress();
      }

      /** Fills `classes` and `class_of`. */
      void
      join_slots()
      {
        constexpr std::size_t no_slot = std::numeric_limits<std::size_t>::max();
        class_of.resize(originals.size());
        // Until the end, it holds the place of each original among those that are seen.
        for (std::size_t slot = 0; slot < originals.size(); ++slot)
          class_of[slot] =
            space.ranks.communicator ? seen.index_within_set(originals[slot]) : originals[slot];
        boost::disjoint_sets_with_storage<> sets(originals.size());
        std::vector<std::size_t> last_slots(seen.n_elements(), no_slot);
        PieceIndex marked = no_piece;
        for (const auto &[first, second, period] : space.joints)
          if (second < space.n_owned)
            {
              for (std::size_t slot = starts[first]; slot < starts[first + 1] && marked != first;
                   ++slot)
                last_slots[class_of[slot]] = slot;
              marked = first;
              for (std::size_t slot = starts[second]; slot < starts[second + 1]; ++slot)
                if (const std::size_t twin = last_slots[class_of[slot]];
                    twin >= starts[first] && twin < starts[first + 1])
                  sets.union_set(twin, slot);
            }

        std::fill(class_of.begin(), class_of.end(), no_index);
        for (PieceIndex piece = 0; piece < space.n_owned; ++piece)
          for (std::size_t slot = starts[piece]; slot < starts[piece + 1]; ++slot)
            {
              DofIndex &of_root = class_of[sets.find_set(slot)];
              if (of_root == no_index)
                {
                  of_root = static_cast<DofIndex>(classes.size());
                  classes.push_back({originals[slot], no_index});
                }
              if (slot < starts[piece] + n_per_cell)
                classes[of_root].component = space.pieces[piece].component;
              class_of[slot] = of_root;
            }
      }

      /** The bridges of each class that has any. */
      std::multimap<DofIndex, Bridge>
      find_bridges() const
      {
        std::multimap<DofIndex, Bridge> bridges;
        for (const auto &[first, second, period] : space.joints)
          for (std::size_t slot = starts[first];
               second >= space.n_owned && slot < starts[first + 1]; ++slot)
            {
              const auto [lower, upper] =
                std::minmax(space.notes[first].id, space.notes[second].id);
              bridges.emplace(class_of[slot], Bridge{originals[slot], lower, upper});
            }
        return bridges;
      }

      /** The owner of each original hears of all its classes, joins them by their bridges, and
       * numbers them. Returns the unknown of each class of this rank. */
      std::vector<DofIndex>
      agree_on_unknowns()
      {
        const dealii::IndexSet &owned = space.base().locally_owned_dofs();
        const std::size_t n_own = classes.size();
        std::vector<DofIndex> foreign;
        for (const Class &own : classes)
          if (!owned.is_element(own.original))
            foreign.push_back(own.original);
        const std::map<DofIndex, unsigned int> owners = space.ranks.owners_of(foreign, owned);

        const std::multimap<DofIndex, Bridge> bridges = find_bridges();
        std::map<Bridge, std::size_t> first_users;
        std::vector<Link> links;
        const auto use = [&](const Bridge &bridge, const std::size_t number) {
          links.emplace_back(first_users.try_emplace(bridge, number).first->second, number);
        };
        for (const auto &[number, bridge] : bridges)
          if (owners.count(classes[number].original) == 0)
            use(bridge, number);
        Ranks::Messages questions, answers;
        std::map<unsigned int, std::vector<std::size_t>> sent, heard;
        for (DofIndex number = 0; number < n_own && !owners.empty(); ++number)
          if (const auto owner = owners.find(classes[number].original); owner != owners.end())
            {
              Message &message = questions[owner->second];
              message.insert(message.end(), {classes[number].original, classes[number].component,
                                             bridges.count(number)});
              for (auto [entry, end] = bridges.equal_range(number); entry != end; ++entry)
                message.insert(message.end(), entry->second.begin(), entry->second.end());
              sent[owner->second].push_back(number);
            }
        for (const auto &[rank, message] : space.ranks.exchange(questions))
          for (MessageReader reader(message); !reader.is_done();)
            {
              heard[rank].push_back(classes.size());
              classes.push_back(
                {static_cast<DofIndex>(reader.word()), static_cast<unsigned int>(reader.word())});
              for (std::size_t n = reader.word(); n > 0; --n)
                use({reader.word(), reader.word(), reader.word()}, classes.size() - 1);
            }

        std::vector<DofIndex> unknowns = number_owned(number_classes(classes.size(), links));
        for (const auto &[rank, numbers] : heard)
          for (const std::size_t number : numbers)
            answers[rank].push_back(unknowns[number]);
        for (const auto &[rank, message] : space.ranks.exchange(answers))
          for (std::size_t i = 0; i < message.size(); ++i)
            unknowns[sent.at(rank)[i]] = static_cast<DofIndex>(message[i]);
        return unknowns;
      }

      /** Numbers the joined classes of the owned originals, in the order of those. */
      std::vector<DofIndex>
      number_owned(const std::vector<std::size_t> &joined)
      {
        const dealii::IndexSet &owned = space.base().locally_owned_dofs();
        std::vector<bool> is_met(classes.size());
        const auto for_each_joined = [&](const auto &visit) {
          std::fill(is_met.begin(), is_met.end(), false);
          for (std::size_t number = 0; number < classes.size(); ++number)
            if (!is_met[joined[number]] && classes[number].component != no_index &&
                owned.is_element(classes[number].original))
              {
                is_met[joined[number]] = true;
                visit(number, owned.index_within_set(classes[number].original));
              }
        };
        std::vector<DofIndex> places(owned.n_elements() + 1);
        for_each_joined([&](std::size_t, const std::size_t place) { ++places[place + 1]; });
        std::partial_sum(places.begin(), places.end(), places.begin());

        const std::vector<std::size_t> sizes = space.ranks.gather(places.back());
        if (std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}) >=
            dealii::numbers::invalid_dof_index)
          throw InputError("The space has more unknowns than deal.II's indices can count.");
        space.dof_ends.resize(sizes.size());
        std::partial_sum(sizes.begin(), sizes.end(), space.dof_ends.begin());
        const DofIndex end = space.dof_ends[space.ranks.own()], first = end - places.back();
        space.owned = dealii::IndexSet(space.dof_ends.back());
        space.owned.add_range(first, end);
        space.owned.compress();

        space.dof_components.resize(places.back());
        std::vector<DofIndex> of_joined(classes.size(), dealii::numbers::invalid_dof_index),
          unknowns(classes.size());
        for_each_joined([&](const std::size_t number, const std::size_t place) {
          space.dof_components[places[place]] = classes[number].component;
          of_joined[joined[number]] = first + places[place]++;
        });
        for (std::size_t number = 0; number < classes.size(); ++number)
          unknowns[number] = of_joined[joined[number]];
        return unknowns;
      }

      /** Gives a piece its unknowns, and carries the constraints of their originals over. */
      void
      fill(const PieceIndex piece, const std::vector<DofIndex> &unknowns)
      {
        std::vector<DofIndex> &indices = space.pieces[piece].dof_indices;
        indices.resize(n_per_cell);
        for (unsigned int i = 0; i < n_per_cell; ++i)
          {
            indices[i] = unknowns[class_of[starts[piece] + i]];
            const auto *const masters = masters_of(originals[starts[piece] + i]);
            if (masters == nullptr || space.lines.count(indices[i]) != 0)
              continue;
            std::map<DofIndex, double> line;
            for (const auto &[given, weight] : *masters)
              {
                const DofIndex master = space.twin_of(given),
                               unknown = unknowns[class_of[slot_of(piece, master)]];
                line[unknown] += weight;
                space.originals[unknown] = master;
              }
            if (line.count(dealii::numbers::invalid_dof_index) == 0)
              space.lines[indices[i]].assign(line.begin(), line.end());
          }
      }

      void
      share_with_ghosts()
      {
        space.tell_ghosts(
          [&](Message &message, const PieceIndex piece) {
            for (const DofIndex dof : space.pieces[piece].dof_indices)
              {
                const auto line = space.lines.find(dof);
                const bool is_tied = line != space.lines.end();
                message.insert(message.end(), {dof, is_tied ? 1 + line->second.size() : 0});
                for (std::size_t i = 0; is_tied && i < line->second.size(); ++i)
                  {
                    message.push_back(line->second[i].first);
                    put_number(message, line->second[i].second);
                  }
              }
          },
          [&](MessageReader &reader, const PieceIndex ghost) {
            for (unsigned int i = 0; i < n_per_cell; ++i)
              {
                const DofIndex dof = space.pieces[ghost].dof_indices.emplace_back(reader.word());
                const std::size_t n = reader.word();
                std::vector<std::pair<DofIndex, double>> line(n > 0 ? n - 1 : 0);
                for (auto &entry : line)
                  entry = {static_cast<DofIndex>(reader.word()), reader.number()};
                if (n > 0)
                  space.lines.try_emplace(dof, std::move(line));
              }
          });

        std::vector<DofIndex> foreign;
        const auto note = [&](const DofIndex dof) {
          if (!space.owned.is_element(dof))
            foreign.push_back(dof);
        };
        for (std::size_t piece = 0; piece < space.pieces.size() && space.ranks.communicator;
             ++piece)
          std::for_each(space.pieces[piece].dof_indices.begin(),
                        space.pieces[piece].dof_indices.end(), note);
        for (const auto &line : space.lines)
          for (const auto &entry : line.second)
            note(entry.first);
        std::sort(foreign.begin(), foreign.end());
        space.relevant = space.owned;
        space.relevant.add_indices(foreign.begin(), std::unique(foreign.begin(), foreign.end()));
        space.relevant.compress();
      }

      SpaceData<dim> &space;
      const unsigned int n_per_cell;
      /** The constraints of the originals, and all those that this rank sees. */
      dealii::AffineConstraints<double> ties;
      dealii::IndexSet seen;
      /** The first slot of each piece, and the end. A piece's begin with its cell's. */
      std::vector<std::size_t> starts;
      /** For each slot. */
      std::vector<DofIndex> originals, class_of;
      /** Those of this rank, and then those that it hears of. */
      std::vector<Class> classes;
    };
  } // namespace

  template <int dim>
  void
  number_unknowns(SpaceData<dim> &space)
  {
    const Numbering<dim> numbering(space);
  }

  template void
  number_unknowns(SpaceData<1> &);
  template void
  number_unknowns(SpaceData<2> &);
  template void
  number_unknowns(SpaceData<3> &);
} // namespace isoquad::internal

#include "dealii/multigrid/patches.h"

namespace isoquad::internal
{
  namespace
  {
    /** What is known of an unknown. */
    struct Member
    {
      DofIndex dof;
      /** On all ranks. A piece has its own unknowns, and those that they are constrained to. */
      std::uint32_t n_pieces;
      bool is_seed, is_free;
    };

    /** From the unknowns of all cut pieces, each as often as the pieces of a seed have it. */
    std::vector<DofIndex>
    patch_of(const Member &seed, std::vector<Member> &members)
    {
      std::sort(members.begin(), members.end(),
                [](const Member &a, const Member &b) { return a.dof < b.dof; });
      std::vector<DofIndex> unknowns;
      for (std::size_t first = 0, last = 0; first < members.size(); first = last)
        {
          const Member &own = members[first];
          while (last < members.size() && members[last].dof == own.dof)
            ++last;
          if (own.is_seed && last - first == seed.n_pieces &&
              std::tie(own.n_pieces, own.dof) > std::tie(seed.n_pieces, seed.dof))
            return {};
          if (own.is_free && last - first == own.n_pieces)
            unknowns.push_back(own.dof);
        }
      return unknowns;
    }

    template <int dim>
    class PatchFinder
    {
    public:
      explicit PatchFinder(const OperatorData<dim> &matrix)
        : matrix(matrix)
        , layout(matrix.layout())
        , space(Access::data(matrix.space))
        , n_components(space.element->n_components())
        , n_pieces(layout.n_local)
        , roles(layout.n_local)
      {
        find_roles();
        for (std::size_t number = 0; number < std::size_t{space.n_owned} * n_components; ++number)
          for (const LocalIndex i : unknowns_of(number))
            if (roles[i] == seed)
              pieces_of_seeds.emplace_back(i, number);
        std::sort(pieces_of_seeds.begin(), pieces_of_seeds.end());
      }

      std::vector<SchwarzPatch>
      run()
      {
        std::map<LocalIndex, std::vector<Member>> heard;
        layout.tell_owners(
          [&](Message &message, const LocalIndex i) {
            const std::vector<Member> own = members_around(i);
            message.push_back(own.size());
            for (const auto &[dof, n, is_seed, is_free] : own)
              message.insert(message.end(), {dof, n, is_seed ? 1U : 0U, is_free ? 1U : 0U});
          },
          [&](MessageReader &reader, const LocalIndex i) {
            for (std::size_t n = reader.word(); n > 0; --n)
              heard[i].push_back({static_cast<DofIndex>(reader.word()),
                                  static_cast<std::uint32_t>(reader.word()), reader.word() != 0,
                                  reader.word() != 0});
          });

        std::vector<SchwarzPatch> patches;
        for (LocalIndex i = 0; i < layout.n_owned; ++i)
          if (roles[i] == seed)
            {
              std::vector<Member> members = members_around(i);
              if (const auto found = heard.find(i); found != heard.end())
                members.insert(members.end(), found->second.begin(), found->second.end());
              if (std::vector<DofIndex> own = patch_of(member(i), members); !own.empty())
                patches.push_back({i, {own.begin(), own.end()}});
            }
        layout.tell_ghosts(
          [&, n = patches.size()](Message &message, const LocalIndex i) {
            const auto found =
              std::partition_point(patches.begin(), patches.begin() + n,
                                   [i](const SchwarzPatch &patch) { return patch.seed < i; });
            const bool has_one = found != patches.begin() + n && found->seed == i;
            message.push_back(has_one ? found->unknowns.size() : 0);
            if (has_one)
              message.insert(message.end(), found->unknowns.begin(), found->unknowns.end());
          },
          [&](MessageReader &reader, const LocalIndex i) {
            std::vector<DofIndex> own(reader.word());
            std::generate(own.begin(), own.end(), [&] { return reader.word(); });
            if (!own.empty())
              patches.push_back({i, std::move(own)});
          });
        return patches;
      }

    private:
      enum Role : std::uint8_t
      {
        plain,
        in_cut_piece,
        seed
      };

      /** With their masters, and each once. The number counts the components of all pieces. */
      const std::vector<LocalIndex> &
      unknowns_of(const std::size_t number)
      {
        const std::vector<DofIndex> &dofs = space.pieces[number / n_components].dof_indices;
        list.resize(dofs.size() / n_components);
        bool is_plain = space.twins.empty();
        for (std::size_t i = 0; i < list.size(); ++i)
          {
            list[i] =
              layout.to_local(dofs[matrix.kernels.order[number % n_components * list.size() + i]]);
            is_plain = is_plain && !matrix.constraints->has(list[i]);
          }
        if (!is_plain)
          matrix.constraints->add_masters(list);
        return list;
      }

      void
      find_roles()
      {
        const unsigned int n_at_vertices =
          n_components * space.element->reference_cell().n_vertices();
        for (PieceIndex piece = 0; piece < space.n_owned; ++piece)
          {
            const bool is_cut = space.is_cut(space.pieces[piece]);
            for (unsigned int c = 0; c < n_components; ++c)
              for (const LocalIndex i : unknowns_of(std::size_t{piece} * n_components + c))
                {
                  ++n_pieces[i];
                  roles[i] = std::max(roles[i], is_cut ? in_cut_piece : plain);
                }
            for (unsigned int i = 0; i < n_at_vertices && is_cut; ++i)
              roles[layout.to_local(space.pieces[piece].dof_indices[i])] = seed;
          }
        const auto write = [&](Message &message, const LocalIndex i) {
          message.insert(message.end(), {n_pieces[i], roles[i]});
        };
        const auto read = [&](MessageReader &reader, const LocalIndex i) {
          n_pieces[i] = (i < layout.n_owned ? n_pieces[i] : 0) + reader.word();
          roles[i] = std::max(roles[i], static_cast<Role>(reader.word()));
        };
        layout.agree(write, read);
      }

      Member
      member(const LocalIndex i) const
      {
        return {layout.to_global(i), n_pieces[i], roles[i] == seed, !matrix.constraints->has(i)};
      }

      /** From this rank's pieces. */
      std::vector<Member>
      members_around(const LocalIndex center)
      {
        std::vector<Member> members;
        for (auto entry = std::lower_bound(pieces_of_seeds.begin(), pieces_of_seeds.end(),
                                           std::pair(center, std::size_t{0}));
             entry != pieces_of_seeds.end() && entry->first == center; ++entry)
          for (const LocalIndex i : unknowns_of(entry->second))
            if (roles[i] != plain)
              members.push_back(member(i));
        return members;
      }

      const OperatorData<dim> &matrix;
      const RankLayout &layout;
      const SpaceData<dim> &space;
      const unsigned int n_components;
      /** For each local unknown. */
      std::vector<std::uint32_t> n_pieces;
      std::vector<Role> roles;
      std::vector<std::pair<LocalIndex, std::size_t>> pieces_of_seeds;
      std::vector<LocalIndex> list;
    };
  } // namespace

  template <int dim>
  std::vector<SchwarzPatch>
  find_patches(const OperatorData<dim> &matrix)
  {
    return PatchFinder<dim>(matrix).run();
  }

  template std::vector<SchwarzPatch>
  find_patches(const OperatorData<1> &);
  template std::vector<SchwarzPatch>
  find_patches(const OperatorData<2> &);
  template std::vector<SchwarzPatch>
  find_patches(const OperatorData<3> &);
} // namespace isoquad::internal

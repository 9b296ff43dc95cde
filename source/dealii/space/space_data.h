#ifndef isoquad_dealii_space_space_data_h
#define isoquad_dealii_space_space_data_h

#include <isoquad/space.h>

#include "dealii/mesh/message.h"
#include "dealii/mesh/ranks.h"
#include "dealii/mesh/stored_rules.h"
#include "region/shifted_region.h"

#include <mutex>
#include <unordered_map>

namespace isoquad::internal
{
  using DofIndex = dealii::types::global_dof_index;

  /** The number of a piece among those that a rank sees. */
  using PieceIndex = std::uint32_t;
  constexpr PieceIndex no_piece = no_index;

  /** What a CellDivider calls a piece. */
  using PieceName = std::array<std::size_t, 2>;

  /** The state of a Space. */
  template <int dim>
  struct SpaceData
  {
    /** Two pieces that meet through a face. */
    struct Joint
    {
      /** The first is locally owned. */
      PieceIndex first, second;
      /** Its place in `periods`. */
      std::uint32_t period;
    };

    /** What a piece has beyond its public members. */
    struct Note
    {
      PieceName name;
      /** Its number through all ranks. */
      std::size_t id;
      /** Without it, the piece has only surface, in a face of its cell. */
      bool has_volume;
    };

    SpaceData(const dealii::Triangulation<dim> &mesh,
              std::shared_ptr<const dealii::FiniteElement<dim>> element,
              std::vector<const StoredRules<dim> *> caches,
              const MaterialCache<dim> *materials,
              BoundaryTags<dim> taggers);

    /** Throws an InputError if the mesh or a cache has changed. */
    void
    check_current() const;

    /** Throws an InputError unless a vector of this size has an entry for each unknown. */
    void
    check_size(std::size_t size) const;

    /** Throws an InputError unless a function with so many components, and a mask, fit the element.
     */
    void
    check_components(unsigned int n, const dealii::ComponentMask &mask) const;

    /** The usual space on the whole mesh, whose shape functions the unknowns are copies of. It is
     * large and seldom needed, so it is made on demand. That call is collective. */
    const dealii::DoFHandler<dim> &
    base() const;

    typename dealii::DoFHandler<dim>::active_cell_iterator
    in_base(const CellIterator<dim> &cell) const
    {
      return {&mesh, cell->level(), cell->index(), &*made_base};
    }

    DofIndex
    twin_of(const DofIndex original) const
    {
      const auto found = twins.find(original);
      return found != twins.end() ? twin_of(found->second) : original;
    }

    /** The unknowns of a cell in base(), or their twins. */
    void
    get_originals(const CellIterator<dim> &cell, std::vector<DofIndex> &indices) const
    {
      indices.resize(element->n_dofs_per_cell());
      in_base(cell)->get_dof_indices(indices);
      for (std::size_t i = 0; i < indices.size() && !twins.empty(); ++i)
        indices[i] = twin_of(indices[i]);
    }

    /** The first piece of a material in a cell, and the end of those. */
    std::array<PieceIndex, 2>
    pieces_of(const CellIterator<dim> &cell, const unsigned int material) const
    {
      auto [first, last] = ranges[cell->active_cell_index()];
      for (; first < last && pieces[first].material < material; ++first)
        {
        }
      for (; first < last && pieces[last - 1].material > material; --last)
        {
        }
      return {first, last};
    }

    bool
    is_cut(const SpacePiece<dim> &piece) const
    {
      return caches[piece.material]->classifier.location_to_level_set(piece.cell) ==
             LocationToLevelSet::intersected;
    }

    PieceIndex
    index_of(const SpacePiece<dim> &piece) const
    {
      return static_cast<PieceIndex>(&piece - pieces.data());
    }

    void
    put_piece(Message &message, const PieceIndex piece) const
    {
      put_cell(message, pieces[piece].cell->id());
      message.push_back(piece - ranges[pieces[piece].cell->active_cell_index()][0]);
    }

    PieceIndex
    take_piece(MessageReader &reader) const
    {
      const CellIterator<dim> cell = mesh.create_cell_iterator(reader.cell());
      return ranges[cell->active_cell_index()][0] + static_cast<PieceIndex>(reader.word());
    }

    /** Collective. Calls `write(message, piece)` for each piece that is a ghost of another rank,
     * and there `read(reader, ghost)`. */
    template <typename Write, typename Read>
    void
    tell_ghosts(const Write &write, const Read &read) const
    {
      Ranks::Messages messages;
      for (const auto &[rank, own] : watched)
        for (const PieceIndex piece : own)
          write(messages[rank], piece);
      for (const auto &[rank, message] : ranks.exchange(messages))
        {
          MessageReader reader(message);
          for (PieceIndex ghost = first_ghosts.at(rank); !reader.is_done(); ++ghost)
            read(reader, ghost);
        }
    }

    /** Collective. Gives the ghosts the values of their owners. */
    void
    share(std::vector<double> &values) const
    {
      tell_ghosts(
        [&](Message &message, const PieceIndex piece) { put_number(message, values[piece]); },
        [&](MessageReader &reader, const PieceIndex ghost) { values[ghost] = reader.number(); });
    }

    /** Collective. Gives each locally owned piece the best of the values within `dim` faces of it,
     * as `better(a, b)` chooses. */
    template <typename Better>
    void
    spread(std::vector<double> &values, const Better &better) const
    {
      for (unsigned int step = 0; step < dim; ++step)
        {
          share(values);
          const std::vector<double> before = values;
          for (const auto &[first, second, period] : joints)
            {
              values[first] = better(values[first], before[second]);
              values[second] = better(values[second], before[first]);
            }
        }
    }

    /** Adds those `lines` that the constraints lack. */
    void
    add_constraints(dealii::AffineConstraints<double> &constraints) const
    {
      for (const auto &[dof, entries] : lines)
        if (!constraints.is_constrained(dof))
          {
            constraints.add_line(dof);
            constraints.add_entries(dof, entries);
          }
    }

    unsigned int
    owner_of(const DofIndex dof) const
    {
      return static_cast<unsigned int>(std::upper_bound(dof_ends.begin(), dof_ends.end(), dof) -
                                       dof_ends.begin());
    }

    const dealii::Mapping<dim> &
    mapping() const
    {
      const dealii::Mapping<dim> *const given = caches[0]->mapping.get();
      return given != nullptr ? *given : linear_mapping<dim>(element->reference_cell());
    }

    const dealii::Triangulation<dim> &mesh;
    const std::shared_ptr<const dealii::FiniteElement<dim>> element;
    /** One for each material, with its generation and its shifts. */
    const std::vector<const StoredRules<dim> *> caches;
    std::vector<std::uint64_t> generations;
    std::vector<Shifts> shifts;
    /** Null for a single cache. */
    const MaterialCache<dim> *const materials;
    const BoundaryTags<dim> taggers;
    const Ranks ranks;

    /** The locally owned ones, and then the ghosts. A cell's are in the order of their materials.
     */
    std::vector<SpacePiece<dim>> pieces;
    std::vector<Note> notes;
    PieceIndex n_owned = 0;
    /** The pieces of each cell, by its active index. */
    std::vector<std::array<PieceIndex, 2>> ranges;
    /** The rules of the pieces that share a cell. */
    std::deque<CellRules<dim>> split_rules;
    /** The tags that `taggers` gave to the surfaces of pieces. */
    std::deque<std::vector<dealii::types::boundary_id>> own_tags;
    /** For each other rank: the pieces here that are its ghosts, and the first of its pieces here.
     */
    std::map<unsigned int, std::vector<PieceIndex>> watched;
    std::map<unsigned int, PieceIndex> first_ghosts;

    /** Each pair stands once, and on both ranks if it has a ghost. */
    std::vector<Joint> joints;
    /** The shifts from a face of the first piece to that of the second. The first is zero. */
    std::vector<dealii::Tensor<1, dim>> periods;
    /** The pairs that share an interface. */
    std::vector<std::array<PieceIndex, 2>> contacts;
    /** The pieces that reach the end of the mesh, with the faces where they do. */
    std::vector<std::pair<PieceIndex, unsigned int>> ends;

    std::vector<Component<dim>> components;
    /** Why the pieces of this rank are not proved. Otherwise empty. */
    std::string caveat;
    Report report;

    /** It has unknowns once base() has given them. */
    mutable std::optional<dealii::DoFHandler<dim>> made_base;
    mutable std::mutex base_mutex;
    /** For unknowns of base() that periodic faces make equal to another: that one. */
    std::unordered_map<DofIndex, DofIndex> twins;
    /** For each rank, the end of its unknowns. */
    std::vector<DofIndex> dof_ends;
    dealii::IndexSet owned, relevant;
    std::vector<unsigned int> dof_components;
    /** The constraints of hanging nodes and periodic faces. */
    std::map<DofIndex, std::vector<std::pair<DofIndex, double>>> lines;
    /** For the unknowns that those of this rank's pieces are constrained to: the originals. */
    std::map<DofIndex, DofIndex> originals;
  };

  /** Replaces the tags of a rule on a cell by those of a tagger, if that is set. */
  template <int dim>
  void
  retag(const SpaceData<dim> &space,
        const typename BoundaryTags<dim>::Tagger &tagger,
        const CellIterator<dim> &cell,
        const ImmersedSurfaceQuadrature<dim> &rule,
        std::vector<dealii::types::boundary_id> &tags);

  // The steps of building, in their order. All are collective.

  /** Fills all up to `first_ghosts`. */
  template <int dim>
  void
  find_pieces(SpaceData<dim> &space);

  /** Applies `taggers` to the pieces. */
  template <int dim>
  void
  tag_pieces(SpaceData<dim> &space);

  /** Fills all up to `ends`. */
  template <int dim>
  void
  join_pieces(SpaceData<dim> &space);

  /** Fills all up to `report`. */
  template <int dim>
  void
  find_components(SpaceData<dim> &space);

  template <int dim>
  void
  find_thickness(SpaceData<dim> &space);

  /** Fills the rest. */
  template <int dim>
  void
  number_unknowns(SpaceData<dim> &space);
} // namespace isoquad::internal

#endif

// The pieces of a space's cells, with their rules.
#include "dealii/mesh/cell_loop.h"
#include "dealii/pieces/mesh_extent.h"
#include "dealii/pieces/rule_splitter.h"
#include "dealii/space/cell_divider.h"

namespace isoquad::internal
{
  namespace
  {
    /** The pieces of one material in a cell. A single one has the rules of the cache. */
    template <int dim>
    struct Division
    {
      /** The place of each in `rules`. */
      std::map<PieceName, std::size_t> places;
      std::vector<CellRules<dim>> rules;
      std::string caveat;
    };

    /** Divides the cells whose rules have not shown that they are connected. */
    template <int dim>
    class Divider
    {
    public:
      Divider(const StoredRules<dim> &cache, const Shifts &shifts)
        : cache(cache)
        , divider(cache, shifts)
        , splitter(cache.engine.setup.source, cache.line, cache.engine.setup.options)
      {
      }

      Division<dim>
      run(const CellIterator<dim> &cell)
      {
        Division<dim> result;
        divider.move_to(cell);
        const auto piece_at = [&](const dealii::Point<dim> &x) {
          return result.places.try_emplace(divider.name_at(x), result.places.size()).first->second;
        };
        if (divider.is_divided() && cache.materials != nullptr)
          result.rules = share_out(cache.unchecked_rules_of(cell), piece_at);
        else if (divider.is_divided())
          {
            splitter.generate(cell, cache.mapping.get());
            result.rules = splitter.split(0, piece_at);
          }
        result.caveat = divider.caveat(result.places);
        return result;
      }

    private:
      /** The rules of a material must stay those that it shares with the others. */
      template <typename PieceAt>
      static std::vector<CellRules<dim>>
      share_out(const CellRules<dim> &whole, const PieceAt &piece_at)
      {
        std::vector<CellRules<dim>> parts;
        for (const auto &[inside, numbers] :
             group_points<dim>(whole.inside, whole.surface, 0, piece_at))
          {
            CellRules<dim> &part = parts.emplace_back();
            part.inside = inside;
            for (const unsigned int q : numbers)
              {
                part.surface.push_back(whole.surface.point(q), whole.surface.weight(q),
                                       whole.surface.normal_vector(q));
                part.surface_tags.push_back(whole.surface_tags[q]);
              }
          }
        return parts;
      }

      const StoredRules<dim> &cache;
      CellDivider<dim> divider;
      RuleSplitter<dim> splitter;
    };

    /** By the active index of the cell, for those with several pieces. */
    template <int dim>
    std::map<unsigned int, Division<dim>>
    divide_cells(SpaceData<dim> &space, const unsigned int material)
    {
      const StoredRules<dim> &cache = *space.caches[material];
      std::vector<CellIterator<dim>> cells;
      for (const auto &cell : space.mesh.active_cell_iterators())
        if (cell->is_locally_owned() &&
            cache.classifier.location_to_level_set(cell) == LocationToLevelSet::intersected &&
            !cache.has_one_piece(cell))
          cells.emplace_back(cell);
      std::vector<Division<dim>> found(cells.size());
      Divider<dim> divider(cache, space.shifts[material]);
      for_each_on_threads(
        cache.engine.setup, "finding pieces", cells.size(), divider,
        [&](Divider<dim> &own, const std::size_t i) { found[i] = own.run(cells[i]); });

      std::map<unsigned int, Division<dim>> divided;
      for (std::size_t i = 0; i < cells.size(); ++i)
        {
          if (space.caveat.empty())
            space.caveat = found[i].caveat;
          if (found[i].places.size() > 1)
            divided.emplace(cells[i]->active_cell_index(), std::move(found[i]));
        }
      return divided;
    }

    template <int dim>
    void
    add_piece(SpaceData<dim> &space,
              const CellIterator<dim> &cell,
              const unsigned int material,
              const CellRules<dim> &rules,
              const typename SpaceData<dim>::Note &note)
    {
      auto &[first, last] = space.ranges[cell->active_cell_index()];
      first = first < last ? first : static_cast<PieceIndex>(space.pieces.size());
      space.pieces.push_back(
        {cell, rules.inside, rules.surface, rules.surface_tags, {}, 0, material});
      space.notes.push_back(note);
      last = static_cast<PieceIndex>(space.pieces.size());
    }

    /** Each rank asks the owners for the pieces of its ghosts. */
    template <int dim>
    void
    add_ghosts(SpaceData<dim> &space)
    {
      static const CellRules<dim> no_rules;
      Ranks::Messages questions, answers;
      for (const auto &cell : space.mesh.active_cell_iterators())
        if (cell->is_ghost())
          put_cell(questions[cell->subdomain_id()], cell->id());
      for (const auto &[rank, message] : space.ranks.exchange(questions))
        for (MessageReader reader(message); !reader.is_done();)
          {
            const CellIterator<dim> cell = space.mesh.create_cell_iterator(reader.cell());
            const auto [first, last] = space.ranges[cell->active_cell_index()];
            for (PieceIndex piece = first; piece < last; ++piece)
              {
                const auto &[name, id, has_volume] = space.notes[piece];
                Message &answer = answers[rank];
                put_cell(answer, cell->id());
                answer.insert(answer.end(), {space.pieces[piece].material, name[0], name[1], id,
                                             has_volume ? 1U : 0U});
                space.watched[rank].push_back(piece);
              }
          }
      for (const auto &[rank, message] : space.ranks.exchange(answers))
        {
          space.first_ghosts[rank] = static_cast<PieceIndex>(space.pieces.size());
          for (MessageReader reader(message); !reader.is_done();)
            {
              const CellIterator<dim> cell = space.mesh.create_cell_iterator(reader.cell());
              const auto material = static_cast<unsigned int>(reader.word());
              add_piece(space, cell, material, no_rules,
                        {{reader.word(), reader.word()}, reader.word(), reader.word() != 0});
            }
        }
    }
  } // namespace

  template <int dim>
  void
  find_pieces(SpaceData<dim> &space)
  {
    const MeshExtent<dim> extent(space.mesh);
    std::vector<std::map<unsigned int, Division<dim>>> divided;
    for (unsigned int material = 0; material < space.caches.size(); ++material)
      {
        space.shifts.push_back(extent.shifts_for(space.caches[material]->engine.setup.source));
        divided.push_back(divide_cells(space, material));
      }

    space.ranges.resize(space.mesh.n_active_cells());
    for (const auto &cell : space.mesh.active_cell_iterators())
      for (unsigned int material = 0; material < divided.size() && cell->is_locally_owned();
           ++material)
        {
          const auto add = [&](const CellRules<dim> &rules, const PieceName &name) {
            if (rules.inside.size() + rules.surface.size() > 0)
              add_piece<dim>(space, cell, material, rules, {name, 0, rules.inside.size() > 0});
          };
          if (const auto found = divided[material].find(cell->active_cell_index());
              found == divided[material].end())
            add(space.caches[material]->unchecked_rules_of(cell), {});
          else
            for (const auto &[name, place] : found->second.places)
              add(space.split_rules.emplace_back(std::move(found->second.rules[place])), name);
        }
    space.n_owned = static_cast<PieceIndex>(space.pieces.size());
    const std::size_t first_id = space.ranks.sum_before(space.n_owned);
    for (PieceIndex piece = 0; piece < space.n_owned; ++piece)
      space.notes[piece].id = first_id + piece;
    if (space.ranks.communicator)
      add_ghosts(space);
    space.pieces.shrink_to_fit();
    space.notes.shrink_to_fit();
  }

  template void
  find_pieces(SpaceData<1> &);
  template void
  find_pieces(SpaceData<2> &);
  template void
  find_pieces(SpaceData<3> &);
} // namespace isoquad::internal

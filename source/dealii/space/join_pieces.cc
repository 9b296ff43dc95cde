// Which pieces of a space meet each other, and which reach the end of the mesh.
#include "dealii/space/face_cutter.h"

namespace isoquad::internal
{
  namespace
  {
    template <int dim>
    void
    add_joint(SpaceData<dim> &space,
              const PieceIndex first,
              const PieceIndex second,
              const dealii::Tensor<1, dim> &period)
    {
      // The periods of two pairs of faces differ by rounding only, or else by far more than this.
      constexpr double same_share = 1e-8;
      std::uint32_t number = 0;
      while (number < space.periods.size() && (space.periods[number] - period).norm_square() >
                                                same_share * same_share * period.norm_square())
        ++number;
      if (number == space.periods.size())
        space.periods.push_back(period);
      space.joints.push_back({first, second, number});
    }

    /** A piece without volume is the surface of pieces behind a face of its cell. */
    template <int dim>
    void
    join_bare_surfaces(SpaceData<dim> &space)
    {
      // A point this near to a reference cell lies on its face.
      constexpr double on_face = 1e-8;
      std::vector<typename PieceFinder<dim>::Question> questions;
      std::vector<PieceIndex> askers;
      for (PieceIndex index = 0; index < space.n_owned; ++index)
        {
          const SpacePiece<dim> &piece = space.pieces[index];
          for (unsigned int face = 0;
               !space.notes[index].has_volume && face < piece.cell->n_faces(); ++face)
            for_each_neighbor<dim>(
              piece.cell, face, [&](const CellIterator<dim> &neighbor, unsigned int) {
                for (const dealii::Point<dim> &x : piece.surface.get_points())
                  if (const std::optional<dealii::Point<dim>> there = unit_point_in<dim>(
                        space.mapping(), neighbor,
                        space.mapping().transform_unit_to_real_cell(piece.cell, x), on_face))
                    {
                      questions.push_back({neighbor, piece.material, *there});
                      askers.push_back(index);
                    }
              });
        }
      const std::vector<PieceIndex> answers = PieceFinder<dim>(space).pieces_at(questions);
      std::set<std::array<PieceIndex, 2>> pairs;
      for (std::size_t i = 0; i < answers.size(); ++i)
        if (answers[i] != no_piece && space.notes[answers[i]].has_volume)
          pairs.insert({askers[i], answers[i]});
      for (const auto &[first, second] : pairs)
        add_joint<dim>(space, first, second, {});
    }

    /** Gives the owner of each ghost the joints that it has here. */
    template <int dim>
    void
    share_joints(SpaceData<dim> &space)
    {
      Ranks::Messages messages;
      for (const auto &[first, second, period] : space.joints)
        if (second >= space.n_owned)
          {
            Message &message = messages[space.pieces[second].cell->subdomain_id()];
            space.put_piece(message, second);
            space.put_piece(message, first);
            for (unsigned int i = 0; i < dim; ++i)
              put_number(message, -space.periods[period][i]);
          }
      for (const auto &[rank, message] : space.ranks.exchange(messages))
        for (MessageReader reader(message); !reader.is_done();)
          {
            const std::array pair = {space.take_piece(reader), space.take_piece(reader)};
            dealii::Tensor<1, dim> period;
            for (unsigned int i = 0; i < dim; ++i)
              period[i] = reader.number();
            add_joint(space, pair[0], pair[1], period);
          }
    }
  } // namespace

  template <int dim>
  void
  join_pieces(SpaceData<dim> &space)
  {
    space.periods.assign(1, {});
    FaceCutter<dim> cutter(space, nullptr,
                           [&](const SpaceFace<dim> &face, const dealii::Tensor<1, dim> &period) {
                             const PieceIndex first = space.index_of(*face.piece);
                             if (face.neighbor == nullptr)
                               space.ends.emplace_back(first, face.face_no);
                             else if (face.face_no == no_index)
                               space.contacts.push_back({first, space.index_of(*face.neighbor)});
                             else
                               add_joint(space, first, space.index_of(*face.neighbor), period);
                           });
    cutter.cut_faces(true, true);
    cutter.cut_interfaces();
    if (space.caveat.empty())
      space.caveat = cutter.caveat;
    join_bare_surfaces(space);
    share_joints(space);
    space.joints.shrink_to_fit();
  }

  template void
  join_pieces(SpaceData<1> &);
  template void
  join_pieces(SpaceData<2> &);
  template void
  join_pieces(SpaceData<3> &);
} // namespace isoquad::internal

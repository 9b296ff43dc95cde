#ifndef isoquad_region_thresholds_h
#define isoquad_region_thresholds_h

#include <cstddef>
#include <cstdint>

namespace isoquad::internal
{
  /** The most that a slope may vary over an accepted box, relative to its size. At 1, the points
   * where the graph turns vertical stay so far away that each Gauss point gains about a digit. */
  constexpr double most_variation = 1;

  /** The same for a whole cell, since splitting that nearly doubles its points. */
  constexpr double cell_variation = 1.4;

  /** The same in the coordinates of a reference cell. There the mapping adds to the variation, and
   * does not slow a rule's convergence as much. */
  constexpr double mapped_variation = 2;

  /** The same for a trace in a whole cell. It turns fast only where the boundary is nearly parallel
   * to a face. The cells on both sides then err alike in opposite senses, so it may turn further.
   */
  constexpr double trace_variation = 2.5;

  /** The factor on these in boxes narrower than `tiny_width` of a cell, once boxes are scarce.
   * Along a cusp the gradient changes in length rather than direction, and this saves most of the
   * boxes. */
  constexpr double thrifty_factor = 64, tiny_width = 0x1p-20;

  /** A surface gets its points from the lines of the volume if they meet it this steeply and
   * evenly. Otherwise it is swept on its own, along its best direction. */
  constexpr double shared_steepness = 0.125, shared_variation = 1;

  /** If the best axis for several surfaces is flatter than this, halving the box will not find a
   * common one soon, and a diagonal is tried. */
  constexpr double hopeless_steepness = 0.1;

  /** A root is sought in double-double arithmetic if rounding could move it by more than this many
   * rounding errors of the coordinates. */
  constexpr double most_root_error = 2048;

  /** A cut box is not certified if rounding in the level set can move the boundary by more than
   * this share of the cell. */
  constexpr double most_noise_share = 0x1p-20;

  /** The most parts that a search within one box may keep open at a time. A contact at a point
   * keeps a few open however deep it goes, and one along a curve ever more. */
  constexpr std::size_t most_open_parts = 128;

  /** From this many open parts on, a Taylor model is tried, which costs as much as hundreds of
   * enclosures. */
  constexpr std::size_t parts_before_model = 8;

  /** The most open parts of a search that only improves a rule, and that no proof rests on. */
  constexpr std::size_t most_optional_parts = 16;

  /** The number of splits of a base after which the limit on variation starts to grow. */
  constexpr double careful_depth = 12;

  /** The most columns of one box. It bounds the size of its rule. */
  constexpr std::size_t most_columns = 2048;

  /** The most parts that such a search may look at in all. It bounds the work for one box. */
  constexpr std::size_t most_parts = 4096;

  /** If the open parts still cover this share when a search stops, there are many features and not
   * one contact, so the box is split. */
  constexpr double crowded_share = 0.25;

  /** The most branches that may be undecided in an accepted box. Where three knot planes meet, a
   * spline has 11. */
  constexpr unsigned int max_members = 12;

  /** Unresolved boxes that make up less of a cell than this are a speck, as around a singular
   * point. They are no fault however small the domain is. */
  constexpr double speck_share = 1e-12;

  /** The steps of a level set that each box of the budget may cost. */
  constexpr std::uint64_t work_per_box = 600;

  /** The boxes that each cell, and each split at a seam, adds to the budget. */
  constexpr std::size_t boxes_per_piece = 4;

  /** The same for a scan or a pack. */
  constexpr std::size_t boxes_per_rich_piece = 256;

  /** The cut boxes of a partition whose proofs are kept for their rules. The others are proved
   * again. */
  constexpr std::size_t most_kept_proofs = 2048;

  /** Where a box is split: off its middle, so that the boundaries and singular points of symmetric
   * shapes do not land on the split. */
  constexpr double split_share = 0.4819660112501051;

  /** The reach of a face that only settles exact ties: far below a double's precision, and above a
   * double-double's. */
  constexpr double tie_break = 0x1p-80;

  /** A kink counts as an edge if the gradient varies by this share of its length on a spot of this
   * share of the box. */
  constexpr double mildest_kink = 0x1p-7, kink_probe_share = 0x1p-26;

  /** The most kinks of rough members in an accepted box. A corner of a rounded box has three. */
  constexpr unsigned int most_kinks = 6;

  /** From this many open branches on, those that another one hides are sought. */
  constexpr std::size_t members_before_pruning = 5;

  /** The work on a box grows as the square of its balls. So it is split if it has more than this
   * many whose unit normals differ by less than `widest_stack`, down to `thinnest_stack` of its
   * cell. */
  constexpr std::size_t most_stacked = 4;
  constexpr double widest_stack = 0.3, thinnest_stack = 0x1p-10;

  /** A polynomial that cancels is written about a nearer point once rounding makes up this share of
   * its range on a box. */
  constexpr double recentring_share = 0x1p-24;

  /** A box is clipped rather than swept if only planes cut it, and their number is in this range.
   * The most must form one union or intersection. */
  constexpr std::size_t fewest_clipped_planes = 7, most_mixed_planes = 16,
                        most_clipped_planes = 128;

  /** A box that holds more facets of a solid than this is split, if that thins them out. */
  constexpr std::size_t most_clipped_facets = 32;

  /** A box that holds more voxels than this is split. */
  constexpr std::size_t most_swept_voxels = 512;

  /** A voxel whose boundary is no tame graph is split while it spans more of its cell than this. */
  constexpr double widest_wild_voxel = 0.3;
} // namespace isoquad::internal

#endif

#ifndef isoquad_partition_thresholds_h
#define isoquad_partition_thresholds_h

#include <cstddef>

// The thresholds that several proofs share. Each of the others stands beside its use.
namespace isoquad::internal
{
  /** The most that a slope may vary over an accepted box, relative to its size. At 1, the points
   * where the graph turns vertical stay so far away that each Gauss point gains about a digit. */
  constexpr double most_variation = 1;

  /** The limit for slopes and for traces in a box that spans at most `small_box_share` of its cell,
   * if the rule has at most `few_points` a side. For such a rule, one more point on the base does
   * as much as splitting further, and costs far less. */
  constexpr double coarse_variation = 2.5, small_box_share = 0.55;
  constexpr unsigned int few_points = 3;

  /** The most that the slopes of a trace may vary in a whole cell. It turns fast only where the
   * boundary is nearly parallel to a face. The cells on both sides then err alike in opposite
   * senses, so it may turn further. A large part of a coarse cell with several surfaces has
   * this limit too, which adds a few percent to the error there and saves a tenth of the points. */
  constexpr double trace_variation = 2.5;

  /** The factor on these limits in boxes narrower than `tiny_width` of a cell, once boxes are
   * scarce. Along a cusp the gradient changes in length rather than direction, and this saves most
   * of the boxes. */
  constexpr double most_leniency = 64, tiny_width = 0x1p-20;

  /** A surface gets its points from the lines of the volume if they meet it this steeply and
   * evenly. Otherwise it is swept on its own, along its best direction. */
  constexpr double shared_steepness = 0.125, shared_variation = 1;

  /** If the best axis for several surfaces is flatter than this, halving the box will not find a
   * common one soon, and a diagonal is tried. */
  constexpr double hopeless_steepness = 0.1;

  /** In a simplex, these weigh down choices that give the base more pieces: lines along an edge
   * that the surface does not cross, and each trace that crosses a side next to the tip of the
   * base. */
  constexpr double uncrossed_edge_weight = 0.3, further_piece_weight = 0.25;

  /** A root is sought in double-double arithmetic if rounding could move it by more than this many
   * rounding errors of the coordinates. */
  constexpr double most_root_error = 2048;

  /** The most parts that a search within one box may keep open at a time. A contact at a point
   * keeps a few open however deep it goes, and one along a curve ever more. */
  constexpr std::size_t most_open_parts = 128;

  /** The most parts that such a search may look at in all. It bounds the work for one box. */
  constexpr std::size_t most_parts = 4096;

  /** From this many open parts on, a Taylor model is tried, which costs as much as hundreds of
   * enclosures. */
  constexpr std::size_t parts_before_model = 8;

  /** The most open parts of a search that only improves a rule, and that no proof rests on. */
  constexpr std::size_t most_optional_parts = 16;

  /** If the open parts still cover this share when a search stops, there are many features and not
   * one contact, so the box is split. */
  constexpr double crowded_share = 0.25;

  /** The number of splits of a base after which the limit on variation starts to grow. */
  constexpr double careful_depth = 12;

  /** The most columns of one box. It bounds the size of its rule. */
  constexpr std::size_t most_columns = 2048;

  /** Unresolved boxes that make up less of a cell than this are a speck, as around a singular
   * point. They are no fault however small the domain is. */
  constexpr double speck_share = 1e-12;
} // namespace isoquad::internal

#endif

// Bézier cells and points as an unstructured grid for ParaView.
#include "driver/bezier_net.h"
#include "io/writers/writers.h"

#include <ostream>

namespace isoquad::internal
{
  namespace
  {
    /** The values of the cell array "kind". */
    enum class Item
    {
      interior_box,
      bezier_cell,
      surface,
      unresolved_box,
      inside_point,
      surface_point
    };

    class VtuGrid
    {
    public:
      explicit VtuGrid(const RuleRequest &wanted)
        : wanted(wanted)
      {
      }

      void
      add_point(const SurfacePoint &point, const Item item)
      {
        add_cell({add_node(point.x, point.weight, point.normal)}, 0, item, point.tag);
      }

      /** Adds a net as straight cells, which every reader of VTU draws alike. The map is straight
       * along the first parameter of a solid. */
      void
      add_net(const BezierNet &net, const Item item)
      {
        const unsigned int steps = net.degree == 1 ? 1 : 4;
        const std::array<unsigned int, n_axes> n = {
          net.dim == 0 ? 0 : (item == Item::surface ? steps : 1), net.dim > 1 ? steps : 0,
          net.dim > 2 ? steps : 0};

        const bool is_mirrored = wanted.frame != nullptr && determinant(wanted.frame->rotation) < 0;
        const std::size_t first = n_nodes, row = n[0] + 1, sheet = row * (n[1] + 1);
        for (const auto &[x, normal] : net.grid(n))
          add_node(x, 0, normal);
        for (unsigned int k = 0; k < std::max(n[2], 1U); ++k)
          for (unsigned int j = 0; j < std::max(n[1], 1U); ++j)
            for (unsigned int i = 0; i < std::max(n[0], 1U); ++i)
              {
                // A frame that mirrors would turn the cell inside out.
                const std::size_t low = first + i + j * row + k * sheet, step = net.dim > 0 ? 1 : 0,
                                  p = low + (is_mirrored ? step : 0),
                                  q = low + (is_mirrored ? 0 : step);
                add_cell(
                  {p, q, q + row, p + row, p + sheet, q + sheet, q + row + sheet, p + row + sheet},
                  net.dim, item, net.tag);
              }
      }

      void
      write(std::ostream &out) const
      {
        const auto array = [&](const char *const type, const char *const name,
                               const char *const components, const std::string &values) {
          out << "<DataArray type=\"" << type << "\" Name=\"" << name << "\" NumberOfComponents=\""
              << components << "\" format=\"ascii\">\n"
              << values << "</DataArray>\n";
        };
        out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"0.1\" "
               "byte_order=\"LittleEndian\">\n"
               "<!-- kind: 0 interior box, 1 Bezier cell, 2 surface, 3 unresolved box, 4 inside "
               "point, 5 surface point -->\n"
               "<UnstructuredGrid>\n<Piece NumberOfPoints=\""
            << std::to_string(n_nodes) << "\" NumberOfCells=\"" << std::to_string(n_cells)
            << "\">\n<Points>\n";
        array("Float64", "points", "3", points);
        out << "</Points>\n<Cells>\n";
        array("Int64", "connectivity", "1", connectivity);
        array("Int64", "offsets", "1", offsets);
        array("UInt8", "types", "1", types);
        out << "</Cells>\n<PointData Scalars=\"weight\">\n";
        array("Float64", "weight", "1", weights);
        array("Float64", "normal", "3", normals);
        out << "</PointData>\n<CellData Scalars=\"kind\">\n";
        array("Int32", "kind", "1", kinds);
        array("UInt32", "tag", "1", tags);
        out << "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
      }

    private:
      std::size_t
      add_node(const Vector &x, const double weight, const Vector &normal)
      {
        const auto line = [](const Vector &v) {
          return to_text(v[0]) + " " + to_text(v[1]) + " " + to_text(v[2]) + "\n";
        };
        points += line(wanted.shown_point(x));
        normals += line(wanted.shown_normal(normal));
        weights += to_text(weight) + "\n";
        return n_nodes++;
      }

      void
      add_cell(const std::array<std::size_t, 8> &nodes,
               const unsigned int dim,
               const Item item,
               const Tag tag)
      {
        // VTK's vertex, line, quadrilateral and hexahedron.
        constexpr std::array<const char *, 4> codes = {"1\n", "3\n", "9\n", "12\n"};
        for (unsigned int i = 0; i < 1U << dim; ++i)
          connectivity += std::to_string(nodes[i]) + (i + 1 < 1U << dim ? " " : "\n");
        offsets += std::to_string(n_links += 1U << dim) + "\n";
        types += codes[dim];
        kinds += std::to_string(static_cast<int>(item)) + "\n";
        tags += std::to_string(tag) + "\n";
        ++n_cells;
      }

      const RuleRequest &wanted;
      std::string points, normals, weights, connectivity, offsets, types, kinds, tags;
      std::size_t n_nodes = 0, n_cells = 0, n_links = 0;
    };
  } // namespace

  void
  write_vtu(std::ostream &out, GridQuadrature &generator)
  {
    VtuGrid grid(generator.rules.wanted);
    Rule rule;
    const unsigned int dim = generator.rules.wanted.dim;
    for (std::size_t index = 0; index < generator.leaves().size(); ++index)
      {
        const Leaf &leaf = generator.leaves()[index];
        if (leaf.verdict.kind == BoxKind::cut)
          {
            for (const BezierNet &net : bezier_nets(generator, index))
              if (net.kind != BezierNet::Kind::outside)
                grid.add_net(net, net.kind == BezierNet::Kind::inside ? Item::bezier_cell
                                                                      : Item::surface);
          }
        else if (leaf.verdict.kind != BoxKind::outside)
          {
            BezierNet box = {BezierNet::Kind::inside, dim, 1, 0, {}};
            for (unsigned int i = 0; i < 1U << dim; ++i)
              box.control.push_back(corner(leaf.box, i));
            grid.add_net(box, leaf.verdict.kind == BoxKind::inside ? Item::interior_box
                                                                   : Item::unresolved_box);
          }
        rule.clear();
        generator.append_rule(index, rule);
        rule.inside.for_each_point([&](const Vector &x, const double weight) {
          grid.add_point({x, weight, {}, 0, 0}, Item::inside_point);
        });
        for (const SurfacePoint &point : rule.surface)
          grid.add_point(point, Item::surface_point);
      }
    grid.write(out);
  }
} // namespace isoquad::internal

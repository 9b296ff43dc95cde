#include "sources/cad/tessellation.h"

#include <isoquad/exceptions.h>

#ifdef ISOQUAD_WITH_OPENCASCADE
#  include <BRepAdaptor_Curve.hxx>
#  include <BRepAdaptor_Surface.hxx>
#  include <BRepBndLib.hxx>
#  include <BRepBuilderAPI_Copy.hxx>
#  include <BRepGProp.hxx>
#  include <BRepMesh_IncrementalMesh.hxx>
#  include <BRep_Tool.hxx>
#  include <Bnd_Box.hxx>
#  include <GProp_GProps.hxx>
#  include <Poly_Triangulation.hxx>
#  include <TopExp_Explorer.hxx>
#  include <TopoDS.hxx>
#endif

namespace isoquad::internal
{
  void
  throw_without_opencascade()
  {
    throw InputError("CAD parts need OpenCASCADE, which this build of isoquad lacks. Install "
                     "libocct-data-exchange-dev, and build it again.");
  }

#ifndef ISOQUAD_WITH_OPENCASCADE
  SurfaceMesh
  tessellate(const TopoDS_Shape & /*part*/, const CadLabels & /*labels*/)
  {
    throw_without_opencascade();
  }
#else
  namespace
  {
    /** A facet keeps this share of its body's diagonal from its face, and turns by this angle. */
    constexpr double deflection_share = 5e-5, most_turn = 0.25;

    Vector
    vector_of(const gp_Pnt &x)
    {
      return {x.X(), x.Y(), x.Z()};
    }

    std::vector<TopoDS_Shape>
    parts_of(const TopoDS_Shape &shape,
             const TopAbs_ShapeEnum kind,
             const TopAbs_ShapeEnum not_within = TopAbs_SHAPE)
    {
      std::vector<TopoDS_Shape> parts;
      for (TopExp_Explorer part(shape, kind, not_within); part.More(); part.Next())
        if (parts.push_back(part.Current()); kind != TopAbs_EDGE && parts.size() > max_cad_faces)
          throw InputError("It has more than " + std::to_string(max_cad_faces) +
                           " faces, which is the limit.");
      return parts;
    }

    /** Its solids, and the closed shells outside of those. */
    std::vector<TopoDS_Shape>
    bodies_of(const TopoDS_Shape &part)
    {
      if (part.IsNull() || parts_of(part, TopAbs_FACE).empty())
        throw InputError("It holds no solid, and no face either.");
      std::vector<TopoDS_Shape> bodies = parts_of(part, TopAbs_SOLID);
      for (std::size_t number = 0; number < bodies.size(); ++number)
        for (const TopoDS_Shape &shell : parts_of(bodies[number], TopAbs_SHELL))
          if (!BRep_Tool::IsClosed(shell))
            throw InputError("Its body " + std::to_string(number + 1) + " has an open shell.");
      for (const TopoDS_Shape &shell : parts_of(part, TopAbs_SHELL, TopAbs_SOLID))
        if (BRep_Tool::IsClosed(shell))
          bodies.push_back(shell);
      if (bodies.empty())
        throw InputError("It holds no solid, only open shells or single faces. Sew them into a "
                         "solid in your CAD program.");
      return bodies;
    }

    const char *
    kind_of(const TopoDS_Face &face)
    {
      // In the order of GeomAbs_SurfaceType.
      constexpr std::array kinds = {"plane",     "cylinder", "cone",   "sphere",
                                    "torus",     "spline",   "spline", "revolution",
                                    "extrusion", "offset",   "other"};
      return kinds.at(BRepAdaptor_Surface(face, false).GetType());
    }

    bool
    is_polygon(const TopoDS_Face &face)
    {
      const std::vector<TopoDS_Shape> edges = parts_of(face, TopAbs_EDGE);
      return BRepAdaptor_Surface(face, false).GetType() == GeomAbs_Plane &&
             std::all_of(edges.begin(), edges.end(), [](const TopoDS_Shape &edge) {
               return BRepAdaptor_Curve(TopoDS::Edge(edge)).GetType() == GeomAbs_Line;
             });
    }

    /** Appends the triangles of a face as a new group, and returns their area. */
    double
    add_triangles(const TopoDS_Face &face, SurfaceMesh &mesh)
    {
      TopLoc_Location place;
      const Handle(Poly_Triangulation) triangles = BRep_Tool::Triangulation(face, place);
      if (triangles.IsNull())
        throw InputError("Its face " + std::to_string(mesh.groups.size()) +
                         " cannot be covered with triangles. Repair it in your CAD program.");
      check_n_facets(mesh.faces.size() + triangles->NbTriangles());
      const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
      for (int i = 1; i <= triangles->NbNodes(); ++i)
        mesh.vertices.push_back(vector_of(triangles->Node(i).Transformed(place.Transformation())));
      const bool is_reversed =
        (face.Orientation() == TopAbs_REVERSED) != place.Transformation().IsNegative();
      double area = 0;
      for (int i = 1; i <= triangles->NbTriangles(); ++i)
        {
          const auto corner = [&](const int k) {
            return first + static_cast<std::uint32_t>(triangles->Triangle(i)(k) - 1);
          };
          const SurfaceMesh::Face own = {
            {corner(1), corner(is_reversed ? 3 : 2), corner(is_reversed ? 2 : 3)},
            static_cast<Tag>(mesh.groups.size())};
          // At a pole or a tip, two corners are one.
          if (const auto [a, b, c] = mesh.corners_of(own); a != b && b != c && c != a)
            area += norm(area_vector(mesh.corners_of(mesh.faces.emplace_back(own)), 3));
        }
      return area;
    }

    void
    add_body(const TopoDS_Shape &body,
             const std::size_t number,
             const CadLabels &labels,
             SurfaceMesh &mesh)
    {
      const auto label_of = [&](const TopoDS_Shape &shape) {
        const auto found = labels.find(shape.TShape().get());
        return found != labels.end() ? found->second : CadLabel();
      };
      // The triangles go into the shape, which may be the user's.
      const TopoDS_Shape copy = BRepBuilderAPI_Copy(body, false).Shape();
      Bnd_Box box;
      BRepBndLib::AddOptimal(copy, box, false);
      const double deflection = deflection_share * std::sqrt(box.SquareExtent());
      const BRepMesh_IncrementalMesh mesher(copy, deflection, false, most_turn);

      const CadLabel of_body = label_of(body);
      const std::vector<TopoDS_Shape> originals = parts_of(body, TopAbs_FACE),
                                      faces = parts_of(copy, TopAbs_FACE);
      for (std::size_t i = 0; i < faces.size(); ++i)
        {
          const TopoDS_Face &face = TopoDS::Face(faces[i]);
          const CadLabel own = label_of(originals[i]);
          std::vector<std::string> &names = mesh.groups.emplace_back(of_body.names);
          names.push_back("body " + std::to_string(number));
          if (const std::string &colour = own.colour.empty() ? of_body.colour : own.colour;
              !colour.empty())
            names.push_back("colour " + colour);
          names.insert(names.end(), own.names.begin(), own.names.end());
          names.push_back("face " + std::to_string(mesh.groups.size()));

          GProp_GProps measures;
          BRepGProp::SurfaceProperties(face, measures, 1e-7);
          const double area = std::abs(measures.Mass()), flat_area = add_triangles(face, mesh);
          mesh.listed_faces.push_back(
            {kind_of(face), area, vector_of(measures.CentreOfMass()), names});
          if (is_polygon(face))
            continue;
          TopLoc_Location place;
          const double distance =
            std::max(deflection, BRep_Tool::Triangulation(face, place)->Deflection());
          mesh.faceting.distance = std::max(mesh.faceting.distance, distance);
          mesh.faceting.volume_error +=
            BRepAdaptor_Surface(face, false).GetType() == GeomAbs_Plane ? 0 : distance * area;
          mesh.faceting.area_error += 2 * std::abs(area - flat_area);
        }
    }
  } // namespace

  SurfaceMesh
  tessellate(const TopoDS_Shape &part, const CadLabels &labels)
  {
    try
      {
        SurfaceMesh mesh;
        const std::vector<TopoDS_Shape> bodies = bodies_of(part);
        for (std::size_t i = 0; i < bodies.size(); ++i)
          add_body(bodies[i], i + 1, labels, mesh);
        const auto counted = [](const std::size_t n, const char *const one,
                                const char *const more) {
          return std::to_string(n) + (n == 1 ? one : more);
        };
        const std::size_t n_loose = parts_of(part, TopAbs_FACE).size() - mesh.groups.size();
        mesh.description = counted(bodies.size(), " body", " bodies") + " with " +
                           counted(mesh.groups.size(), " face", " faces") +
                           (n_loose > 0 ? ", and " +
                                            counted(n_loose, " face of no body, which is",
                                                    " faces of no body, which are") +
                                            " left out."
                                        : ".");
        return mesh;
      }
    catch (const Standard_Failure &failure)
      {
        throw InputError(std::string("OpenCASCADE cannot cover it with triangles: ") +
                         failure.GetMessageString());
      }
  }
#endif
} // namespace isoquad::internal
